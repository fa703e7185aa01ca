import {
  type Author,
  type Cell,
  cellsOfEdit,
  cellsWithin,
  checkValue,
  type DocumentState,
  Draft,
  type Edit,
  extremesAbove,
  Kind,
  listsOfEdit,
  merge,
  nextStamp,
  normalise,
  type Path,
  type Reading,
  type Stamp,
  stampOfEdit,
  type Written,
} from '@fieldmesh/core'
import type { Chain, Shape } from '../layout/chain.ts'
import type { Layout } from '../layout/layout.ts'
import { isLaterEntryKey } from '../layout/stages.ts'
import { adoption } from '../migration/adopt.ts'
import { migrateCells } from '../migration/migrate-cells.ts'
import { conversionsIn, type Migrated } from '../migration/migrated.ts'
import { withMirrors } from './mirrors.ts'

/** What a view decides about one write. Everything else is the same for every view. */
export interface WritePlan {
  /** The version whose names the edit uses. Its cells are written at this version. */
  readonly shape: Shape
  /** The stored cells that the edit is made on top of. A view leaves out those that it rejects. */
  readonly seen: readonly Cell[]
  /** Its steps after `shape` say which names the edit must not use. */
  readonly chain: Chain
  /** Whether the write also stores the seen cells as `shape` reads them. */
  readonly adoptsSeen?: boolean
  /** Gives the delta that stores the edited document as the app reads it, for an edit that steps still apply to. */
  readonly adoptResult?: ((edited: DocumentState) => DocumentState) | undefined
  /** Throws if the edited document is invalid. If it read the document as the writing view does, it returns that reading. */
  readonly validate?: ((edited: DocumentState, written: Stamp) => Reading | undefined) | undefined
}

/** The delta that makes one edit through a view. It has no cells if the edit changes nothing. */
export function writeEdit(state: DocumentState, edit: Edit, author: Author, plan: WritePlan): Written {
  const { shape, seen, chain } = plan
  const { layout, version, rules } = shape
  // The stamp must also outrank the cells that the view rejects, so it is taken from all of them.
  const stamp = stampOfEdit(edit, nextStamp(state.cells, author))

  // 1. Migrate: run the steps, to get the document that the author was looking at, and make its lists.
  const migrated = migrateCells(seen, shape, listsOfEdit(edit, rules.isList))

  // 2. Edit: make the cells in the author's names and the stored units, and put them under their stored keys.
  const named = layout.named(migrated.cells)
  const asNamed = cellsOfEdit(named, edit, stamp, version, { ...rules, ...layout.conversions })
  const edited = extremesAbove(seen, toStoredKeys(asNamed, layout))

  // 3. Mirror: add the cells that let older versions read the edit, and refuse names that newer versions would hide.
  const cells = withMirrors(edited, { edit, stamp, shape, seen, migrated })
  const hidden =
    edit.type === 'insert' ? hiddenInDocument(migrated, shape) : hiddenInRemovedEntries(asNamed, migrated, shape)
  if (hidden.length > 0) for (const cell of removalOf(hidden, stamp, version)) cells.push(cell)
  chain.refuseShadowed(cells, version)

  // 4. Adopt: store the migration along with the edit. An edit that changes nothing stores nothing.
  const isChange = cells.length > 0
  const adopted = !isChange ? [] : plan.adoptsSeen ? adoption(seen, migrated, version) : conversionsIn(migrated)
  let delta: DocumentState = { generation: state.generation, cells: normalise(cells.concat(adopted)) }
  if (isChange && plan.adoptResult) delta = merge(delta, plan.adoptResult(merge(state, delta)))

  // 5. Validate. An edit that changes nothing is validated too, or it would seem to have repaired a held document.
  // A delete and a touch write no field, so they are allowed even on an invalid document.
  if (!plan.validate || edit.type === 'delete' || edit.type === 'touch') return delta
  return { generation: delta.generation, cells: delta.cells, reading: plan.validate(merge(state, delta), stamp) }
}

function toStoredKeys(named: readonly Cell[], layout: Layout): Cell[] {
  const stored = layout.stored(named)
  stored.forEach((cell, at) => {
    // A field that a rename moved up has a deeper stored key than its name, and peers refuse a key that is too deep.
    if (cell.path.length > (named[at] as Cell).path.length) checkValue(cell.value, cell.path)
  })
  return stored
}

/** An insert replaces the document for every version, so it also removes the fields that its own version hides. */
function hiddenInDocument({ cells }: Migrated, { layout }: Shape): Cell[] {
  return cells.some(({ kind }) => kind === Kind.touch) ? cells.filter(({ path }) => !layout.nameOf(path)) : []
}

/**
 * Removing an entry removes it for every version too, or its hidden fields would bring it back there. An app from before
 * the `each` does not know what is an entry, but can tell the keys that such a step has made.
 */
function hiddenInRemovedEntries(written: readonly Cell[], { cells }: Migrated, { layout, version }: Shape): Cell[] {
  return written.flatMap(({ path, kind, removed }) => {
    if (!removed || kind !== Kind.register) return []
    const isHidden = layout.isEntry(path)
      ? (key: Path) => !layout.nameOf(key)
      : (key: Path) => isLaterEntryKey(key, version)
    return cellsWithin(cells, layout.storedKey(path)).filter((cell) => isHidden(cell.path))
  })
}

function removalOf(hidden: readonly Cell[], stamp: Stamp, version: number): Cell[] {
  const draft = new Draft(normalise(hidden), stamp, version)
  draft.replace([], undefined)
  return draft.finish()
}
