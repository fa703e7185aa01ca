import {
  ALL_KEYS,
  contentOf,
  type Document,
  keyOf,
  nextStamp,
  SIGNED_COLLECTIONS,
  type SignedCollection,
  type Signer,
  signRecord,
  type Value,
} from '@fieldmesh/core'
import type { Batch } from '../commit/batch.ts'
import { scanDocuments } from '../scan-documents.ts'
import type { Store } from '../store.ts'

/** Replaces the record whole. */
export function putSigned(
  store: Store,
  collection: SignedCollection,
  id: string,
  content: Value,
  signer: Signer,
): Promise<void> {
  return store.write((batch) => {
    const loaded = batch.load(collection, keyOf(id))
    batch.merge(
      loaded,
      signRecord(
        collection,
        loaded.key,
        content,
        nextStamp(loaded.state.cells, { writer: store.writers.current, nowMs: store.environment.now() }),
        signer,
      ),
    )
  })
}

/** Each record's content, by id. */
export async function readSigned(store: Store, collection: SignedCollection): Promise<Map<string, Value | undefined>> {
  const records = (await store.systemCollection(collection).find()) as Document[]
  return new Map(records.map((record) => [String(record._id), contentOf(record)]))
}

/** For a store that moves to another mesh, whose members would refuse what the old key signed. */
export async function evictSigned(batch: Batch): Promise<void> {
  for (const collection of SIGNED_COLLECTIONS) {
    for await (const documents of scanDocuments(batch.overlay, collection, ALL_KEYS)) {
      for (const { key } of documents) batch.evict(batch.load(collection, key))
    }
  }
}
