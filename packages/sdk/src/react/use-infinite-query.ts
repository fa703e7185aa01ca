import { FieldmeshError, GROWING, type Growth } from '@fieldmesh/core'
import type { AnyFields, Doc, FilterWithComputedPaths, GivenSort, Sort } from '@fieldmesh/store'
import {
  type LiveState,
  liveResult,
  type Projected,
  type QueryOptions,
  type QueryState,
  type Whole,
} from './use-query.ts'
import { type Source, useSource } from './use-source.ts'

export interface InfiniteQueryOptions<T = AnyFields, S = Sort<T>> extends Omit<QueryOptions<T, S>, 'limit' | 'skip'> {
  /** By default 50. */
  pageSize?: number
}

export interface InfiniteQueryState<D> extends QueryState<D> {
  hasMore: boolean
  loadingMore: boolean
  /** Does nothing while a page is loading, or at the end, so a scroll handler may call it freely. */
  loadMore(): void
}

const DEFAULT_PAGE_SIZE = 50

/** A live result that grows a page at a time. All that is loaded stays live, with no row repeated or missed. */
export function useInfiniteQuery<T extends object = AnyFields>(
  collection: string,
  filter?: FilterWithComputedPaths<NoInfer<T>> | null,
  options?: Whole<InfiniteQueryOptions<NoInfer<T>, GivenSort<NoInfer<T>>>>,
): InfiniteQueryState<Doc<T>>
export function useInfiniteQuery<T extends object = AnyFields>(
  collection: string,
  filter: FilterWithComputedPaths<NoInfer<T>> | null | undefined,
  options: InfiniteQueryOptions<NoInfer<T>, GivenSort<NoInfer<T>>>,
): InfiniteQueryState<Projected<T>>
export function useInfiniteQuery(
  collection: string,
  filter?: object | null,
  { pageSize = DEFAULT_PAGE_SIZE, ...options }: { pageSize?: number } = {},
): InfiniteQueryState<unknown> {
  if (!Number.isInteger(pageSize) || pageSize < 1)
    throw new FieldmeshError('INVALID_OPTION', 'pageSize must be a whole number above 0.')
  return useSource([collection, filter, options, pageSize], (db) =>
    growing(pageSize, (limit) => liveResult(db, collection, filter, { ...options, limit, [GROWING]: true })),
  )
}

/** One query with a rising limit, since pages that were each live would disagree about a row that moves between them. */
function growing<D>(
  pageSize: number,
  resultOf: (limit: number) => Source<LiveState<D>>,
): Source<InfiniteQueryState<D>> {
  let size = pageSize
  let grow = (): void => {}
  let state: InfiniteQueryState<D> = {
    ...resultOf(size).first,
    hasMore: false,
    loadingMore: false,
    loadMore: () => grow(),
  }
  return {
    first: state,
    follow(show, signal) {
      let latest: Growth | undefined
      /** A query that has failed has ended, so the next page takes a new one. */
      let hasFailed = false
      const update = (changes: Partial<InfiniteQueryState<D>>): void => {
        state = { ...state, ...changes }
        show(state)
      }
      // The query has one row more than is shown, which tells whether there is another page.
      const ask = (): void =>
        resultOf(size + 1).follow(({ docs, loading, error, growth }) => {
          if (signal.aborted) return
          latest = growth
          hasFailed = !growth
          if (!growth) return update({ error, loading, loadingMore: false })
          // A result may have been on its way when the next page was asked for.
          const loaded = growth.limit - 1
          if (loaded < size) growth.raise(size + 1)
          update({
            docs: docs.slice(0, loaded),
            hasMore: docs.length > loaded,
            loading,
            error,
            loadingMore: loaded < size,
          })
        }, signal)
      grow = () => {
        if (!state.hasMore || state.loadingMore || signal.aborted) return
        size += pageSize
        update({ loadingMore: true })
        if (hasFailed) ask()
        else latest?.raise(size + 1)
        hasFailed = false
      }
      ask()
    },
  }
}
