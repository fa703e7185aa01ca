import { type Environment, fromLatin1, toHex, toWriter, WRITER_BYTES, type Writer } from '@fieldmesh/core'
import { readSetting } from '../commit/scope.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import { encodeJson } from '../records/json.ts'
import { settingKey } from '../records/keys.ts'

const REMEMBERED = 32

interface Known {
  readonly deviceId: string
  readonly writers: readonly string[]
}

/** The writer that this store writes as, and the last few that it had, by which others can tell who wrote a field. */
export class Writers {
  current: Writer
  readonly #scope: StoreScope
  readonly #environment: Environment
  #known: Known = { deviceId: '', writers: [] }

  constructor(scope: StoreScope, environment: Environment, proven: Writer | undefined) {
    this.#scope = scope
    this.#environment = environment
    this.current = proven ?? this.#fresh()
  }

  /** In hexadecimal, the latest last. */
  get recent(): readonly string[] {
    return this.#known.writers
  }

  async load(deviceId: string): Promise<void> {
    const known = await readSetting<Known>(this.#scope, 'writers')
    this.#known = known?.deviceId === deviceId ? known : { deviceId, writers: [] }
    await this.#remember()
  }

  renew(): void {
    this.current = this.#fresh()
    void this.#remember()
  }

  /** A writer for one document, beside the current one. */
  another(): Writer {
    const writer = this.#fresh()
    void this.#remember(writer)
    return writer
  }

  #fresh(): Writer {
    return toWriter(this.#environment.randomBytes(WRITER_BYTES))
  }

  /** The current writer stays last, so that it is never the one to be forgotten. */
  async #remember(...others: Writer[]): Promise<void> {
    const added = [...others, this.current].map((writer) => toHex(fromLatin1(writer)))
    if (added.every((hex) => this.recent.includes(hex))) return
    const kept = this.recent.filter((hex) => !added.includes(hex))
    this.#known = { ...this.#known, writers: [...kept, ...added].slice(-REMEMBERED) }
    // The list only says who wrote a field, so a full disk must not stop the store from opening. A writer may be made
    // inside a transaction, where only `enqueue` can write.
    const bytes = encodeJson(this.#known)
    await this.#scope.enqueue(({ overlay }) => overlay.put(settingKey('writers'), bytes)).catch(() => {})
  }
}
