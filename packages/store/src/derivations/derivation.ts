import type { Source } from '@fieldmesh/core'
import type { Change, ChangesByCollection } from '../records/change.ts'
import type { Overlay } from '../records/overlay.ts'
import type { Revision } from '../records/revision.ts'

/** Brings what is kept in memory up to date. It is called only if the batch is stored, and before any listener. */
export type OnStored = () => void

/**
 * Something that is kept up to date as documents change. It is staged in the batch of the documents themselves, so the
 * two never disagree on disk. Most of it follows from the documents alone. The order of the feed and the custody of
 * attachments also depend on what happened earlier, so a repair cannot make those again. A derivation has only the
 * steps that it needs.
 */
export interface Derivation {
  /** Stages what follows from one change, as it is made. The later reads of the same batch see that. */
  derive?(change: Change, overlay: Overlay): void
  /** Stages what is better made once for a whole batch, such as a sum. The disk does not have the changes yet. */
  summarise?(changes: ChangesByCollection, overlay: Overlay): OnStored | undefined | Promise<OnStored | undefined>
  /** Reads afresh what it keeps in memory: as the store opens, and after a write that may or may not have landed. */
  load?(source: Source): void | Promise<void>
  /** For a repair: starts to make again what follows from the documents of one collection. */
  rebuild?(collection: string, overlay: Overlay): Rebuild | Promise<Rebuild>
}

export interface Rebuild {
  /** It is called for each document, in the order of their keys. */
  add?(document: Revision): void
  finish?(): OnStored | undefined
}
