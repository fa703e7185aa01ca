import { comparePaths, corruptError, formatPath, type Path, type SortField, type Source } from '@fieldmesh/core'
import { encodeJson, readJson } from '../records/json.ts'
import { registryKey } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'

export interface Index {
  /** Never used again in this collection, so a dropped index's entries cannot be taken for another's. */
  readonly id: number
  readonly fields: readonly SortField[]
  /** It comes from the app's definitions, and goes when they no longer name it. */
  readonly declared: boolean
  /** Writes keep an index up to date while it is building. Queries use it once it is ready. */
  readonly state: 'building' | 'ready' | 'dropped'
  /** While building: the bound below which every document has its entries, and how many those are. */
  readonly builtTo: string
  readonly built: number
  /** For each field, whether any document ever had several values in it. */
  readonly multikey: readonly boolean[]
  /** Whether any document ever had values that could not be listed. */
  readonly overflowed: boolean
}

/** A collection's indexes. It is read from the same source as their entries, so the two always agree. */
export interface Registry {
  readonly nextId: number
  /** The signature of the view that the entries were made through. */
  readonly view: string
  readonly indexes: readonly Index[]
}

export function readRegistry(source: Source, collection: string): Registry {
  const registry = readJson<Registry>(source, registryKey(collection))
  if (registry === undefined) return { nextId: 0, view: '', indexes: [] }
  if (Number.isInteger(registry?.nextId) && isListOf(registry.indexes, isIndex)) return registry
  throw corruptError(`The list of the indexes of "${collection}"`, 'it is of no known form')
}

/** As a batch has left it so far. */
export function stagedRegistry(overlay: Overlay, collection: string): Registry {
  return overlay.parsed(registryKey(collection), (source) => readRegistry(source, collection))
}

export function putRegistry(overlay: Overlay, collection: string, registry: Registry): void {
  overlay.put(registryKey(collection), encodeJson(registry))
}

export function amendIndex(overlay: Overlay, collection: string, id: number, changes: Partial<Index>): void {
  const registry = stagedRegistry(overlay, collection)
  const indexes = registry.indexes.map((index) => (index.id === id ? { ...index, ...changes } : index))
  putRegistry(overlay, collection, { ...registry, indexes })
}

/** No view has this signature, so the indexes are not used until they have been made again. */
const STALE = 'mixed'

export function markStale(overlay: Overlay, collection: string): void {
  const registry = stagedRegistry(overlay, collection)
  if (registry.indexes.length > 0 && registry.view !== STALE)
    putRegistry(overlay, collection, { ...registry, view: STALE })
}

export function markDropped(overlay: Overlay, collection: string, id: number): void {
  amendIndex(overlay, collection, id, { state: 'dropped', builtTo: '' })
}

/** Registers the index unless it is there already. Returns its id, and whether it is new. */
export function defineIndex(
  overlay: Overlay,
  collection: string,
  view: string,
  fields: readonly SortField[],
  declared: boolean,
): { id: number; created: boolean } {
  const registry = stagedRegistry(overlay, collection)
  const existing = findIndex(registry, fields)
  if (existing) {
    // What the app has asked for by a call stays until it is dropped by one.
    if (existing.declared && !declared) amendIndex(overlay, collection, existing.id, { declared })
    return { id: existing.id, created: false }
  }
  const id = registry.nextId
  const multikey = fields.map(() => false)
  const index: Index = { id, fields, declared, state: 'building', builtTo: '', built: 0, multikey, overflowed: false }
  const alone = registry.indexes.every(({ state }) => state === 'dropped')
  putRegistry(overlay, collection, {
    nextId: id + 1,
    view: alone ? view : registry.view,
    indexes: [...registry.indexes, index],
  })
  return { id, created: true }
}

/** Damage can leave valid JSON of another shape. */
function isIndex({ id, fields, builtTo, multikey }: Index): boolean {
  const isField = ({ path }: SortField): boolean => isListOf(path, (name) => typeof name === 'string')
  return (
    Number.isInteger(id) &&
    typeof builtTo === 'string' &&
    Array.isArray(multikey) &&
    isListOf(fields, isField) &&
    fields.length > 0
  )
}

function isListOf<T>(list: readonly T[], isItem: (item: T) => boolean): boolean {
  return Array.isArray(list) && list.every((item) => item !== null && isItem(item))
}

export function findIndex({ indexes }: Registry, fields: readonly SortField[]): Index | undefined {
  return indexes.find((index) => index.state !== 'dropped' && sameFields(index.fields, fields))
}

/** Whether no index begins with this field, and there are fewer than `most`. */
export function hasRoomFor({ indexes }: Registry, path: Path, most: number): boolean {
  const used = indexes.filter(({ state }) => state !== 'dropped')
  return used.length < most && !used.some(({ fields: [first] }) => first && comparePaths(first.path, path) === 0)
}

export function sameFields(a: readonly SortField[], b: readonly SortField[]): boolean {
  const same = ({ path, direction }: SortField, at: number): boolean =>
    direction === b[at]?.direction && comparePaths(path, b[at].path) === 0
  return a.length === b.length && a.every(same)
}

/** The index as `createIndex` takes it. */
export function specOf(fields: readonly SortField[]): Record<string, 1 | -1> {
  return Object.fromEntries(fields.map(({ path, direction }) => [formatPath(path), direction]))
}
