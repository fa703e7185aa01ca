import type { FeedQuery } from '@fieldmesh/core'
import {
  ANYTHING,
  type Clock,
  checkCollectionName,
  checkOptions,
  DURATION,
  describe,
  FieldmeshError,
  invalidQuery,
  type OptionRule,
  Pace,
  SIGNAL,
} from '@fieldmesh/core'
import type { ChangesOptions, ChangesPage, FeedChange, FollowOptions } from '../api/feed.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import type { Change } from '../records/change.ts'

/** Where changes are read from: this store's own feed, or the streams that the relays of a cluster share. */
export interface FeedSource {
  /** A cursor from which a reader gets every change that is made after this call. */
  now(): Promise<string>
  page(query: FeedQuery, pace: Pace): Promise<ChangesPage>
  /** Tells whenever a page may have more. Returns a function that stops it. */
  onChange(listener: () => void): () => void
  /**
   * For a reader that has been told of every change up to the cursor `reached`, and now of the commit that is being published:
   * the cursor from which to go on after each of that commit's changes.
   */
  cursorsOf(changes: readonly Change[], reached: string): string[]
}

export interface FeedCalls {
  changes(options?: ChangesOptions): Promise<ChangesPage>
  follow(options?: FollowOptions): AsyncIterable<FeedChange>
}

const PAGE_CHANGES = 1000

const FOLLOW_RULES: Record<string, OptionRule> = {
  after: ANYTHING,
  collections: [
    'an array of names',
    (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
  ],
  signal: SIGNAL,
}
const LIMIT: OptionRule = ['a whole number from 1', (value) => Number.isSafeInteger(value) && (value as number) > 0]

export function feedCalls(
  source: FeedSource,
  scope: Pick<StoreScope, 'checkUsable' | 'closing'>,
  clock: Clock,
): FeedCalls {
  const queryOf = ({ after, collections, limit = PAGE_CHANGES }: ChangesOptions): FeedQuery => {
    scope.checkUsable()
    if (after !== undefined && typeof after !== 'string')
      throw invalidQuery(`"after" must be a cursor or "now", but it is ${describe(after)}.`)
    return { after, limit, collections: collections && new Set(collections.map((name) => checkCollectionName(name))) }
  }
  return {
    async changes(options = {}) {
      checkOptions('changes', options, { ...FOLLOW_RULES, limit: LIMIT, timeout: DURATION })
      const [query, pace] = [queryOf(options), new Pace('changes', options, clock)]
      pace.check()
      return query.after === 'now'
        ? { changes: [], cursor: await source.now(), hasMore: false }
        : source.page(query, pace)
    },

    follow(options = {}) {
      checkOptions('follow', options, FOLLOW_RULES)
      const query = queryOf(options)
      const start = query.after === 'now' ? source.now() : Promise.resolve(query.after)
      // The loop reports a failure, if one is ever begun.
      start.catch(() => {})
      return {
        [Symbol.asyncIterator]() {
          const left = new AbortController()
          const ends = [left.signal, scope.closing, ...(options.signal ? [options.signal] : [])]
          const changes = followed(source, query, start, new Pace('follow', options, clock), ends)
          return {
            next: () => changes.next(),
            // A generator's own `return` would wait for the next change before it took effect.
            return() {
              left.abort()
              return changes.return(undefined)
            },
          }
        },
      }
    },
  }
}

/** It holds one page at a time, so a slow reader costs no memory. It ends quietly when the database closes. */
async function* followed(
  source: FeedSource,
  query: FeedQuery,
  start: Promise<string | undefined>,
  pace: Pace,
  ends: readonly AbortSignal[],
): AsyncGenerator<FeedChange, undefined> {
  let mayHaveMore = true
  let resume = (): void => {}
  const wake = (): void => {
    mayHaveMore = true
    resume()
  }
  const isOver = (): boolean => {
    pace.check()
    return ends.some(({ aborted }) => aborted)
  }
  const stopListening = source.onChange(wake)
  for (const signal of ends) signal.addEventListener('abort', wake)
  try {
    for (let after = await start; !isOver(); ) {
      if (!mayHaveMore) {
        await new Promise<void>((resolve) => {
          resume = resolve
        })
        continue
      }
      mayHaveMore = false
      const { changes, cursor, hasMore } = await source.page({ ...query, after }, pace)
      after = cursor
      mayHaveMore ||= hasMore
      for (const change of changes) {
        if (isOver()) return
        yield change
      }
    }
  } catch (error) {
    if (!(error instanceof FieldmeshError && error.code === 'CLOSED')) throw error
  } finally {
    stopListening()
    for (const signal of ends) signal.removeEventListener('abort', wake)
  }
}
