import { type DigestSet, type DocumentKey, hashOf, hashOfCollections, type KeyRange, type Tally } from '@fieldmesh/core'

// This folder is range-based set reconciliation (Meyer, arXiv:2212.13567), with no network and no store. Two ends compare a
// fingerprint of a range of keys. If the fingerprints differ, the range is cut into parts and each part is compared in
// turn, until a part is small enough to list. The cost follows the size of the difference, and not that of the data.

export const FINGERPRINT_BYTES = 8
/** Into how many parts a range that differs is cut. */
export const PARTS = 16
/** A range with no more documents than this, and no more bytes of keys, is listed instead of cut. */
export const MAX_LISTED = 96
export const MAX_LISTED_BYTES = 16_000
/** How many questions may be asked at once. It is enough to follow sixteen differences in one round trip. */
export const MAX_RANGES = 256

export interface CollectionRange extends KeyRange {
  readonly collection: string
}

/** "This is my fingerprint of a range. Is yours the same?" */
export interface Question extends CollectionRange {
  readonly fingerprint: string
}

/** Neither is present if the fingerprints were equal. */
export interface Answer {
  /** Each part ends where the next begins. */
  readonly parts:
    | readonly { readonly start: string; readonly count: number; readonly fingerprint: string }[]
    | undefined
  readonly listed: readonly { readonly key: DocumentKey; readonly digest: string }[] | undefined
}

/** One end's documents, as far as reconciliation needs them. */
export interface DigestSource {
  digests(collection: string): Promise<DigestSet>
}

/** The salt is new for each link, so two tallies whose fingerprints happen to be equal on one link differ on the next. */
export function fingerprintOf(tally: Tally, salt: string): string {
  return hashOf((writer) => {
    writer.rawString(salt)
    tally.write(writer)
  }).slice(0, FINGERPRINT_BYTES)
}

export function fingerprintOfAll(tallies: ReadonlyMap<string, Tally>, salt: string): string {
  const all = hashOfCollections(tallies)
  return hashOf((writer) => writer.rawString(salt + all)).slice(0, FINGERPRINT_BYTES)
}

/** What one end tells the other of a whole collection. */
export interface CollectionSummary {
  readonly collection: string
  readonly count: number
  readonly fingerprint: string
}

export function summarise(tallies: ReadonlyMap<string, Tally>, salt: string): CollectionSummary[] {
  return Array.from(tallies, ([collection, tally]) => ({
    collection,
    count: tally.count,
    fingerprint: fingerprintOf(tally, salt),
  }))
}

export function shortDigest(digest: string): string {
  return digest.slice(0, FINGERPRINT_BYTES)
}

/** Roughly what these keys take in a message, each with a short digest. */
export function sizeOfList(keys: readonly string[]): number {
  return keys.reduce((sum, key) => sum + key.length + FINGERPRINT_BYTES, 0)
}

/** The range, cut at these rising bounds. */
export function partsOf({ collection, start, end }: CollectionRange, bounds: readonly string[]): CollectionRange[] {
  return [start, ...bounds].map((from, at) => ({ collection, start: from, end: bounds[at] ?? end }))
}

/** For one burst of ranges. Those of one collection come together, so they can share a digest set and what it has read. */
export function reusingLast(source: DigestSource): DigestSource {
  let last: { collection: string; digests: Promise<DigestSet> } | undefined
  return {
    digests(collection) {
      if (last?.collection !== collection) last = { collection, digests: source.digests(collection) }
      return last.digests
    },
  }
}
