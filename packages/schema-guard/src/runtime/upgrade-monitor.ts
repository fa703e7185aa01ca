import { type Environment, equalValues } from '@fieldmesh/core'
import {
  type CollectionVersions,
  type SchemaStatus,
  type Stops,
  statusOf,
  stopsOf,
  type UpgradeNotice,
} from '../upgrade/status.ts'

type Timers = Pick<Environment, 'now' | 'setTimer' | 'nextTurn'>

/** The wall clock can jump, so the monitor checks for a sunset this often instead of setting one long timer. */
const SUNSET_CHECK_MS = 60_000

/**
 * Follows the device's upgrade status. It notifies the app once of each change, and it says which documents the device
 * takes from peers. While it must upgrade it takes none, unless each collection at fault only pauses.
 */
export class UpgradeMonitor {
  readonly #collections: () => readonly CollectionVersions[]
  readonly #notify: (notice: UpgradeNotice) => void
  readonly #timers: Timers
  readonly #closing: AbortSignal
  readonly #intakeListeners: (() => void)[] = []
  /**
   * - `idle`: the store is still opening, so nothing is evaluated.
   * - `silent`: the status is followed, but notices wait, because the app has had no chance to add a listener.
   * - `notifying`: the app is told of each change.
   */
  #phase: 'idle' | 'silent' | 'notifying' = 'idle'
  #lastNotified: SchemaStatus = { state: 'current' }
  #notifiedStops: Stops = { all: undefined, paused: [] }
  #takesDocuments = true
  #paused: string[] = []
  #cancelSunsetCheck: (() => void) | undefined

  /** `collections` gives the facts that the status rests on, as they are at that moment. */
  constructor(
    collections: () => readonly CollectionVersions[],
    notify: (notice: UpgradeNotice) => void,
    timers: Timers,
    closing: AbortSignal,
  ) {
    this.#collections = collections
    this.#notify = notify
    this.#timers = timers
    this.#closing = closing
  }

  /** Calls the listener whenever `takesDocuments` or `pausedCollections` changes its answer. */
  onIntakeChange(listener: () => void): void {
    this.#intakeListeners.push(listener)
  }

  /**
   * Call it as `open()` is about to resolve. The app is notified of the first status one turn of the event loop later.
   */
  start(): void {
    this.#phase = 'silent'
    void this.#timers.nextTurn().then(() => this.refreshAndNotify())
    this.#closing.addEventListener('abort', () => this.#cancelSunsetCheck?.())
    this.refresh()
  }

  status(): SchemaStatus {
    this.refresh()
    return statusOf(this.#collections(), this.#timers.now())
  }

  takesDocuments(): boolean {
    // A sunset may have passed since the last check.
    if (this.#cancelSunsetCheck) this.refresh()
    return this.#takesDocuments
  }

  /** The collections of which the device takes no documents, even if it takes others. */
  pausedCollections(): readonly string[] {
    if (this.#cancelSunsetCheck) this.refresh()
    return this.#paused
  }

  /** Call it when any fact that the status rests on has changed. It does nothing once the store is closing. */
  refresh(): void {
    if (this.#phase === 'idle' || this.#closing.aborted) return
    const collections = this.#collections()
    const nowMs = this.#timers.now()
    const stops = stopsOf(collections, nowMs)
    const paused = stops.paused.map(({ collection }) => collection)
    this.#scheduleSunsetCheck(collections)
    if (this.#takesDocuments !== !stops.all || !equalValues(paused, this.#paused)) {
      this.#takesDocuments = !stops.all
      this.#paused = paused
      for (const listener of this.#intakeListeners) listener()
    }
    if (this.#phase === 'notifying') this.#notifyIfNew(statusOf(collections, nowMs), stops)
  }

  /** As `refresh`, for a caller that knows that the app has had its chance to add a listener. */
  refreshAndNotify(): void {
    if (this.#phase === 'silent') this.#phase = 'notifying'
    this.refresh()
  }

  /** The app hears once that the whole device has stopped, and once of each collection that pauses. */
  #notifyIfNew(status: SchemaStatus, stops: Stops): void {
    const [last, lastStops] = [this.#lastNotified, this.#notifiedStops]
    this.#lastNotified = status
    this.#notifiedStops = stops
    if (stops.all && !lastStops.all) this.#notify(stops.all)
    for (const notice of stops.paused)
      if (!lastStops.paused.some(({ collection }) => collection === notice.collection)) this.#notify(notice)
    if (status.state !== 'upgrade-available') return
    if (status.state !== last.state || detailsOf(status) !== detailsOf(last)) this.#notify(status)
  }

  #scheduleSunsetCheck(collections: readonly CollectionVersions[]): void {
    const nowMs = this.#timers.now()
    const waits = collections.map(({ policy }) => (policy.sunset?.getTime() ?? 0) - nowMs).filter((ms) => ms > 0)
    this.#cancelSunsetCheck?.()
    this.#cancelSunsetCheck =
      waits.length > 0
        ? this.#timers.setTimer(Math.min(SUNSET_CHECK_MS, ...waits), () => this.refresh(), true)
        : undefined
  }
}

function detailsOf({ collection, need, message, sunset }: SchemaStatus): string {
  return JSON.stringify([collection, need, message, sunset])
}
