import { ALL_KEYS, isSystemCollection, keyOf, type LatestChange, type LatestChanges, type Tally } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import { type DeltaSender, wholeDocuments } from '../deltas/delta-sender.ts'
import type { Priority } from '../deltas/priority.ts'
import type { Interest } from '../protocol/interest.ts'
import {
  type HintReply,
  type Hints,
  MAX_HINTED_CHANGES,
  MAX_HINTED_COLLECTIONS,
  MAX_HINTED_DEVICES,
  type Named,
  nameOf,
  PUSH,
} from '../protocol/messages.ts'
import { fingerprintOf, shortDigest, sizeOfList, summarise } from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'

/** How many of its latest changes an end lists if it cannot tell which the peer has. */
const GUESSED_CHANGES = 32
/** A list is sent before the link's speed is known, so it takes no more than the pacer's first step. */
const MAX_LIST_BYTES = 4096
/** Of the documents in one list. The rest of the round waits for them, and a wrong cursor sends them needlessly. */
const MAX_MOVED_BYTES = 64 * 1024
/** Each device renews its record as it starts to sync, so this collection differs at most meetings. It is not in the feed. */
const FLEET = '$fleet'

export interface ShortcutOptions {
  readonly calls: Calls
  readonly gate: AccessGate
  readonly sender: DeltaSender
  /** In the leader's order, at both ends. */
  readonly priority: Priority
  readonly salt: string
  readonly peerId: string
  /** See `FeedCursor`. */
  readonly cursor: Promise<number | undefined>
  interests(): { readonly mine: Interest; readonly theirs: Interest }
}

/**
 * Moves the documents that most likely differ, before any range is compared. Each end lists what has changed since its
 * cursor for the other, or else its latest few changes, and the two lists show who must send what. It proves nothing:
 * the round still ends only on equal fingerprints, and compares ranges wherever they differ.
 */
export class Shortcut {
  readonly #options: ShortcutOptions

  constructor(options: ShortcutOptions) {
    this.#options = options
  }

  /** What the leader opens a round with. `undefined` if it has too many collections to list. */
  async hints(): Promise<Hints | undefined> {
    const { gate, salt } = this.#options
    const tallies = gate.tallies()
    if (tallies.size > MAX_HINTED_COLLECTIONS) return undefined
    const [fleet, { changes, isAll }] = await Promise.all([
      this.#fleet(),
      this.#latest([...tallies.keys()].filter((collection) => this.#isHinted(collection))),
    ])
    return {
      collections: summarise(tallies, salt),
      listed: [...fleet, ...changes].map(toListed),
      isAll,
    }
  }

  /** The follower's part. It pushes what the leader is known to lack, and lists what the leader may lack. */
  async answer(hints: Hints): Promise<HintReply> {
    const { gate, peerId, interests } = this.#options
    const candidates = this.#firstDiffering(hints)
    const [fleet, latest] = await Promise.all([
      candidates.includes(FLEET) ? this.#fleet() : [],
      this.#latest(candidates.filter((collection) => this.#isHinted(collection))),
    ])
    const mine = [...fleet, ...latest.changes]
    const covered = new Set(candidates.filter((collection) => this.#mayCover(collection, hints, mine)))
    const theirs = new Map(hints.listed.map((one) => [nameOf(one), one.digest]))

    const wanted: { position: number; digest: string }[] = []
    for (const [position, { collection, key, digest }] of hints.listed.entries()) {
      if (!covered.has(collection) || !this.#receives(collection)) continue
      const own = shortDigest((await gate.get(collection, key))?.digest ?? '')
      if (own !== digest) wanted.push({ position, digest: own })
    }

    const [pushed, listed]: [LatestChange[], LatestChange[]] = [[], []]
    for (const change of mine) {
      const { collection } = change
      const digest = theirs.get(nameOf(change))
      const isTaken = gate.sends(collection) && interests().theirs.takes(collection)
      if (!covered.has(collection) || !isTaken || digest === shortDigest(change.digest)) continue
      // A device nearly always has the newest copy of its own record.
      if (collection === FLEET && digest !== undefined && change.key === keyOf(peerId)) continue
      // Had the leader got this change from someone else since they met, its own list would show that.
      const isLacked = collection === FLEET || (hints.isAll && latest.isAll)
      if (isLacked || digest !== undefined) pushed.push(change)
      else listed.push(change)
    }
    await this.#dispatch(pushed)
    return { wanted, listed: listed.map(toListed) }
  }

  /** The leader's part. Resolves once its pushes are on their way, with whether there are any. */
  async follow(hints: Hints, reply: HintReply): Promise<boolean> {
    const { calls, gate, sender, interests } = this.#options
    await calls.answered(PUSH)
    const listed = reply.listed.filter(({ collection }) => this.#isHinted(collection) && this.#receives(collection))
    const pulled = await this.#differing(listed)
    await sender.pull([], pulled)
    // These go after the pull, since a document that was only stale here then equals the peer's and need not be pushed.
    const wanted = reply.wanted.flatMap(({ position, digest }) => {
      const document = hints.listed[position]
      return document ? { ...document, digest } : []
    })
    const taken = [...wanted, ...pulled].filter(
      ({ collection }) => gate.sends(collection) && interests().theirs.takes(collection),
    )
    const pushed = await this.#differing(taken)
    await this.#dispatch(pushed)
    return pushed.length > 0
  }

  #dispatch(documents: readonly Named[]): Promise<void> {
    const { gate, sender, priority } = this.#options
    return sender.dispatch(wholeDocuments(gate, priority.groups(documents).flat()))
  }

  /** Those whose short digest is not that of the document here. */
  async #differing(documents: Hints['listed']): Promise<Hints['listed']> {
    const differing = []
    for (const one of documents) {
      const mine = await this.#options.gate.get(one.collection, one.key)
      if (!mine || shortDigest(mine.digest) !== one.digest) differing.push(one)
    }
    return differing
  }

  /**
   * The collections that differ, less any that must wait for another. A list may miss some of a collection's difference,
   * so a policy, a layout or a collection with priority is settled before anything of a later rank moves.
   */
  #firstDiffering(hints: Hints): string[] {
    const { gate, salt, priority } = this.#options
    const tallies = gate.tallies()
    const theirs = new Map(hints.collections.map(({ collection, fingerprint }) => [collection, fingerprint]))
    const differs = (collection: string, tally: Tally | undefined): boolean =>
      !tally || fingerprintOf(tally, salt) !== theirs.get(collection)
    const differing = [...new Set([...tallies.keys(), ...theirs.keys()])]
      .filter((collection) => gate.compares(collection) && differs(collection, tallies.get(collection)))
      .map((collection) => ({ collection }))
    const counts = [tallies.get(FLEET)?.count ?? 0, countOf(hints, FLEET)]
    const listsFleet = counts.every((count) => count <= MAX_HINTED_DEVICES)
    const fleet = differing.filter(({ collection }) => collection === FLEET && listsFleet)
    const [first = []] = priority.groups(differing.filter((one) => !fleet.includes(one)))
    const hinted = first.filter(({ collection }) => this.#isHinted(collection))
    return [...fleet, ...hinted].map(({ collection }) => collection)
  }

  /** Where the counts are further apart than the lists are long, as in a first sync, ranges must be compared anyway. */
  #mayCover(collection: string, hints: Hints, mine: readonly Named[]): boolean {
    const surplus = (this.#options.gate.tallies().get(collection)?.count ?? 0) - countOf(hints, collection)
    const longer: readonly Named[] = surplus > 0 ? mine : hints.listed
    return Math.abs(surplus) <= longer.filter((one) => one.collection === collection).length
  }

  /** A subscriber has cursors of its own, and must not be told of documents beyond its share. */
  #isHinted(collection: string): boolean {
    const { mine, theirs } = this.#options.interests()
    const isWhole = mine.keepsWhole(collection) && theirs.keepsWhole(collection)
    return isWhole && !isSystemCollection(collection) && this.#options.gate.compares(collection)
  }

  #receives(collection: string): boolean {
    const { gate, interests } = this.#options
    return gate.receives(collection) && interests().mine.takes(collection)
  }

  /** `isAll` says that the peer is taken to have every other document as it is here. */
  async #latest(collections: readonly string[]): Promise<LatestChanges> {
    if (collections.length === 0) return { changes: [], isAll: false }
    const cursor = await this.#options.cursor
    const { changes, isAll } = await this.#options.gate.latestChanges({
      collections: new Set(collections),
      after: cursor ?? 0,
      most: cursor === undefined ? GUESSED_CHANGES : MAX_HINTED_CHANGES,
    })
    const kept = fitting(isAll ? changes : changes.slice(0, GUESSED_CHANGES))
    return { changes: kept, isAll: cursor !== undefined && isAll && kept.length === changes.length }
  }

  /** Every record of the fleet, or none if it is too large. */
  async #fleet(): Promise<LatestChange[]> {
    const { gate } = this.#options
    const count = gate.tallies().get(FLEET)?.count ?? 0
    const records: LatestChange[] = []
    if (count === 0 || count > MAX_HINTED_DEVICES) return records
    for await (const batch of gate.scan(FLEET, ALL_KEYS))
      for (const { key, digest, record } of batch)
        records.push({ collection: FLEET, key, digest, bytes: record.length })
    // Records can arrive between the count and the scan.
    return records.slice(0, MAX_HINTED_DEVICES)
  }
}

function toListed({ collection, key, digest }: LatestChange): Hints['listed'][number] {
  return { collection, key, digest: shortDigest(digest) }
}

function countOf({ collections }: Hints, collection: string): number {
  return collections.find((one) => one.collection === collection)?.count ?? 0
}

/** Those that one list has room for. A large document is passed over, so that it does not hide the small ones. */
function fitting(changes: readonly LatestChange[]): LatestChange[] {
  let used = { list: 0, moved: 0 }
  return changes.filter(({ key, bytes }) => {
    const needed = { list: used.list + sizeOfList([key]), moved: used.moved + bytes }
    const fits = needed.list <= MAX_LIST_BYTES && needed.moved <= MAX_MOVED_BYTES
    if (fits) used = needed
    return fits
  })
}
