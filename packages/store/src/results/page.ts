import { type Document, type Place, placeOf, rankOf } from '@fieldmesh/core'
import type { Page } from '../api/options.ts'
import { type Reader, Select } from '../query/select.ts'
import type { Cursors } from './cursor.ts'
import { present, type Query } from './queries.ts'

const DEFAULT_PAGE_SIZE = 50

export interface PageRequest {
  readonly query: Query
  readonly cursors: Cursors
  readonly after?: string | null | undefined
  readonly before?: string | null | undefined
  readonly maxBytes?: number | undefined
}

/** A row that is skipped keeps only its place. */
interface Placed {
  readonly place: Place
  readonly document?: Document
}

/** Reads away from its cursor, one row further than the page, and then looks the other way for one more. */
export async function readPage(
  reader: Reader,
  { query, cursors, maxBytes, ...given }: PageRequest,
): Promise<Page<Document>> {
  const { order, skip } = query
  let limit = query.limit ?? skip + DEFAULT_PAGE_SIZE
  const [after, before] = [given.after, given.before].map((cursor) =>
    typeof cursor === 'string' ? cursors.decode(cursor) : undefined,
  )
  const backwards = typeof given.before === 'string' && typeof given.after !== 'string'
  const select = (towardsStart: boolean, from: Place | undefined, count: number): Select =>
    new Select(reader, { ...query, order: { ...order, backwards: towardsStart }, from, limit: count })

  const from = after ?? before
  const ahead = select(backwards, from, limit + 1)
  const found: Placed[] = []
  let bytes = 0
  for await (const batch of maxBytes === undefined ? [await ahead.all()] : ahead.batches()) {
    for (const { key, document, size } of batch) {
      const isSkipped = found.length < skip
      bytes += isSkipped ? 0 : size
      if (maxBytes !== undefined && bytes > maxBytes) limit = Math.min(limit, Math.max(found.length, skip + 1))
      found.push({ place: placeOf(order, document, key), ...(!isSkipped && { document }) })
    }
    if (found.length > limit) break
  }
  const end = after && before ? rankOf(order, before) : undefined
  const within = end === undefined ? found : found.filter((row) => rankOf(order, row.place) < end)
  const rows = within.slice(skip, limit)
  const moreAhead = found.length > Math.min(within.length, limit)
  const skipped = skip > 0 && within.length > 0
  const moreBehind = skipped || (from !== undefined && (await select(!backwards, found[0]?.place, 1).all()).length > 0)

  // An empty page keeps the cursor that led to it, so that asking again repeats nothing, and leads back from the edge.
  const ends = rows[0] ? [rows[0].place, rows.at(-1)?.place] : from && [undefined, from]
  if (backwards) for (const list of [rows, ends]) list?.reverse()
  const [startCursor, endCursor] = ends?.map((at) => cursors.encode(at)) ?? []
  const [hasNextPage, hasPreviousPage] = backwards ? [moreBehind, moreAhead] : [moreAhead, moreBehind]
  const documents = rows.map(({ document }) => document as Document)
  return {
    docs: await present(reader, query, documents),
    pageInfo: { hasNextPage, hasPreviousPage, startCursor, endCursor },
  }
}
