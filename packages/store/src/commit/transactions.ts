import {
  ACTOR,
  type AsyncContext,
  checkOptions,
  DURATION,
  type Environment,
  FieldmeshError,
  type Limits,
  SIGNAL,
  type Snapshot,
  type Source,
  unlessAborted,
  unlessAbortedInQueue,
  type Warning,
  withDeadline,
} from '@fieldmesh/core'
import type { Batch } from './commit-path.ts'
import type { Job } from './commit-queue.ts'
import type { Scope } from './scope.ts'

const SLOW_MS = 10_000
const SLOW = `A transaction has held up every other write for ${SLOW_MS / 1000} s. It may be waiting for one of them.`

/**
 * A transaction is one job in the commit queue. No other write, local or remote, runs beside it, so it is serialisable
 * and never has to be retried.
 */
export class Transactions {
  readonly #environment: Environment
  readonly #closing: AbortSignal
  readonly #warn: (warning: Warning) => void
  readonly #context: AsyncContext<TransactionScope> | undefined
  #running: TransactionScope | undefined

  constructor(environment: Environment, closing: AbortSignal, warn: (warning: Warning) => void) {
    this.#environment = environment
    this.#closing = closing
    this.#warn = warn
    this.#context = environment.asyncContext?.()
  }

  /** A write would wait for the transaction that is waiting for it, and a read would miss the transaction's writes. */
  checkOutside(): void {
    if (!this.#running || this.#context?.current() !== this.#running) return
    const message = 'The database itself cannot be used inside its transaction. Use tx.collection(name) there.'
    throw new FieldmeshError('IN_TRANSACTION', message)
  }

  async run<T>(outer: Scope, work: (scope: Scope) => T | Promise<T>, limits: Limits = {}): Promise<T> {
    checkOptions('transaction', limits, { signal: SIGNAL, timeout: DURATION, actor: ACTOR })
    return withDeadline('The transaction', limits, this.#environment, (signal) =>
      unlessAbortedInQueue(
        (job: Job<T>) => outer.write(job, true),
        (batch) => this.#perform(batch, work, signal),
        signal,
      ),
    )
  }

  async #perform<T>(batch: Batch, work: (scope: Scope) => T | Promise<T>, signal: AbortSignal): Promise<T> {
    const closing = this.#closing
    closing.throwIfAborted()
    const cancelWarning = this.#environment.setTimer(
      SLOW_MS,
      () => this.#warn({ code: 'SLOW_TRANSACTION', message: SLOW }),
      true,
    )
    const scope = new TransactionScope(batch)
    this.#running = scope
    try {
      const start = async (): Promise<T> => work(scope)
      const working = this.#context ? this.#context.run(scope, start) : start()
      const result = await unlessAborted(working, signal, closing)
      await scope.end()
      batch.collapse()
      return result
    } finally {
      cancelWarning()
      await scope.end()
      this.#running = undefined
      // Tracking the context slows every promise in the process, so it is on only while a transaction runs.
      this.#context?.stop()
    }
  }
}

/** Reads and writes on a batch that nothing else can reach until the transaction ends. */
class TransactionScope implements Scope {
  readonly isTransaction = true
  readonly #batch: Batch
  /** Calls that were not awaited one by one still take effect one by one, in order. */
  #lastWrite: Promise<unknown> = Promise.resolve()
  #ended = false

  constructor(batch: Batch) {
    this.#batch = batch
  }

  async source(): Promise<Source> {
    this.#checkOpen()
    await this.#lastWrite
    return this.#batch.overlay
  }

  async snapshot(): Promise<Snapshot> {
    this.#checkOpen()
    return this.#lastWrite.then(() => this.#batch.overlay.snapshot())
  }

  /** A call that fails leaves nothing, even if the transaction catches the error and goes on. */
  async write<T>(job: Job<T>): Promise<T> {
    this.#checkOpen()
    const result = this.#lastWrite.then(async () => {
      const undo = this.#batch.savepoint()
      try {
        return await job(this.#batch)
      } catch (error) {
        undo()
        throw error
      }
    })
    this.#lastWrite = result.catch(() => {})
    return result
  }

  /** Refuses further calls, and waits for those already made: none may reach the batch once it has moved on. */
  async end(): Promise<void> {
    this.#ended = true
    await this.#lastWrite
  }

  #checkOpen(): void {
    if (this.#ended) throw new FieldmeshError('CLOSED', 'The transaction has ended. Await each tx call inside it.')
  }
}
