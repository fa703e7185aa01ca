import type { AccessGate } from '../access/gate.ts'
import type { DeltaSender } from '../deltas/delta-sender.ts'
import type { Agreement } from '../protocol/handshake.ts'
import { CLOSE_ROUND, COMPARE, OPEN_ROUND } from '../protocol/messages.ts'
import { answerQuestions } from '../reconcile/answer-questions.ts'
import { fingerprintOf, fingerprintOfAll } from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'
import type { Pacer } from '../wire/pacer.ts'
import type { RoundControl } from './state.ts'

/** A reply of this size goes on any link that has not been failing. */
const ANSWER_BYTES = 16 * 1024

export interface FollowerOptions {
  readonly calls: Calls
  readonly gate: AccessGate
  readonly sender: DeltaSender
  readonly pacer: Pacer
  readonly salt: string
  readonly agreed: Agreement
  readonly round: RoundControl
  isFragile(): boolean
  /** Whether this device takes only the collections that it names to the leader, and so must hear of any new one. */
  asksByName(): boolean
}

/** Answers the leader's requests. Each answer rests on the store alone, and not on earlier requests. */
export function followRounds(options: FollowerOptions): void {
  const { calls, gate, sender, pacer, salt, agreed, round, isFragile, asksByName } = options
  let offered: Promise<void> | undefined

  calls.handle(OPEN_ROUND, async (theirs) => {
    offered = (await round.begin()).offered
    const tallies = gate.tallies()
    if (fingerprintOfAll(tallies, salt) === theirs && !round.mustListShares()) return offered.then(round.end)
    const collections = Array.from(tallies, ([collection, tally]) => {
      return { collection, count: tally.count, fingerprint: fingerprintOf(tally, salt) }
    })
    // A leader that doubts the offer asks for a walk of each collection that this end has not named, which names it.
    return { collections, offered: round.isInStep() && !asksByName() }
  })

  calls.handle(COMPARE, (questions) => {
    // Nothing can overtake a reply, so a long one is cut short and the leader asks the rest again. A 0.1 leader cannot.
    const mostBytes = isFragile() ? pacer.stepBytes : Math.max(ANSWER_BYTES, pacer.stepBytes)
    return answerQuestions(gate, questions, salt, agreed.steps ? mostBytes : Number.POSITIVE_INFINITY)
  })

  // The leader may refuse a document that it pulled. That is a miss, and must be known before the round ends.
  calls.handle(CLOSE_ROUND, async () => {
    await Promise.all([sender.dispatched, offered])
    round.closing()
    return round.end()
  })
}
