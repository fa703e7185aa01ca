import { FieldmeshError } from '@fieldmesh/core'
import type { Collection } from '@fieldmesh/store'
import type { Database, SchemalessTransaction } from '../../api/database.ts'
import type { Controls, Target } from '../calls.ts'
import type { Channel } from '../channel.ts'
import type { Gatekeeper } from '../permissions.ts'

/** All that one window holds of the database, which is let go when its port closes. */
export class Session {
  readonly db: Database
  readonly channel: Channel
  readonly gate: Gatekeeper
  readonly transactions = new Map<number, SchemalessTransaction>()
  readonly #releases = new Set<() => unknown>()

  constructor(db: Database, channel: Channel, gate: Gatekeeper) {
    this.db = db
    this.channel = channel
    this.gate = gate
    channel.closed.addEventListener('abort', () => {
      for (const release of this.#releases) Promise.resolve(release()).catch(() => {})
    })
  }

  /** How many observers, editors and waiting calls it has. */
  get size(): number {
    return this.#releases.size
  }

  /** Returns a function that releases it early. */
  hold(release: () => unknown): () => unknown {
    const once = (): unknown => this.#releases.delete(once) && release()
    this.#releases.add(once)
    if (this.channel.closed.aborted) Promise.resolve(once()).catch(() => {})
    return once
  }

  /** Returns a handle by which the window releases it. */
  lendStop(release: () => unknown): number {
    const stop = this.hold(release)
    const handle = this.channel.lend(() => {
      this.channel.takeBack(handle)
      return stop()
    })
    return handle
  }

  collection({ collection, transaction, version }: Target): Collection {
    const scope = transaction === undefined ? this.db : this.transactions.get(transaction)
    if (scope && 'at' in scope && version !== undefined) return scope.at(collection, version) as Collection
    if (scope) return scope.collection(collection) as Collection
    throw new FieldmeshError('CLOSED', 'The transaction has ended. Await each tx call inside it.')
  }

  /** Makes the call with a real signal and progress listener. With `signal`, it also ends when the window does. */
  async controlled<T>(
    args: unknown[],
    controls: Controls | undefined,
    call: (args: never[]) => T,
  ): Promise<Awaited<T>> {
    if (!controls) return await call(args as never[])
    const { at, aborted, onProgress } = controls
    const stop = new AbortController()
    const release = this.hold(() => stop.abort())
    if (aborted !== undefined)
      this.channel.call(aborted).then(
        (fired) => fired && stop.abort(),
        () => {},
      )
    const options = {
      ...(args[at] as object),
      signal: stop.signal,
      ...(onProgress !== undefined && { onProgress: (progress: unknown) => this.channel.tell(onProgress, progress) }),
    }
    try {
      return await call(Object.assign([...args], { [at]: options }) as never[])
    } finally {
      release()
    }
  }
}
