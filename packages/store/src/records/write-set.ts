import {
  contains,
  type Entry,
  firstWhere,
  type KeyRange,
  type ScanOptions,
  type Source,
  type Writes,
} from '@fieldmesh/core'

/** One write of a key. The earlier ones are kept behind it, so that a snapshot needs no copy of anything. */
interface Version {
  readonly value: Uint8Array | null
  /** How many writes the set had taken before this one. */
  readonly number: number
  readonly earlier: Version | undefined
}

/** How many new keys a scan will look through before it is cheaper to sort them in. */
const UNSORTED_KEYS = 64
const BATCH_ENTRIES = 1000
const BATCH_BYTES = 256 * 1024

/** Writes that are kept in memory, to be read on top of a source that does not have them yet. */
export class WriteSet {
  readonly #latest = new Map<string, Version>()
  #taken = 0
  /** Most sets are never scanned, so their keys are put in order only once they are. */
  #order: { sorted: readonly string[]; unsorted: string[] } | undefined

  /** The latest write of each key. */
  get writes(): Writes {
    const writes: [string, Uint8Array | null][] = []
    this.#latest.forEach(({ value }, key) => void writes.push([key, value]))
    return writes
  }

  get isEmpty(): boolean {
    return this.#latest.size === 0
  }

  /** `null` deletes. */
  put(key: string, value: Uint8Array | null): void {
    const earlier = this.#latest.get(key)
    if (!earlier) this.#order?.unsorted.push(key)
    this.#latest.set(key, { value, number: this.#taken++, earlier })
  }

  /** Takes back the latest write of the key. */
  undo(key: string): void {
    const earlier = this.#latest.get(key)?.earlier
    if (earlier) this.#latest.set(key, earlier)
    else if (this.#latest.delete(key)) this.#order = undefined
  }

  /** `null` if the key is deleted here, and `undefined` if it has not been written. */
  get(key: string): Uint8Array | null | undefined {
    return this.#latest.get(key)?.value
  }

  /** The source with the writes that the set has now, and without any that it takes later. */
  over(beneath: Source): Source {
    const taken = this.#taken
    return {
      get: (key) => {
        const value = this.#valueAt(key, taken)
        return value === undefined ? beneath.get(key) : (value ?? undefined)
      },
      scan: (range, options = {}) => {
        const keys = this.#keysIn(range)
        const batches = beneath.scan(range, options)
        return keys.length === 0
          ? batches
          : this.#merge(options.reverse ? keys.reverse() : keys, taken, batches, options)
      },
    }
  }

  #valueAt(key: string, taken: number): Uint8Array | null | undefined {
    let version = this.#latest.get(key)
    while (version && version.number >= taken) version = version.earlier
    return version?.value
  }

  /** It does no more work than the batches that are asked for need, since many scans want only their first. */
  async *#merge(
    keys: readonly string[],
    taken: number,
    batches: AsyncIterable<Entry[]>,
    { reverse, expected = BATCH_ENTRIES }: ScanOptions,
  ): AsyncGenerator<Entry[]> {
    let next = 0
    let most = Math.max(1, Math.min(expected, BATCH_ENTRIES))
    for await (const entries of withEnd(batches)) {
      let merged: Entry[] = []
      let addedBytes = 0
      for (let at = 0; entries ? at < entries.length : next < keys.length; ) {
        const [entry, key] = [entries?.[at], keys[next]]
        if (key === undefined || (entry && (reverse ? entry[0] > key : entry[0] < key))) {
          merged.push(entry as Entry)
          at++
          continue
        }
        next++
        const value = this.#valueAt(key, taken)
        if (value !== undefined && key === entry?.[0]) at++
        if (!value) continue
        addedBytes += value.length
        if (merged.push([key, value]) < most && addedBytes < BATCH_BYTES) continue
        yield merged
        merged = []
        addedBytes = 0
        most = Math.min(2 * most, BATCH_ENTRIES)
      }
      if (merged.length > 0) yield merged
    }
  }

  #keysIn(range: KeyRange): string[] {
    this.#order ??= { sorted: [], unsorted: [...this.#latest.keys()] }
    if (this.#order.unsorted.length > UNSORTED_KEYS)
      this.#order = { sorted: withKeys(this.#order.sorted, this.#order.unsorted), unsorted: [] }
    const { sorted, unsorted } = this.#order
    return withKeys(
      sorted.slice(placeIn(sorted, range.start), placeIn(sorted, range.end)),
      unsorted.filter((key) => contains(range, key)),
    )
  }
}

function placeIn(sorted: readonly string[], bound: string): number {
  return firstWhere(sorted, (key) => key >= bound)
}

/** Sorts `added` in. It compares only those, since an index build adds a few keys to very many at each of its steps. */
function withKeys(sorted: readonly string[], added: string[]): string[] {
  const all: string[] = []
  let at = 0
  for (const key of added.sort()) {
    for (const end = placeIn(sorted, key); at < end; at++) all.push(sorted[at] as string)
    all.push(key)
  }
  return all.concat(sorted.slice(at))
}

/** Each batch, and then `undefined`. */
async function* withEnd(batches: AsyncIterable<Entry[]>): AsyncGenerator<Entry[] | undefined> {
  yield* batches
  yield undefined
}
