import {
  closedError,
  type Environment,
  type KeyValue,
  type Limits,
  type Snapshot,
  type Source,
  type Warning,
} from '@fieldmesh/core'
import type { Committer } from './commit-path.ts'
import { CommitQueue, type Job } from './commit-queue.ts'
import type { Scope } from './scope.ts'
import { Transactions } from './transactions.ts'

/** The way in to a store, outside any transaction. It reads from the disk, and writes through the commit queue, until it is closed. */
export class StoreScope implements Scope {
  readonly isTransaction = false
  readonly #keyValue: KeyValue
  readonly #committer: Committer
  readonly #queue: CommitQueue
  readonly #transactions: Transactions
  readonly #closing: AbortController
  readonly #beforeClose = new Set<() => void>()
  #isClosed = false

  constructor(keyValue: KeyValue, committer: Committer, environment: Environment, warn: (warning: Warning) => void) {
    this.#keyValue = keyValue
    this.#committer = committer
    this.#queue = new CommitQueue(committer)
    this.#closing = environment.sharedAbortController()
    this.#transactions = new Transactions(environment, this.closing, warn)
  }

  /** Fires with `CLOSED` when the store begins to close. */
  get closing(): AbortSignal {
    return this.#closing.signal
  }

  checkOutsideTransaction(): void {
    this.#transactions.checkOutside()
  }

  /** Throws if the store is closed, or if the caller is inside one of its transactions. */
  checkUsable(): void {
    this.checkOutsideTransaction()
    if (this.#isClosed) throw closedError()
  }

  async write<T>(job: Job<T>, alone?: boolean): Promise<T> {
    this.checkUsable()
    return this.#queue.run(job, alone)
  }

  /** As `write`, for a job that its caller does not wait for. Such a job may be queued from inside a transaction. */
  async enqueue<T>(job: Job<T>): Promise<T> {
    if (this.#isClosed) throw closedError()
    return this.#queue.run(job)
  }

  transaction<T>(work: (scope: Scope) => T | Promise<T>, limits?: Limits): Promise<T> {
    return this.#transactions.run(this, work, limits)
  }

  async source(): Promise<Source> {
    this.checkUsable()
    if (this.#keyValue.readable) return this.#keyValue
    try {
      await this.#keyValue.recover()
    } catch (error) {
      // A full disk can stop a recovery after the point at which reading is possible again.
      if (this.#keyValue.readable) return this.#keyValue
      throw error
    }
    // Recovery may show that a failed write had landed, and any job publishes that. The caller may itself be a job, so
    // this one is not awaited.
    this.#queue.run(() => {}).catch(() => {})
    return this.#keyValue
  }

  async snapshot(): Promise<Snapshot> {
    await this.source()
    return this.#keyValue.snapshot()
  }

  /** A snapshot that holds exactly the commits published so far. The callback runs at the moment that it is taken. */
  async snapshotBetweenCommits(atThatMoment: () => void): Promise<Snapshot> {
    await this.source()
    return this.#committer.betweenCommits(() => {
      const snapshot = this.#keyValue.snapshot()
      atThatMoment()
      return snapshot
    })
  }

  /** The step can still join the commit queue, if it does so at once. Returns a function that takes it back. */
  beforeClose(step: () => void): () => void {
    this.#beforeClose.add(step)
    return () => this.#beforeClose.delete(step)
  }

  /** Refuses further calls, and resolves once the writes that it has accepted are stored. */
  async close(): Promise<void> {
    for (const step of [...this.#beforeClose]) step()
    // An empty job saves the latest delivery marks. They are only a hint, so a full disk must not stop the close.
    const saved = this.#queue.run(() => {}).catch(() => {})
    this.#closing.abort(closedError())
    this.#isClosed = true
    await saved
  }
}
