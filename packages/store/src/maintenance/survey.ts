import { ALL_KEYS, checkKey, checkRecord, digestOf, messageOf, type Pace, type Source } from '@fieldmesh/core'
import { documentPrefix, prefixed } from '../records/keys.ts'
import { Revision } from '../records/revision.ts'
import { StoredDocument } from '../records/stored-document.ts'

export interface Surveyor {
  good(document: Revision, stored: StoredDocument): void
  damaged(key: string, bytes: Uint8Array, reason: string): void
}

/** Reads every document of a collection in key order, and trusts nothing about its bytes. */
export async function surveyCollection(
  source: Source,
  collection: string,
  surveyor: Surveyor,
  pace: Pace,
): Promise<void> {
  const prefix = documentPrefix(collection)
  for await (const entries of source.scan(prefixed(prefix, ALL_KEYS))) {
    for (const [address, bytes] of entries) {
      const key = address.slice(prefix.length)
      const checked = check(collection, key, bytes)
      if (typeof checked === 'string') surveyor.damaged(key, bytes, checked)
      else surveyor.good(...checked)
    }
    await pace.breathe()
  }
}

/** The document, or why it is damaged. */
function check(collection: string, key: string, bytes: Uint8Array): [Revision, StoredDocument] | string {
  try {
    const stored = new StoredDocument(collection, checkKey(key), bytes)
    const state = checkRecord(stored.record)
    if (digestOf(stored.key, state, stored.record) !== stored.digest) return 'it does not match its digest'
    return [new Revision(collection, stored.key, stored, state), stored]
  } catch (error) {
    return messageOf((error as Error).cause ?? error)
  }
}
