import {
  ANY_ENTRY,
  compareBytes,
  copyValue,
  type Document,
  type DocumentKey,
  describe,
  type Fields,
  invalidQuery,
  isPlainObject,
  keyOf,
  MAX_DEPTH,
  someAt,
  type Value,
} from '@fieldmesh/core'
import type { Reader, Row } from '../query/select.ts'
import { type Edge, type NamedRelation, parentIds, type RelationGraph } from './graph.ts'
import { childrenOf, documentsById, parentKeys } from './lookup.ts'

/** The relations to load, each with those to load for its own documents. */
export type Includes = ReadonlyMap<string, { readonly relation: NamedRelation; readonly nested: Includes }>

type Tree = Map<string, { relation: NamedRelation; nested: Tree }>

/** `['trips', 'trips.stops']`, or `{ trips: true }`. */
export function parseIncludes(graph: RelationGraph, collection: string, spec: unknown): Includes {
  const includes: Tree = new Map()
  for (const dotted of spec === undefined ? [] : namesIn(spec)) {
    const names = dotted.split('.')
    if (names.length > MAX_DEPTH) throw invalidQuery(`"include" goes more than ${MAX_DEPTH} relations deep.`)
    let [tree, owner] = [includes, collection]
    for (const name of names) {
      const branch = tree.get(name) ?? { relation: relationNamed(graph, owner, name), nested: new Map() }
      tree.set(name, branch)
      tree = branch.nested
      owner = branch.relation.target
    }
  }
  return includes
}

function namesIn(spec: unknown): string[] {
  if (isPlainObject(spec) && Object.values(spec).every((flag) => typeof flag === 'boolean')) {
    return Object.keys(spec).filter((name) => spec[name])
  }
  const names = [spec].flat()
  if (names.every((name) => typeof name === 'string')) return names
  throw invalidQuery(
    `"include" is an array of relation names, such as ['trips', 'trips.stops'], not ${describe(spec)}.`,
  )
}

function relationNamed(graph: RelationGraph, collection: string, name: string): NamedRelation {
  const relations = graph.relationsOf(collection)
  const relation = relations.get(name)
  if (relation) return relation
  const known =
    relations.size > 0 ? `It has: ${[...relations.keys()].join(', ')}.` : 'Declare it with defineCollection().'
  throw invalidQuery(`"${collection}" has no relation "${name}". ${known}`)
}

/** Every collection that the includes read. */
export function includedCollections(includes: Includes): string[] {
  return [...includes.values()].flatMap(({ relation, nested }) => [
    relation.target,
    relation.edge.child,
    ...includedCollections(nested),
  ])
}

/** The related documents of each one, by relation name. It takes a query or two for each relation, and none for a row. */
export async function loadIncludes(
  reader: Reader,
  includes: Includes,
  documents: readonly Document[],
): Promise<Fields[] | undefined> {
  if (includes.size === 0) return undefined
  const related = documents.map((): Fields => ({}))
  for (const [name, { relation, nested }] of includes) {
    const lists = await relatedTo(reader, relation, documents)
    const distinct = [...new Set(lists.flat())]
    const further = await loadIncludes(reader, nested, distinct)
    for (const [at, document] of distinct.entries()) Object.assign(document, further?.[at])
    for (const [at, list] of lists.entries()) {
      // Two rows may share a related document, and each must get its own copy.
      ;(related[at] as Fields)[name] = copyValue(shape(relation, documents[at] as Document, list))
    }
  }
  return related
}

function shape({ kind, edge }: NamedRelation, owner: Document, list: Document[]): Value {
  const hasManyKeys = edge.foreignKey.includes(ANY_ENTRY) || someAt(owner, edge.foreignKey, Array.isArray)
  const single = kind === 'hasOne' || (kind === 'belongsTo' && !hasManyKeys)
  return single ? (list[0] ?? null) : list
}

async function relatedTo(
  reader: Reader,
  { kind, edge, onward }: NamedRelation,
  documents: readonly Document[],
): Promise<Document[][]> {
  if (kind === 'belongsTo') {
    return parents(
      reader,
      edge,
      documents.map((document) => [document]),
    )
  }
  const lists = await children(reader, edge, documents)
  return onward ? parents(reader, onward, lists) : lists
}

/** For each group of children, their distinct live parents. */
async function parents(reader: Reader, edge: Edge, groups: readonly Document[][]): Promise<Document[][]> {
  const ids = groups.flat().flatMap((child) => parentIds(edge, child))
  const found = await documentsById(reader, edge.parent, ids)
  return groups.map((group) =>
    [...new Set(group.flatMap((child) => parentKeys(edge, child)))].flatMap((key) => found.get(key) ?? []),
  )
}

/** For each parent, its live children in the order of their ids. */
async function children(reader: Reader, edge: Edge, documents: readonly Document[]): Promise<Document[][]> {
  const ids = documents.map(({ _id }) => _id)
  const byParent = new Map<DocumentKey, Row[]>(ids.map((id) => [keyOf(id), []]))
  for await (const rows of childrenOf(reader, edge, ids)) {
    for (const row of rows) for (const key of parentKeys(edge, row.document)) byParent.get(key)?.push(row)
  }
  const inOrder = (rows: Row[] = []): Document[] =>
    rows.sort((a, b) => compareBytes(a.key, b.key)).map(({ document }) => document)
  return ids.map((id) => inOrder(byParent.get(keyOf(id))))
}
