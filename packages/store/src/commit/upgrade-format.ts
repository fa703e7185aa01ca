import {
  ALL_KEYS,
  after,
  type Cell,
  isLive,
  isMergeKey,
  isSystemCollection,
  type Pace,
  type Progress,
  STRIDE,
} from '@fieldmesh/core'
import type { Catalog } from '../derivations/catalog.ts'
import type { Compaction } from '../derivations/compaction.ts'
import type { Feed } from '../derivations/feed.ts'
import { markStale, stagedRegistry } from '../derivations/index-registry.ts'
import { encodeJson, readJson } from '../records/json.ts'
import { settingKey } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import { scanRaw } from '../records/scan-documents.ts'
import { belongsBuried, StoredDocument } from '../records/stored-document.ts'
import type { Scope } from './scope.ts'

// Format 2 gives each document a number in the change feed, and buries the deleted ones. A store of format 1 is known by
// having documents and no feed, which is also true of one that was restored from a backup of that format.

export interface FormatProgress extends Progress {
  collection: string
  /** The stored format that the documents are being brought to. */
  format: number
}

/** How far the upgrade has got. It is stored with each batch, and removed with the last. */
interface Reached {
  readonly collection: string
  readonly start: string
  readonly done: number
}

interface Parts {
  readonly scope: Scope
  readonly catalog: Pick<Catalog, 'tallies'>
  readonly feed: Feed
  readonly compaction: Compaction
}

const REACHED_KEY = settingKey('format-upgrade')

/** Call it before anything else writes a document. It can be killed at any point, and the next open goes on from there. */
export async function upgradeFormat(
  parts: Parts,
  pace: Pace,
  onProgress?: (progress: FormatProgress) => void,
): Promise<void> {
  const { scope, catalog, feed, compaction } = parts
  const saved = readJson<Reached>(await scope.source(), REACHED_KEY)
  if (!saved && feed.head.number > 0) return
  const collections = [...catalog.tallies()]
    .filter(([name, { count }]) => count > 0 && !isSystemCollection(name) && name >= (saved?.collection ?? ''))
    .sort(([a], [b]) => (a < b ? -1 : 1))
  for (const [collection, { count: total }] of collections) {
    let reached: Reached | undefined =
      saved?.collection === collection ? saved : { collection, start: ALL_KEYS.start, done: 0 }
    while (reached) {
      const from: Reached = reached
      reached = await pace.write(scope, ({ overlay }) => upgradeSome(overlay, from, parts))
      if (reached) onProgress?.({ collection, format: 2, done: Math.min(reached.done, total), total })
    }
    compaction.compactIfDue(collection)
  }
  if (saved || collections.length > 0) await scope.write(({ overlay }) => overlay.put(REACHED_KEY, null))
}

async function upgradeSome(
  overlay: Overlay,
  { collection, start, done }: Reached,
  { feed, compaction }: Parts,
): Promise<Reached | undefined> {
  for await (const documents of scanRaw(overlay, collection, { ...ALL_KEYS, start }, { expected: STRIDE })) {
    // Release 0.1 reads neither lists nor `$[]`, and this one reads a derived object otherwise, so its entries may be wrong.
    const { view, indexes } = stagedRegistry(overlay, collection)
    let isStale = view !== '' || indexes.some(({ fields }) => fields.some(({ path }) => path.includes('$[]')))
    for (const { key, bytes, isBuried } of documents) {
      const decoded = tryToDecode(() => new StoredDocument(collection, key, bytes, isBuried))
      if (!decoded) continue
      const buries = belongsBuried(decoded.cells)
      feed.renumber(overlay, decoded.stored, buries)
      if (buries) compaction.noteGone(collection, key)
      isStale ||= decoded.cells.some(({ path }) => path.some(isMergeKey))
      // That release gave no deleted document an entry, and this one gives one to each that stays unburied.
      isStale ||= !buries && !isLive(decoded.cells)
    }
    if (isStale) markStale(overlay, collection)
    const reached = { collection, start: after(documents.at(-1)?.key as string), done: done + documents.length }
    overlay.put(REACHED_KEY, encodeJson(reached))
    return reached
  }
  return undefined
}

/** A damaged document is left as it is, for `verify` to find. It must not keep the others from opening. */
function tryToDecode(load: () => StoredDocument): { stored: StoredDocument; cells: readonly Cell[] } | undefined {
  try {
    const stored = load()
    return { stored, cells: stored.decode().cells }
  } catch {
    return undefined
  }
}
