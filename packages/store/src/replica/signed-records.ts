import {
  contentOf,
  type Document,
  keyOf,
  nextStamp,
  type SignedCollection,
  type Signer,
  signRecord,
  type Value,
} from '@fieldmesh/core'
import { LOCAL } from '../records/change.ts'
import type { Store } from '../store.ts'

/** Replaces the record whole. */
export function putSigned(
  store: Pick<Store, 'scope' | 'writers' | 'environment'>,
  collection: SignedCollection,
  id: string,
  content: Value,
  signer: Signer,
): Promise<void> {
  return store.scope.write((batch) => {
    const before = batch.load(collection, keyOf(id))
    const stamp = nextStamp(before.state.cells, { writer: store.writers.current, nowMs: store.environment.now() })
    batch.merge(before, signRecord(collection, before.key, content, stamp, signer), LOCAL)
  })
}

/** Each record's content, by id. */
export async function readSigned(
  store: Pick<Store, 'systemCollection'>,
  collection: SignedCollection,
): Promise<Map<string, Value | undefined>> {
  const records = (await store.systemCollection(collection).find()) as Document[]
  return new Map(records.map((record) => [String(record._id), contentOf(record)]))
}
