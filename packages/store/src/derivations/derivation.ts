import type { Source } from '@fieldmesh/core'
import type { Change, ChangesByCollection } from '../records/change.ts'
import type { Overlay } from '../records/overlay.ts'
import type { Revision } from '../records/revision.ts'

/** Brings what is kept in memory up to date. It is called only if the batch is stored, and before any listener. */
export type OnStored = () => void

/**
 * Something that follows from the documents alone. It is staged in the batch of the documents themselves, so the two
 * never disagree on disk. A derivation has only the steps that it needs.
 */
export interface Derivation {
  /** Stages what follows from one change, as it is made. The later reads of the same batch see that. */
  derive?(change: Change, overlay: Overlay): void
  /** Stages what is better made once for a whole batch, such as a sum. The disk does not have the changes yet. */
  summarise?(changes: ChangesByCollection, overlay: Overlay): OnStored | undefined | Promise<OnStored | undefined>
  /** Reads afresh what it keeps in memory: as the store opens, and after a write that may or may not have landed. */
  load?(source: Source): void | Promise<void>
  /** For a repair: erases what it has derived for one collection, and starts to make that again. */
  rebuild?(collection: string, overlay: Overlay): Rebuild | Promise<Rebuild>
}

export interface Rebuild {
  /** It is called for each document, in the order of their keys. */
  add?(document: Revision): void
  finish?(): OnStored | undefined
}
