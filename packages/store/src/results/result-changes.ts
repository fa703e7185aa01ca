import type { Document, DocumentKey } from '@fieldmesh/core'
import type { ResultChanges } from '../api/options.ts'
import type { RankedRow } from './window.ts'

/** A row, and the object that the listener was given for it. */
export interface Shown {
  readonly row: RankedRow
  readonly document: Document
}

/** Both are in result order. A document that did not change is the same object in both. */
export function changesBetween(
  before: ReadonlyMap<DocumentKey, Shown>,
  now: ReadonlyMap<DocumentKey, Shown>,
): ResultChanges<Document> {
  const changes: ResultChanges<Document> = { added: [], changed: [], moved: [], removed: [] }
  const [was, is] = [standings(before, now), standings(now, before)]
  for (const [key, { document }] of before) if (!now.has(key)) changes.removed.push(document)
  for (const [key, { document }] of now) {
    const previous = before.get(key)
    if (!previous) changes.added.push(document)
    else if (previous.document !== document) changes.changed.push(document)
    if (was.get(key) !== is.get(key)) changes.moved.push(document)
  }
  return changes
}

/** Where each row whose sort values changed stands among the rows that are in both results. Only those can move. */
function standings(
  result: ReadonlyMap<DocumentKey, Shown>,
  other: ReadonlyMap<DocumentKey, Shown>,
): Map<DocumentKey, string> {
  const places = new Map<DocumentKey, string>()
  let still = 0
  for (const [key, { row }] of result) {
    const rank = other.get(key)?.row.rank
    if (rank === row.rank) still++
    else if (rank !== undefined) places.set(key, `${still} ${places.size}`)
  }
  return places
}
