import { ALL_KEYS, deletionsOf, type Id, idOf, keyOf } from '@fieldmesh/core'
import type { Reader } from '../query/select.ts'
import { documentAddress } from '../records/keys.ts'
import { scanDocuments } from '../records/scan-documents.ts'
import type { DocumentName } from './delete-plan.ts'
import type { RelationGraph } from './graph.ts'
import { parentKeys } from './lookup.ts'

/**
 * The descendants of a document that the deletes with these notes removed, parents first. Deleted documents have no index
 * entries, so it scans each collection that a cascade can reach, once.
 */
export async function removedWith(
  reader: Reader,
  graph: RelationGraph,
  collection: string,
  id: Id,
  notes: ReadonlySet<unknown>,
): Promise<DocumentName[]> {
  const cascading = graph.edges.filter(({ onDelete }) => onDelete === 'cascade')
  const reachable = new Set(cascading.filter(({ parent }) => parent === collection).map(({ child }) => child))
  const childrenByParent = new Map<string, (DocumentName & { deleted: boolean })[]>()
  for (const child of reachable) {
    for (const edge of cascading) if (edge.parent === child) reachable.add(edge.child)
    const view = reader.viewOf(child)
    for await (const documents of scanDocuments(reader.source, child, ALL_KEYS)) {
      for (const stored of documents) {
        const state = stored.decode()
        const reading = notes.has(deletionsOf(state.cells)[0]?.value) ? view.read(idOf(stored.key), state) : undefined
        if (!reading) continue
        const removed = { collection: child, id: reading.document._id, deleted: reading.status === 'deleted' }
        for (const edge of cascading.filter((other) => other.child === child)) {
          for (const key of parentKeys(edge, reading.document)) {
            const parent = documentAddress(edge.parent, key)
            if (!childrenByParent.get(parent)?.push(removed)) childrenByParent.set(parent, [removed])
          }
        }
      }
      await reader.pace?.breathe()
    }
  }
  // One that an edit has brought back needs no restoring, but still leads on to its own children.
  const found = new Set([{ collection, id, deleted: false }])
  for (const parent of found) {
    for (const child of childrenByParent.get(documentAddress(parent.collection, keyOf(parent.id))) ?? [])
      found.add(child)
  }
  return [...found].filter(({ deleted }) => deleted)
}
