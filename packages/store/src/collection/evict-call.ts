import {
  BOOLEAN,
  type Custody,
  checkOptions,
  compileFilter,
  type Digest,
  type DocumentKey,
  FieldmeshError,
  idOf,
  LONG_CALL_RULES,
  nameDocument,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import {
  clearStaleNotes,
  countEviction,
  leaveTrace,
  noteEvictedTotals,
  type WriterSource,
} from '../commit/eviction-notes.ts'
import { type Scope, withSnapshot } from '../commit/scope.ts'
import { Select } from '../query/select.ts'
import { StoredDocument } from '../records/stored-document.ts'
import type { Queries } from '../results/queries.ts'

interface Copy {
  readonly key: DocumentKey
  readonly digest: Digest
}

interface EvictParts {
  readonly queries: Queries
  readonly custody: Pick<Custody, 'subscribesTo' | 'keptByNoPeer' | 'needsRelay'>
  isLocal(): boolean
  readonly writers: WriterSource
  now(): number
}

/** The peers are asked outside the commit queue, so the commit checks that nothing has changed since. */
export function evictCall(
  name: string,
  scope: Scope,
  { queries, custody, isLocal, writers, now }: EvictParts,
): Collection['evict'] {
  const refuse = (key: DocumentKey, reason: string): FieldmeshError =>
    new FieldmeshError('STILL_NEEDED', `${nameDocument(name, idOf(key))} ${reason} Nothing was evicted.`)
  const checkUnsubscribed = ({ key, record }: StoredDocument): void => {
    if (!custody.subscribesTo(name, key, record)) return
    throw refuse(
      key,
      'is still subscribed to, and would come straight back. End that subscription, or start sync with a "subscribe" that leaves it out.',
    )
  }

  return async (input, options = {}) => {
    checkOptions('evict', options, { force: BOOLEAN, deleted: BOOLEAN, ...LONG_CALL_RULES })
    const selection = { collection: name, filter: compileFilter(input), order: undefined, deleted: options.deleted }
    const pace = queries.pace('evict', options)
    const copies: Copy[] = []
    await withSnapshot(scope, async (source) => {
      for await (const rows of new Select(queries.reader(source, pace), selection).batches()) {
        for (const { key } of rows) {
          const stored = StoredDocument.load(source, name, key) as StoredDocument
          checkUnsubscribed(stored)
          copies.push({ key, digest: stored.digest })
        }
      }
    })

    const [unsafe] = options.force ? [] : await pace.within((signal) => custody.keptByNoPeer(name, copies, signal))
    if (unsafe && isLocal())
      throw refuse(unsafe.key, 'is in a local collection, so this is its only copy. Pass force: true to lose it.')
    if (unsafe) {
      const keeper = custody.needsRelay?.() ? 'relay' : 'peer'
      const advice = `Sync with such a ${keeper}, or pass force: true to risk losing it.`
      throw refuse(
        unsafe.key,
        `is not held, as it is here, by any connected ${keeper} that keeps the whole collection. ${advice}`,
      )
    }

    await pace.write(scope, async (batch) => {
      await clearStaleNotes(batch.overlay, writers)
      const evict = ({ key, digest }: Copy): void => {
        const loaded = batch.load(name, key)
        if (loaded.stored?.digest !== digest) throw refuse(key, 'changed while it was being evicted. Try again.')
        checkUnsubscribed(loaded.stored)
        leaveTrace(batch.overlay, loaded, now())
        noteEvictedTotals(batch.overlay, writers, loaded)
        batch.evict(loaded)
      }
      await pace.each(copies, evict, (done) => options.onProgress?.({ done, total: copies.length }))
      if (copies.length > 0) countEviction(batch.overlay)
    })
    return copies.length
  }
}
