import { ALL_KEYS, type Delta, isSystemCollection, malformed } from '@fieldmesh/core'
import type { LinkReplica } from '../access/link-rights.ts'
import { Pending } from '../deltas/pending.ts'
import { CATCH_UP, CLOSE_ROUND, COMPARE, type Named, OPEN_ROUND } from '../protocol/messages.ts'
import { type Claim, type Comparison, findDifferences, type Listing } from '../reconcile/find-differences.ts'
import {
  type CollectionRange,
  fingerprintOf,
  fingerprintOfAll,
  MAX_RANGES,
  PARTS,
  shortDigest,
} from '../reconcile/ranges.ts'
import { catchUp } from './catch-up.ts'
import { needsOffer, prepareRound, type RoundContext } from './round.ts'

interface Differing extends Named {
  /** The peer's short digest. */
  readonly theirs: string
}

/** Which ways the documents of a collection go, as the leader sees it. */
interface Flow {
  readonly pulls: boolean
  readonly pushes: boolean
}

interface Resolving extends RoundContext {
  flowOf(collection: string): Flow
  /** Ranges may be compared before this, but no document moves. */
  readonly ready?: Promise<void>
}

const TRANSFERS_AT_ONCE = 3
/** A 0.1 peer answers every question in one reply, and each answer can take a few kilobytes. */
const FRAGILE_QUESTIONS = 4
/** How many bytes to pull at once from a 0.1 peer over a fragile link: at first, and as a share of what has come. */
const FRAGILE_PULL_BYTES = 4096
const FRAGILE_PULL_SHARE = 1 / 4

export async function leadRound(context: RoundContext): Promise<void> {
  const { calls, replica, rights, acknowledgements, salt } = context
  const endRound = acknowledgements.beginRound(replica.position())
  const { offered } = await prepareRound(context)
  const summary = await calls.ask(OPEN_ROUND, needsOffer(context) ? '' : fingerprintOfAll(replica.tallies(), salt))
  if (summary) {
    const claims = new Map<string, Claim>()
    for (const collection of replica.tallies().keys()) {
      claims.set(collection, { collection, ...ALL_KEYS, count: 0, fingerprint: '' })
    }
    for (const claim of summary.collections.filter(({ collection }) => rights.compares(collection)))
      claims.set(claim.collection, { ...claim, ...ALL_KEYS })
    await resolveAll(context, [...claims.values()], summary.offered)
    await offered
    await calls.ask(CLOSE_ROUND, undefined)
  }
  await offered
  endRound()
}

async function resolveAll(context: RoundContext, claims: readonly Claim[], peerHasOffered: boolean): Promise<void> {
  const { replica, acknowledgements, priority, memory, salt } = context
  const differing = new Set(claims.filter(differsFrom(replica, salt)))
  const isSystem = ({ collection }: Claim): boolean => isSystemCollection(collection)
  const isWhole = (collection: string): boolean =>
    context.interest().keepsWhole(collection) && context.peerWants.interest.keepsWhole(collection)
  const flows = (collection: string): Flow =>
    isWhole(collection) ? flowOf(context, collection, peerHasOffered) : { pulls: false, pushes: false }
  const moves = (claim: Claim): boolean =>
    differing.has(claim) && (flows(claim.collection).pulls || flows(claim.collection).pushes)

  // These go first, since they carry the policy that decides who takes documents, and the layouts that name them.
  const ready = resolve({ ...context, flowOf: () => ({ pulls: true, pushes: true }) }, [...differing].filter(isSystem))
  for (const group of priority.groups(claims.filter((claim) => !isSystem(claim)))) {
    const early = new Set(group.filter(moves))
    await Promise.all([ready, resolve({ ...context, flowOf: flows, ready }, [...early])])
    await resolve(
      { ...context, flowOf: flows },
      group.filter((claim) => !early.has(claim) && moves(claim)),
    )
    const isKnown = peerHasOffered && acknowledgements.isUnbroken
    const shares = group.filter((claim) => !isWhole(claim.collection) && (differing.has(claim) || !isKnown))
    // Beginning where the last round was cut short lets short links get to every share in time.
    const resumed = Math.max(
      0,
      shares.findIndex(({ collection }) => collection === memory.walking),
    )
    for (const { collection } of [...shares.slice(resumed), ...shares.slice(0, resumed)]) {
      if (priority.rankOf(collection) === priority.ordinary) memory.walking = collection
      await shareOut(context, collection, peerHasOffered)
    }
  }
  await ready
  memory.walking = undefined
}

/** On a one-way link the digests never come to match, so there the offer is made once, and live deltas do the rest. */
function flowOf(
  { interest, peerWants, rights, acknowledgements }: RoundContext,
  collection: string,
  peerHasOffered: boolean,
): Flow {
  const pulls = interest().takes(collection) && rights.receives(collection)
  const pushes = peerWants.interest.takes(collection) && rights.sends(collection)
  return { pulls: pulls && (pushes || !peerHasOffered), pushes: pushes && (pulls || !acknowledgements.isUnbroken) }
}

/** Where one end keeps the whole collection, it learns of all that the other holds, so live deltas are then enough. */
async function shareOut(context: RoundContext, collection: string, peerHasOffered: boolean): Promise<void> {
  const [mine, theirs] = [context.interest(), context.peerWants.interest].map((interest) =>
    interest.keepsWhole(collection),
  )
  const ways = Number(context.rights.sends(collection)) + Number(context.rights.receives(collection))
  if (ways === 0) return
  if ((mine || theirs || ways === 1) && peerHasOffered && context.acknowledgements.isUnbroken) return
  await (mine ? context.calls.ask(CATCH_UP, collection) : catchUp(context, collection))
}

function differsFrom(replica: LinkReplica, salt: string): (claim: Claim) => boolean {
  const tallies = replica.tallies()
  return ({ collection, fingerprint }) => {
    const tally = tallies.get(collection)
    return !tally || fingerprintOf(tally, salt) !== fingerprint
  }
}

/**
 * Documents move while the comparison goes on. So both directions of the link are used at once, and a small difference
 * does not wait for a large one.
 */
async function resolve(context: Resolving, claims: readonly Claim[]): Promise<void> {
  const transfers = new Pending()
  for await (const { listings, onlyTheirs } of findDifferences(comparisonOn(context), claims)) {
    await transfers.fewerThan(TRANSFERS_AT_ONCE)
    const moved = transfer(context, listings, onlyTheirs)
    transfers.add(moved)
    if (mustAskForLittle(context) && listings.some(({ theirs }) => theirs.size > 0)) await moved
  }
  await transfers.fewerThan(1)
}

function comparisonOn(context: RoundContext): Comparison {
  const { calls, replica, salt, peerTakesSteps, isFragile } = context
  return {
    mine: replica,
    salt,
    async ask(questions) {
      const answers = await calls.ask(COMPARE, questions)
      if (!peerTakesSteps && answers.length < questions.length) throw malformed('it left questions unanswered')
      return answers
    },
    mostQuestions(answered) {
      if (mustAskForLittle(context)) return FRAGILE_QUESTIONS
      if (answered === undefined) return isFragile() ? PARTS : MAX_RANGES
      return Math.min(MAX_RANGES, Math.max(PARTS, 2 * answered))
    },
    listsEverything: () => mustAskForLittle(context),
  }
}

/** A 0.1 peer does not shrink its messages after a failure, so the leader keeps them small by what it asks for. */
function mustAskForLittle({ peerTakesSteps, isFragile }: RoundContext): boolean {
  return !peerTakesSteps && isFragile()
}

async function transfer(
  context: Resolving,
  listings: readonly Listing[],
  onlyTheirs: readonly CollectionRange[],
): Promise<void> {
  const { replica, sender, flowOf, ready } = context
  await ready
  const pulled = ({ collection }: Named | CollectionRange): boolean => flowOf(collection).pulls
  const pushed = ({ collection }: Named | CollectionRange): boolean => flowOf(collection).pushes
  const differing: Differing[] = []
  for (const { collection, theirs } of listings) {
    for (const [key, digest] of theirs) {
      const mine = await replica.get(collection, key)
      if (!mine || shortDigest(mine.digest) !== digest) differing.push({ collection, key, theirs: digest })
    }
  }
  await Promise.all([
    pull(context, onlyTheirs.filter(pulled), differing.filter(pulled)),
    sender.deliver(lackedByPeer(replica, listings.filter(pushed))),
  ])
  // After the pull, since a document that was only stale here then equals the peer's, and need not be pushed.
  await sender.deliver(stillDiffering(replica, differing.filter(pushed)))
}

async function pull(
  context: RoundContext,
  ranges: readonly CollectionRange[],
  documents: readonly Named[],
): Promise<void> {
  const { sender, calls } = context
  let at = 0
  for (let count = 1; at < documents.length && mustAskForLittle(context); ) {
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

async function* lackedByPeer(replica: LinkReplica, listings: readonly Listing[]): AsyncGenerator<Delta[]> {
  for (const listing of listings) {
    for await (const documents of replica.scan(listing.collection, listing)) {
      yield documents.filter(({ key }) => !listing.theirs.has(key))
    }
  }
}

async function* stillDiffering(replica: LinkReplica, documents: readonly Differing[]): AsyncGenerator<Delta[]> {
  for (const { collection, key, theirs } of documents) {
    const mine = await replica.get(collection, key)
    if (mine && shortDigest(mine.digest) !== theirs) yield [mine]
  }
}
