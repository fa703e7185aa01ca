import {
  ALL_KEYS,
  checkCollectionName,
  type Delta,
  type Digest,
  type DocumentKey,
  keepRecent,
  Tally,
} from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import { type DeltaSender, wholeDocuments } from '../deltas/delta-sender.ts'
import type { PeerWants } from '../deltas/peer-wants.ts'
import type { Agreement } from '../protocol/handshake.ts'
import type { Interest } from '../protocol/interest.ts'
import {
  CATCH_UP,
  CHECK_SHARE,
  KEEP,
  LIST_SHARE,
  MARK_SHARES,
  type Named,
  OPEN_SHARE,
  type Opening,
  SHARE_DOCUMENTS,
} from '../protocol/messages.ts'
import {
  type CollectionRange,
  fingerprintOf,
  MAX_LISTED_BYTES,
  type Question,
  shortDigest,
  sizeOfList,
} from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'
import type { PeerShare } from './peer-share.ts'
import type { ShareCursors } from './share-cursors.ts'

/** Beyond this many collections, a round may walk through some that are current. */
const MAX_CURRENT = 10_000
/** A list that is given with this range names some documents, and says nothing of any others. */
const NO_KEYS = { start: '', end: '' }

export interface SharesOptions {
  readonly calls: Calls
  readonly gate: AccessGate
  readonly sender: DeltaSender
  readonly peerWants: PeerWants
  readonly peerShare: PeerShare
  readonly cursors: ShareCursors
  readonly agreed: Agreement
  readonly salt: string
  /** For each collection whose walk was cut short, the key at which it had arrived. It outlives the link. */
  readonly walkedTo: Map<string, string>
  /** Hears of each collection that the peer asks about, before it is answered. */
  peerHas(collections: readonly string[]): Promise<void>
  isInStep(): boolean
  /** What this device wants now. */
  interest(): Interest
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
 * bytes follow the size of the share, and never that of the whole collection. So does the peer's work, where
 * `PeerShare` has a cursor or an index to go by.
 */
export class Shares {
  readonly #options: SharesOptions
  /** The collections that need no further walk on this link, each with what the two ends wanted of it in the last. */
  readonly #current = new Map<string, string>()

  constructor(options: SharesOptions) {
    this.#options = options
  }

  answerRequests(): void {
    const { calls, cursors, peerHas } = this.#options
    calls.handle(CATCH_UP, (collection) => peerHas([collection]).then(() => this.walk(collection)))
    calls.handle(CHECK_SHARE, (question) => this.#answerCheck(question))
    calls.handle(LIST_SHARE, (run) => peerHas([run.collection]).then(() => this.#answerList(run)))
    calls.handle(OPEN_SHARE, (opening) => this.#answerOpen(opening))
    calls.handle(MARK_SHARES, (marks) => cursors.keep(marks))
  }

  /** Call it when either end's subscriptions may have changed. */
  interestChanged(): void {
    for (const [collection, signature] of this.#current)
      if (signature !== this.#signatureOf(collection)) this.#current.delete(collection)
  }

  /** Call it when the peer has missed a delta. */
  missed(): void {
    this.#current.clear()
  }

  askPeerToWalk(collection: string): Promise<undefined> {
    return this.#options.calls.ask(CATCH_UP, collection)
  }

  /** Leaves each end with all that it wants of what the other has in one collection. */
  async walk(collection: string): Promise<undefined> {
    const { calls, gate, sender, peerWants, agreed, walkedTo } = this.#options
    if (this.#hidesShare(collection)) return this.#handOver(collection)
    if (agreed.shares && (await this.#open(collection))) return
    for await (const { documents, ...range } of this.#runsOf(collection)) {
      walkedTo.set(collection, range.start)
      // Assume that the peer has them, so that it is sent a change that is made while it answers. Its answer corrects this.
      for (const { key } of documents) peerWants.noteHas(collection, key)
      if (documents.length > 0 && (await calls.ask(CHECK_SHARE, { ...range, fingerprint: this.#sum(documents) })))
        continue
      const { lacking, differing } = await this.#list({ ...range, documents })
      await sender.deliver(wholeDocuments(gate, [...lacking, ...differing]))
    }
    walkedTo.delete(collection)
  }

  /** Does for a few documents what a walk does for all: the peer learns that they are here, and both ends get any newer copy. */
  async compare(collection: string, keys: readonly DocumentKey[]): Promise<void> {
    const { gate, sender, peerWants, interest } = this.#options
    if (this.#hidesShare(collection)) return
    const documents: Summed[] = []
    for (const key of keys) {
      const mine = await gate.get(collection, key)
      if (!mine) continue
      documents.push({ key, digest: mine.digest })
      peerWants.noteHas(collection, key)
    }
    const { differing } = await this.#list({ collection, ...NO_KEYS, documents })
    // A 0.1 peer pushes only what lies in the range.
    if (!this.#options.agreed.shares && gate.receives(collection) && interest().takes(collection))
      await sender.pull([], differing)
    await sender.deliver(wholeDocuments(gate, differing))
  }

  /** Tells the peer that a walk begins, and from which cursor. Resolves with whether both ends know it to be needless. */
  async #open(collection: string): Promise<boolean> {
    const { calls, cursors } = this.#options
    if (
      this.#current.has(collection) &&
      (await calls.ask(OPEN_SHARE, { collection, isCurrent: true, resume: undefined }))
    )
      return true
    this.#noteWalk(collection)
    const resume = await cursors.resume(collection)
    // The answer is known, so the walk need not wait a round trip for it. If the link fails, the next request fails too.
    calls.ask(OPEN_SHARE, { collection, isCurrent: false, resume }).catch(() => {})
    return false
  }

  /** Resolves once the peer has pushed what this device wants of the run, with the documents that it should be sent. */
  async #list({ documents, ...range }: Run): Promise<{ lacking: Named[]; differing: Named[] }> {
    const { calls, peerWants } = this.#options
    const { collection } = range
    const listed = documents.map(({ key, digest }) => ({ key, digest: shortDigest(digest) }))
    const askedAt = peerWants.moment
    const { lacking, differing } = await calls.ask(LIST_SHARE, { ...range, listed })
    const named = (positions: readonly number[]): Named[] =>
      positions.flatMap((at) => documents[at] ?? []).map(({ key }) => ({ collection, key }))
    for (const { key } of named(lacking)) peerWants.noteLacks(collection, key, askedAt)
    return { lacking: named(lacking), differing: named(differing) }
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

  /** A walk leaves a collection current until something is missed, or either end changes what it wants of it. */
  #noteWalk(collection: string): void {
    keepRecent(this.#current, collection, this.#signatureOf(collection), MAX_CURRENT)
  }

  #signatureOf(collection: string): string {
    const { interest, peerWants } = this.#options
    return `${interest().signatureOf(collection)} ${peerWants.interest.signatureOf(collection)}`
  }

  /**
   * True for a paused collection, if the peer cannot be told of the pause. That peer sends its copy of each document
   * which it learns to differ here, and would do so again in every round, since this device declines them.
   */
  #hidesShare(collection: string): boolean {
    return !this.#options.agreed.pauses && this.#options.interest().isPaused(collection)
  }

  #answerOpen({ collection, isCurrent, resume }: Opening): boolean {
    if (isCurrent && this.#current.has(collection)) return true
    this.#noteWalk(checkCollectionName(collection))
    this.#options.peerShare.open(collection, resume)
    return false
  }

  /** Whether the peer's run has all that it subscribes to of the documents here, and each of its documents is as it is here. */
  async #answerCheck({ collection, fingerprint, ...range }: Question): Promise<boolean> {
    const { gate, peerWants, peerShare } = this.#options
    const found = new Map<DocumentKey, Summed>()
    for await (const batch of peerShare.mayLack(collection, range)) {
      for (const { key, digest } of batch) found.set(key, { key, digest })
      if (found.size > SHARE_DOCUMENTS) return false
    }
    // The peer's other documents are only guessed at. If the guess is wrong the sums differ, and the peer lists them.
    if (this.#sum([...found.values()]) !== fingerprint) {
      for (const key of (await peerShare.mayHave(collection, range)).slice(0, SHARE_DOCUMENTS)) {
        const mine = found.has(key) ? undefined : await gate.get(collection, key)
        if (mine) found.set(key, { key, digest: mine.digest })
      }
    }
    const share = [...found.values()]
    if (this.#sum(share) !== fingerprint) return false
    for (const { key } of share) peerWants.noteHas(collection, key)
    // A document may have left the filter during the scan. The peer was not yet known to have it, so it was not told.
    for (const { key, digest } of share) if ((await gate.get(collection, key))?.digest !== digest) return false
    return true
  }

  /** Pushes what the peer wants of the run's range, and gives the positions of the listed documents that it should push. */
  async #answerList({ collection, listed, ...range }: ListedRun): Promise<{ lacking: number[]; differing: number[] }> {
    const { gate, sender, peerWants, peerShare } = this.#options
    const theirs = new Set(listed.map(({ key }) => key))
    const unlike: Named[] = []
    const reply = { lacking: [] as number[], differing: [] as number[] }
    for (const [at, { key, digest }] of listed.entries()) {
      peerWants.noteHas(collection, key)
      const mine = await gate.get(collection, key)
      if (!mine) reply.lacking.push(at)
      if (!mine || shortDigest(mine.digest) === digest) continue
      unlike.push({ collection, key })
      if (!this.#hidesShare(collection)) reply.differing.push(at)
    }
    async function* wanted(): AsyncGenerator<Delta[]> {
      yield* wholeDocuments(gate, unlike)
      // The list is all that the peer has in this range. If it once had a document that it does not list, it has
      // evicted that, and wants it again only if it subscribes to it.
      for await (const batch of peerShare.mayLack(collection, range, theirs)) yield batch
    }
    await sender.deliver(wanted())
    return reply
  }

  #sum(documents: readonly Summed[]): string {
    const tally = documents.reduce((sum, { digest }) => sum.addDigest(digest), new Tally())
    return fingerprintOf(tally, this.#options.salt)
  }
}
