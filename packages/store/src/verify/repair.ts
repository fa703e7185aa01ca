import { type DocumentKey, makeBytes, type Pace, startingWith } from '@fieldmesh/core'
import { referencesOf } from '../attachments/references.ts'
import type { Batch } from '../commit/batch.ts'
import { finishIndex } from '../indexes/index-calls.ts'
import { defineIndex, markDropped } from '../indexes/index-jobs.ts'
import { encodeJson } from '../storage/json.ts'
import {
  documentAddress,
  documentPrefix,
  ID_LENGTH,
  REFERENCE_PREFIX,
  referencePrefix,
  salvageKey,
  segmentPrefix,
} from '../storage/keys.ts'
import type { Store } from '../store.ts'
import { surveyCollection } from './survey.ts'

/** Other writes wait while the sums are made again, and go on while the indexes are. */
export async function repairCollection(store: Store, collection: string, pace: Pace): Promise<void> {
  const indexes = await store.write(async (batch) => {
    await restage(store, batch, collection, pace)
    const live = batch.indexes.registry(collection).indexes.filter(({ state }) => state !== 'dropped')
    for (const { id } of live) markDropped(batch, collection, id)
    for (const { fields, declared } of live)
      defineIndex(batch, collection, store.viewOf(collection).signature, fields, declared)
    batch.isRepair = true
    return batch.indexes.registry(collection).indexes
  }, true)
  for (const { id } of indexes) await finishIndex(store, collection, id, pace)
  store.viewChanged(collection)
}

async function restage(store: Store, { overlay }: Batch, collection: string, pace: Pace): Promise<void> {
  for await (const entries of overlay.scan(startingWith(segmentPrefix(collection))))
    for (const [key] of entries) overlay.put(key, null)
  for await (const entries of overlay.scan(startingWith(REFERENCE_PREFIX))) {
    for (const [key] of entries)
      if (key.startsWith(documentPrefix(collection), REFERENCE_PREFIX.length + ID_LENGTH)) overlay.put(key, null)
  }
  const { tally, live, segments } = await surveyCollection(
    overlay,
    collection,
    {
      damaged(key, bytes) {
        const address = documentAddress(collection, key as DocumentKey)
        overlay.put(salvageKey(address), bytes)
        overlay.put(address, null)
        // The copy that comes back may lack this writer's latest total.
        store.writers.renew()
      },
      good(stored) {
        for (const { id, size } of referencesOf(stored).values()) {
          overlay.put(referencePrefix(id) + documentAddress(collection, stored.key), encodeJson({ collection, size }))
        }
      },
    },
    pace,
  )
  for (const [start, sum] of segments)
    overlay.put(
      segmentPrefix(collection) + start,
      makeBytes((writer) => sum.write(writer)),
    )
  store.committer.catalog.put(overlay, collection, {
    tally,
    live,
    written: store.committer.catalog.of(collection).written,
  })
}
