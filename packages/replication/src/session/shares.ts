import { ALL_KEYS, type Delta, type Digest, type DocumentKey, Tally } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import { type DeltaSender, wholeDocuments } from '../deltas/delta-sender.ts'
import type { PeerWants } from '../deltas/peer-wants.ts'
import { CATCH_UP, CHECK_SHARE, KEEP, LIST_SHARE, type Named, SHARE_DOCUMENTS } from '../protocol/messages.ts'
import {
  type CollectionRange,
  fingerprintOf,
  MAX_LISTED_BYTES,
  type Question,
  shortDigest,
  sizeOfList,
} from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'

export interface SharesOptions {
  readonly calls: Calls
  readonly gate: AccessGate
  readonly sender: DeltaSender
  readonly peerWants: PeerWants
  readonly salt: string
  /** For each collection whose walk was cut short, the key at which it had arrived. It outlives the link. */
  readonly walkedTo: Map<string, string>
  /** Hears of each collection that the peer asks about, before it is answered. */
  peerHas(collections: readonly string[]): Promise<void>
  isInStep(): boolean
  /**
   * True for a paused collection, if the peer cannot be told of the pause. That peer sends its copy of each document
   * which it learns to differ here, and would do so again in every round, since this device declines them.
   */
  hidesShare(collection: string): boolean
}

interface Summed {
  readonly key: DocumentKey
  readonly digest: Digest
}

/** A range of keys, and all the documents that the walking device has in it. */
interface Run extends CollectionRange {
  readonly documents: Summed[]
}

/** A run as the peer sends it, with short digests. */
interface ListedRun extends CollectionRange {
  readonly listed: readonly { readonly key: DocumentKey; readonly digest: string }[]
}

/**
 * Reconciles a collection of which a device keeps only a part: its share. The two ends' fingerprints then never match, so
 * ranges cannot be narrowed down. Instead that device walks through its share, a run of documents at a time. The peer
 * sums the documents in the run's range that the device subscribes to, and only a run whose sum differs is listed. The
 * bytes follow the size of the share, and never that of the whole collection.
 */
export class Shares {
  readonly #options: SharesOptions

  constructor(options: SharesOptions) {
    this.#options = options
  }

  answerRequests(): void {
    const { calls, peerHas } = this.#options
    calls.handle(CATCH_UP, (collection) => peerHas([collection]).then(() => this.walk(collection)))
    calls.handle(CHECK_SHARE, (question) => this.#answerCheck(question))
    calls.handle(LIST_SHARE, (run) => peerHas([run.collection]).then(() => this.#answerList(run)))
  }

  askPeerToWalk(collection: string): Promise<undefined> {
    return this.#options.calls.ask(CATCH_UP, collection)
  }

  /** Leaves each end with all that it wants of what the other has in one collection. */
  async walk(collection: string): Promise<undefined> {
    const { calls, gate, sender, peerWants, walkedTo, hidesShare } = this.#options
    if (hidesShare(collection)) return this.#handOver(collection)
    for await (const { documents, ...range } of this.#runsOf(collection)) {
      walkedTo.set(collection, range.start)
      // Assume that the peer has them, so that it is sent a change that is made while it answers. Its answer corrects this.
      for (const { key } of documents) peerWants.noteHas(collection, key)
      if (documents.length > 0 && (await calls.ask(CHECK_SHARE, { ...range, fingerprint: this.#sum(documents) })))
        continue
      const listed = documents.map(({ key, digest }) => ({ key, digest: shortDigest(digest) }))
      const askedAt = peerWants.moment
      const { lacking, differing } = await calls.ask(LIST_SHARE, { ...range, listed })
      const named = (positions: readonly number[]): Named[] =>
        positions.flatMap((at) => documents[at] ?? []).map(({ key }) => ({ collection, key }))
      for (const { key } of named(lacking)) peerWants.noteLacks(collection, key, askedAt)
      await sender.deliver(wholeDocuments(gate, named([...lacking, ...differing])))
    }
    walkedTo.delete(collection)
  }

  /**
   * In place of a walk, gives the peer what it lacks and invites nothing back. It is needed only until the peer is in
   * step, since live deltas then do the rest.
   */
  async #handOver(collection: string): Promise<undefined> {
    const { calls, gate, sender, peerWants, isInStep } = this.#options
    if (!gate.sends(collection) || !peerWants.interest.takes(collection)) return
    // Only its own walk shows which documents a subscriber has beyond its filter.
    if (!peerWants.interest.keepsWhole(collection)) return this.askPeerToWalk(collection)
    if (isInStep()) return
    for await (const { documents } of this.#runsOf(collection)) {
      if (documents.length === 0) continue
      const isKept = await calls.ask(KEEP, { collection, documents })
      const others = documents.filter((_, at) => !isKept[at]).map(({ key }) => ({ collection, key }))
      await sender.deliver(wholeDocuments(gate, others))
    }
  }

  /**
   * Runs that between them cover every key, so that the gaps are asked about too. They begin where the last walk was cut
   * short, since short links would otherwise never get past the first part of a large share.
   */
  async *#runsOf(collection: string): AsyncGenerator<Run> {
    const { gate, walkedTo } = this.#options
    const resumed = walkedTo.get(collection) ?? ALL_KEYS.start
    const ranges = [
      { start: resumed, end: ALL_KEYS.end },
      { start: ALL_KEYS.start, end: resumed },
    ]
    for (const range of ranges.filter(({ start, end }) => start < end)) {
      let run: Run = { collection, ...range, documents: [] }
      let bytes = 0
      for await (const batch of gate.scan(collection, range)) {
        for (const { key, digest } of batch) {
          if (run.documents.length === SHARE_DOCUMENTS || bytes > MAX_LISTED_BYTES) {
            yield { ...run, end: key }
            run = { collection, start: key, end: range.end, documents: [] }
            bytes = 0
          }
          run.documents.push({ key, digest })
          bytes += sizeOfList([key])
        }
      }
      yield run
    }
  }

  /** Whether the peer's run is exactly what it subscribes to of the documents here. */
  async #answerCheck({ collection, fingerprint, ...range }: Question): Promise<boolean> {
    const { gate, peerWants } = this.#options
    const share: Summed[] = []
    for await (const batch of gate.scan(collection, range)) {
      for (const { key, record, digest } of batch) {
        if (peerWants.interest.subscribesTo(collection, key, record)) share.push({ key, digest })
        if (share.length > SHARE_DOCUMENTS) return false
      }
    }
    if (this.#sum(share) !== fingerprint) return false
    for (const { key } of share) peerWants.noteHas(collection, key)
    // A document may have left the filter during the scan. The peer was not yet known to have it, so it was not told.
    for (const { key, digest } of share) if ((await gate.get(collection, key))?.digest !== digest) return false
    return true
  }

  /** Pushes what the peer wants of the run's range, and gives the positions of the listed documents that it should push. */
  async #answerList({ collection, listed, ...range }: ListedRun): Promise<{ lacking: number[]; differing: number[] }> {
    const { gate, sender, peerWants, hidesShare } = this.#options
    const theirs = new Map(listed.map(({ key, digest }) => [key, digest]))
    const reply = { lacking: [] as number[], differing: [] as number[] }
    for (const [at, { key, digest }] of listed.entries()) {
      peerWants.noteHas(collection, key)
      const mine = await gate.get(collection, key)
      if (!mine) reply.lacking.push(at)
      else if (shortDigest(mine.digest) !== digest && !hidesShare(collection)) reply.differing.push(at)
    }
    async function* unlike(): AsyncGenerator<Delta[]> {
      for await (const batch of gate.scan(collection, range)) {
        // The list is all that the peer has in this range. If it once had a document that it does not list, it has
        // evicted that, and wants it again only if it subscribes to it.
        yield batch.filter(({ key, record, digest }) =>
          theirs.has(key)
            ? theirs.get(key) !== shortDigest(digest)
            : peerWants.interest.subscribesTo(collection, key, record),
        )
      }
    }
    await sender.deliver(unlike())
    return reply
  }

  #sum(documents: readonly Summed[]): string {
    const tally = documents.reduce((sum, { digest }) => sum.addDigest(digest), new Tally())
    return fingerprintOf(tally, this.#options.salt)
  }
}
