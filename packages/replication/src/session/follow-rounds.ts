import { CLOSE_ROUND, COMPARE, OPEN_ROUND } from '../protocol/messages.ts'
import { answerQuestions } from '../reconcile/answer-questions.ts'
import { fingerprintOf, fingerprintOfAll } from '../reconcile/ranges.ts'
import { needsOffer, prepareRound, type RoundContext } from './round.ts'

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

  calls.handle(COMPARE, (questions) => {
    // Nothing can overtake a reply, so a long one is cut short. A 0.1 leader cannot ask the rest again.
    const mostBytes = context.isFragile() ? pacer.stepBytes : Math.max(ANSWER_BYTES, pacer.stepBytes)
    return answerQuestions(replica, questions, salt, context.peerTakesSteps ? mostBytes : Number.POSITIVE_INFINITY)
  })

  // The leader's refusal of a pulled document must be heard before the round counts as a delivery.
  calls.handle(CLOSE_ROUND, () => Promise.all([sender.dispatched, offered]).then(endRound))
}
