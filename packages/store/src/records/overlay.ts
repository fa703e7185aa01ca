import {
  contains,
  type Entry,
  firstWhere,
  type KeyRange,
  type ScanOptions,
  type Snapshot,
  type Source,
  type Writes,
} from '@fieldmesh/core'

type Staged = Uint8Array | null
type Earlier = Map<string, Staged | undefined>

/** How many new keys a scan will look through before it is cheaper to sort them in. */
const UNSORTED_KEYS = 256

/** Writes that are not stored yet, readable on top of those that are. */
export class Overlay implements Source {
  readonly #beneath: Source
  readonly #staged = new Map<string, Staged>()
  readonly #undo: (readonly [key: string, before: Staged | undefined])[] = []
  /** For each open snapshot, what was staged under the keys that have been put since. */
  readonly #snapshots = new Set<Earlier>()
  readonly #parsed = new Map<string, unknown>()
  #sortedKeys: string[] = []
  #unsortedKeys: string[] = []
  #bytes = 0

  constructor(beneath: Source) {
    this.#beneath = beneath
  }

  get writes(): Writes {
    return this.#staged
  }

  get isEmpty(): boolean {
    return this.#staged.size === 0
  }

  /** All that was ever staged, as a measure of the memory held. */
  get bytes(): number {
    return this.#bytes
  }

  /** `null` deletes. */
  put(key: string, value: Staged): void {
    const before = this.#staged.get(key)
    if (before === undefined) this.#unsortedKeys.push(key)
    this.#undo.push([key, before])
    for (const earlier of this.#snapshots) if (!earlier.has(key)) earlier.set(key, before)
    this.#staged.set(key, value)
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
    const length = this.#undo.length
    return () => {
      if (this.#undo.length === length) return
      for (const [key, before] of this.#undo.splice(length).reverse()) {
        if (before === undefined) this.#staged.delete(key)
        else this.#staged.set(key, before)
      }
      this.#parsed.clear()
      this.#sortedKeys = []
      this.#unsortedKeys = [...this.#staged.keys()]
    }
  }

  /** Whether anything is staged under this key. */
  has(key: string): boolean {
    return this.#staged.has(key)
  }

  get(key: string, earlier?: Earlier): Uint8Array | undefined {
    const staged = this.#stagedAt(key, earlier)
    return staged === undefined ? this.#beneath.get(key) : (staged ?? undefined)
  }

  /** What lies beneath cannot change while a batch is being made, so only the staged writes need keeping. */
  snapshot(): Snapshot {
    const earlier: Earlier = new Map()
    this.#snapshots.add(earlier)
    return {
      get: (key) => this.get(key, earlier),
      scan: (range, options) => this.scan(range, options, earlier),
      close: async () => void this.#snapshots.delete(earlier),
    }
  }

  /** Sees what was staged when it began. */
  async *scan(range: KeyRange, options: ScanOptions = {}, earlier?: Earlier): AsyncGenerator<Entry[]> {
    const staged = this.#keysIn(range)
      .map((key) => [key, this.#stagedAt(key, earlier)] as const)
      .filter((entry): entry is readonly [string, Staged] => entry[1] !== undefined)
    if (options.reverse) staged.reverse()
    const precedes = (a: string, b: string): boolean => (options.reverse ? a > b : a < b)
    let next = 0
    for await (const entries of this.#beneath.scan(range, options)) {
      const merged: (readonly [string, Staged])[] = []
      for (const entry of entries) {
        let replaced = false
        for (let first = staged[next]; first && !precedes(entry[0], first[0]); first = staged[++next]) {
          merged.push(first)
          replaced = first[0] === entry[0]
        }
        if (!replaced) merged.push(entry)
      }
      yield* present(merged)
    }
    yield* present(staged.slice(next))
  }

  #stagedAt(key: string, earlier: Earlier | undefined): Staged | undefined {
    return (earlier?.has(key) ? earlier : this.#staged).get(key)
  }

  #keysIn(range: KeyRange): string[] {
    if (this.#unsortedKeys.length > UNSORTED_KEYS) {
      this.#sortedKeys = this.#sortedKeys.concat(this.#unsortedKeys).sort()
      this.#unsortedKeys = []
    }
    const from = (bound: string): number => firstWhere(this.#sortedKeys, (key) => key >= bound)
    return this.#sortedKeys
      .slice(from(range.start), from(range.end))
      .concat(this.#unsortedKeys.filter((key) => contains(range, key)))
      .sort()
  }
}

function* present(entries: readonly (readonly [string, Staged])[]): Generator<Entry[]> {
  const kept = entries.filter((entry): entry is Entry => entry[1] !== null)
  for (let at = 0; at < kept.length; at += 1000) yield kept.slice(at, at + 1000)
}
