import { type Delta, malformed } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { DeltaSender } from '../deltas/delta-sender.ts'
import { Unsettled } from '../deltas/unsettled.ts'
import type { Agreement } from '../protocol/handshake.ts'
import { COMPARE, type Named } from '../protocol/messages.ts'
import { type Claim, type Comparison, findDifferences, type Listing } from '../reconcile/find-differences.ts'
import { type CollectionRange, MAX_RANGES, PARTS, shortDigest } from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'

const TRANSFERS_AT_ONCE = 3
/** A 0.1 peer answers every question in one reply, and each answer can take a few kilobytes. */
const FRAGILE_QUESTIONS = 4
/** How many bytes to pull at once from a 0.1 peer over a fragile link: at first, and as a share of what has come. */
const FRAGILE_PULL_BYTES = 4096
const FRAGILE_PULL_SHARE = 1 / 4

export interface RangeExchangeOptions {
  readonly calls: Calls
  readonly gate: AccessGate
  readonly sender: DeltaSender
  readonly salt: string
  readonly agreed: Agreement
  isFragile(): boolean
}

/** Which ways the documents of a collection go, as the leader sees it. */
export interface Flow {
  readonly pulls: boolean
  readonly pushes: boolean
}

interface Differing extends Named {
  /** The peer's short digest. */
  readonly theirs: string
}

/** Runs the leader's half of `reconcile/` over a link, and moves the documents that it finds to differ. */
export class RangeExchange {
  readonly #options: RangeExchangeOptions

  constructor(options: RangeExchangeOptions) {
    this.#options = options
  }

  /**
   * Documents move while the comparison goes on. So both directions of the link are used at once, and a small difference
   * does not wait for a large one. Ranges may be compared before `ready` has resolved, but no document moves until then.
   */
  async exchange(claims: readonly Claim[], flowOf: (collection: string) => Flow, ready?: Promise<void>): Promise<void> {
    const transfers = new Unsettled()
    for await (const { listings, onlyTheirs } of findDifferences(this.#comparison(), claims)) {
      await transfers.fewerThan(TRANSFERS_AT_ONCE)
      const moved = this.#transfer(listings, onlyTheirs, flowOf, ready)
      transfers.add(moved)
      if (this.#mustAskForLittle() && listings.some(({ theirs }) => theirs.size > 0)) await moved
    }
    await transfers.fewerThan(1)
  }

  #comparison(): Comparison {
    const { calls, gate, salt, agreed, isFragile } = this.#options
    return {
      mine: gate,
      salt,
      async ask(questions) {
        const answers = await calls.ask(COMPARE, questions)
        if (!agreed.steps && answers.length < questions.length) throw malformed('it left questions unanswered')
        return answers
      },
      mostQuestions: (answered) => {
        if (this.#mustAskForLittle()) return FRAGILE_QUESTIONS
        if (answered === undefined) return isFragile() ? PARTS : MAX_RANGES
        return Math.min(MAX_RANGES, Math.max(PARTS, 2 * answered))
      },
      listsEverything: () => this.#mustAskForLittle(),
    }
  }

  /** A 0.1 peer does not shrink its messages after a failure, so the leader keeps them small by what it asks for. */
  #mustAskForLittle(): boolean {
    return !this.#options.agreed.steps && this.#options.isFragile()
  }

  async #transfer(
    listings: readonly Listing[],
    onlyTheirs: readonly CollectionRange[],
    flowOf: (collection: string) => Flow,
    ready: Promise<void> | undefined,
  ): Promise<void> {
    const { gate, sender } = this.#options
    await ready
    const pulled = ({ collection }: Named | CollectionRange): boolean => flowOf(collection).pulls
    const pushed = ({ collection }: Named | CollectionRange): boolean => flowOf(collection).pushes
    const differing: Differing[] = []
    for (const { collection, theirs } of listings) {
      for (const [key, digest] of theirs) {
        const mine = await gate.get(collection, key)
        if (!mine || shortDigest(mine.digest) !== digest) differing.push({ collection, key, theirs: digest })
      }
    }
    await Promise.all([
      this.#pull(onlyTheirs.filter(pulled), differing.filter(pulled)),
      sender.deliver(lackedByPeer(gate, listings.filter(pushed))),
    ])
    // These go after the pull, since a document that was only stale here then equals the peer's and need not be pushed.
    await sender.deliver(stillDiffering(gate, differing.filter(pushed)))
  }

  /** Where it must ask for little, it begins with one document, and sizes each further pull by the bytes of the last. */
  async #pull(ranges: readonly CollectionRange[], documents: readonly Named[]): Promise<void> {
    const { sender, calls } = this.#options
    let at = 0
    for (let count = 1; at < documents.length && this.#mustAskForLittle(); ) {
      const before = calls.traffic.bytesReceived
      await sender.pull([], documents.slice(at, at + count))
      at += count
      const { bytesReceived } = calls.traffic
      const fitting =
        (count * Math.max(FRAGILE_PULL_BYTES, bytesReceived * FRAGILE_PULL_SHARE)) / (bytesReceived - before)
      count = Math.max(1, Math.min(2 * count, Math.floor(fitting)))
    }
    await sender.pull(ranges, documents.slice(at))
  }
}

async function* lackedByPeer(gate: AccessGate, listings: readonly Listing[]): AsyncGenerator<Delta[]> {
  for (const listing of listings) {
    for await (const documents of gate.scan(listing.collection, listing)) {
      yield documents.filter(({ key }) => !listing.theirs.has(key))
    }
  }
}

async function* stillDiffering(gate: AccessGate, documents: readonly Differing[]): AsyncGenerator<Delta[]> {
  for (const { collection, key, theirs } of documents) {
    const mine = await gate.get(collection, key)
    if (mine && shortDigest(mine.digest) !== theirs) yield [mine]
  }
}
