import { ALL_KEYS, type Delta, type DocumentKey, isSystemCollection, malformed } from '@fieldmesh/core'
import type { LinkReplica } from '../access/link-rights.ts'
import { catchUp } from './catch-up.ts'
import { Pending } from './pending.ts'
import {
  type Answer,
  CATCH_UP,
  CLOSE_ROUND,
  COMPARE,
  type CollectionRange,
  MAX_RANGES,
  type Named,
  OPEN_ROUND,
  PARTS,
  type Question,
} from './protocol.ts'
import {
  digestSets,
  fingerprintOf,
  fingerprintOfAll,
  needsOffer,
  piecesOf,
  prepareRound,
  type RoundContext,
  shortDigest,
} from './round.ts'

/** What the peer says it holds in a range. */
interface Claim extends Question {
  readonly count: number
}

/** A range in which the peer's short digest of every document is known. */
interface Listing extends CollectionRange {
  readonly theirs: ReadonlyMap<DocumentKey, string>
}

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

interface Descending extends Resolving {
  readonly transfers: Pending
}

const TRANSFERS_AT_ONCE = 3
/** Each step cuts a range in several, so no real collection needs nearly so many. */
const MAX_STEPS = 32
/** Below this many documents, asking about each part takes more bytes than their list. */
const WORTH_CUTTING = 48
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
  await descend({ ...context, transfers }, claims, 0)
  await transfers.fewerThan(1)
}

/** Goes depth first, so that memory stays bounded even if everything differs. */
async function descend(context: Descending, claims: readonly Claim[], step: number): Promise<void> {
  if (step > MAX_STEPS && claims.length > 0) throw malformed('its ranges never get smaller')
  for (const someClaims of inChunks(claims, step === 0 ? MAX_RANGES : MAX_RANGES * PARTS)) {
    const { questions, onlyMine, onlyTheirs } = await sortClaims(context, someClaims)
    await context.transfers.fewerThan(TRANSFERS_AT_ONCE)
    context.transfers.add(transfer(context, onlyMine, onlyTheirs))
    await narrowDown(context, questions, step)
  }
}

async function narrowDown(context: Descending, questions: readonly Question[], step: number): Promise<void> {
  let most = context.isFragile() ? PARTS : MAX_RANGES
  for (let at = 0; at < questions.length; ) {
    const some = questions.slice(at, at + (mustAskForLittle(context) ? FRAGILE_QUESTIONS : most))
    const { claims, listings, answered } = await compare(context, some)
    at += answered
    most = Math.min(MAX_RANGES, Math.max(PARTS, 2 * answered))
    await context.transfers.fewerThan(TRANSFERS_AT_ONCE)
    const moved = transfer(context, listings, [])
    context.transfers.add(moved)
    if (mustAskForLittle(context)) await moved
    await descend(context, claims, step + 1)
  }
}

/** A 0.1 peer does not shrink its messages after a failure, so the leader keeps them small by what it asks for. */
function mustAskForLittle({ peerTakesSteps, isFragile }: RoundContext): boolean {
  return !peerTakesSteps && isFragile()
}

async function sortClaims(
  context: RoundContext,
  claims: readonly Claim[],
): Promise<{ questions: Question[]; onlyMine: Listing[]; onlyTheirs: CollectionRange[] }> {
  const { replica, salt } = context
  const sorted = { questions: [] as Question[], onlyMine: [] as Listing[], onlyTheirs: [] as Claim[] }
  const digestsOf = digestSets(replica)
  for (const claim of claims) {
    const digests = await digestsOf(claim.collection)
    const mine = await digests.tally(claim)
    if (fingerprintOf(mine, salt) === claim.fingerprint) continue
    if (claim.count === 0) {
      sorted.onlyMine.push({ ...claim, theirs: new Map() })
    } else if (mine.count === 0 && !mustAskForLittle(context)) {
      sorted.onlyTheirs.push(claim)
    } else {
      for (const piece of piecesOf(claim, claim.count > WORTH_CUTTING ? await digests.cut(claim, PARTS) : [])) {
        sorted.questions.push({ ...piece, fingerprint: fingerprintOf(await digests.tally(piece), salt) })
      }
    }
  }
  // Small collections first, so that as many as possible are whole when a link ends.
  if (claims.every(({ start }) => start === ALL_KEYS.start)) sorted.onlyTheirs.sort((a, b) => a.count - b.count)
  return sorted
}

async function compare(
  { calls, peerTakesSteps }: RoundContext,
  questions: readonly Question[],
): Promise<{ claims: Claim[]; listings: Listing[]; answered: number }> {
  const answers = await calls.ask(COMPARE, questions)
  const fewest = peerTakesSteps ? 1 : questions.length
  if (answers.length < fewest || answers.length > questions.length) throw malformed('it left questions unanswered')
  const claims: Claim[] = []
  const listings: Listing[] = []
  for (const [at, { collection, start, end }] of questions.slice(0, answers.length).entries()) {
    const { parts = [], listed } = answers[at] as Answer
    claims.push(...parts.map((part, index) => ({ ...part, collection, end: parts[index + 1]?.start ?? end })))
    if (!listed) continue
    listings.push({ collection, start, end, theirs: new Map(listed.map(({ key, digest }) => [key, digest])) })
  }
  return { claims, listings, answered: answers.length }
}

async function transfer(
  context: Resolving,
  listings: readonly Listing[],
  onlyTheirs: readonly CollectionRange[],
): Promise<void> {
  if (listings.length + onlyTheirs.length === 0) return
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

function inChunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size))
}
