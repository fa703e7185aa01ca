import { type Document, type DocumentKey, type Order, type Place, placeOf, rankOf, SortedChunks } from '@fieldmesh/core'
import type { Row } from '../query/select.ts'

export interface RankedRow extends Row {
  readonly rank: string
  /** The object that the listener was last given for it. */
  shown: Document | undefined
}

/** Some neighbouring rows. The window gives the same stretch again for as long as they stay as they are. */
export type Stretch = readonly RankedRow[]

/** Rows kept beyond the limit, so that most removals need no read to fill the gap. */
const SPARE_ROWS = 32
/** A change costs a step for each row of its stretch, and a result costs one for each stretch. */
const ROWS_IN_STRETCH = 128

/** The first matches of a query, kept up to date from changes alone. It holds every match up to its horizon. */
export class Window {
  readonly #order: Order
  #size: number
  readonly #rows = new SortedChunks<RankedRow, RankedRow, Stretch>(
    compareRanks,
    (rows) => rows.slice(),
    ROWS_IN_STRETCH,
  )
  readonly #byKey = new Map<DocumentKey, RankedRow>()
  /** `undefined` once there are no matches beyond the rows. The empty rank is before everything. */
  #horizon: { readonly rank: string; readonly place?: Place } | undefined = { rank: '' }

  constructor(order: Order, limit: number | undefined) {
    this.#order = order
    this.#size = limit ?? Number.POSITIVE_INFINITY
  }

  /** What to read to be full again, if it is not. */
  get shortfall(): { from: Place | undefined; limit: number | undefined } | undefined {
    if (!this.#horizon || this.#rows.size >= this.#size) return undefined
    const limit = this.#size + SPARE_ROWS - this.#rows.size
    return { from: this.#horizon.place, limit: Number.isFinite(limit) ? limit : undefined }
  }

  /** The limit may only rise. */
  setLimit(limit: number | undefined): void {
    this.#size = limit ?? Number.POSITIVE_INFINITY
  }

  /** The rows from `skip` up to the limit. No stretch is empty. */
  visible(skip: number): Stretch[] {
    const visible: Stretch[] = []
    let start = 0
    for (const stretch of this.#rows.summaries()) {
      const { length } = stretch
      const [from, to] = [Math.max(0, skip - start), Math.min(length, this.#size - start)]
      if (from < to) visible.push(to - from === length ? stretch : stretch.slice(from, to))
      start += length
    }
    return visible
  }

  /** Adds what was read for a shortfall with this limit. */
  extend(rows: readonly Row[], limit: number | undefined): void {
    for (const row of rows) this.#insert(this.#ranked(row))
    this.#horizon = rows.length === limit ? this.#edge() : undefined
  }

  /** `document` is the match now, or `undefined` if it is none. Returns whether the rows changed. */
  apply(key: DocumentKey, document: Document | undefined): boolean {
    const old = this.#byKey.get(key)
    if (old) this.#remove(old)
    const row = document && this.#ranked({ key, document })
    if (!row || (this.#horizon && row.rank > this.#horizon.rank)) return old !== undefined
    this.#insert(row)
    if (this.#rows.size > this.#size + SPARE_ROWS) {
      this.#remove(this.#rows.last as RankedRow)
      this.#horizon = this.#edge()
    }
    return true
  }

  #edge(): { rank: string; place: Place } {
    const { rank, document, key } = this.#rows.last as RankedRow
    return { rank, place: placeOf(this.#order, document, key) }
  }

  #ranked({ key, document }: Row): RankedRow {
    return { key, document, rank: rankOf(this.#order, placeOf(this.#order, document, key)), shown: undefined }
  }

  #insert(row: RankedRow): void {
    this.#rows.add(row)
    this.#byKey.set(row.key, row)
  }

  #remove(row: RankedRow): void {
    this.#rows.delete(row)
    this.#byKey.delete(row.key)
  }
}

function compareRanks(a: RankedRow, b: RankedRow): number {
  return a.rank < b.rank ? -1 : a.rank === b.rank ? 0 : 1
}
