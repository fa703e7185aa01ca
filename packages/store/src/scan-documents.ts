import type { DocumentKey, KeyRange, ScanOptions, Source } from '@fieldmesh/core'
import { documentPrefix, prefixed } from './storage/keys.ts'
import { StoredDocument } from './stored-document.ts'

/** Every stored document in the range, in key order, deleted and purged ones included. */
export async function* scanDocuments(
  source: Source,
  collection: string,
  range: KeyRange,
  options?: ScanOptions,
): AsyncGenerator<StoredDocument[]> {
  const prefix = documentPrefix(collection)
  for await (const entries of source.scan(prefixed(prefix, range), options)) {
    yield entries.map(([key, bytes]) => new StoredDocument(collection, key.slice(prefix.length) as DocumentKey, bytes))
  }
}
