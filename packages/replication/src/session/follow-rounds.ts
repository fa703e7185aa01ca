import type { Clock } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { DeltaSender } from '../deltas/delta-sender.ts'
import type { Agreement } from '../protocol/handshake.ts'
import {
  CLOSE_ROUND,
  COMPARE,
  OPEN_ROUND,
  OPEN_WITH_HINTS,
  PUSH,
  RECHECK_ROUND,
  type Summary,
} from '../protocol/messages.ts'
import { answerQuestions } from '../reconcile/answer-questions.ts'
import { fingerprintOfAll, summarise } from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'
import type { Pacer } from '../wire/pacer.ts'
import type { Shortcut } from './shortcut.ts'
import type { RoundControl } from './state.ts'

/** A reply of this size goes on any link that has not been failing. */
const ANSWER_BYTES = 16 * 1024
/** How long a recheck waits for pushes to be stored. A relay that has lost its cluster stores none, and must still serve reads. */
const STORING_MS = 1000

export interface FollowerOptions {
  readonly calls: Calls
  readonly gate: AccessGate
  readonly sender: DeltaSender
  readonly pacer: Pacer
  readonly clock: Clock
  readonly salt: string
  readonly agreed: Agreement
  readonly round: RoundControl
  /** `undefined` unless both ends have the capability `hints`. */
  readonly shortcut: Shortcut | undefined
  isFragile(): boolean
  /** Whether this device takes only the collections that it names to the leader, and so must hear of any new one. */
  asksByName(): boolean
}

/** Answers the leader's requests. Each answer rests on the store alone, and not on earlier requests. */
export function followRounds(options: FollowerOptions): void {
  const { calls, gate, sender, pacer, salt, agreed, round, shortcut, clock, isFragile, asksByName } = options
  let offered: Promise<void> | undefined

  /** Ends the round if the leader's fingerprint of everything is this end's too. */
  const compareAll = async (theirs: string): Promise<Summary | undefined> => {
    const tallies = gate.tallies()
    if (fingerprintOfAll(tallies, salt) === theirs && !round.mustListShares()) return offered?.then(round.end)
    // A leader that doubts the offer asks for a walk of each collection that this end has not named, which names it.
    return { collections: summarise(tallies, salt), offered: round.isInStep() && !asksByName() }
  }

  const open = async (theirs: string): Promise<Summary | undefined> => {
    offered = (await round.begin()).offered
    return compareAll(theirs)
  }

  calls.handle(OPEN_ROUND, open)

  if (shortcut) {
    calls.handle(OPEN_WITH_HINTS, async ({ fingerprint, hints }) => {
      const summary = await open(fingerprint)
      return summary && { summary, reply: await shortcut.answer(hints) }
    })
    calls.handle(RECHECK_ROUND, async (theirs) => {
      await new Promise<void>((resolve) => {
        const cancel = clock.setTimer(STORING_MS, resolve)
        void calls.answered(PUSH).then(resolve, resolve).then(cancel)
      })
      return compareAll(theirs)
    })
  }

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
