import { ALL_KEYS, type DocumentKey, malformed } from '@fieldmesh/core'
import {
  type Answer,
  type CollectionRange,
  type DigestSource,
  fingerprintOf,
  MAX_RANGES,
  PARTS,
  partsOf,
  type Question,
  reusingLast,
} from './ranges.ts'

/** What the peer says it has in a range. */
export interface Claim extends Question {
  readonly count: number
}

/** A range in which the peer's short digest of every document is known. */
export interface Listing extends CollectionRange {
  readonly theirs: ReadonlyMap<DocumentKey, string>
}

/** Some of the ranges in which the two ends differ. No two ranges of one comparison overlap. */
export interface Difference {
  readonly listings: readonly Listing[]
  /** Ranges in which this end has nothing, and which therefore need no listing. */
  readonly onlyTheirs: readonly CollectionRange[]
}

export interface Comparison {
  readonly mine: DigestSource
  readonly salt: string
  /** The peer's answers to the first of these questions, and to as many of the others as it chooses. */
  ask(questions: readonly Question[]): Promise<readonly Answer[]>
  /** How many questions to ask at once: at first, or when the peer has just answered this many. */
  mostQuestions(answered: number | undefined): number
  /** Whether to list even the ranges in which this end has nothing, so that they can be pulled a little at a time. */
  listsEverything(): boolean
}

/** Each step cuts a range in several, so no real collection needs nearly so many. */
const MAX_STEPS = 32
/** Below this many documents, asking about each part takes more bytes than their list. */
const WORTH_CUTTING = 48

/**
 * The leader's half. It goes depth first, and asks nothing more until the caller has taken the last difference, so memory
 * stays bounded even if everything differs.
 */
export async function* findDifferences(
  comparison: Comparison,
  claims: readonly Claim[],
  step = 0,
): AsyncGenerator<Difference> {
  if (step > MAX_STEPS && claims.length > 0) throw malformed('its ranges never get smaller')
  for (const someClaims of inChunks(claims, step === 0 ? MAX_RANGES : MAX_RANGES * PARTS)) {
    const { questions, ...known } = await sortClaims(comparison, someClaims)
    if (known.listings.length + known.onlyTheirs.length > 0) yield known
    let answered: number | undefined
    for (let at = 0; at < questions.length; at += answered) {
      const asked = questions.slice(at, at + comparison.mostQuestions(answered))
      const answers = await comparison.ask(asked)
      const { listings, claims: narrower } = readAnswers(asked, answers)
      answered = answers.length
      if (listings.length > 0) yield { listings, onlyTheirs: [] }
      yield* findDifferences(comparison, narrower, step + 1)
    }
  }
}

/** A claim that differs is a difference already if either end has nothing there. Any other needs questions. */
async function sortClaims(
  { mine, salt, listsEverything }: Comparison,
  claims: readonly Claim[],
): Promise<Difference & { questions: Question[] }> {
  const sorted = { questions: [] as Question[], listings: [] as Listing[], onlyTheirs: [] as Claim[] }
  const source = reusingLast(mine)
  for (const claim of claims) {
    const digests = await source.digests(claim.collection)
    const tally = await digests.tally(claim)
    if (fingerprintOf(tally, salt) === claim.fingerprint) continue
    if (claim.count === 0) {
      sorted.listings.push({ ...claim, theirs: new Map() })
    } else if (tally.count === 0 && !listsEverything()) {
      sorted.onlyTheirs.push(claim)
    } else {
      for (const part of partsOf(claim, claim.count > WORTH_CUTTING ? await digests.cut(claim, PARTS) : []))
        sorted.questions.push({ ...part, fingerprint: fingerprintOf(await digests.tally(part), salt) })
    }
  }
  // Small collections first, so that as many as possible are whole when a link ends.
  if (claims.every(({ start }) => start === ALL_KEYS.start)) sorted.onlyTheirs.sort((a, b) => a.count - b.count)
  return sorted
}

function readAnswers(
  questions: readonly Question[],
  answers: readonly Answer[],
): { claims: Claim[]; listings: Listing[] } {
  if (answers.length === 0 || answers.length > questions.length) throw malformed('it left questions unanswered')
  const claims: Claim[] = []
  const listings: Listing[] = []
  for (const [at, { parts = [], listed }] of answers.entries()) {
    const { collection, start, end } = questions[at] as Question
    claims.push(...parts.map((part, index) => ({ ...part, collection, end: parts[index + 1]?.start ?? end })))
    if (!listed) continue
    listings.push({ collection, start, end, theirs: new Map(listed.map(({ key, digest }) => [key, digest])) })
  }
  return { claims, listings }
}

function inChunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size))
}
