import { ALL_KEYS, checkKey, checkRecord, digestOf, messageOf, type Pace, type Source } from '@fieldmesh/core'
import { Revision } from '../records/revision.ts'
import { type RawDocument, scanRaw } from '../records/scan-documents.ts'
import { StoredDocument } from '../records/stored-document.ts'

export interface Surveyor {
  good(document: Revision, stored: StoredDocument): void
  /** `isLeftOver` if the same document is also stored, in a later state, in the other of its two places. */
  damaged(document: RawDocument, reason: string, isLeftOver: boolean): void
}

/** Reads every document of a collection in key order, and trusts nothing about its bytes. */
export async function surveyCollection(
  source: Source,
  collection: string,
  surveyor: Surveyor,
  pace: Pace,
): Promise<void> {
  let waiting: Checked | undefined
  for await (const documents of scanRaw(source, collection, ALL_KEYS)) {
    for (const raw of documents) {
      const checked = check(collection, raw)
      if (typeof checked === 'string') {
        surveyor.damaged(raw, checked, waiting?.stored.key === raw.key)
      } else if (waiting?.stored.key === raw.key) {
        const [earlier, later] = waiting.stored.number < checked.stored.number ? [waiting, checked] : [checked, waiting]
        surveyor.damaged(earlier.stored, 'an earlier copy of it is stored too', true)
        waiting = later
      } else {
        if (waiting) surveyor.good(waiting.revision, waiting.stored)
        waiting = checked
      }
    }
    await pace.breathe()
  }
  if (waiting) surveyor.good(waiting.revision, waiting.stored)
}

interface Checked {
  readonly revision: Revision
  readonly stored: StoredDocument
}

/** The document, or why it is damaged. */
function check(collection: string, { key, bytes, isBuried }: RawDocument): Checked | string {
  try {
    const stored = new StoredDocument(collection, checkKey(key), bytes, isBuried)
    const state = checkRecord(stored.record)
    if (digestOf(stored.key, state, stored.record) !== stored.digest) return 'it does not match its digest'
    return { revision: new Revision(collection, stored.key, stored, state), stored }
  } catch (error) {
    return messageOf((error as Error).cause ?? error)
  }
}
