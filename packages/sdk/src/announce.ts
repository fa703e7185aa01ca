import { isSystemCollection, messageOf } from '@fieldmesh/core'
import { type Change, conflictsOf, eventOf, type Store } from '@fieldmesh/store'
import type { Emitter } from './events.ts'

/** Turns a commit into events. Nothing is decoded for an event that nobody listens to. */
export function announce(changes: readonly Change[], store: Store, emitter: Emitter): void {
  for (const change of emitter.hasListeners('change') || emitter.hasListeners('conflict') ? changes : []) {
    const { collection } = change.after
    if (isSystemCollection(collection)) continue
    const view = store.queries.viewOf(collection)
    emitter.emit('change', () => eventOf(change, view))
    if (!emitter.hasListeners('conflict')) continue
    try {
      for (const conflict of conflictsOf(change, view, store.catalog.delivered(collection)))
        emitter.emit('conflict', () => structuredClone(conflict))
    } catch (error) {
      // The other changes of the commit must still be announced.
      const message = `A change in ${JSON.stringify(collection)} could not be checked for conflicts: ${messageOf(error)}`
      emitter.warn({ code: 'BACKGROUND_FAILED', message, collection, error })
    }
  }
}
