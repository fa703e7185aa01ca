// The state of a session says what this device knows of the peer's documents, and whether a round is running.
//
//   opening ──▶ catching-up ──────▶ in-step ◀─────▶ checking
//                 ▲      │             │               │
//                 │      ▼ (a miss)    │ (a miss)      │ (a miss)
//                 │   spoiled ◀────────┼───────────────┘
//                 │      │             │
//                 │      ▼             │
//                 └── behind ◀─────────┘
//
// `decide` is the only code that chooses a state. It keeps these invariants, and `state.test.ts` checks each by number.
//
// 1. The peer is in step exactly when a round has run from its beginning to its end with no miss, and there has been no
//    miss since. Live deltas alone never bring a peer into step, since they say nothing of what it lacked before.
// 2. A round acknowledges this device's changes exactly when it ends with no miss since it began.
// 3. A miss that a round can repair asks for a round at once. A refusal would only be repeated, so it waits for the next.
// 4. A periodic round is never asked for while another is running.
//
// Closing the link is not an event here. Replies that came before the close are no less true, and still count.

export type State =
  /** The link is new, and its first round is about to begin. */
  | 'opening'
  /** A round is running, and the peer will be in step when it ends. */
  | 'catching-up'
  /** The peer has all that it wants of this device's documents, but for the live deltas that are on their way. */
  | 'in-step'
  /** The peer is in step, and a round is running to prove it. */
  | 'checking'
  /** A round is running, but the peer has missed something since it began, so its end will prove nothing. */
  | 'spoiled'
  /** The peer may lack something, and no round is running. */
  | 'behind'

/** A way in which the peer can come to lack something that it wants. */
export type Miss =
  /** It would not store a delta, or has stopped taking documents. */
  | 'refused'
  /** The link failed while deltas were queued or unanswered. */
  | 'lost'
  /** The outbox was full, and dropped deltas. */
  | 'overflowed'
  /** It has changed its subscriptions, and may want documents that were passed over. */
  | 'interest-changed'

export type SessionEvent = Miss | 'round-began' | 'round-ended' | 'round-due'

export interface Decision {
  readonly state: State
  /** `acknowledge`: the peer has all the changes that this device had made when the round began. */
  readonly action?: 'acknowledge' | 'ask-for-round'
}

export function decide(state: State, event: SessionEvent): Decision {
  switch (event) {
    case 'round-began':
      return { state: isInStep(state) ? 'checking' : 'catching-up' }
    case 'round-ended':
      if (isProving(state)) return { state: 'in-step', action: 'acknowledge' }
      // A faulty leader can also end a round that it never began.
      return { state: state === 'in-step' ? state : 'behind' }
    case 'round-due':
      return isInRound(state) ? { state } : { state, action: 'ask-for-round' }
    case 'refused':
    case 'lost':
      return { state: afterMiss(state) }
    case 'overflowed':
    case 'interest-changed':
      return { state: afterMiss(state), action: 'ask-for-round' }
  }
}

export function isInStep(state: State): boolean {
  return state === 'in-step' || state === 'checking'
}

/** Whether a round is running that will leave the peer in step, unless it misses something before the end. */
export function isProving(state: State): boolean {
  return state === 'catching-up' || state === 'checking'
}

/** A new link counts as in a round already, so that its status never shows it as connected before the first. */
export function isInRound(state: State): boolean {
  return state !== 'in-step' && state !== 'behind'
}

function afterMiss(state: State): State {
  if (state === 'opening') return state
  return isInRound(state) ? 'spoiled' : 'behind'
}

/** How the leader or the follower of a round reads the session's state, and tells it of the round. */
export interface RoundControl {
  isInStep(): boolean
  /**
   * Whether the round must go on even if the fingerprints are equal. Where an end keeps only part of a collection, the
   * other must first learn which documents it has, so as to send it their later changes.
   */
  mustListShares(): boolean
  /**
   * Resolves once the fingerprints can be taken. The collections that this device may only write are offered beside the
   * comparison, so the round must not end before `offered` has resolved.
   */
  begin(): Promise<{ readonly offered: Promise<void> }>
  /** All that the round had to move has been answered. It comes before the round's last message, which so follows a cursor. */
  closing(): void
  end(): undefined
}
