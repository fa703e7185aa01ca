import type { Entry, KeyRange, ScanOptions, Snapshot, Source, Writes } from '@fieldmesh/core'
import { WriteSet } from './write-set.ts'

/** What has been made of the values of some keys. */
export type Parsed = Map<string, unknown>

/** There are a few for each collection that is written. */
const MOST_PARSED = 1000

/** The writes of one batch, which are not stored yet, readable on top of those that are. */
export class Overlay implements Source {
  readonly #beneath: Source
  readonly #staged = new WriteSet()
  /** In the order in which they were put, so that they can be taken back. */
  readonly #keys: string[] = []
  readonly #parsed: Parsed
  #bytes = 0

  /** `parsed` must be true of what lies beneath. */
  constructor(beneath: Source, parsed: Parsed = new Map()) {
    this.#beneath = beneath
    this.#parsed = parsed
  }

  get writes(): Writes {
    return this.#staged.writes
  }

  /** Once the writes are stored, it can serve the next overlay. */
  get allParsed(): Parsed {
    return this.#parsed.size > MOST_PARSED ? new Map() : this.#parsed
  }

  get isEmpty(): boolean {
    return this.#staged.isEmpty
  }

  /** All that was ever staged, as a measure of the memory held. */
  get bytes(): number {
    return this.#bytes
  }

  /** `null` deletes. */
  put(key: string, value: Uint8Array | null): void {
    this.#staged.put(key, value)
    this.#keys.push(key)
    this.#parsed.delete(key)
    this.#bytes += key.length + (value?.length ?? 0)
  }

  async deleteRange(range: KeyRange): Promise<void> {
    for await (const entries of this.scan(range)) for (const [key] of entries) this.put(key, null)
  }

  /** For a value that every write consults: `parse` runs again only once the key has changed. */
  parsed<T>(key: string, parse: (source: Source) => T): T {
    if (!this.#parsed.has(key)) this.#parsed.set(key, parse(this))
    return this.#parsed.get(key) as T
  }

  /** Returns a function that takes back everything put after this call. */
  savepoint(): () => void {
    const { length } = this.#keys
    return () => {
      for (const key of this.#keys.splice(length)) {
        this.#staged.undo(key)
        this.#parsed.delete(key)
      }
    }
  }

  /** Whether anything is staged under this key. */
  has(key: string): boolean {
    return this.#staged.get(key) !== undefined
  }

  get(key: string): Uint8Array | undefined {
    const staged = this.#staged.get(key)
    return staged === undefined ? this.#beneath.get(key) : (staged ?? undefined)
  }

  /** What lies beneath cannot change while a batch is being made, so that needs no snapshot of its own. */
  snapshot(): Snapshot {
    return { ...this.#staged.over(this.#beneath), close: async () => {} }
  }

  /** Sees what was staged when it began. */
  async *scan(range: KeyRange, options?: ScanOptions): AsyncGenerator<Entry[]> {
    yield* this.#staged.over(this.#beneath).scan(range, options)
  }
}
