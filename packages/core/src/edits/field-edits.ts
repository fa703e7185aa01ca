import { checkWholeValue, fieldError } from '../values/check-value.ts'
import { type Document, isReservedField } from '../values/document.ts'
import { type Path, positionOf, quotePath } from '../values/path.ts'
import { copyValue, describe, equalValues, type Fields, fieldOf, isMap, isText, type Value } from '../values/value.ts'
import { UNCHANGED } from './operators.ts'
import { type Operation, resolveSelectors } from './update.ts'

/** A change to one field that has cells of its own, and so to nothing inside an array. */
export type FieldEdit =
  | { readonly type: 'set'; readonly path: Path; readonly value: Value }
  | { readonly type: 'unset'; readonly path: Path }
  | { readonly type: 'increment'; readonly path: Path; readonly amount: number }
  | { readonly type: 'text'; readonly path: Path; readonly update: Uint8Array }

/** Works out what an update means for a document, which it leaves as it is. */
export function editsOfUpdate(given: Document, written: readonly Operation[]): FieldEdit[] {
  const operations = resolveSelectors(given, written)
  // An array is one cell, so an edit inside one is made in a copy of it, which then replaces it.
  const document = operations.some(({ path }) => path.length > 1 && locate(given, path).array)
    ? copyValue(given)
    : given
  const edits: FieldEdit[] = []
  const changedArrays = new Set<Value[]>()
  for (const operation of operations) {
    const { path, increment } = operation
    const { current, array, blocked } = locate(document, path)
    const value = operation.apply(current, path)
    if (value === UNCHANGED) continue
    if (isReservedField(path[0])) {
      if (equalValues(value, current)) continue
      throw fieldError('INVALID_VALUE', path, 'is reserved, and an update cannot change it.')
    }
    if (blocked) throw fieldError('INVALID_VALUE', path, `cannot be written, because ${blocked}.`)
    if (array) {
      placeInArray(array.value, path.slice(array.path.length), value && checkWholeValue(value, path))
      if (!changedArrays.has(array.value)) edits.push({ type: 'set', ...array })
      changedArrays.add(array.value)
    } else if (increment !== undefined) {
      edits.push({ type: 'increment', path, amount: increment })
    } else {
      edits.push(value === undefined ? { type: 'unset', path } : { type: 'set', path, value })
    }
  }
  return edits
}

/** The edits that give `current` every value in `wanted`, at any depth, and remove nothing. */
export function editsOfUpsert(
  current: Fields,
  wanted: Fields,
  isTextAt: (path: Path) => boolean,
  parent: Path = [],
): FieldEdit[] {
  return Object.entries(wanted).flatMap(([name, value]): FieldEdit[] => {
    const path = [...parent, name]
    const existing = fieldOf(current, name)
    if (isMap(existing) && isMap(value)) return editsOfUpsert(existing, value, isTextAt, path)
    return equalValues(existing, isText(value) && isTextAt(path) ? value.$text : value)
      ? []
      : [{ type: 'set', path, value }]
  })
}

/** Throws unless the field is a string, or is missing and could be made. */
export function checkCanBeText(document: Document, path: Path): void {
  const { current = null, array, blocked } = locate(document, path)
  if (blocked || array)
    throw fieldError('INVALID_VALUE', path, `cannot be a text, because ${blocked ?? 'it is in an array'}.`)
  if (current === null || typeof current === 'string') return
  throw fieldError('INVALID_VALUE', path, `holds ${describe(current)}, not a text. Use $set with text('') first.`)
}

interface Location {
  current: Value | undefined
  /** The outermost array on the way: the register that a write here replaces. */
  array?: { path: Path; value: Value[] }
  /** Why nothing can be written here. */
  blocked?: string
}

function locate(document: Document, path: Path): Location {
  let current: Value | undefined = document
  let array: Location['array']
  for (let depth = 0; depth < path.length && current !== undefined; depth++) {
    const name = path[depth] as string
    if (isMap(current)) {
      current = fieldOf(current, name)
      continue
    }
    const parent = path.slice(0, depth)
    if (!Array.isArray(current)) {
      return { current: undefined, blocked: `${quotePath(parent)} holds ${describe(current)}, not an object` }
    }
    const position = positionOf(name)
    if (position === undefined || position > current.length) {
      return { current: undefined, blocked: `${quotePath(parent)} is an array with positions 0 to ${current.length}` }
    }
    array ??= { path: parent, value: current }
    current = current[position]
  }
  return { current, array }
}

/** As in MongoDB, removing an item leaves `null`, so that the others keep their positions. */
function placeInArray(array: Value[], path: Path, value: Value | undefined): void {
  let parent = array as unknown as Fields
  for (const name of path.slice(0, -1)) {
    if (!Object.hasOwn(parent, name)) parent[name] = {}
    parent = parent[name] as Fields
  }
  const name = path.at(-1) as string
  if (value === undefined && !Array.isArray(parent)) delete parent[name]
  else parent[name] = value ?? null
}
