import { isSystemCollection, messageOf } from '@fieldmesh/core'
import { newlyHeld, type ViewRegistry } from '@fieldmesh/schema-guard'
import { type Change, conflictsOf, eventOf, type Store } from '@fieldmesh/store'
import type { Emitter } from './events.ts'

const EVENTS = ['change', 'held', 'conflict'] as const

/** Turns a commit into events. Nothing is decoded for an event that nobody listens to. */
export function announce(
  changes: readonly Change[],
  catalog: Store['catalog'],
  views: ViewRegistry,
  emitter: Emitter,
): void {
  for (const change of EVENTS.some((name) => emitter.hasListeners(name)) ? changes : []) {
    const { before, after } = change
    const { collection } = after
    if (isSystemCollection(collection)) continue
    const view = views.of(collection)
    emitter.emit('change', () => eventOf(change, view))
    emitter.emit('held', () => {
      const defined = views.defined.get(collection)
      const held = defined && newlyHeld(defined, after.id, before.state, after.state)
      return held && { collection, ...held }
    })
    if (!emitter.hasListeners('conflict')) continue
    try {
      for (const conflict of conflictsOf(change, view, catalog.delivered(collection)))
        emitter.emit('conflict', () => structuredClone(conflict))
    } catch (error) {
      // The other changes of the commit must still be announced.
      const message = `A change in ${JSON.stringify(collection)} could not be checked for conflicts: ${messageOf(error)}`
      emitter.warn({ code: 'BACKGROUND_FAILED', message, collection, error })
    }
  }
}
