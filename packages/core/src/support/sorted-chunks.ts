import { firstWhere } from './search.ts'

interface Chunk<Item, Summary> {
  readonly items: Item[]
  summary: Summary | undefined
}

/**
 * A sorted list that is cut into chunks, so that a change moves only the items of one. Each chunk has a summary, such as
 * its items as bytes, which is made again only after that chunk has changed. No two items may compare as equal.
 */
export class SortedChunks<Key, Item extends Key, Summary extends object> {
  readonly #compare: (a: Key, b: Key) => number
  readonly #summarise: (items: readonly Item[]) => Summary
  readonly #chunkSize: number
  /** None is empty. */
  readonly #chunks: Chunk<Item, Summary>[] = []
  #size = 0

  /** `summarise` must not keep the array that it is given. */
  constructor(compare: (a: Key, b: Key) => number, summarise: (items: readonly Item[]) => Summary, chunkSize: number) {
    this.#compare = compare
    this.#summarise = summarise
    this.#chunkSize = chunkSize
  }

  get size(): number {
    return this.#size
  }

  get last(): Item | undefined {
    return this.#chunks.at(-1)?.items.at(-1)
  }

  /** The last item that does not come after the key. */
  atOrBefore(key: Key): Item | undefined {
    const items = this.#chunks[this.#chunkOf(key)]?.items ?? []
    return items[this.#placeAfter(items, key) - 1]
  }

  add(item: Item): void {
    const { last } = this
    const isLast = last === undefined || this.#compare(last, item) < 0
    const at = isLast ? this.#chunks.length - 1 : this.#chunkOf(item)
    const chunk = this.#chunks[at]
    this.#size++
    // Items that come in order leave full chunks behind them.
    if (!chunk || (isLast && chunk.items.length === this.#chunkSize)) {
      this.#chunks.push({ items: [item], summary: undefined })
      return
    }
    if (isLast) chunk.items.push(item)
    else chunk.items.splice(this.#placeAfter(chunk.items, item), 0, item)
    chunk.summary = undefined
    if (chunk.items.length > this.#chunkSize)
      this.#chunks.splice(at + 1, 0, { items: chunk.items.splice(this.#chunkSize >> 1), summary: undefined })
  }

  /** The list must have an item with this key. */
  delete(key: Key): void {
    const at = this.#chunkOf(key)
    const chunk = this.#chunks[at] as Chunk<Item, Summary>
    chunk.items.splice(this.#placeAfter(chunk.items, key) - 1, 1)
    chunk.summary = undefined
    this.#size--
    if (chunk.items.length === 0) this.#chunks.splice(at, 1)
  }

  /** Says that the item with this key has changed in a way that its chunk's summary shows. */
  touch(key: Key): void {
    const chunk = this.#chunks[this.#chunkOf(key)]
    if (chunk) chunk.summary = undefined
  }

  /** In order. A chunk that has not changed gives the same object as before. */
  summaries(): Summary[] {
    return this.#chunks.map((chunk) => {
      chunk.summary ??= this.#summarise(chunk.items)
      return chunk.summary
    })
  }

  #chunkOf(key: Key): number {
    return Math.max(0, firstWhere(this.#chunks, ({ items }) => this.#compare(items[0] as Item, key) > 0) - 1)
  }

  #placeAfter(items: readonly Item[], key: Key): number {
    return firstWhere(items, (item) => this.#compare(item, key) > 0)
  }
}
