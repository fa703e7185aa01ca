import { type Cell, compareCells, firstWhere, type Path, STORED_KEY_MARK } from '@fieldmesh/core'

/**
 * The tree from names to stored keys. It has a node for each field that a step mentions, and for that field's
 * ancestors. Any other field is stored under its own name, beneath the stored key of its parent.
 */
interface Node {
  readonly stored: Path
  readonly children: ReadonlyMap<string, Node>
}

/** The reverse tree, from stored keys to names. `field` is the field that is stored at this key, if there is one. */
interface Claim {
  field?: { readonly path: Path; readonly node: Node; readonly moved: boolean }
  readonly beneath: Map<string, Claim>
}

/** Up to this many renamed cells are put in their places one by one, which is quicker than sorting them all. */
const FEW_MOVED = 8

/**
 * Maps one version's field names to stored keys, and back. A field keeps its stored key through every rename, which is
 * why old and new apps edit the same cells. A layout is immutable.
 */
export class Layout {
  static readonly PLAIN = new Layout({ stored: [], children: new Map() })

  readonly #root: Node
  readonly #claims: Claim = { beneath: new Map() }

  private constructor(root: Node) {
    this.#root = root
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

  storedKey(path: Path): Path {
    return this.#root.children.has(path[0] as string) ? this.#nodeAt(path).stored : path
  }

  /** The name of a stored key. It is `undefined` if this version hides the key, or if a later version made the key. */
  nameOf(stored: Path): Path | undefined {
    let claim: Claim | undefined = this.#claims
    let { field } = claim
    let depth = 0
    for (let at = 0; claim && at < stored.length; at++) {
      claim = claim.beneath.get(stored[at] as string)
      if (!claim?.field) continue
      field = claim.field
      depth = at + 1
    }
    if (!field || field.node.children.has(stored[depth] as string)) return undefined
    for (let at = depth; at < stored.length; at++) if (stored[at]?.[0] === STORED_KEY_MARK) return undefined
    return field.moved ? [...field.path, ...stored.slice(depth)] : stored
  }

  /** The stored keys beneath which all of a field lies: its own, and those of fields that were moved into it. */
  storedRoots(path: Path): Path[] {
    const all = (node: Node): Path[] => [node.stored, ...[...node.children.values()].flatMap(all)]
    return all(this.#nodeAt(path))
  }

  /** Takes sorted cells by stored key, and gives those that this version shows, sorted by its names. */
  named(stored: readonly Cell[]): Cell[] {
    const cells: Cell[] = []
    const moved: Cell[] = []
    for (const cell of stored) {
      const path = this.nameOf(cell.path)
      if (path === cell.path) cells.push(cell)
      else if (path) moved.push({ ...cell, path })
    }
    if (moved.length > FEW_MOVED) return cells.concat(moved).sort(compareCells)
    for (const cell of moved) {
      const place = firstWhere(cells, (other) => compareCells(other, cell) > 0)
      cells.splice(place, 0, cell)
    }
    return cells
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

function childOf(parent: Node, name: string): Node {
  return parent.children.get(name) ?? { stored: [...parent.stored, name], children: new Map() }
}

function graft(parent: Node, [name, ...rest]: Path, node: Node): Node {
  if (name === undefined) return node
  return { ...parent, children: new Map(parent.children).set(name, graft(childOf(parent, name), rest, node)) }
}
