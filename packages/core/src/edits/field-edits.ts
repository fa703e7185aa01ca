import type { Ranks } from '../cells/extremes.ts'
import type { Lists } from '../cells/lists.ts'
import { checkWritten, fieldError } from '../values/check-value.ts'
import { type Document, isReservedField } from '../values/document.ts'
import { type Path, positionOf, quotePath } from '../values/path.ts'
import { copyValue, describe, equalValues, type Fields, fieldOf, isMap, isText, type Value } from '../values/value.ts'
import type { FieldChange } from './operators.ts'
import { type Operation, resolveSelectors } from './update.ts'

/** A change to one field that has cells of its own. Its path names an item of a list by its key, and leads into no plain array. */
export type FieldEdit = (FieldChange | { readonly type: 'text'; readonly update: Uint8Array }) & { readonly path: Path }

/** What an update must know of a document that its value does not tell. */
export interface Structure {
  readonly lists: Lists
  /** The orders that `$max` and `$min` may use for a field, the most trusted first. */
  ranksAt(path: Path): readonly Ranks[]
}

/** Works out what an update means for a document, which it leaves as it is. */
export function editsOfUpdate(
  given: Document,
  written: readonly Operation[],
  { lists, ranksAt }: Structure,
): FieldEdit[] {
  const operations = resolveSelectors(given, written)
  // A plain array is one cell, so an edit inside one is made in a copy of it, which then replaces it.
  const document = operations.some(({ path }) => path.length > 1 && locate(given, path, lists).array)
    ? copyValue(given)
    : given
  const edits: FieldEdit[] = []
  const changedArrays = new Set<Value[]>()
  for (const { path, apply } of operations) {
    const { current, key, array, blocked, isItem } = locate(document, path, lists)
    const change = apply(current, path, () => ranksAt(key))
    if (!change) continue
    if (isReservedField(path[0])) {
      if (equalValues(change.value, current)) continue
      throw fieldError('INVALID_VALUE', path, 'is reserved, and an update cannot change it.')
    }
    if (blocked) throw fieldError('INVALID_VALUE', path, `cannot be written, because ${blocked}.`)
    if (array) {
      // A pushed item was checked one level higher than it comes to lie.
      placeInArray(array.value, path.slice(array.path.length), change.value && checkWritten(change.value, path))
      if (!changedArrays.has(array.value)) edits.push({ type: 'set', ...array })
      changedArrays.add(array.value)
    } else {
      // As in a plain array, `$unset` leaves `null` in the place of an item.
      edits.push(isItem && change.type === 'unset' ? { type: 'set', path: key, value: null } : { path: key, ...change })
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

/** The path at which a text is edited. It throws unless the field is a string, or is missing and could be made. */
export function pathOfText(document: Document, path: Path, lists: Lists): Path {
  const { current = null, key, array, blocked } = locate(document, path, lists)
  if (blocked || array)
    throw fieldError('INVALID_VALUE', path, `cannot be a text, because ${blocked ?? 'it is in an array'}.`)
  if (current === null || typeof current === 'string') return key
  throw fieldError('INVALID_VALUE', path, `holds ${describe(current)}, not a text. Use $set with text('') first.`)
}

interface Location {
  readonly current: Value | undefined
  /** The path, with the key of each list's item in place of its position. */
  readonly key: Path
  /** The field is itself an item of a list. */
  readonly isItem?: boolean
  /** The outermost plain array on the way, or a list that gains an item. A write here is a write of that whole array. */
  readonly array?: { path: Path; value: Value[] } | undefined
  /** Why nothing can be written here. */
  readonly blocked?: string
}

function locate(document: Document, path: Path, lists: Lists): Location {
  let current: Value | undefined = document
  let key = path
  let array: Location['array']
  for (let depth = 0; depth < path.length && current !== undefined; depth++) {
    const name = path[depth] as string
    if (isMap(current)) {
      current = fieldOf(current, name)
      continue
    }
    const parent = path.slice(0, depth)
    if (!Array.isArray(current)) {
      return { current: undefined, key, blocked: `${quotePath(parent)} holds ${describe(current)}, not an object` }
    }
    const position = positionOf(name)
    if (position === undefined || position > current.length) {
      return {
        current: undefined,
        key,
        blocked: `${quotePath(parent)} is an array with positions 0 to ${current.length}, counting the one after its end`,
      }
    }
    const item = array ? undefined : lists.at(key.slice(0, depth))?.items[position]
    if (item) key = key.with(depth, item.key)
    else array ??= { path: key.slice(0, depth), value: current }
    current = current[position]
  }
  return { current, key, array, isItem: key.at(-1) !== path.at(-1) }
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
