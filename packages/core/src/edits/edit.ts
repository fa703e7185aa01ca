import { type Cell, cellsAt, type DocumentState } from '../cells/cell.ts'
import { Draft } from '../cells/draft.ts'
import { readDocument } from '../cells/read-document.ts'
import { type Stamp, ZERO_STAMP } from '../cells/stamp.ts'
import { isTextMarker } from '../cells/text-cells.ts'
import { FieldmeshError } from '../errors.ts'
import { MAX_GENERATION } from '../limits.ts'
import { isReservedField } from '../values/document.ts'
import type { Path } from '../values/path.ts'
import type { Fields, Value } from '../values/value.ts'
import { editsOfUpsert, type FieldEdit } from './field-edits.ts'

/** One write to one document. */
export type Edit =
  | { readonly type: 'insert'; readonly fields: Fields; readonly version?: number; readonly initial?: boolean }
  | { readonly type: 'upsert'; readonly fields: Fields; readonly version?: number; readonly clear?: readonly string[] }
  | { readonly type: 'update'; readonly edits: readonly FieldEdit[] }
  | { readonly type: 'delete'; readonly note: Value }
  | { readonly type: 'touch' }

/** The schema version that the edit's names are in, if it says. */
export function versionOfEdit(edit: Edit): number | undefined {
  return 'version' in edit ? edit.version : undefined
}

/** The cells that make this write on top of those that its author has seen. There are none if it changes no field. */
export function cellsOfEdit(seen: readonly Cell[], edit: Edit, stamp: Stamp, version: number): Cell[] {
  if (edit.type === 'upsert') {
    const isTextAt = (path: Path): boolean => isTextMarker(cellsAt(seen, path)[0])
    const current = readDocument('', seen)
    const edits = editsOfUpsert(current, edit.fields, isTextAt)
    for (const name of edit.clear ?? []) {
      if (Object.hasOwn(current, name) && !Object.hasOwn(edit.fields, name) && !isReservedField(name))
        edits.push({ type: 'unset', path: [name] })
    }
    return cellsOfEdit(seen, { type: 'update', edits }, stamp, version)
  }
  if (edit.type === 'update' && edit.edits.length === 0) return []
  const draft = new Draft(seen, stampOfEdit(edit, stamp), version)
  if (edit.type === 'delete') {
    draft.delete(edit.note)
    return draft.finish()
  }
  if (edit.type === 'insert') draft.create(edit.fields)
  else draft.touch()
  for (const field of edit.type === 'update' ? edit.edits : []) {
    if (field.type === 'set') draft.set(field.path, field.value)
    else if (field.type === 'unset') draft.set(field.path, undefined)
    else if (field.type === 'text') draft.editText(field.path, field.update)
    else draft.increment(field.path, field.amount)
  }
  return draft.finish()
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
