import {
  ALL_KEYS,
  checkKey,
  checkRecord,
  type DocumentKey,
  type DocumentState,
  digestOf,
  isLive,
  messageOf,
  type Pace,
  type Source,
  Tally,
} from '@fieldmesh/core'
import { isBoundary } from '../digests/segments.ts'
import { documentPrefix, prefixed } from '../storage/keys.ts'
import { StoredDocument } from '../stored-document.ts'

/** What a collection's documents add up to, from their bytes alone. */
export interface Survey {
  readonly tally: Tally
  live: number
  /** By the key at which each starts, rising. */
  readonly segments: Map<string, Tally>
}

export interface Surveyor {
  good(stored: StoredDocument, state: DocumentState): void
  damaged(key: string, bytes: Uint8Array, reason: string): void
}

/** Segments start at `starts` if they are given, and otherwise where a new store's would. */
export async function surveyCollection(
  source: Source,
  collection: string,
  surveyor: Surveyor,
  pace: Pace,
  starts?: readonly string[],
): Promise<Survey> {
  const segments = new Map((starts ?? [ALL_KEYS.start]).map((start) => [start, new Tally()]))
  const survey = { tally: new Tally(), live: 0, segments }
  const prefix = documentPrefix(collection)
  let [start, next] = [ALL_KEYS.start, 0]
  for await (const entries of source.scan(prefixed(prefix, ALL_KEYS))) {
    for (const [address, bytes] of entries) {
      const key = address.slice(prefix.length)
      const checked = check(collection, key, bytes)
      if (typeof checked === 'string') {
        surveyor.damaged(key, bytes, checked)
        continue
      }
      while (starts && next < starts.length && (starts[next] as string) <= key) start = starts[next++] as string
      if (!starts && isBoundary(key)) start = key
      segments.set(start, (segments.get(start) ?? new Tally()).addDigest(checked.stored.digest))
      survey.tally.addDigest(checked.stored.digest)
      survey.live += Number(isLive(checked.state.cells))
      surveyor.good(checked.stored, checked.state)
    }
    await pace.breathe()
  }
  return survey
}

function check(
  collection: string,
  key: string,
  bytes: Uint8Array,
): { stored: StoredDocument; state: DocumentState } | string {
  try {
    const stored = new StoredDocument(collection, checkKey(key), bytes)
    const state = checkRecord(stored.record)
    return digestOf(key as DocumentKey, state, stored.record) === stored.digest
      ? { stored, state }
      : 'it does not match its digest'
  } catch (error) {
    return messageOf((error as Error).cause ?? error)
  }
}
