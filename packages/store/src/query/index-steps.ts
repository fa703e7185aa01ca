import { ALL_KEYS, after, startingWith, type View } from '@fieldmesh/core'
import { amendIndex, type Index, putRegistry, stagedRegistry } from '../derivations/index-registry.ts'
import { moveEntries } from '../derivations/indexes.ts'
import { indexPrefix } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import { Revision } from '../records/revision.ts'
import { scanUnburied } from '../records/scan-documents.ts'

// Each of these is one short job in the commit queue. So other writes go on in between, and a crash loses one step.

/** A step holds up the event loop. */
const DOCUMENTS_PER_STEP = 250

/** Does the next piece of building or dropping. Returns the index as it is then, or `undefined` once it is gone. */
export async function advanceIndex(
  overlay: Overlay,
  collection: string,
  id: number,
  viewOf: (collection: string) => View,
): Promise<Index | undefined> {
  const current = (): Index | undefined => stagedRegistry(overlay, collection).indexes.find((index) => index.id === id)
  const index = current()
  if (index?.state === 'building') await buildSome(overlay, collection, index, viewOf)
  if (index?.state === 'dropped') await eraseSome(overlay, collection, index)
  return current()
}

async function buildSome(
  overlay: Overlay,
  collection: string,
  { id, builtTo, built }: Index,
  viewOf: (collection: string) => View,
): Promise<void> {
  const rest = { ...ALL_KEYS, start: builtTo }
  for await (const documents of scanUnburied(overlay, collection, rest, { expected: DOCUMENTS_PER_STEP })) {
    for (const stored of documents)
      moveEntries(overlay, viewOf(collection), undefined, new Revision(collection, stored.key, stored), id)
    amendIndex(overlay, collection, id, {
      builtTo: after(documents.at(-1)?.key ?? ''),
      built: built + documents.length,
    })
    return
  }
  amendIndex(overlay, collection, id, { state: 'ready', builtTo: '' })
}

async function eraseSome(overlay: Overlay, collection: string, { id, builtTo }: Index): Promise<void> {
  const all = startingWith(indexPrefix(collection, id))
  // Going on from the last key spares LevelDB a walk over all that was just deleted.
  for await (const entries of overlay.scan({ ...all, start: builtTo || all.start })) {
    for (const [key] of entries) overlay.put(key, null)
    amendIndex(overlay, collection, id, { builtTo: entries.at(-1)?.[0] ?? '' })
    return
  }
  const registry = stagedRegistry(overlay, collection)
  putRegistry(overlay, collection, { ...registry, indexes: registry.indexes.filter((index) => index.id !== id) })
}
