import {
  type DocumentState,
  fieldOf,
  type Id,
  isAdoptedText,
  isHistoryCell,
  isLive,
  versionOf,
  winners,
} from '@fieldmesh/core'
import { migrateCells } from '../migration/migrate-cells.ts'
import type { DefinedView } from './defined-view.ts'

/** A document, or some edits of one, that this app stores and passes on but does not read. */
export interface Held {
  id: Id
  /** The schema version of what is held. */
  version: number
  code: 'rejected' | 'invalid' | 'migration-failed'
  reason: string
  /** What is held, in the names of that version. A field that a held edit removes is there as `undefined`. */
  fields: Record<string, unknown>
  /** Whether the document would be deleted once this is released. */
  deleted: boolean
}

/** What the view holds of one document, or `undefined` if it reads all of it. */
export function heldIn(view: DefinedView, id: Id, state: DocumentState): Held | undefined {
  const { floor, chain } = view.schema
  const rejected = winners(state.cells).filter(
    (cell) => cell.version < floor && !isHistoryCell(cell) && !isAdoptedText(cell, state.cells, floor),
  )
  const fault = rejected.length > 0 ? undefined : view.read(id, state)?.fault
  if (rejected.length === 0 && !fault) return undefined

  const version = versionOf(fault ? state.cells : rejected)
  const shape = chain.shapeAt(version)
  const named = shape.layout.named(migrateCells(state.cells, shape).cells)
  const { _id, schema_version, ...all } = shape.layout.read(id, named, version)
  if (fault) return { id, version, code: fault.code, reason: `${fault.reason}.`, fields: all, deleted: false }

  const names = shape.layout.named(rejected).flatMap(({ path }) => path[0] ?? [])
  const reason = `It was written at schema version ${version}, and this app rejects anything older than ${floor}.`
  const fields = Object.fromEntries(names.map((name) => [name, fieldOf(all, name)]))
  return { id, version, code: 'rejected', reason, fields, deleted: !isLive(state.cells) }
}

/** A write has put a document, or an edit of one, in the quarantine, or has changed why it is there. */
export interface HeldEvent extends Pick<Held, 'id' | 'code' | 'reason'> {
  collection: string
}

/** `undefined` unless the change from `before` to `after` is such a write. */
export function newlyHeld(
  view: DefinedView,
  id: Id,
  before: DocumentState,
  after: DocumentState,
): Omit<HeldEvent, 'collection'> | undefined {
  const held = heldIn(view, id, after)
  const earlier = held && heldIn(view, id, before)
  if (!held || (earlier?.code === held.code && earlier.reason === held.reason)) return undefined
  return { id, code: held.code, reason: held.reason }
}
