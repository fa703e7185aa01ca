import { FieldmeshError, type Snapshot, type Source } from '@fieldmesh/core'
import type { Scope } from '../collection/scope.ts'
import type { Batch } from '../commit/batch.ts'
import type { Job } from '../commit/commit-queue.ts'

/** Reads and writes on a batch that nothing else can reach until the transaction ends. */
export class TransactionScope implements Scope {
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
