import { type MovingSubscription, messageOf } from '@fieldmesh/core'
import type { Store } from '../store.ts'
import { type Sweepable, Sweeper } from './sweeper.ts'
import { type RetainOptions, Window } from './window.ts'

/** The wall clock can jump, so no timer can be set for the window's next move. A look that finds no change reads nothing. */
const LOOK_EVERY_MS = 1000
const RETRY_MS = 60_000

/** Subscribes to a moving window of a collection, and evicts what leaves it. Returns a function that ends both. */
export function retain(
  store: Sweepable & Pick<Store, 'attachments' | 'warn'>,
  collection: string,
  options: RetainOptions,
  subscribe: (filter: object) => MovingSubscription,
): () => void {
  const { environment, scope, catalog } = store
  const window = new Window(options, environment.now())
  const subscription = subscribe(window.filter)
  const sweeper = new Sweeper(store, collection, window, () => subscription.terms())
  const ended = new AbortController()
  let delivered = catalog.delivered(collection)
  let hasWarned = false

  /** Resolves with how long to wait before the next look. */
  const look = async (): Promise<number> => {
    try {
      if (window.moveTo(environment.now())) {
        sweeper.windowMoved()
        subscription.move(window.filter)
      }
      if (delivered !== catalog.delivered(collection)) sweeper.deliveriesChanged()
      delivered = catalog.delivered(collection)
      await sweeper.sweep(ended.signal)
      hasWarned = false
      return LOOK_EVERY_MS
    } catch (error) {
      const message = `Retention of ${JSON.stringify(collection)} will be tried again: ${messageOf(error)}`
      if (!ended.signal.aborted && !hasWarned) store.warn({ code: 'BACKGROUND_FAILED', message, collection, error })
      hasWarned = true
      return RETRY_MS
    }
  }
  const lookAfter = (delayMs: number): (() => void) => {
    const again = (nextMs: number): void => {
      if (!ended.signal.aborted) cancelLook = lookAfter(nextMs)
    }
    return environment.setTimer(delayMs, () => void look().then(again), true)
  }
  // The first look waits too, so that the app can make its other subscriptions first.
  let cancelLook = lookAfter(LOOK_EVERY_MS)

  const stopWatching = store.attachments.blobs.onUndelivered(() => sweeper.deliveriesChanged())
  const stop = (): void => {
    ended.abort()
    cancelLook()
    stopWatching()
    forgetStop()
  }
  const forgetStop = scope.beforeClose(stop)
  return () => {
    stop()
    subscription.end()
  }
}
