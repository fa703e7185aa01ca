import {
  ALL_KEYS,
  ByteReader,
  compareBytes,
  contains,
  firstWhere,
  intersect,
  type KeyRange,
  makeBytes,
  type Source,
  Tally,
} from '@fieldmesh/core'
import { applyToTally, type Change } from '../records/change.ts'
import { prefixed, segmentPrefix } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'

/** The documents from one boundary up to the next. */
export interface Segment {
  readonly start: string
  tally: Tally
}

const DOCUMENTS_PER_SEGMENT = 128

/**
 * Whether a segment starts at this key. It depends on the key alone, so peers cut a collection at the same places,
 * and a range that one asks about is whole segments for the other. Only speed rests on that.
 */
export function isBoundary(key: string): boolean {
  let hash = 0x811c9dc5
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193)
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> 0 < 2 ** 32 / DOCUMENTS_PER_SEGMENT
}

export function putSegment(overlay: Overlay, collection: string, { start, tally }: Segment): void {
  overlay.put(
    segmentPrefix(collection) + start,
    makeBytes((writer) => tally.write(writer)),
  )
}

/** One collection's digests, summed in segments, so that the tally of a range needs no scan of it. */
export class Segments {
  readonly collection: string
  readonly #list: Segment[]

  private constructor(collection: string, list: Segment[]) {
    this.collection = collection
    this.#list = list
  }

  static async load(source: Source, collection: string): Promise<Segments> {
    const prefix = segmentPrefix(collection)
    const list: Segment[] = []
    for await (const entries of source.scan(prefixed(prefix, ALL_KEYS))) {
      for (const [key, bytes] of entries) {
        list.push({ start: key.slice(prefix.length), tally: Tally.read(new ByteReader(bytes)) })
      }
    }
    if (list[0]?.start !== ALL_KEYS.start) list.unshift({ start: ALL_KEYS.start, tally: new Tally() })
    return new Segments(collection, list)
  }

  /** The segments that a range touches, in order. */
  overlapping(range: KeyRange): (KeyRange & { readonly tally: Tally })[] {
    const first = this.#indexOf(range.start)
    const last = firstWhere(this.#list, ({ start }) => start >= range.end)
    return this.#list.slice(first, last).map(({ start, tally }, at) => ({ start, end: this.#endOf(first + at), tally }))
  }

  /**
   * The new segments that these changes start, each with the documents on disk that it takes from the segment that it cuts.
   * It is `undefined`, with nothing to wait for, if they start none.
   */
  cutsFor(
    changes: readonly Change[],
    tallyOnDisk: (range: KeyRange) => Promise<Tally>,
  ): Promise<Segment[]> | undefined {
    const starts: string[] = []
    for (const { before, after } of changes) {
      // A boundary outlives the eviction of its document, which may then come back.
      if (!before.stored && isBoundary(after.key) && this.#list[this.#indexOf(after.key)]?.start !== after.key)
        starts.push(after.key)
    }
    return starts.length > 0 ? this.#cutAt([...new Set(starts)].sort(compareBytes), tallyOnDisk) : undefined
  }

  async #cutAt(starts: readonly string[], tallyOnDisk: (range: KeyRange) => Promise<Tally>): Promise<Segment[]> {
    const added: Segment[] = []
    for (const [at, start] of starts.entries()) {
      const parent = this.#indexOf(start)
      const range = intersect({ start, end: starts[at + 1] ?? ALL_KEYS.end }, { start, end: this.#endOf(parent) })
      added.push({ start, tally: this.#list[parent]?.tally.count === 0 ? new Tally() : await tallyOnDisk(range) })
    }
    return added
  }

  /**
   * Stages the segments as they will be after these changes, for which `added` are the cuts. The disk does not have them yet.
   * Returns a function to call once they are stored: until then, readers see the old sums.
   */
  stage(changes: readonly Change[], added: readonly Segment[], overlay: Overlay): () => void {
    const tallies = new Map<Segment, Tally>()
    const draft = (segment: Segment): Tally => {
      let tally = tallies.get(segment)
      if (!tally) {
        tally = segment.tally.copy()
        tallies.set(segment, tally)
      }
      return tally
    }
    for (const segment of added) {
      draft(segment)
      draft(this.#list[this.#indexOf(segment.start)] as Segment).add(segment.tally, -1)
    }
    // A bulk write is mostly in the order of its keys, so the next change tends to fall in the same segment.
    let current: (KeyRange & { readonly tally: Tally }) | undefined
    for (const change of changes) {
      const { key } = change.after
      if (!current || !contains(current, key)) {
        const at = this.#indexOf(key)
        const addedAt = firstWhere(added, ({ start }) => start > key)
        const existing = this.#list[at] as Segment
        const fresh = addedAt > 0 ? added[addedAt - 1] : undefined
        const segment = fresh && fresh.start > existing.start ? fresh : existing
        const upToNext = { start: segment.start, end: added[addedAt]?.start ?? ALL_KEYS.end }
        const { end } = intersect(upToNext, { start: segment.start, end: this.#endOf(at) })
        current = { start: segment.start, end, tally: draft(segment) }
      }
      applyToTally(current.tally, change)
    }
    tallies.forEach((tally, { start }) => void putSegment(overlay, this.collection, { start, tally }))
    return () => {
      tallies.forEach((tally, segment) => {
        segment.tally = tally
      })
      for (const segment of added) this.#list.splice(this.#indexOf(segment.start) + 1, 0, segment)
    }
  }

  #indexOf(key: string): number {
    return firstWhere(this.#list, ({ start }) => start > key) - 1
  }

  #endOf(index: number): string {
    return this.#list[index + 1]?.start ?? ALL_KEYS.end
  }
}
