import {
  type Cell,
  cellsAt,
  cellsWithin,
  comparePaths,
  Draft,
  isMap,
  isMarker,
  isWithin,
  Kind,
  Lists,
  makeCell,
  type Path,
  readValueAt,
  type Stamp,
  type Value,
} from '@fieldmesh/core'
import type { Outcome } from '../steps/array-items.ts'
import type { StepValues } from '../steps/run-step.ts'
import type { Layout } from './layout.ts'

interface Place {
  readonly dotted: string
  readonly path: Path
  readonly layout: Layout
  readonly key: Path
  readonly roots: readonly Path[]
}

/** A field that a step reads or writes, in the layout at that step. Its methods take and give cells by stored key. */
export class Field {
  /** As the step names it. Inside an `each`, that starts at the entry. */
  readonly dotted: string
  /** The stored key of the field itself. */
  readonly key: Path
  /** The stored keys that all its cells lie beneath, sorted: `key`, and those of fields that were renamed into it. */
  readonly roots: readonly Path[]
  readonly #place: Place
  /** The stored key of the entry that the field is in. It is empty outside an `each`. */
  readonly #entry: Path

  private constructor(place: Place, entry: Path) {
    this.dotted = place.dotted
    this.#place = place
    this.#entry = entry
    this.key = entry.concat(place.key)
    this.roots = place.roots.map((root) => entry.concat(root))
  }

  static at(path: Path, layout: Layout, dotted = ''): Field {
    const all = layout.storedRoots(path).sort(comparePaths)
    const roots = all.filter((root) => !all.some((other) => other !== root && isWithin(root, other)))
    return new Field({ dotted, path, layout, key: layout.storedKey(path), roots }, [])
  }

  /** The same field of the entry with this stored key. */
  inEntry(entry: Path): Field {
    return new Field(this.#place, entry)
  }

  isKey(path: Path): boolean {
    return comparePaths(path, this.key) === 0
  }

  owns(cell: Cell): boolean {
    const entry = this.#entry
    if (!isWithin(cell.path, entry)) return false
    const path = this.#place.layout.nameOf(entry.length > 0 ? cell.path.slice(entry.length) : cell.path)
    return path !== undefined && isWithin(path, this.#place.path)
  }

  cellsIn(sorted: readonly Cell[]): Cell[] {
    const cells: Cell[] = []
    for (const root of this.roots) for (const cell of cellsWithin(sorted, root)) if (this.owns(cell)) cells.push(cell)
    return cells
  }

  /** The register at the field's own key. */
  rootIn(sorted: readonly Cell[]): Cell | undefined {
    const [own] = cellsAt(sorted, this.key)
    return own?.kind === Kind.register ? own : undefined
  }

  /** Whether the field reads as anything. What is left of a removed list, or of a removed `$max`, does not. */
  existsIn(own: readonly Cell[]): boolean {
    return readValueAt(this.#named(own), this.#place.path) !== undefined
  }

  isObjectIn(sorted: readonly Cell[]): boolean {
    const own = this.rootIn(sorted)
    return (
      (own !== undefined && isMarker(own)) || isMap(readValueAt(this.#named(this.cellsIn(sorted)), this.#place.path))
    )
  }

  /** The field's value, given its cells from `cellsIn`. Throws if an earlier step cannot convert it. */
  valueOf(own: readonly Cell[]): Value | undefined {
    const { layout, path } = this.#place
    const outcome: Outcome = {}
    const value = readValueAt(this.#named(own), path, layout.shown(outcome))
    if (outcome.failure) throw outcome.failure
    return value
  }

  /** The cells that give the field a new value, or remove it. `own` are its present cells, from `cellsIn`. */
  cellsFor(value: Value | undefined, own: readonly Cell[], stamp: Stamp, version: number): Cell[] {
    const { layout, path } = this.#place
    // Most defaults are one plain cell, and every read makes them.
    if (own.length === 0 && value !== undefined && typeof value !== 'object' && !layout.converts)
      return [makeCell(this.key, Kind.register, stamp, version, value)]
    // Told of no lists, the draft writes an array whole, where it would otherwise keep the items that stay the same.
    const draft = new Draft(this.#named(own), stamp, version, layout.conversions, new Lists([]))
    draft.replace(path, value)
    return this.#stored(draft.finish())
  }

  /** As `cellsFor`, but it writes only the parts in which `wanted` differs from `current`. */
  cellsForChange(
    current: Value | undefined,
    wanted: Value | undefined,
    own: readonly Cell[],
    stamp: Stamp,
    version: number,
  ): Cell[] {
    const { layout, path } = this.#place
    const draft = new Draft(this.#named(own), stamp, version, layout.conversions)
    draft.change(path, current, wanted)
    return this.#stored(draft.finish())
  }

  #stored(named: readonly Cell[]): Cell[] {
    const cells = this.#place.layout.stored(named)
    return this.#entry.length === 0 ? cells : cells.map((cell) => ({ ...cell, path: this.#entry.concat(cell.path) }))
  }

  #named(own: readonly Cell[]): Cell[] {
    const { length } = this.#entry
    return this.#place.layout.named(
      length === 0 ? own : own.map((cell) => ({ ...cell, path: cell.path.slice(length) })),
    )
  }
}

/** The values of some fields, given the cells of each. */
export function valuesOf(fields: readonly Field[], cells: readonly (readonly Cell[])[]): StepValues {
  const values: StepValues = {}
  for (const [at, field] of fields.entries()) {
    const value = field.valueOf(cells[at] ?? [])
    if (value !== undefined) values[field.dotted] = value
  }
  return values
}
