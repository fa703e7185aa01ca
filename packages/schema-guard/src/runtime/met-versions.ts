import { messageOf, type Warning } from '@fieldmesh/core'
import type { Settings } from './host.ts'

type Entries = [collection: string, version: number][]

const SETTING = 'newer versions met'

/**
 * The newer schema versions that this device has met in documents from its peers. It refuses those documents, so it
 * must remember the versions to know after a restart that it still has to upgrade. No entry is ever removed: one stops
 * mattering once the app reaches its version, or a policy withdraws that version.
 */
export class MetVersions {
  readonly #settings: Settings
  readonly #warn: (warning: Warning) => void
  #entries: Entries = []

  constructor(settings: Settings, warn: (warning: Warning) => void) {
    this.#settings = settings
    this.#warn = warn
  }

  async load(): Promise<void> {
    this.#entries = (await this.#settings.read<Entries>(SETTING)) ?? []
  }

  of(collection: string): number[] {
    return this.#entries.filter(([name]) => name === collection).map(([, version]) => version)
  }

  /** The version counts at once, and is stored in the background. */
  add(collection: string, version: number): void {
    this.#entries.push([collection, version])
    this.#settings.write(SETTING, this.#entries).catch((error) => {
      const message = `The need to upgrade could not be stored, and will be found again after a restart: ${messageOf(error)}`
      this.#warn({ code: 'BACKGROUND_FAILED', message, collection, error })
    })
  }
}
