import {
  BOOLEAN,
  checkOptions,
  compileFilter,
  type Digest,
  type DocumentKey,
  FieldmeshError,
  idOf,
  LONG_CALL_RULES,
  nameDocument,
  Pace,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import { clearStaleNotes, noteEvictedTotals } from '../commit/evicted-totals.ts'
import { Select } from '../query/select.ts'
import { encodeJson, readJson } from '../storage/json.ts'
import { settingKey } from '../storage/keys.ts'
import { StoredDocument } from '../stored-document.ts'
import { withSnapshot } from './scope.ts'
import type { Services } from './services.ts'

interface Copy {
  readonly key: DocumentKey
  readonly digest: Digest
}

/** The peers are asked outside the commit queue, so the commit checks that nothing has changed since. */
export function evictCall(store: Services, name: string): Collection['evict'] {
  const refuse = (key: DocumentKey, reason: string): FieldmeshError =>
    new FieldmeshError('STILL_NEEDED', `${nameDocument(name, idOf(key))} ${reason} Nothing was evicted.`)
  const checkUnsubscribed = ({ key, record }: StoredDocument): void => {
    if (!store.custody.subscribesTo(name, key, record)) return
    throw refuse(
      key,
      'is still subscribed to, and would come straight back. End that subscription, or start sync with a "subscribe" that leaves it out.',
    )
  }

  return async (input, options = {}) => {
    checkOptions('evict', options, { force: BOOLEAN, deleted: BOOLEAN, ...LONG_CALL_RULES })
    const selection = { collection: name, filter: compileFilter(input), order: undefined, deleted: options.deleted }
    const pace = new Pace('evict', options, store.environment)
    const copies: Copy[] = []
    await withSnapshot(store, async (source) => {
      for await (const rows of new Select({ source, store, pace }, selection).batches()) {
        for (const { key } of rows) {
          const stored = StoredDocument.load(source, name, key) as StoredDocument
          checkUnsubscribed(stored)
          copies.push({ key, digest: stored.digest })
        }
      }
    })

    const [unsafe] = options.force
      ? []
      : await pace.within((signal) => store.custody.keptByNoPeer(name, copies, signal))
    if (unsafe) {
      const advice = 'Sync with such a peer, or pass force: true to risk losing it.'
      throw refuse(
        unsafe.key,
        `is not held, as it is here, by any connected peer that keeps the whole collection. ${advice}`,
      )
    }

    await pace.write(store, async (batch) => {
      await clearStaleNotes(batch.overlay, store.writers)
      const evict = ({ key, digest }: Copy): void => {
        const loaded = batch.load(name, key)
        if (loaded.stored?.digest !== digest) throw refuse(key, 'changed while it was being evicted. Try again.')
        checkUnsubscribed(loaded.stored)
        batch.traces.leave(name, key, loaded.state, store.environment.now())
        noteEvictedTotals(batch.overlay, store.writers, loaded)
        batch.evict(loaded)
      }
      await pace.each(copies, evict, (done) => options.onProgress?.({ done, total: copies.length }))
      // Peers that may only write must learn that this device may lack what they have sent it.
      const counted = settingKey('evictions')
      if (copies.length > 0) batch.overlay.put(counted, encodeJson((readJson<number>(batch.overlay, counted) ?? 0) + 1))
    })
    return copies.length
  }
}
