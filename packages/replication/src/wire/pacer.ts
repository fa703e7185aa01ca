import type { Environment } from '@fieldmesh/core'
import TinyQueue from 'tinyqueue'

/** Enough to keep the sender reading, the wire busy and the peer storing, all at once. */
const STEPS_IN_FLIGHT = 4
const FIRST_STEP_BYTES = 4096
/** Below this, headers would take too much of a slow link. */
const SMALLEST_STEP_BYTES = 1024
/** How long steps may queue on a link whose own round trip is shorter. A small change waits about this long behind them. */
const QUEUEING_MS = 500
/** How much longer than its first a link's own round trip may be believed to have become. */
const MAX_ADDED_DELAY_MS = 2000
/** After a failure, a step is at most this share of what the new link has carried, so another cut wastes no more. */
const SHARE_AT_RISK = 1 / 8

export interface PacerOptions {
  readonly clock: Pick<Environment, 'elapsedMs'>
  /** As measured while the link was idle. */
  readonly roundTripMs: number
  readonly maxStepBytes: number
  /** How many steps of that size may be unanswered on a link that is fast enough. By default as many as of any size. */
  readonly maxSteps?: number
  /** Whether the last link to the same peer was cut. */
  readonly followsFailure: boolean
}

/** The right to send one step. Its holder must call one of the two methods. Calls after the first do nothing. */
export interface Turn {
  /** The step is on its way, and takes this many bytes. `reply` settles once they have crossed. */
  carry(bytes: number, reply: Promise<unknown>): void
  release(): void
}

interface Waiter {
  readonly rank: number
  readonly order: number
  grant(turn: Turn): void
}

/**
 * Congestion control for one direction of a link. Bytes that have been given to a socket cannot be overtaken, so bulk
 * goes in steps, and only a few are unanswered at a time. The steps are sized from the measured speed, so that together
 * they fill the link and leave only a short queue on it.
 */
export class Pacer {
  readonly #options: PacerOptions
  readonly #waiting = new TinyQueue<Waiter>([], (a, b) => a.rank - b.rank || a.order - b.order)
  #arrivals = 0
  /** What fits the link. It can exceed the largest step, and then more steps are in flight. */
  #stepBytes = FIRST_STEP_BYTES
  /** The round trip with nothing queued. */
  #idleMs: number
  #turnsOut = 0
  #bytesInFlight = 0
  #carried = { bytes: 0, atMs: 0 }

  constructor(options: PacerOptions) {
    this.#options = options
    this.#idleMs = options.roundTripMs
  }

  get stepBytes(): number {
    return Math.min(this.#allowedBytes, this.#options.maxStepBytes)
  }

  get #allowedBytes(): number {
    const atRisk = this.#options.followsFailure ? this.#carried.bytes * SHARE_AT_RISK : this.#stepBytes
    return Math.floor(Math.min(this.#stepBytes, Math.max(2 * SMALLEST_STEP_BYTES, atRisk)))
  }

  /** Resolves once there is room for another step. Lower ranks go first, and equal ones in the order of their calls. */
  turn(rank = 0): Promise<Turn> {
    return new Promise((grant) => {
      this.#waiting.push({ rank, order: this.#arrivals++, grant })
      this.#grantTurns()
    })
  }

  /** For something small that must not wait. The caller bounds how many of these it takes. */
  extraTurn(): Turn {
    return this.#newTurn(0)
  }

  #grantTurns(): void {
    while (this.#waiting.length > 0 && this.#hasRoom()) this.#waiting.pop()?.grant(this.#newTurn(1))
  }

  #hasRoom(): boolean {
    if (this.#turnsOut === 0) return true
    const windowBytes = STEPS_IN_FLIGHT * this.#allowedBytes
    return this.#turnsOut * this.stepBytes < windowBytes && this.#bytesInFlight < windowBytes
  }

  #newTurn(places: 0 | 1): Turn {
    // Until its size is known, a turn reserves room for a whole step.
    let reservedBytes = places * this.stepBytes
    let isUsed = false
    this.#turnsOut += places
    this.#bytesInFlight += reservedBytes
    const end = (): void => {
      this.#turnsOut -= places
      this.#bytesInFlight -= reservedBytes
      this.#grantTurns()
    }
    return {
      carry: (bytes, reply) => {
        if (isUsed) return
        isUsed = true
        this.#bytesInFlight += bytes - reservedBytes
        reservedBytes = bytes
        const measure = this.#startMeasuring(bytes)
        reply.then(measure, () => {}).then(end, end)
        this.#grantTurns()
      },
      release() {
        if (!isUsed) end()
        isUsed = true
      },
    }
  }

  /** The speed is all that was answered while this step was in flight, over the time that this took. */
  #startMeasuring(bytes: number): () => void {
    const { clock, maxStepBytes, maxSteps = STEPS_IN_FLIGHT } = this.#options
    const mostBytes = (maxStepBytes * maxSteps) / STEPS_IN_FLIGHT
    const sentMs = clock.elapsedMs()
    const isAlone = this.#bytesInFlight === bytes
    const since = { bytes: this.#carried.bytes, atMs: isAlone ? sentMs : this.#carried.atMs }
    if (isAlone) this.#carried = since
    const stepThen = this.#stepBytes
    const wasBusy = this.#bytesInFlight >= stepThen
    return () => {
      const nowMs = clock.elapsedMs()
      this.#carried = { bytes: this.#carried.bytes + bytes, atMs: nowMs }
      const isLate = this.#noteRoundTrip(nowMs - sentMs, wasBusy && stepThen === SMALLEST_STEP_BYTES)
      const bytesPerMs = (this.#carried.bytes - since.bytes) / Math.max(nowMs - since.atMs, Number.EPSILON)
      const fitting = (bytesPerMs * this.#targetMs) / STEPS_IN_FLIGHT
      // A sender with little to send measures a low speed, which says nothing of the link. Growth is gradual, since a
      // link may pass a first burst faster than it can go on.
      if (fitting > this.#stepBytes) this.#stepBytes = Math.min(fitting, this.#stepBytes + bytes, mostBytes)
      else if (isLate && wasBusy) this.#stepBytes = Math.max(fitting, SMALLEST_STEP_BYTES)
    }
  }

  /** Returns whether the step queued for longer than it should. */
  #noteRoundTrip(tookMs: number, wasSmallest: boolean): boolean {
    this.#idleMs = Math.min(this.#idleMs, tookMs)
    // If even the smallest steps are very late, the delay is the link's own. The belief is bounded, since two senders
    // that share a link would otherwise take each other's queues for that, and lengthen them in turn without end.
    if (wasSmallest && tookMs > 1.5 * this.#targetMs)
      this.#idleMs = Math.min(tookMs, this.#options.roundTripMs + MAX_ADDED_DELAY_MS)
    return tookMs > this.#targetMs
  }

  /** How long a step should take to be answered. Added delay may be the peer's queue, and so earns no queue of its own. */
  get #targetMs(): number {
    return this.#idleMs + Math.max(Math.min(this.#idleMs, this.#options.roundTripMs), QUEUEING_MS)
  }
}
