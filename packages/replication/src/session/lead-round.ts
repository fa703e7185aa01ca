import { ALL_KEYS, isSystemCollection } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { DeltaSender } from '../deltas/delta-sender.ts'
import type { Priority } from '../deltas/priority.ts'
import type { Agreement } from '../protocol/handshake.ts'
import type { Interest } from '../protocol/interest.ts'
import { CLOSE_ROUND, OPEN_ROUND, OPEN_WITH_HINTS, RECHECK_ROUND, type Summary } from '../protocol/messages.ts'
import type { Claim } from '../reconcile/find-differences.ts'
import { fingerprintOf, fingerprintOfAll } from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'
import type { PeerMemory } from './peer-memory.ts'
import type { Flow, RangeExchange } from './range-exchange.ts'
import type { Shares } from './shares.ts'
import type { Shortcut } from './shortcut.ts'
import type { RoundControl } from './state.ts'

export interface LeaderOptions {
  readonly calls: Calls
  readonly gate: AccessGate
  readonly sender: DeltaSender
  readonly priority: Priority
  readonly salt: string
  readonly agreed: Agreement
  readonly memory: Pick<PeerMemory, 'walking' | 'hasTriedShortcut'>
  readonly round: RoundControl
  readonly ranges: RangeExchange
  readonly shares: Shares
  /** `undefined` unless both ends have the capability `hints`. */
  readonly shortcut: Shortcut | undefined
  /** Hears which collections the follower has, before any of their documents is asked for. */
  peerHas(collections: readonly string[]): Promise<void>
  /** What each end wants now. Either may change in the middle of a round. */
  interests(): { readonly mine: Interest; readonly theirs: Interest }
}

const BOTH_WAYS: Flow = { pulls: true, pushes: true }
const NEITHER_WAY: Flow = { pulls: false, pushes: false }

/**
 * Leads rounds. A round leaves each end with all that it wants of what the other had when it began. The leader chooses
 * the order of the collections, and the method for each: `RangeExchange` if both ends keep it whole, and otherwise `Shares`.
 * The first round of a link tries the `Shortcut` before either.
 */
export class RoundLeader {
  readonly #options: LeaderOptions
  #isFirst = true

  constructor(options: LeaderOptions) {
    this.#options = options
  }

  async lead(): Promise<void> {
    const { calls, gate, sender, memory, round, peerHas } = this.#options
    const { offered } = await round.begin()
    const summary = await this.#open()
    if (summary) {
      const claims = new Map<string, Claim>()
      // The follower lists only the collections that it has, so it has no documents in the others.
      for (const collection of gate.tallies().keys())
        claims.set(collection, { collection, ...ALL_KEYS, count: 0, fingerprint: '' })
      for (const claim of summary.collections.filter(({ collection }) => gate.compares(collection)))
        claims.set(claim.collection, { ...claim, ...ALL_KEYS })
      await peerHas([...claims.keys()])
      await this.#resolve([...claims.values()], summary.offered)
      // The follower may refuse a document of the shortcut. That is a miss, and must be known before the round ends.
      await Promise.all([offered, sender.dispatched])
      round.closing()
      await calls.ask(CLOSE_ROUND, undefined)
    }
    await offered
    memory.hasTriedShortcut = false
    round.end()
  }

  /** Resolves with the follower's summary, or with `undefined` if the two ends are equal and the round is over. */
  async #open(): Promise<Summary | undefined> {
    const { calls, shortcut, memory } = this.#options
    // Later rounds follow live deltas, and differ in nothing or in more than a list holds.
    const hints = this.#isFirst && !memory.hasTriedShortcut ? await shortcut?.hints() : undefined
    this.#isFirst = false
    if (!shortcut || !hints) return calls.ask(OPEN_ROUND, this.#fingerprint())
    memory.hasTriedShortcut = true
    const opened = await calls.ask(OPEN_WITH_HINTS, { fingerprint: this.#fingerprint(), hints })
    // The follower's summary stays true unless it is pushed something.
    if (!opened || !(await shortcut.follow(hints, opened.reply))) return opened?.summary
    return calls.ask(RECHECK_ROUND, this.#fingerprint())
  }

  /** An empty fingerprint equals no other, so it makes the follower go on with the round. */
  #fingerprint(): string {
    const { gate, salt, round } = this.#options
    return round.mustListShares() ? '' : fingerprintOfAll(gate.tallies(), salt)
  }

  /** `claims` are the follower's, for each collection. `hasAllOfTheirs` says that it knows this device to be in step. */
  async #resolve(claims: readonly Claim[], hasAllOfTheirs: boolean): Promise<void> {
    const { priority, memory, round, ranges } = this.#options
    const differing = this.#differing(claims)
    const isSystem = ({ collection }: Claim): boolean => isSystemCollection(collection)
    const flowOf = (collection: string): Flow => this.#flowOf(collection, hasAllOfTheirs)
    const moves = (claim: Claim): boolean =>
      differing.has(claim) && (flowOf(claim.collection).pulls || flowOf(claim.collection).pushes)

    // System collections go first. They carry the policy that decides who takes documents, and the layouts for reading them.
    const systemDone = ranges.exchange([...differing].filter(isSystem), () => BOTH_WAYS)
    for (const group of priority.groups(claims.filter((claim) => !isSystem(claim)))) {
      const early = new Set(group.filter(moves))
      await Promise.all([systemDone, ranges.exchange([...early], flowOf, systemDone)])
      // A policy that has only now arrived may have made an end take documents again.
      const late = group.filter((claim) => !early.has(claim) && moves(claim))
      await ranges.exchange(late, flowOf)

      const bothInStep = hasAllOfTheirs && round.isInStep()
      const partial = group.filter(
        (claim) => !this.#bothKeepWhole(claim.collection) && (differing.has(claim) || !bothInStep),
      )
      for (const { collection } of startingAt(memory.walking, partial)) {
        if (priority.rankOf(collection) === priority.ordinary) memory.walking = collection
        await this.#walkShare(collection, hasAllOfTheirs)
      }
    }
    await systemDone
    memory.walking = undefined
  }

  #differing(claims: readonly Claim[]): Set<Claim> {
    const { gate, salt } = this.#options
    const tallies = gate.tallies()
    const differs = ({ collection, fingerprint }: Claim): boolean => {
      const tally = tallies.get(collection)
      return !tally || fingerprintOf(tally, salt) !== fingerprint
    }
    return new Set(claims.filter(differs))
  }

  #bothKeepWhole(collection: string): boolean {
    const { mine, theirs } = this.#options.interests()
    return mine.keepsWhole(collection) && theirs.keepsWhole(collection)
  }

  /**
   * Where documents may go only one way, the fingerprints may never become equal. So that every round does not repeat
   * the same comparison, it is left out once the receiving end is in step, and live deltas do the rest.
   */
  #flowOf(collection: string, hasAllOfTheirs: boolean): Flow {
    if (!this.#bothKeepWhole(collection)) return NEITHER_WAY
    const { gate, round, interests } = this.#options
    const { mine, theirs } = interests()
    const pulls = mine.takes(collection) && gate.receives(collection)
    const pushes = theirs.takes(collection) && gate.sends(collection)
    return { pulls: pulls && (pushes || !hasAllOfTheirs), pushes: pushes && (pulls || !round.isInStep()) }
  }

  async #walkShare(collection: string, hasAllOfTheirs: boolean): Promise<void> {
    const { gate, agreed, round, shares, interests } = this.#options
    const { mine, theirs } = interests()
    const ways = Number(gate.sends(collection)) + Number(gate.receives(collection))
    if (ways === 0) return
    // An end that keeps the whole collection is sent each document that the other gets, and so knows which of them the
    // other has. One walk is then enough. A subscriber tells its peer of each document that it gets, but one that runs
    // release 0.1 does not, so another subscriber that exchanges documents with it must walk in every round.
    const needsOneWalk = agreed.shares || mine.keepsWhole(collection) || theirs.keepsWhole(collection) || ways === 1
    if (needsOneWalk && hasAllOfTheirs && round.isInStep()) return
    await (mine.keepsWhole(collection) ? shares.askPeerToWalk(collection) : shares.walk(collection))
  }
}

/** Beginning where the last round was cut short lets a series of short links get to every collection in time. */
function startingAt(first: string | undefined, claims: readonly Claim[]): Claim[] {
  const at = claims.findIndex(({ collection }) => collection === first)
  return at < 0 ? [...claims] : [...claims.slice(at), ...claims.slice(0, at)]
}
