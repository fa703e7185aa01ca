import {
  ALL_KEYS,
  after,
  type DocumentState,
  EMPTY_STATE,
  type Id,
  idOf,
  keyOf,
  type Operation,
  type Pace,
  type Progress,
  STRIDE,
} from '@fieldmesh/core'
import type { Scope } from '../commit/scope.ts'
import { LOCAL } from '../records/change.ts'
import { Revision } from '../records/revision.ts'
import { scanDocuments } from '../records/scan-documents.ts'
import { StoredDocument } from '../records/stored-document.ts'
import type { Store } from '../store.ts'

/** Makes the cells to merge into a document from those that it has. */
export type Rewrite = (id: Id, state: DocumentState) => DocumentState | undefined

export async function stateOf(scope: Scope, collection: string, id: Id): Promise<DocumentState> {
  return StoredDocument.load(await scope.source(), collection, keyOf(id))?.decode() ?? EMPTY_STATE
}

/** Shows `visit` the cells of every document, whether or not the app can read it. */
export async function visitAll(
  store: Pick<Store, 'scope' | 'catalog'>,
  collection: string,
  visit: (id: Id, state: DocumentState) => unknown,
  pace: Pace,
  onProgress?: (progress: Progress) => void,
): Promise<void> {
  const source = await store.scope.source()
  const total = store.catalog.of(collection).tally.count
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
  store: Pick<Store, 'scope' | 'catalog' | 'membership'>,
  collection: string,
  rewrite: Rewrite,
  pace: Pace,
  onProgress?: (progress: Progress) => void,
): Promise<void> {
  let start = ALL_KEYS.start
  for (let done = 0; ; ) {
    await pace.breathe()
    const count = await store.scope.write(async (batch) => {
      for await (const documents of scanDocuments(
        batch.overlay,
        collection,
        { ...ALL_KEYS, start },
        { expected: STRIDE },
      )) {
        for (const stored of documents) {
          const before = new Revision(collection, stored.key, stored)
          const delta = rewrite(before.id, before.state)
          if (delta) batch.merge(before, delta, store.membership.mayWrite(collection) ? LOCAL : { kind: 'adoption' })
          start = after(stored.key)
        }
        return documents.length
      }
      return 0
    })
    if (count === 0) return
    done += count
    onProgress?.({ done, total: Math.max(done, store.catalog.of(collection).tally.count) })
  }
}

/** Rewrites one document and then updates it, in one batch that is stored only if `check` does not throw. */
export function rewriteOne<T>(
  store: Pick<Store, 'scope' | 'editor'>,
  collection: string,
  id: Id,
  steps: { rewrite(state: DocumentState): DocumentState; update: readonly Operation[]; check(state: DocumentState): T },
  actor?: string,
): Promise<T> {
  return store.scope.write((batch) => {
    const writer = store.editor
      .as(actor)
      .begin(batch)
      .write(collection, id, (target) => {
        target.rewrite(steps.rewrite)
        if (steps.update.length > 0) target.update(steps.update)
      })
    return steps.check(writer.state)
  })
}
