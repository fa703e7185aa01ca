import type { StorageBackend } from '@fieldmesh/store'
import type { LevelHandle } from '../level/level-handle.ts'
import { LevelKeyValue } from '../level/level-key-value.ts'
import { Journal, type JournalSettings } from './journal.ts'
import type { JournalFiles } from './journal-files.ts'
import { movedUpTo, replay } from './replay.ts'

/** A directory that is open, or the simulator's model of one. */
export interface JournalledPlace extends LevelHandle, JournalSettings, Omit<StorageBackend, 'keyValue' | 'gap'> {
  /** Closing the place closes these too. */
  openJournal(isNew: boolean): Promise<JournalFiles>
  /** The lasting note that some commits are missing from between others. */
  readonly gapNote: { exists(): boolean; make(): Promise<void>; remove(): Promise<void> }
}

/** Replays the journal. If that fails, the caller must close the place. */
export async function journalledBackend(place: JournalledPlace): Promise<JournalledPlace & StorageBackend> {
  const { gapNote } = place
  const level = new LevelKeyValue(place)
  const files = await place.openJournal(movedUpTo(level) === undefined)
  await replay(level, files, place.place, gapNote.make)
  let journal: Journal | undefined
  // The note must outlast any power cut that takes the repair.
  const repaired = async (): Promise<void> => {
    await journal?.moveAll()
    await gapNote.remove()
  }
  return {
    ...place,
    gap: gapNote.exists() ? { repaired } : undefined,
    keyValue(clock, onLost = () => {}) {
      journal = new Journal(level, files, place, clock, onLost)
      return journal
    },
  }
}
