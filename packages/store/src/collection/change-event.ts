import { copyValue, type Document, equalValues, type Id, liveDocument, type View } from '@fieldmesh/core'
import type { Change } from '../records/change.ts'

/** A change in what `get` returns for one document, or its erasure. */
export interface ChangeEvent {
  collection: string
  id: Id
  /** A document that comes back from being deleted is an `insert`. */
  type: 'insert' | 'update' | 'delete' | 'purge' | 'evict'
  /** The document now. `undefined` after a delete, a purge or an eviction. */
  doc: Document | undefined
  /** The document before. `undefined` if there was none to read. */
  previous: Document | undefined
  /** Whether it was written on this device, or came from a peer. */
  origin: 'local' | 'remote'
  /** Set on a `delete` of a document that nobody deleted: it is in the quarantine, and comes back once it is repaired. */
  held?: true
}

/** `undefined` if the change alters nothing that an app can read. Its documents are the caller's own copies. */
export function eventOf({ before, after, cause }: Change, view: View): ChangeEvent | undefined {
  const [was, is] = [before.read(view), after.read(view)]
  const [previous, doc] = [liveDocument(was), liveDocument(is)]
  const isErased = was !== undefined && !doc && after.state.cells.length === 0
  if (!isErased && equalValues(previous, doc)) return undefined
  const erasure = cause.kind === 'eviction' ? 'evict' : 'purge'
  return {
    collection: after.collection,
    id: after.id,
    type: isErased ? erasure : !doc ? 'delete' : previous ? 'update' : 'insert',
    doc: doc && copyValue(doc),
    previous: previous && copyValue(previous),
    origin: cause.kind === 'remote' ? 'remote' : 'local',
    ...(is?.status === 'held' && { held: true }),
  }
}
