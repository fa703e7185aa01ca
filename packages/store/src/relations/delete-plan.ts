import { type DocumentKey, FieldmeshError, formatPath, type Id, keyOf, nameDocument } from '@fieldmesh/core'
import type { Blocked } from '../api/options.ts'
import type { Reader } from '../query/select.ts'
import { documentAddress } from '../records/keys.ts'
import type { Edge, RelationGraph } from './graph.ts'
import { childrenOf, parentKeys } from './lookup.ts'

export interface DocumentName {
  readonly collection: string
  readonly id: Id
}

export interface DeletePlan {
  /** Children before their parents, but for cycles. */
  readonly documents: readonly DocumentName[]
  readonly blocked: Blocked[]
  /** Whether any is a child of another, so that a restore has something to follow. */
  readonly cascades: boolean
}

interface Node extends DocumentName {
  /** Whether the delete reaches it. A node that only restricts others is not reached. */
  reached: boolean
  kept: boolean
  /** By cascade. */
  readonly children: Node[]
  readonly parents: Node[]
  readonly restricts: { readonly parent: Node; readonly edge: Edge }[]
}

const PARENTS_PER_QUERY = 1000
const LISTED_BLOCKERS = 10

/** Follows each relation once from each document, so cycles and diamonds need nothing special. */
export async function planDelete(
  reader: Reader,
  graph: RelationGraph,
  collection: string,
  ids: readonly Id[],
  partial: boolean,
  report: (found: number) => void,
): Promise<DeletePlan> {
  const nodes = await explore(reader, graph, collection, ids, report)
  const blockers = nodes.filter(({ reached }) => !reached)
  // Without `partial` the plan is the whole, and what blocks it is only what stands outside.
  const blocked = blockedBy(partial ? keepBlocked(blockers) : blockers)
  const doomed = nodes.filter(({ reached, kept }) => reached && !kept)
  return { documents: childrenFirst(doomed), blocked, cascades: doomed.some(({ children }) => children.length > 0) }
}

async function explore(
  reader: Reader,
  graph: RelationGraph,
  root: string,
  ids: readonly Id[],
  report: (found: number) => void,
): Promise<Node[]> {
  const nodes = new Map<string, Node>()
  const waiting = new Map<string, Node[]>()
  let found = 0
  const nodeOf = (collection: string, id: Id, key: DocumentKey): Node => {
    const name = documentAddress(collection, key)
    const node = nodes.get(name) ?? {
      collection,
      id,
      reached: false,
      kept: false,
      children: [],
      parents: [],
      restricts: [],
    }
    nodes.set(name, node)
    return node
  }
  const reach = (node: Node): void => {
    if (node.reached) return
    node.reached = true
    found++
    if (!waiting.get(node.collection)?.push(node)) waiting.set(node.collection, [node])
  }
  for (const id of ids) reach(nodeOf(root, id, keyOf(id)))

  for (const [collection, queue] of waiting) {
    const some = queue.splice(-PARENTS_PER_QUERY)
    // Setting it afresh puts the collection at the end of the map, where this loop will come to it again.
    waiting.delete(collection)
    if (queue.length > 0) waiting.set(collection, queue)
    for (const edge of graph.dependants(collection)) {
      const parents = new Map(some.map((node) => [keyOf(node.id), node]))
      for await (const rows of childrenOf(
        reader,
        edge,
        some.map(({ id }) => id),
      )) {
        for (const { key, document } of rows) {
          const child = nodeOf(edge.child, document._id, key)
          for (const parent of parentKeys(edge, document).flatMap((parentKey) => parents.get(parentKey) ?? []))
            join(parent, child, edge)
          if (edge.onDelete === 'cascade') reach(child)
        }
        report(found)
      }
    }
  }
  return [...nodes.values()]
}

function join(parent: Node, child: Node, edge: Edge): void {
  if (edge.onDelete === 'restrict') {
    child.restricts.push({ parent, edge })
  } else {
    parent.children.push(child)
    child.parents.push(parent)
  }
}

/** A document that stays keeps all that it restricts, and all whose delete would take it along. Returns all that stay. */
function keepBlocked(blockers: readonly Node[]): Node[] {
  const staying = [...blockers]
  for (const node of staying) {
    for (const needed of [...node.parents, ...node.restricts.map(({ parent }) => parent)]) {
      if (!needed.kept) staying.push(needed)
      needed.kept = true
    }
  }
  return staying
}

function blockedBy(staying: readonly Node[]): Blocked[] {
  const blocked = new Map<Edge, Map<Node, Blocked>>()
  for (const child of staying) {
    for (const { parent, edge } of child.restricts) {
      const parents = blocked.get(edge) ?? new Map<Node, Blocked>()
      const entry = parents.get(parent) ?? {
        collection: parent.collection,
        id: parent.id,
        by: { collection: edge.child, foreignKey: formatPath(edge.foreignKey), count: 0, ids: [] },
      }
      if (entry.by.count++ < LISTED_BLOCKERS) entry.by.ids.push(child.id)
      blocked.set(edge, parents.set(parent, entry))
    }
  }
  return [...blocked.values()].flatMap((parents) => [...parents.values()])
}

/** Depth first with a stack of its own, since a chain of children can be longer than the call stack. */
function childrenFirst(doomed: readonly Node[]): Node[] {
  const unvisited = new Set(doomed)
  const ordered: Node[] = []
  for (const start of doomed) {
    const stack = unvisited.delete(start) ? [{ node: start, next: 0 }] : []
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const child = top.node.children[top.next++]
      if (!child) ordered.push((stack.pop() as typeof top).node)
      else if (unvisited.delete(child)) stack.push({ node: child, next: 0 })
    }
  }
  return ordered
}

export function restrictError(blocked: readonly Blocked[]): FieldmeshError {
  const { collection, id, by } = blocked[0] as Blocked
  const first = nameDocument(by.collection, by.ids[0] as Id)
  const children = by.count === 1 ? `${first} refers` : `${first} and ${by.count - 1} more refer`
  const others = blocked.length > 1 ? ` ${blocked.length - 1} more are blocked; dryRun: true lists them.` : ''
  const advice = 'Delete those first, or pass partial: true to delete what nothing restricts.'
  return new FieldmeshError(
    'RESTRICT_VIOLATION',
    `${nameDocument(collection, id)} cannot be deleted while ${children} to it by "${by.foreignKey}".${others} ${advice}`,
  )
}
