import { type ErrorCode, FieldmeshError } from '../errors.ts'
import { formatBytes, MAX_DEPTH, MAX_DOCUMENT_BYTES } from '../limits.ts'
import { faultOfToken } from './attachment-token.ts'
import { isList, list } from './list.ts'
import { formatPath, type Path, quotePath, withoutItemKeys } from './path.ts'
import { STORED_KEY_MARK } from './stored-keys.ts'
import { describe, type Fields, isMap, isPlainObject, isText, type Value } from './value.ts'

const RESERVED_NAMES = new Set(['$attachment', '$text', '$date', '$bytes'])
/** No value of this weight can fit in a document. Stopping there keeps one that shares its parts from filling memory. */
const HOPELESS_WEIGHT = 4 * MAX_DOCUMENT_BYTES

/** Why a name cannot be a field's, or `undefined` if it can. */
export function faultOfName(name: string): string | undefined {
  if (name === '__proto__') return 'would change the prototype of the object that holds it'
  if (name[0] === '$' && RESERVED_NAMES.has(name)) return 'is reserved for marking special values in JSON'
  if (name[0] === STORED_KEY_MARK) return 'starts with a NUL character, which is reserved'
  if (!name.isWellFormed()) return 'holds half of a surrogate pair'
  return undefined
}

export function fieldError(code: ErrorCode, path: Path, fault: string): FieldmeshError {
  const subject = path.length > 0 ? quotePath(path) : 'The value'
  return new FieldmeshError(code, `${subject} ${fault}`, { path: formatPath(withoutItemKeys(path)) })
}

export function checkPath(path: Path): void {
  if (path.length > MAX_DEPTH) throw tooDeep(path)
  for (let depth = 1; depth <= path.length; depth++) checkLastName(path.slice(0, depth))
}

/**
 * Returns a copy of `input` that the caller cannot change, and refuses anything that would not come back equal.
 * `path` is where the value will stand: it counts towards the depth, and appears in errors.
 */
export function checkValue(input: unknown, path: Path): Value {
  return check(input, { path: [...path], parents: [], weight: 0, wholes: 0 })
}

/**
 * As `checkValue`, for what an app writes, which may hold a `list()`. Any of its arrays may turn out to be a list, so
 * texts are let into them. `checkPlainArray` refuses those once it is known.
 */
export function checkWritten(input: unknown, path: Path): Value {
  return check(input, { path: [...path], parents: [], weight: 0, wholes: 0, takesLists: true })
}

/** As `checkWritten`, for a whole document. */
export function checkOwnFields(input: Record<string, unknown>, isLeftOut: (name: string) => boolean): Fields {
  return checkFields(input, { path: [], parents: [], weight: 0, wholes: 0, takesLists: true }, isLeftOut)
}

/** Refuses a text or a list inside an array that is stored as one value. The array has passed `checkWritten`. */
export function checkPlainArray(array: Value[], path: Path): void {
  const merges = (value: Value): boolean =>
    Array.isArray(value)
      ? isList(value) || value.some(merges)
      : isText(value) || (isMap(value) && Object.values(value).some(merges))
  if (array.some(merges)) checkWholeValue(array, path)
}

/** As `checkValue`, for a place where nothing has cells of its own: inside an array, or in a filter. */
export function checkWholeValue(input: unknown, path: Path): Value {
  return check(input, { path: [...path], parents: [], weight: 0, wholes: 1 })
}

interface Walk {
  readonly path: string[]
  readonly parents: object[]
  /** Four for each value, and the length of each string. */
  weight: number
  /** How many tokens, and arrays that cannot be lists, are around this place. */
  wholes: number
  readonly takesLists?: boolean
}

function check(input: unknown, walk: Walk): Value {
  walk.weight += typeof input === 'string' || input instanceof Uint8Array ? input.length + 4 : 4
  if (walk.weight > HOPELESS_WEIGHT) {
    throw fieldError('TOO_LARGE', walk.path.slice(0, 1), `exceeds the limit of ${formatBytes(MAX_DOCUMENT_BYTES)}.`)
  }
  if (walk.path.length > MAX_DEPTH) throw cycleIn(walk) ?? tooDeep(walk.path)
  if (typeof input === 'string') {
    if (input.isWellFormed()) return input
    throw invalid(walk, 'holds half of a surrogate pair, as a cut emoji does. Repair it with toWellFormed().')
  }
  if (typeof input === 'number') {
    if (Number.isFinite(input)) return input === 0 ? 0 : input
    throw invalid(walk, `is ${input}. Numbers must be finite; use null for a missing one.`)
  }
  if (input === null || typeof input === 'boolean') return input
  if (Array.isArray(input)) return isList(input) ? checkList(input, walk) : checkArray(input, walk, [])
  if (isPlainObject(input)) {
    // A document itself is always a map.
    if (walk.path.length + walk.wholes === 0) return checkFields(input, walk)
    if (input.$attachment !== undefined) return checkToken(input, walk)
    return input.$text !== undefined ? checkText(input, walk) : checkFields(input, walk)
  }
  // The tag, unlike instanceof, also knows values made in another realm, as under a test runner's sandbox.
  const tag = Object.prototype.toString.call(input)
  if (tag === '[object Uint8Array]') return new Uint8Array(input as Uint8Array)
  if (tag === '[object Date]') {
    const date = new Date(input as Date)
    if (Number.isNaN(date.getTime())) throw invalid(walk, 'is an invalid Date.')
    return date
  }
  throw invalid(walk, `is ${describe(input)}, which cannot be stored. Use JSON values, Date or Uint8Array.`)
}

function checkList(items: unknown[], walk: Walk): Value[] {
  if (walk.wholes > 0)
    throw invalid(walk, 'is a list(), which cannot be inside a plain array or a filter. Use an array here.')
  if (!walk.takesLists)
    throw invalid(walk, 'is a list(). Use an array here, and name the field in the "lists" of its definition.')
  return checkArray(items, walk, list<Value>())
}

function checkArray(input: unknown[], walk: Walk, copy: Value[]): Value[] {
  const isWhole = Number(!walk.takesLists)
  walk.parents.push(input)
  walk.wholes += isWhole
  for (let position = 0; position < input.length; position++) {
    walk.path.push(String(position))
    copy.push(check(input[position], walk))
    walk.path.pop()
  }
  walk.wholes -= isWhole
  walk.parents.pop()
  if (Object.keys(input).length > input.length + Number(isList(input))) {
    throw invalid(walk, 'is an array with named properties, which would be lost. Copy it with [...array].')
  }
  return copy
}

function checkFields(input: Record<string, unknown>, walk: Walk, isLeftOut?: (name: string) => boolean): Fields {
  const copy: Fields = {}
  walk.parents.push(input)
  for (const name of Object.keys(input)) {
    const value = input[name]
    if (value === undefined || isLeftOut?.(name)) continue
    walk.path.push(name)
    checkLastName(walk.path)
    copy[name] = check(value, walk)
    walk.path.pop()
  }
  walk.parents.pop()
  for (const symbol of Object.getOwnPropertySymbols(input)) {
    if (Object.prototype.propertyIsEnumerable.call(input, symbol)) {
      throw invalid(walk, `has the key ${String(symbol)}. Field names must be strings.`)
    }
  }
  return copy
}

function checkToken({ $attachment, ...rest }: Record<string, unknown>, walk: Walk): Fields {
  walk.wholes++
  const token = { $attachment: $attachment as Value, ...checkFields(rest, walk) }
  walk.wholes--
  const fault = faultOfToken(token)
  if (fault) throw invalid(walk, `is not an attachment token: ${fault}. Use what db.attachments.put() returned.`)
  return token
}

function checkText({ $text, ...rest }: Record<string, unknown>, walk: Walk): Fields {
  if (typeof $text !== 'string' || Object.keys(rest).length > 0) {
    throw invalid(walk, 'has "$text", which is reserved. Make a text with text("…"), or choose another name.')
  }
  if (walk.wholes > 0)
    throw invalid(
      walk,
      'is a text(), which cannot be inside a plain array. Use a string here, or make the array a list.',
    )
  return { $text: check($text, walk) }
}

function checkLastName(path: Path): void {
  const fault = faultOfName(path[path.length - 1] as string)
  if (fault) throw fieldError('INVALID_VALUE', path, `has a name that ${fault}. Choose another name.`)
}

/** A cycle shows as too much depth, so it is looked for only then. */
function cycleIn({ path, parents }: Walk): FieldmeshError | undefined {
  const repeat = parents.findIndex((parent, index) => parents.indexOf(parent) < index)
  if (repeat < 0) return undefined
  const start = path.length - parents.length
  return fieldError('INVALID_VALUE', path.slice(0, start + repeat), 'refers to an object that contains it.')
}

export function tooDeep(path: Path): FieldmeshError {
  return fieldError('TOO_LARGE', path, `is nested more than ${MAX_DEPTH} levels deep, which is the limit.`)
}

function invalid(walk: Walk, fault: string): FieldmeshError {
  return fieldError('INVALID_VALUE', walk.path, fault)
}
