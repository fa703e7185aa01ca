import { cancelledError, type Limits, unlessAbortedInQueue, withDeadline } from './deadline.ts'
import { FieldmeshError } from './errors.ts'
import { DURATION, FUNCTION, SIGNAL } from './options.ts'
import type { Clock } from './ports/environment.ts'

export interface Progress {
  done: number
  total: number
}

/** A write that is cancelled or times out has changed nothing. `migrate` and `gc` keep the steps that they finished. */
export interface LongCallOptions<P = Progress> extends Limits {
  onProgress?: (progress: P) => void
}

export const LONG_CALL_RULES = { signal: SIGNAL, timeout: DURATION, onProgress: FUNCTION }

/** How many documents a long call handles between looks at its limits. */
export const STRIDE = 500
const LONGEST_RUN_MS = 10

/** Keeps a long call within its limits, and lets the event loop run during it. */
export class Pace {
  readonly #call: string
  readonly #limits: Limits
  readonly #clock: Clock
  readonly #startMs: number
  #breathMs: number

  constructor(call: string, limits: Limits, clock: Clock) {
    this.#call = call
    this.#limits = limits
    this.#clock = clock
    this.#startMs = clock.elapsedMs()
    this.#breathMs = this.#startMs
  }

  get elapsedMs(): number {
    return this.#clock.elapsedMs() - this.#startMs
  }

  /** Throws `CANCELLED` or `TIMEOUT` if the call must stop. */
  check(): void {
    const { signal, timeout } = this.#limits
    if (signal?.aborted) throw cancelledError(this.#call, signal)
    if (timeout === undefined || this.elapsedMs < timeout) return
    throw new FieldmeshError('TIMEOUT', `${this.#call} took more than ${timeout} ms.`)
  }

  /** Whether `breathe` would let the event loop run. */
  get isDue(): boolean {
    return this.#clock.elapsedMs() - this.#breathMs > LONGEST_RUN_MS
  }

  async breathe(): Promise<void> {
    if (this.isDue) {
      await this.#clock.nextTurn()
      this.#breathMs = this.#clock.elapsedMs()
    }
    this.check()
  }

  /** Runs a task that waits for something outside, with a signal that fires at the call's limits. */
  within<T>(task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const setTimer = (timeoutMs: number, expire: () => void): (() => void) =>
      this.#clock.setTimer(Math.max(0, timeoutMs - this.elapsedMs), expire)
    return withDeadline(this.#call, this.#limits, { setTimer }, task)
  }

  /** Queues a job, and gives up on time even while other jobs hold the queue. */
  write<Batch, T>(
    queue: { write<Result>(job: (batch: Batch) => Result | Promise<Result>, alone?: boolean): Promise<Result> },
    job: (batch: Batch) => T | Promise<T>,
    alone?: boolean,
  ): Promise<T> {
    const { signal, timeout } = this.#limits
    const checked = (batch: Batch): T | Promise<T> => {
      this.check()
      return job(batch)
    }
    if (signal === undefined && timeout === undefined) return queue.write(checked, alone)
    return this.within((stop) => unlessAbortedInQueue((queued) => queue.write(queued, alone), checked, stop))
  }

  /** Calls `step` for each item, and `report` with how many are done. It stops only between items. */
  async each<T>(items: readonly T[], step: (item: T) => void, report?: (done: number) => void): Promise<void> {
    for (let done = 0; done < items.length; ) {
      for (const end = Math.min(items.length, done + STRIDE); done < end; done++) step(items[done] as T)
      report?.(done)
      await this.breathe()
    }
  }
}
