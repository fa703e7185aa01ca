import { checkArgument, FieldmeshError, FUNCTION, messageOf, type Warning } from '@fieldmesh/core'
import type { PeerStatus } from '@fieldmesh/replication'
import type { HeldEvent, UpgradeNotice } from '@fieldmesh/schema-guard'
import type { ChangeEvent, ConflictEvent } from '@fieldmesh/store'

/** What each event gives its listeners. */
export interface Events {
  /** After a write, local or remote, is stored. Once for each document whose reading it changed. */
  change: ChangeEvent
  /** A write made here lost to another device's before it was sent. The app may want to offer it back. */
  conflict: ConflictEvent
  /** A write has put a document, or an edit of one, in the quarantine. */
  held: HeldEvent
  /** A peer was admitted, or its link closed. */
  peer: PeerStatus
  warning: Warning
  /** Another device runs a newer version, or this one is deprecated. Sync goes on. */
  'upgrade-available': UpgradeNotice
  /** This device has stopped taking documents, or under `newer: 'pause'` those of one collection. It still offers its own. */
  'upgrade-required': UpgradeNotice
}

type Listeners = { [Name in keyof Events]: Set<(event: Events[Name]) => unknown> }

/** A listener that throws or rejects harms neither the database nor the other listeners. */
export class Emitter {
  readonly #listeners: Listeners = {
    change: new Set(),
    conflict: new Set(),
    held: new Set(),
    peer: new Set(),
    warning: new Set(),
    'upgrade-available': new Set(),
    'upgrade-required': new Set(),
  }
  readonly #reportUnheard: (warning: Warning) => void

  /** `reportUnheard` is given the failures that no listener can be told of. */
  constructor(reportUnheard: (warning: Warning) => void) {
    this.#reportUnheard = reportUnheard
  }

  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => unknown): () => void {
    if (!Object.hasOwn(this.#listeners, name)) {
      const known = Object.keys(this.#listeners).join(', ')
      throw new FieldmeshError('INVALID_OPTION', `There is no event "${String(name)}". The events are: ${known}.`)
    }
    checkArgument('on', 'listener', listener, FUNCTION)
    // Wrapped, so that a function added twice is called twice and can be stopped twice.
    const entry = (event: Events[Name]): unknown => listener(event)
    this.#listeners[name].add(entry)
    return () => void this.#listeners[name].delete(entry)
  }

  hasListeners(name: keyof Events): boolean {
    return this.#listeners[name].size > 0
  }

  /** Makes the event afresh for each listener, so each has its own copy. `undefined` means there is none. */
  emit<Name extends keyof Events>(name: Name, makeEvent: () => Events[Name] | undefined): void {
    const listeners: Listeners[Name] = this.#listeners[name]
    for (const listener of [...listeners]) {
      if (!listeners.has(listener)) continue
      try {
        const event = makeEvent()
        if (!event) return
        const result = listener(event)
        if (result instanceof Promise) result.catch((error) => this.#failed(name, error))
      } catch (error) {
        this.#failed(name, error)
      }
    }
  }

  warn(warning: Warning): void {
    // A failure with no call to reject must not vanish just because nothing listens for warnings.
    if ((warning.code === 'LISTENER_FAILED' || warning.code === 'BACKGROUND_FAILED') && !this.hasListeners('warning'))
      this.#reportUnheard(warning)
    this.emit('warning', () => ({ ...warning }))
  }

  #failed(name: keyof Events, error: unknown): void {
    const message = `A "${name}" listener threw: ${messageOf(error)}`
    if (name === 'warning') this.#reportUnheard({ code: 'LISTENER_FAILED', message, error })
    else this.warn({ code: 'LISTENER_FAILED', message, error })
  }
}
