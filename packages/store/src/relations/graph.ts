import {
  type Document,
  FieldmeshError,
  formatPath,
  type Id,
  isFields,
  isIdPath,
  type OnDelete,
  type Path,
  queryPath,
  type Relation,
  type RelationKind,
  valuesAt,
} from '@fieldmesh/core'

/** Children point at their parents. Every kind of relation is one or two of these. */
export interface Edge {
  readonly parent: string
  readonly child: string
  readonly foreignKey: Path
  onDelete: OnDelete
}

export interface NamedRelation {
  readonly kind: RelationKind
  /** The collection that `include` brings in. */
  readonly target: string
  readonly edge: Edge
  /** For `manyToMany`: from the joining collection to the target. */
  readonly onward?: Edge
}

/** The relations of all collections. One that is declared from both ends is one edge. */
export class RelationGraph {
  readonly edges: Edge[] = []
  readonly #named = new Map<string, Map<string, NamedRelation>>()
  readonly #stated = new Set<Edge>()

  constructor(declared: ReadonlyMap<string, Readonly<Record<string, Relation>>> = new Map()) {
    for (const [collection, relations] of declared) {
      const named = Object.entries(relations).map(
        ([name, relation]) => [name, this.#add(collection, relation)] as const,
      )
      this.#named.set(collection, new Map(named))
    }
  }

  relationsOf(collection: string): ReadonlyMap<string, NamedRelation> {
    return this.#named.get(collection) ?? new Map()
  }

  /** The edges by which deleting a document here affects, or is blocked by, its children. */
  dependants(collection: string): Edge[] {
    return this.edges.filter(({ parent, onDelete }) => parent === collection && onDelete !== 'none')
  }

  /** The edges by which a document here needs its parents. */
  binding(collection: string): Edge[] {
    return this.edges.filter(({ child, onDelete }) => child === collection && onDelete !== 'none')
  }

  /** Each foreign key that needs an index, with its collection. */
  foreignKeys(): { collection: string; path: Path }[] {
    return this.edges
      .filter(({ foreignKey }) => !isIdPath(foreignKey))
      .map(({ child, foreignKey }) => ({ collection: child, path: foreignKey }))
  }

  #add(owner: string, { kind, collection: target, foreignKey, onDelete, through }: Relation): NamedRelation {
    if (through) {
      const edge = this.#edge(owner, through.collection, foreignKey, onDelete, 'cascade')
      return {
        kind,
        target,
        edge,
        onward: this.#edge(target, through.collection, through.foreignKey, onDelete, 'cascade'),
      }
    }
    const [parent, child] = kind === 'belongsTo' ? [target, owner] : [owner, target]
    return { kind, target, edge: this.#edge(parent, child, foreignKey, onDelete) }
  }

  #edge(parent: string, child: string, dotted: string, stated: OnDelete | undefined, usual?: OnDelete): Edge {
    const foreignKey = queryPath(dotted, true)
    const same = (other: Edge): boolean =>
      other.parent === parent && other.child === child && formatPath(other.foreignKey) === formatPath(foreignKey)
    const known = this.edges.find(same)
    const edge: Edge = known ?? { parent, child, foreignKey, onDelete: 'none' }
    if (!known) this.edges.push(edge)
    if (!this.#stated.has(edge)) edge.onDelete = stated ?? usual ?? edge.onDelete
    if (stated && stated !== edge.onDelete) {
      const message = `The relation from ${child}.${dotted} to ${parent} has onDelete "${edge.onDelete}" and "${stated}". Keep one.`
      throw new FieldmeshError('INVALID_OPTION', message)
    }
    if (stated) this.#stated.add(edge)
    return edge
  }
}

/** What the child holds in its foreign key that could be an id. */
export function parentIds({ foreignKey }: Edge, child: Document): Id[] {
  const couldBeId = (value: unknown): value is Id =>
    typeof value === 'string' || typeof value === 'number' || isFields(value as Document)
  return valuesAt(child, foreignKey).filter(couldBeId)
}
