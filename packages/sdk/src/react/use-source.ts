import { useMemo, useRef, useSyncExternalStore } from 'react'
import { type ProvidedDatabase, useDatabase } from './provider.ts'
import { stableKey } from './stable-key.ts'

/** Something outside React that a component follows. */
export interface Source<State> {
  readonly first: State
  /** Runs only while the component is mounted. Once the signal has fired, what it shows is ignored. */
  follow(show: (state: State) => void, signal: AbortSignal): void
}

const MAX_UNSHOWN_RESULTS = 10

/** Makes the source again only for another database, or for `inputs` that are no longer equal. Rendering starts nothing. */
export function useSource<State>(inputs: unknown, make: (db: ProvidedDatabase) => Source<State>): State {
  const db = useDatabase<ProvidedDatabase>()
  const spelt = stableKey(inputs)
  // The inputs stand for `make`, which is new at each render.
  const store = useMemo(() => storeOf(make(db)), [db, spelt])
  const state = useSyncExternalStore(store.subscribe, store.read, store.read)
  const churn = useRef({ store, count: 0 }).current
  if (store.hasShown()) churn.count = 0
  else if (churn.store !== store && churn.store.hasShown() && ++churn.count === MAX_UNSHOWN_RESULTS)
    console.error(
      `A Fieldmesh hook gets other arguments at each render, and so never shows a result. Keep a value such as new Date() in state: ${spelt}`,
    )
  churn.store = store
  return state
}

function storeOf<State>({ first, follow }: Source<State>): {
  read(): State
  hasShown(): boolean
  subscribe(changed: () => void): () => void
} {
  let state = first
  return {
    read: () => state,
    hasShown: () => state !== first,
    subscribe(changed) {
      const stop = new AbortController()
      follow((next) => {
        if (stop.signal.aborted) return
        state = next
        changed()
      }, stop.signal)
      return () => stop.abort()
    },
  }
}
