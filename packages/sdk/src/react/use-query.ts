import type { Growth, Id } from '@fieldmesh/core'
import type {
  AnyFields,
  Doc,
  Filter,
  FilterWithComputedPaths,
  GivenSort,
  Include,
  Projection,
  ResultOptions,
} from '@fieldmesh/store'
import type { ProvidedDatabase } from './provider.ts'
import { type Source, useSource } from './use-source.ts'

export interface QueryState<D> {
  /** A document that did not change stays the same object, so a row wrapped in `memo` does not render again. */
  docs: D[]
  /** Until the first result. */
  loading: boolean
  error: Error | undefined
}

export interface DocumentState<D> extends Omit<QueryState<D>, 'docs'> {
  /** `undefined` while it is loading, and while there is none. */
  doc: D | undefined
}

/** With `fields`, any field may be missing. */
export type Projected<T> = Partial<Doc<T>>

export type QueryOptions<T, S = GivenSort<T>> = ResultOptions<T, Include<AnyFields>, Projection<T>, S>

export type Whole<Options> = Omit<Options, 'fields'> & { fields?: undefined }

/**
 * A live result. With a filter of `null` it asks for nothing.
 *
 * @example
 * const { docs, loading } = useQuery<Car>('cars', { color: 'red' }, { sort: { miles: -1 }, limit: 20 })
 */
export function useQuery<T extends object = AnyFields>(
  collection: string,
  filter?: FilterWithComputedPaths<NoInfer<T>> | null,
  options?: Whole<QueryOptions<NoInfer<T>>>,
): QueryState<Doc<T>>
export function useQuery<T extends object = AnyFields>(
  collection: string,
  filter: FilterWithComputedPaths<NoInfer<T>> | null | undefined,
  options: QueryOptions<NoInfer<T>> | undefined,
): QueryState<Projected<T>>
export function useQuery(collection: string, filter?: object | null, options?: object): QueryState<unknown> {
  return useSource([collection, filter, options], (db) => liveResult(db, collection, filter, options))
}

type DocumentOptions = Pick<ResultOptions, 'include' | 'fields' | 'deleted'>

/** One live document. With no id it asks for nothing. */
export function useDocument<T extends object = AnyFields>(
  collection: string,
  id: Id | null | undefined,
  options?: Whole<DocumentOptions>,
): DocumentState<Doc<T>>
export function useDocument<T extends object = AnyFields>(
  collection: string,
  id: Id | null | undefined,
  options: DocumentOptions,
): DocumentState<Projected<T>>
export function useDocument(
  collection: string,
  id: Id | null | undefined,
  options?: DocumentOptions,
): DocumentState<unknown> {
  const { docs, ...state } = useQuery(
    collection,
    id === null || id === undefined ? null : { _id: { $eq: id } },
    options,
  )
  return { doc: docs[0], ...state }
}

/** It has a `growth` only if the options ask for one. */
export type LiveState<D> = QueryState<D> & { readonly growth?: Growth }

export function liveResult<D>(
  db: ProvidedDatabase,
  collection: string,
  filter: object | null = {},
  options: object = {},
): Source<LiveState<D>> {
  const follow = async (show: (state: LiveState<D>) => void, signal: AbortSignal): Promise<void> => {
    if (filter === null) return
    let docs: D[] = []
    try {
      const results = db
        .collection(collection)
        .observe(filter as Filter, options)
        [Symbol.asyncIterator]()
      signal.addEventListener('abort', () => void results.return?.())
      for (let next = await results.next(); !next.done; next = await results.next()) {
        docs = next.value.docs as D[]
        const { growth } = next.value as { growth?: Growth }
        show({ docs, loading: false, error: undefined, ...(growth && { growth }) })
      }
      // A result ends by itself only when the database closes, and this then fails with the reason.
      if (!signal.aborted) await db.hash()
    } catch (error) {
      show({ docs, loading: false, error: error as Error })
    }
  }
  return {
    first: { docs: [], loading: filter !== null, error: undefined },
    follow: (show, signal) => void follow(show, signal),
  }
}
