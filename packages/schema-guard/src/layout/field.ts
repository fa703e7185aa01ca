import {
  type Cell,
  cellsWithin,
  comparePaths,
  Draft,
  isWithin,
  type Path,
  parsePath,
  readValueAt,
  type Stamp,
  type Value,
} from '@fieldmesh/core'
import type { Layout } from './layout.ts'

/** A field that a step reads or writes, in the layout at that step. Its methods take and give cells by stored key. */
export class Field {
  readonly dotted: string
  /** The stored key of the field itself. */
  readonly key: Path
  /** The stored keys that all its cells lie beneath, sorted: `key`, and those of fields that were renamed into it. */
  readonly roots: readonly Path[]
  readonly #path: Path
  readonly #layout: Layout

  constructor(dotted: string, layout: Layout) {
    this.dotted = dotted
    this.#path = parsePath(dotted)
    this.#layout = layout
    this.key = layout.storedKey(this.#path)
    const roots = layout.storedRoots(this.#path).sort(comparePaths)
    this.roots = roots.filter((root) => !roots.some((other) => other !== root && isWithin(root, other)))
  }

  isKey(path: Path): boolean {
    return comparePaths(path, this.key) === 0
  }

  owns(cell: Cell): boolean {
    const path = this.#layout.nameOf(cell.path)
    return path !== undefined && isWithin(path, this.#path)
  }

  cellsIn(sorted: readonly Cell[]): Cell[] {
    const cells: Cell[] = []
    for (const root of this.roots) for (const cell of cellsWithin(sorted, root)) if (this.owns(cell)) cells.push(cell)
    return cells
  }

  /** The field's value, given its cells from `cellsIn`. */
  valueOf(own: readonly Cell[]): Value | undefined {
    return readValueAt(this.#layout.named(own), this.#path)
  }

  /** The cells that give the field a new value, or remove it. `own` are its present cells, from `cellsIn`. */
  cellsFor(value: Value | undefined, own: readonly Cell[], stamp: Stamp, version: number): Cell[] {
    const draft = new Draft(this.#layout.named(own), stamp, version)
    draft.replace(this.#path, value)
    return this.#layout.stored(draft.finish())
  }
}
