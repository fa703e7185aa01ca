import {
  type Clock,
  COUNT,
  checkArgument,
  type Document,
  FUNCTION,
  type Growth,
  isGrowing,
  messageOf,
  pause,
  type Warning,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import type { LiveResult, ResultChanges } from '../api/options.ts'
import type { LiveQueries } from '../results/live-queries.ts'
import { type Queries, type Query, RESULT_RULES } from '../results/queries.ts'

type Warn = (warning: Warning) => void
type Listener = (documents: Document[], changes: ResultChanges<Document>, growth?: Growth) => unknown
type Result = LiveResult<Document> & { readonly growth?: Growth }

/** After each result, changes gather for this long. A lone change is told at once, and a burst in few calls. */
const REST_MS = 5

export function observeCall(name: string, queries: Queries, live: LiveQueries, warn: Warn): Collection['observe'] {
  const observe = (filter?: unknown, second?: unknown, third?: unknown): unknown => {
    const [options, listener] = typeof second === 'function' ? [undefined, second] : [second, third]
    const query = queries.parse(name, 'observe', filter, options as object, RESULT_RULES)
    const start = (): AsyncIterator<Result> => results(queries.environment, live, query, isGrowing(options))
    if (listener === undefined) return { [Symbol.asyncIterator]: start }
    checkArgument('observe', 'listener', listener, FUNCTION)
    const iterator = start()
    let stopped = false
    void tell(name, warn, iterator, (...result) => stopped || (listener as Listener)(...result))
    return () => {
      stopped = true
      void iterator.return?.()
    }
  }
  return observe as Collection['observe']
}

/** Not a generator, whose `return` would wait for the next change before it took effect. */
function results(clock: Clock, queries: LiveQueries, query: Query, grows: boolean): AsyncIterator<Result, undefined> {
  const live = queries.start(query)
  const raise = (limit: number): void => {
    checkArgument('observe', 'limit', limit, COUNT)
    live.raiseLimit(limit)
  }
  let rest: Promise<unknown> | undefined
  const end = async (): Promise<IteratorReturnResult<undefined>> => {
    queries.stop(live)
    return { done: true, value: undefined }
  }
  const next = async (): Promise<IteratorResult<Result, undefined>> => {
    await rest
    const value = await live.next().catch((error) => end().then(() => Promise.reject(error)))
    if (!value || live.stopped) return end()
    rest = pause(clock, REST_MS)
    return { done: false, value: grows ? { ...value, growth: { limit: live.limit, raise } } : value }
  }
  let last: Promise<unknown> = Promise.resolve()
  const inTurn = (): ReturnType<typeof next> => {
    const result = last.then(next, next)
    last = result
    return result
  }
  return { next: inTurn, return: end }
}

async function tell(
  collection: string,
  warn: Warn,
  iterator: AsyncIterator<Result>,
  listener: Listener,
): Promise<void> {
  try {
    for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
      try {
        const { docs, changes, growth } = next.value
        await (growth ? listener(docs, changes, growth) : listener(docs, changes))
      } catch (error) {
        const message = `A listener observing "${collection}" threw: ${messageOf(error)}`
        warn({ code: 'LISTENER_FAILED', message, collection, error })
      }
    }
  } catch (error) {
    const message = `Observing "${collection}" has stopped: ${messageOf(error)}`
    warn({ code: 'BACKGROUND_FAILED', message, collection, error })
  }
}
