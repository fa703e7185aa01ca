import {
  ALL_KEYS,
  after,
  type DocumentState,
  EMPTY_STATE,
  encodeRecord,
  type Id,
  idOf,
  keyOf,
  type Operation,
  type Pace,
  type Progress,
  STRIDE,
} from '@fieldmesh/core'
import type { Services } from './collection/services.ts'
import { Writing } from './collection/writing.ts'
import { scanDocuments } from './scan-documents.ts'
import { StoredDocument } from './stored-document.ts'

/** Makes the cells to merge into a document from those that it has. */
export type Rewrite = (id: Id, state: DocumentState) => DocumentState | undefined

export async function stateOf(store: Services, collection: string, id: Id): Promise<DocumentState> {
  return StoredDocument.load(await store.source(), collection, keyOf(id))?.decode() ?? EMPTY_STATE
}

/** Shows `visit` the cells of every document, whether or not the app can read it. */
export async function visitAll(
  store: Services,
  collection: string,
  visit: (id: Id, state: DocumentState) => unknown,
  pace: Pace,
  onProgress?: (progress: Progress) => void,
): Promise<void> {
  const source = await store.source()
  const total = store.committer.catalog.of(collection).tally.count
  let done = 0
  pace.check()
  for await (const documents of scanDocuments(source, collection, ALL_KEYS)) {
    for (const stored of documents) visit(idOf(stored.key), stored.decode())
    done += documents.length
    onProgress?.({ done, total: Math.max(done, total) })
    await pace.breathe()
  }
}

/** One short batch at a time, so reads and writes go on in between. What it has stored stays if it is stopped. */
export async function rewriteAll(
  store: Services,
  collection: string,
  rewrite: Rewrite,
  pace: Pace,
  onProgress?: (progress: Progress) => void,
): Promise<void> {
  let start = ALL_KEYS.start
  for (let done = 0; ; ) {
    await pace.breathe()
    const count = await store.write(async (batch) => {
      for await (const documents of scanDocuments(
        batch.overlay,
        collection,
        { ...ALL_KEYS, start },
        { expected: STRIDE },
      )) {
        for (const stored of documents) {
          const loaded = { collection, key: stored.key, stored, state: stored.decode() }
          const delta = rewrite(idOf(stored.key), loaded.state)
          // What a reader adopts for itself is nobody's work, and must not show as a change that peers refuse.
          if (delta)
            batch.merge(
              loaded,
              delta,
              store.mayWrite(collection) ? undefined : { origin: store, record: encodeRecord(delta) },
            )
          start = after(stored.key)
        }
        return documents.length
      }
      return 0
    })
    if (count === 0) return
    done += count
    onProgress?.({ done, total: Math.max(done, store.committer.catalog.of(collection).tally.count) })
  }
}

/** Rewrites one document and then updates it, in one batch that is stored only if `check` does not throw. */
export function rewriteOne<T>(
  store: Services,
  collection: string,
  id: Id,
  steps: { rewrite(state: DocumentState): DocumentState; update: readonly Operation[]; check(state: DocumentState): T },
): Promise<T> {
  return store.write((batch) => {
    const writer = new Writing(store, batch).write(collection, id, (target) => {
      target.rewrite(steps.rewrite)
      if (steps.update.length > 0) target.update(steps.update)
    })
    return steps.check(writer.state)
  })
}
