import type { Environment, FieldmeshError } from '@fieldmesh/core'
import { storageError } from '../machine/storage-error.ts'

const CHECK_EVERY_MS = 400

export interface CheckedPlace {
  /** Names it in messages. */
  readonly place: string
  /** Whether each write waits for the disk. */
  readonly fsync: boolean
  /** Throws if what is written can no longer be found at the place. */
  checkInPlace(): void
}

/**
 * Decides when to check that a store's directory is still in place. Checking for every write would slow them
 * markedly, so that is done only where each write waits for the disk anyway.
 */
export class PlaceChecks {
  readonly #checked: CheckedPlace
  readonly #environment: Pick<Environment, 'setTimer'>
  readonly #onLost: (error: FieldmeshError) => void
  /** Set while the last check is recent. */
  #cancelTimer: (() => void) | undefined

  /** `onLost` hears of a loss that no call is there to report: one that follows the last write. */
  constructor(
    checked: CheckedPlace,
    environment: Pick<Environment, 'setTimer'>,
    onLost: (error: FieldmeshError) => void,
  ) {
    this.#checked = checked
    this.#environment = environment
    this.#onLost = onLost
  }

  beforeWrite(): void {
    if (this.#cancelTimer && !this.#checked.fsync) return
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
    if (this.#checked.fsync) this.now()
  }

  now(): void {
    try {
      this.#checked.checkInPlace()
    } catch (error) {
      throw storageError(error, this.#checked.place)
    }
  }

  stop(): void {
    this.#cancelTimer?.()
  }
}
