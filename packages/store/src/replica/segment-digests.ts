import {
  contains,
  type Digest,
  type DigestSet,
  type DocumentKey,
  type KeyRange,
  type Source,
  Tally,
} from '@fieldmesh/core'
import type { Segments } from '../derivations/segments.ts'
import { scanDocuments } from '../records/scan-documents.ts'

interface Listed {
  readonly key: DocumentKey
  readonly digest: Digest
}

/** A range with fewer boundaries than this is cut by reading its keys, which saves a round trip. */
const ENOUGH_BOUNDARIES = 6
const KEPT_SEGMENTS = 2 * ENOUGH_BOUNDARIES

/** Answers for any range: from the sums of whole segments, and by reading those that the range only partly covers. */
export class SegmentDigests implements DigestSet {
  readonly #source: Source
  readonly #segments: Segments
  readonly #recent = new Map<string, Listed[]>()

  constructor(source: Source, segments: Segments) {
    this.#source = source
    this.#segments = segments
  }

  async tally(range: KeyRange): Promise<Tally> {
    const tally = new Tally()
    for (const segment of this.#segments.overlapping(range)) {
      if (range.start <= segment.start && segment.end <= range.end) tally.add(segment.tally)
      else for (const { digest } of await this.#read(segment, range)) tally.addDigest(digest)
    }
    return tally
  }

  async cut(range: KeyRange, parts: number): Promise<string[]> {
    const starts = this.#segments.overlapping(range).map(({ start }) => start)
    if (starts.length > ENOUGH_BOUNDARIES) return spread(starts.length, parts).map((at) => starts[at] as string)
    const keys = (await this.list(range)).map(({ key }) => key)
    return spread(keys.length, parts).map((at) => separator(keys[at - 1] as string, keys[at] as string))
  }

  async list(range: KeyRange): Promise<Listed[]> {
    const lists: Listed[][] = []
    for (const segment of this.#segments.overlapping(range)) lists.push(await this.#read(segment, range))
    return lists.flat()
  }

  async #read(segment: KeyRange, within: KeyRange): Promise<Listed[]> {
    let listed = this.#recent.get(segment.start)
    if (!listed) {
      listed = []
      for await (const documents of scanDocuments(this.#source, this.#segments.collection, segment)) {
        for (const { key, digest } of documents) listed.push({ key, digest })
      }
      if (this.#recent.size === KEPT_SEGMENTS) this.#recent.delete(this.#recent.keys().next().value as string)
      this.#recent.set(segment.start, listed)
    }
    return listed.filter(({ key }) => contains(within, key))
  }
}

/** Where to cut `length` items into up to `parts` even runs: distinct positions, none of them 0. */
function spread(length: number, parts: number): number[] {
  const runs = Math.min(length, parts)
  return Array.from({ length: Math.max(0, runs - 1) }, (_, run) => Math.floor(((run + 1) * length) / runs))
}

/** The shortest bound that is above `lower` and not above `upper`. */
function separator(lower: string, upper: string): string {
  let shared = 0
  while (lower[shared] === upper[shared]) shared++
  return upper.slice(0, shared + 1)
}
