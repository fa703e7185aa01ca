import { type Document, type DocumentKey, firstWhere, type Order, type Place, placeOf, rankOf } from '@fieldmesh/core'
import type { Row } from '../query/select.ts'

export interface RankedRow extends Row {
  readonly rank: string
}

/** Rows kept beyond the limit, so that most removals need no read to fill the gap. */
const SPARE_ROWS = 32

/** The first matches of a query, kept up to date from changes alone. It holds every match up to its horizon. */
export class Window {
  readonly #order: Order
  readonly #size: number
  readonly #rows: RankedRow[] = []
  readonly #byKey = new Map<DocumentKey, RankedRow>()
  /** `undefined` once there are no matches beyond the rows. The empty rank is before everything. */
  #horizon: { readonly rank: string; readonly place?: Place } | undefined = { rank: '' }

  constructor(order: Order, limit: number | undefined) {
    this.#order = order
    this.#size = limit ?? Number.POSITIVE_INFINITY
  }

  /** What to read to be full again, if it is not. */
  get shortfall(): { from: Place | undefined; limit: number | undefined } | undefined {
    if (!this.#horizon || this.#rows.length >= this.#size) return undefined
    const limit = this.#size + SPARE_ROWS - this.#rows.length
    return { from: this.#horizon.place, limit: Number.isFinite(limit) ? limit : undefined }
  }

  visible(skip: number): RankedRow[] {
    return this.#rows.slice(skip, this.#size)
  }

  /** Adds what was read for a shortfall with this limit. */
  extend(rows: readonly Row[], limit: number | undefined): void {
    for (const row of rows) this.#insert(this.#ranked(row))
    this.#horizon = rows.length === limit ? this.#edge() : undefined
  }

  /** `document` is the match now, or `undefined` if it is none. Returns whether the rows changed. */
  apply(key: DocumentKey, document: Document | undefined): boolean {
    const old = this.#byKey.get(key)
    if (old) {
      this.#rows.splice(this.#positionOf(old), 1)
      this.#byKey.delete(key)
    }
    const row = document && this.#ranked({ key, document })
    if (!row || (this.#horizon && row.rank > this.#horizon.rank)) return old !== undefined
    this.#insert(row)
    if (this.#rows.length > this.#size + SPARE_ROWS) {
      this.#byKey.delete((this.#rows.pop() as RankedRow).key)
      this.#horizon = this.#edge()
    }
    return true
  }

  #edge(): { rank: string; place: Place } {
    const { rank, document, key } = this.#rows.at(-1) as RankedRow
    return { rank, place: placeOf(this.#order, document, key) }
  }

  #ranked({ key, document }: Row): RankedRow {
    return { key, document, rank: rankOf(this.#order, placeOf(this.#order, document, key)) }
  }

  #insert(row: RankedRow): void {
    this.#rows.splice(this.#positionOf(row), 0, row)
    this.#byKey.set(row.key, row)
  }

  #positionOf({ rank }: RankedRow): number {
    return firstWhere(this.#rows, (row) => row.rank >= rank)
  }
}
