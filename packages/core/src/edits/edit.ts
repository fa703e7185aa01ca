import { type Cell, cellsAt, type DocumentState } from '../cells/cell.ts'
import { Draft } from '../cells/draft.ts'
import { extremesAt, type Ranks, ranksIn } from '../cells/extremes.ts'
import type { FieldRules } from '../cells/field-rules.ts'
import { Lists } from '../cells/lists.ts'
import { readDocument } from '../cells/read-document.ts'
import { withoutPaths } from '../cells/remnants.ts'
import { type Stamp, ZERO_STAMP } from '../cells/stamp.ts'
import { isTextMarker } from '../cells/text-cells.ts'
import { FieldmeshError } from '../errors.ts'
import { MAX_GENERATION } from '../limits.ts'
import type { Bounded } from '../ports/environment.ts'
import type { Document } from '../values/document.ts'
import { isReservedField } from '../values/document.ts'
import { newListsIn } from '../values/list.ts'
import type { Path } from '../values/path.ts'
import { matchesPattern } from '../values/path.ts'
import type { Fields, Value } from '../values/value.ts'
import { editsOfUpdate, editsOfUpsert, type FieldEdit } from './field-edits.ts'
import type { Operation } from './update.ts'

/** One write to one document. */
export type Edit =
  | { readonly type: 'insert'; readonly fields: Fields; readonly version?: number; readonly initial?: boolean }
  | {
      readonly type: 'upsert'
      readonly fields: Fields
      readonly version?: number
      readonly clear?: readonly string[]
      /** The remnants that its author does not see. An object that it writes in the place of one replaces that whole. */
      readonly hidden?: readonly Path[] | undefined
    }
  | {
      readonly type: 'update'
      readonly operations: readonly Operation[]
      /** How the document reads before the write. */
      readonly document: Document
      /** Puts a time limit on the operations' patterns. */
      readonly bounded?: Bounded | undefined
    }
  | { readonly type: 'text'; readonly path: Path; readonly update: Uint8Array }
  | { readonly type: 'delete'; readonly note: Value }
  | { readonly type: 'touch' }

/** The schema version that the edit's names are in, if it says. */
export function versionOfEdit(edit: Edit): number | undefined {
  return 'version' in edit ? edit.version : undefined
}

/**
 * Tells the plain arrays that must become lists before the edit is made: those that `isDeclared` names, and those that the
 * edit writes a `list()` over. Two devices that do that while apart then share the items that the array had.
 */
export function listsOfEdit(edit: Edit, isDeclared?: FieldRules['isList']): FieldRules['isList'] {
  const written = edit.type === 'upsert' ? newListsIn(edit.fields, []) : []
  if (edit.type === 'update')
    for (const { newLists = [] } of edit.operations) for (const path of newLists) written.push(path)
  if (written.length === 0) return isDeclared
  return (path) => isDeclared?.(path) || written.some((pattern) => matchesPattern(path, pattern))
}

/**
 * The cells that make this write on top of those that its author has seen, which must have been through `withLists`.
 * There are none if it changes no field.
 */
export function cellsOfEdit(
  seen: readonly Cell[],
  edit: Edit,
  stamp: Stamp,
  version: number,
  rules: FieldRules = {},
): Cell[] {
  const lists = new Lists(seen)
  const draft = new Draft(seen, stampOfEdit(edit, stamp), version, rules, lists)
  if (edit.type === 'delete') draft.delete(edit.note)
  else if (edit.type === 'insert') draft.create(edit.fields)
  else if (edit.type === 'touch') draft.touch()
  else {
    const edits = fieldEditsOf(edit, seen, lists, rules)
    if (edits.length > 0) draft.touch()
    for (const field of edits) {
      if (field.type === 'text') draft.editText(field.path, field.update)
      else if (field.type === 'increment') draft.increment(field.path, field.amount)
      else if (field.type === 'extreme') draft.setExtreme(field.path, field)
      else if (field.type === 'items') draft.rearrange(field.path, field.value, field)
      else draft.set(field.path, field.value)
    }
  }
  return draft.finish()
}

function fieldEditsOf(
  edit: Edit & { type: 'update' | 'upsert' | 'text' },
  seen: readonly Cell[],
  lists: Lists,
  rules: FieldRules,
): FieldEdit[] {
  if (edit.type === 'text') return [edit]
  if (edit.type === 'update') {
    const ranksAt = (path: Path): Ranks[] =>
      [rules.ranksAt?.(path) ?? [], ...ranksIn(extremesAt(seen, path))].filter(({ length }) => length > 0)
    const resolve = (): FieldEdit[] => editsOfUpdate(edit.document, edit.operations, { lists, ranksAt })
    return edit.bounded ? edit.bounded(resolve) : resolve()
  }
  // An upsert of a document that exists writes only what differs.
  const current = readDocument('', edit.hidden ? withoutPaths(seen, edit.hidden) : seen, 0, rules.shown)
  const edits = editsOfUpsert(current, edit.fields, (path) => isTextMarker(cellsAt(seen, path)[0]))
  for (const name of edit.clear ?? []) {
    if (Object.hasOwn(current, name) && !Object.hasOwn(edit.fields, name) && !isReservedField(name))
      edits.push({ type: 'unset', path: [name] })
  }
  return edits
}

export function stampOfEdit(edit: Edit, next: Stamp): Stamp {
  return edit.type === 'insert' && edit.initial ? ZERO_STAMP : next
}

/** The delta that erases a document everywhere, with any write made in ignorance of it. */
export function purgeOf(state: DocumentState): DocumentState {
  if (state.generation >= MAX_GENERATION) {
    throw new FieldmeshError(
      'CORRUPT',
      'The document claims to have been purged as often as any can be. Delete it instead.',
    )
  }
  return { generation: state.generation + 1, cells: [] }
}
