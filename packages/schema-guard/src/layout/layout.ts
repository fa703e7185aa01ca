import {
  type Cell,
  type Convert,
  compareCells,
  type Document,
  type FieldRules,
  type Id,
  isMigrationKey,
  type Path,
  quotePath,
  readDocument,
  STORED_KEY_MARK,
  type Value,
} from '@fieldmesh/core'
import { type ItemStep, migrateItems, type Outcome, storedItems } from '../steps/array-items.ts'
import { scaleDown, scaleUp } from '../steps/scale.ts'
import type { ScaleStep } from '../steps/steps.ts'

/**
 * The tree from names to stored keys. It has a node for each field that a step mentions, and for that field's
 * ancestors. Any other field is stored under its own name, beneath the stored key of its parent.
 */
interface Node {
  readonly stored: Path
  readonly children: ReadonlyMap<string, Node>
  /** Set by `each`, on a node with no children: the layout inside every entry, and the steps for the items of an array. */
  readonly entries?: { readonly layout: Layout; readonly steps: readonly ItemStep[] }
  /** The steps that have changed the field's unit, in order. */
  readonly scales?: readonly ScaleStep[]
}

/** The reverse tree, from stored keys to names. `field` is the field that is stored at this key, if there is one. */
interface Claim {
  field?: { readonly path: Path; readonly node: Node; readonly moved: boolean }
  readonly beneath: Map<string, Claim>
}

/** Beyond this, a general sort is quicker. */
const MOST_STEPS_PER_CELL = 4

/**
 * Maps one version's field names to stored keys, and back. A field keeps its stored key through every rename, which is
 * why old and new apps edit the same cells. A layout is immutable.
 */
export class Layout {
  static readonly PLAIN = new Layout({ stored: [], children: new Map() })

  /** Whether any value reads otherwise than it is stored, and so must be converted. */
  readonly converts: boolean
  readonly #root: Node
  readonly #claims: Claim = { beneath: new Map() }

  private constructor(root: Node) {
    this.#root = root
    this.converts = converts(root)
    this.#claim([], root)
  }

  /** Gives the name a new stored key, which hides all that was stored under it. `step` makes the key unique. */
  withFreshKey(path: Path, step: string): Layout {
    const stored = [...this.storedKey(path.slice(0, -1)), `${STORED_KEY_MARK}${step} ${path.at(-1)}`]
    return new Layout(graft(this.#root, path, { stored, children: new Map() }))
  }

  /** The field keeps its stored key under the new name, and the old name is free. */
  withRename(from: Path, to: Path, step: string): Layout {
    return new Layout(graft(this.withFreshKey(from, step).#root, to, this.#nodeAt(from)))
  }

  /** The field keeps its stored key and its stored unit. */
  withScale(path: Path, step: ScaleStep): Layout {
    const node = this.#nodeAt(path)
    return new Layout(graft(this.#root, path, { ...node, scales: [...(node.scales ?? []), step] }))
  }

  /** The layout inside each entry of a map. */
  inEntriesOf(path: Path): Layout {
    return this.#nodeAt(path).entries?.layout ?? Layout.PLAIN
  }

  /** `layout` is the result of running `steps` on `inEntriesOf(path)`. */
  withEntries(path: Path, layout: Layout, steps: readonly ItemStep[]): Layout {
    const node = this.#nodeAt(path)
    const [named] = node.children.keys()
    if (named !== undefined)
      throw new Error(
        `an earlier step has treated ${quotePath([...path, named])} as a field, so ${quotePath(path)} is not a map of entries.`,
      )
    const entries = { layout, steps: [...(node.entries?.steps ?? []), ...steps] }
    return new Layout(graft(this.#root, path, { ...node, entries }))
  }

  storedKey(path: Path): Path {
    if (!this.#root.children.has(path[0] as string)) return path
    const inside = this.#intoEntry(path)
    return inside ? [...inside.entry, ...inside.layout.storedKey(inside.rest)] : this.#nodeAt(path).stored
  }

  /** Whether the path names a whole entry of a map that `each` has been run on. */
  isEntry(path: Path): boolean {
    const inside = this.#intoEntry(path)
    return inside !== undefined && (inside.rest.length === 0 || inside.layout.isEntry(inside.rest))
  }

  /** Whether `each` or `scale` has been run on the field, or on anything in it. */
  convertsWithin(path: Path): boolean {
    return converts(this.#nodeAt(path))
  }

  /** The steps that have changed the field's unit, in order. */
  scalesOf(path: Path): readonly ScaleStep[] {
    return this.#mentionedNodeAt(path, path.length)?.scales ?? []
  }

  /** The document that the cells from `named` spell. */
  read(id: Id, named: readonly Cell[], version: number, outcome: Outcome = {}): Document {
    return readDocument(id, named, version, this.shown(outcome))
  }

  /** Converts values as they are read from named cells into what the app sees. A value that it cannot convert is left. */
  shown(outcome: Outcome): Convert | undefined {
    if (!this.converts) return undefined
    return (value, within, depth, kind) => {
      const node = this.#mentionedNodeAt(within, depth)
      if (!node) return value
      const isPlainArray = node?.entries !== undefined && kind !== 'list' && Array.isArray(value)
      if (!node?.scales && !isPlainArray) return value
      const path = within.length === depth ? within : within.slice(0, depth)
      if (node?.entries) migrateItems(value, node.entries.steps, path, outcome)
      try {
        return node?.scales?.reduce((number, step) => scaleUp(number, step, path, kind === 'counter'), value) ?? value
      } catch (error) {
        outcome.failure ??= error as Error
        return value
      }
    }
  }

  /** How a write converts the app's values. */
  get conversions(): Pick<FieldRules, 'shown' | 'stored'> {
    if (!this.converts) return {}
    const stored = (value: Value, path: Path, current?: Value): Value => {
      const { scales, entries } = this.#mentionedNodeAt(path, path.length) ?? {}
      if (scales) return scales.reduceRight((number, step) => scaleDown(number, step, path), value)
      return entries && Array.isArray(value) ? storedItems(value, current, entries.steps, path) : value
    }
    return { shown: this.shown({}), stored }
  }

  /** The name of a stored key. It is `undefined` if this version hides the key, or if a later version made the key. */
  nameOf(stored: Path): Path | undefined {
    return this.#renamed(stored, 0)
  }

  /** Names the part of the key from `start` on, which is all of it unless this is the layout inside an entry. */
  #renamed(stored: Path, start: number): Path | undefined {
    let claim: Claim | undefined = this.#claims
    let { field } = claim
    let depth = start
    for (let at = start; claim && at < stored.length; at++) {
      claim = claim.beneath.get(stored[at] as string)
      if (!claim?.field) continue
      field = claim.field
      depth = at + 1
    }
    if (!field || (depth < stored.length && field.node.children.has(stored[depth] as string))) return undefined
    const { entries } = field.node
    let named: Path | undefined = stored
    if (entries && stored.length > depth + 1 && !isMigrationKey(stored[depth]))
      named = entries.layout.#renamed(stored, depth + 1)
    else for (let at = depth; at < stored.length; at++) if (isMigrationKey(stored[at])) return undefined
    if (!named || !field.moved) return named
    const path: string[] = []
    for (let at = 0; at < start; at++) path.push(named[at] as string)
    for (const name of field.path) path.push(name)
    for (let at = depth; at < named.length; at++) path.push(named[at] as string)
    return path
  }

  /** The stored keys beneath which all of a field lies: its own, and those of fields that were moved into it. */
  storedRoots(path: Path): Path[] {
    const inside = this.#intoEntry(path)
    if (inside) return inside.layout.storedRoots(inside.rest).map((root) => [...inside.entry, ...root])
    const all = (node: Node): Path[] => [node.stored, ...[...node.children.values()].flatMap(all)]
    return all(this.#nodeAt(path))
  }

  /** Takes sorted cells by stored key, and gives those that this version shows, sorted by its names. */
  named(stored: readonly Cell[]): Cell[] {
    const cells: Cell[] = []
    // A renamed cell nearly always belongs a few places from where it was, so an insertion sort is the quickest.
    let stepsLeft = stored.length * MOST_STEPS_PER_CELL
    let endsRenamed = false
    for (const cell of stored) {
      const path = this.#renamed(cell.path, 0)
      if (!path) continue
      const named = path === cell.path ? cell : atPath(cell, path)
      let at = cells.push(named) - 1
      // It can be out of order only if it is renamed itself, or follows a cell that is.
      if (named === cell && !endsRenamed) continue
      for (; at > 0 && compareCells(cells[at - 1] as Cell, named) > 0 && stepsLeft-- > 0; at--)
        cells[at] = cells[at - 1] as Cell
      cells[at] = named
      if (at === cells.length - 1) endsRenamed = named !== cell
    }
    return stepsLeft < 0 ? cells.sort(compareCells) : cells
  }

  /** The inverse of `named`. The cells keep their positions, so the result may not be sorted. */
  stored(named: readonly Cell[]): Cell[] {
    return named.map((cell) => {
      const path = this.storedKey(cell.path)
      return path === cell.path ? cell : { ...cell, path }
    })
  }

  #nodeAt(path: Path): Node {
    return path.reduce(childOf, this.#root)
  }

  /** If the path leads to an entry that `each` has been run on: its stored key, its layout, and the rest of the path. */
  #intoEntry(path: Path): { entry: Path; layout: Layout; rest: Path } | undefined {
    let node: Node | undefined = this.#root
    for (let depth = 0; node && depth < path.length; node = node.children.get(path[depth++] as string)) {
      if (node.entries)
        return {
          entry: [...node.stored, path[depth] as string],
          layout: node.entries.layout,
          rest: path.slice(depth + 1),
        }
    }
    return undefined
  }

  /** The node of the field that the first `depth` names lead to, through any entries, if a step mentions that field. */
  #mentionedNodeAt(path: Path, depth: number): Node | undefined {
    let node: Node | undefined = this.#root
    for (let at = 0; node && at < depth; at++)
      node = node.entries ? node.entries.layout.#root : node.children.get(path[at] as string)
    return node
  }

  #claim(path: Path, node: Node): void {
    let claim = this.#claims
    for (const name of node.stored) {
      const next = claim.beneath.get(name) ?? { beneath: new Map() }
      claim.beneath.set(name, next)
      claim = next
    }
    const moved = path.length !== node.stored.length || path.some((name, at) => name !== node.stored[at])
    claim.field = { path, node, moved }
    for (const [name, child] of node.children) this.#claim([...path, name], child)
  }
}

function converts({ scales, entries, children }: Node): boolean {
  return scales !== undefined || entries !== undefined || (children.size > 0 && [...children.values()].some(converts))
}

function childOf(parent: Node, name: string): Node {
  return parent.children.get(name) ?? { stored: [...parent.stored, name], children: new Map() }
}

function graft(parent: Node, [name, ...rest]: Path, node: Node): Node {
  if (name === undefined) return node
  if (parent.entries)
    throw new Error(
      `it names the single entry "${name}" of a map that each() has been run on. Put it inside an each().`,
    )
  return { ...parent, children: new Map(parent.children).set(name, graft(childOf(parent, name), rest, node)) }
}

/** Every read does this for each renamed cell, and spreading the cell takes several times as long. */
function atPath({ kind, stamp, version, removed, mirror, value }: Cell, path: Path): Cell {
  return { path, kind, stamp, version, removed, mirror, value }
}
