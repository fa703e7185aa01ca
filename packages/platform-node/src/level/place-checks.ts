import type { Environment, FieldmeshError } from '@fieldmesh/core'
import { storageError } from '../machine/storage-error.ts'
import type { LevelHandle } from './level-handle.ts'

const CHECK_EVERY_MS = 400

/**
 * Decides when to check that a store's directory is still in place. Checking for every write would slow them by a
 * tenth, so that is done only where each write waits for the disk anyway.
 */
export class PlaceChecks {
  readonly #handle: LevelHandle
  readonly #environment: Pick<Environment, 'setTimer'>
  readonly #onLost: (error: FieldmeshError) => void
  /** Set while the last check is recent. */
  #cancelTimer: (() => void) | undefined

  /** `onLost` hears of a loss that no call is there to report: one that follows the last write. */
  constructor(
    handle: LevelHandle,
    environment: Pick<Environment, 'setTimer'>,
    onLost: (error: FieldmeshError) => void,
  ) {
    this.#handle = handle
    this.#environment = environment
    this.#onLost = onLost
  }

  beforeWrite(): void {
    if (!this.#handle.checkInPlace || (this.#cancelTimer && !this.#handle.fsync)) return
    this.now()
    const checkAgain = (): void => {
      this.#cancelTimer = undefined
      try {
        this.now()
      } catch (error) {
        this.#onLost(error as FieldmeshError)
      }
    }
    this.#cancelTimer ??= this.#environment.setTimer(CHECK_EVERY_MS, checkAgain, true)
  }

  afterWrite(): void {
    if (this.#handle.fsync) this.now()
  }

  now(): void {
    try {
      this.#handle.checkInPlace?.()
    } catch (error) {
      throw storageError(error, this.#handle.place)
    }
  }

  stop(): void {
    this.#cancelTimer?.()
  }
}
