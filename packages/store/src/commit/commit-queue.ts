import type { Batch, Committer } from './commit-path.ts'

export type Job<T> = (batch: Batch) => T | Promise<T>

interface Waiting {
  readonly job: Job<unknown>
  readonly alone: boolean
  resolve(result: unknown): void
  reject(error: unknown): void
  next?: Waiting
}

const MAX_GROUP_JOBS = 1000
/** The event loop runs only between groups. */
const MAX_GROUP_BYTES = 128 * 1024

/**
 * Runs writes one at a time, so none loses another's update. Those that arrive while the disk is busy share the next
 * batch. A job that throws leaves nothing in it. The queue holds only calls that their callers are waiting on.
 */
export class CommitQueue {
  readonly #committer: Committer
  #first: Waiting | undefined
  #last: Waiting | undefined
  #draining = false

  constructor(committer: Committer) {
    this.#committer = committer
  }

  /** Resolves once what the job staged is stored. A job that may take long runs `alone`, so that it delays no earlier one. */
  run<T>(job: Job<T>, alone = false): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const waiting: Waiting = { job, alone, resolve, reject }
      if (this.#first && this.#last) this.#last.next = waiting
      else this.#first = waiting
      this.#last = waiting
      if (!this.#draining) void this.#drain()
    })
  }

  async #drain(): Promise<void> {
    this.#draining = true
    while (this.#first) await this.#commitGroup()
    this.#last = undefined
    this.#draining = false
  }

  async #commitGroup(): Promise<void> {
    const group: Waiting[] = []
    const outcomes: (() => void)[] = []
    try {
      const batch = await this.#committer.begin()
      while (this.#first && group.length < MAX_GROUP_JOBS && batch.overlay.bytes < MAX_GROUP_BYTES) {
        if (group.length > 0 && (this.#first.alone || group[0]?.alone)) break
        const waiting = this.#take()
        group.push(waiting)
        outcomes.push(await attempt(waiting, batch))
      }
      await this.#committer.commit(batch)
      // Failures wait too: DUPLICATE_ID is true only if the insert before it is stored.
      for (const settle of outcomes) settle()
    } catch (error) {
      if (group.length === 0) while (this.#first) group.push(this.#take())
      for (const waiting of group) waiting.reject(error)
    }
  }

  #take(): Waiting {
    const waiting = this.#first as Waiting
    this.#first = waiting.next
    return waiting
  }
}

async function attempt(waiting: Waiting, batch: Batch): Promise<() => void> {
  const undo = batch.savepoint()
  try {
    const result = await waiting.job(batch)
    return () => waiting.resolve(result)
  } catch (error) {
    undo()
    return () => waiting.reject(error)
  }
}
