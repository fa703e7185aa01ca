import type { View } from '@fieldmesh/core'
import { indexPrefix } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import type { Revision } from '../records/revision.ts'
import type { Derivation } from './derivation.ts'
import { type Entries, entriesOf, entryValue, haveSameEntries, OVERFLOW } from './index-entries.ts'
import { amendIndex, defineIndex, type Index, markDropped, markStale, stagedRegistry } from './index-registry.ts'

/** The entries of every index. Each live document has them, whether or not it is valid. */
export function indexes(viewOf: (collection: string) => View): Derivation {
  return {
    derive: ({ before, after }, overlay) => moveEntries(overlay, viewOf(after.collection), before, after),

    /** Each index is replaced by an empty one, which `IndexBuilder` then fills while other writes go on. */
    rebuild(collection, overlay) {
      const used = stagedRegistry(overlay, collection).indexes.filter(({ state }) => state !== 'dropped')
      for (const { id } of used) markDropped(overlay, collection, id)
      for (const { fields, declared } of used)
        defineIndex(overlay, collection, viewOf(collection).signature, fields, declared)
      return {}
    },
  }
}

/** Moves a document's entries, in every index or in the one given. */
export function moveEntries(
  overlay: Overlay,
  view: View,
  before: Revision | undefined,
  after: Revision,
  only?: number,
): void {
  const registry = stagedRegistry(overlay, after.collection)
  if (registry.indexes.length === 0) return
  // The entries are now of two views, and must be made again even if the first view returns.
  if (registry.view !== view.signature) markStale(overlay, after.collection)
  const was = before?.read(view, false)
  const is = after.read(view, false)
  for (const index of registry.indexes) {
    if (index.state === 'dropped' || (only ?? index.id) !== index.id || haveSameEntries(index.fields, was, is)) continue
    moveIn(overlay, index, after, before && entriesOf(index.fields, was, before), entriesOf(index.fields, is, after))
  }
}

function moveIn(
  overlay: Overlay,
  index: Index,
  { collection, key }: Revision,
  earlier?: Entries,
  entries?: Entries,
): void {
  const prefix = indexPrefix(collection, index.id)
  const stale = new Set(earlier?.groups)
  for (const group of entries?.groups ?? []) {
    if (!stale.delete(group)) overlay.put(prefix + group + key, entryValue(key))
  }
  for (const group of stale) overlay.put(prefix + group + key, null)
  if (!entries) return
  const multikey = index.multikey.map((known, at) => known || entries.multikey[at] === true)
  const overflowed = index.overflowed || entries.groups[0] === OVERFLOW
  if (overflowed !== index.overflowed || multikey.some((flag, at) => flag !== index.multikey[at])) {
    amendIndex(overlay, collection, index.id, { multikey, overflowed })
  }
}
