import type { DigestSet } from '@fieldmesh/core'
import {
  type Answer,
  CLOSE_ROUND,
  COMPARE,
  MAX_LISTED,
  MAX_LISTED_BYTES,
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
  sizeOfList,
} from './round.ts'

/** A reply of this size goes on any link that has not been failing. */
const ANSWER_BYTES = 16 * 1024

export interface RoundEvents {
  began(): void
  ended(): void
}

/** Answers the leader's requests. Each answer rests on the store alone, not on earlier requests. */
export function followRounds(context: RoundContext, events: RoundEvents): void {
  const { calls, replica, sender, acknowledgements, pacer, salt } = context
  let confirm: (() => void) | undefined
  let offered: Promise<void> | undefined
  const endRound = (): undefined => {
    confirm?.()
    confirm = undefined
    events.ended()
  }

  calls.handle(OPEN_ROUND, async (theirs) => {
    events.began()
    confirm = acknowledgements.beginRound(replica.position())
    offered = (await prepareRound(context)).offered
    const tallies = replica.tallies()
    if (fingerprintOfAll(tallies, salt) === theirs && !needsOffer(context)) return offered.then(endRound)
    const collections = Array.from(tallies, ([collection, tally]) => {
      return { collection, count: tally.count, fingerprint: fingerprintOf(tally, salt) }
    })
    return { collections, offered: acknowledgements.isUnbroken }
  })

  calls.handle(COMPARE, async (questions) => {
    const digestsOf = digestSets(replica)
    const answers: Answer[] = []
    const mostBytes = context.isFragile() ? pacer.stepBytes : Math.max(ANSWER_BYTES, pacer.stepBytes)
    let bytes = 0
    for (const question of questions) {
      // Nothing can overtake a reply, so a long one is cut short. The leader then asks the rest again.
      if (bytes >= mostBytes && context.peerTakesSteps) break
      const next = await answer(await digestsOf(question.collection), question, salt)
      bytes +=
        sizeOfList((next.listed ?? []).map(({ key }) => key)) + sizeOfList((next.parts ?? []).map(({ start }) => start))
      answers.push(next)
    }
    return answers
  })

  // The leader's refusal of a pulled document must be heard before the round counts as a delivery.
  calls.handle(CLOSE_ROUND, () => Promise.all([sender.dispatched, offered]).then(endRound))
}

async function answer(digests: DigestSet, question: Question, salt: string): Promise<Answer> {
  const tally = await digests.tally(question)
  if (fingerprintOf(tally, salt) === question.fingerprint) return { parts: undefined, listed: undefined }
  const listed = tally.count <= MAX_LISTED ? await digests.list(question) : undefined
  // Documents can arrive between the count and the list.
  if (listed && listed.length <= MAX_LISTED && sizeOfList(listed.map(({ key }) => key)) <= MAX_LISTED_BYTES) {
    return { parts: undefined, listed: listed.map(({ key, digest }) => ({ key, digest: shortDigest(digest) })) }
  }
  const parts = []
  for (const piece of piecesOf(question, await digests.cut(question, PARTS))) {
    const part = await digests.tally(piece)
    parts.push({ start: piece.start, count: part.count, fingerprint: fingerprintOf(part, salt) })
  }
  return { parts, listed: undefined }
}
