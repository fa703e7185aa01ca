import { ALL_KEYS, ByteReader, corruptError, makeBytes, type Source, type Writes } from '@fieldmesh/core'
import type { LevelKeyValue } from '../level/level-key-value.ts'
import type { JournalFiles } from './journal-files.ts'
import { type JournalRecord, recordsIn } from './records.ts'

/** Holds the number of the last commit that LevelDB has. It is above every key of the store, so no scan or backup meets it. */
export const MOVED_KEY = `${ALL_KEYS.end}journal`

/** `undefined` in a store that has never had a journal. */
export function movedUpTo(level: Pick<Source, 'get'>): number | undefined {
  const bytes = level.get(MOVED_KEY)
  return bytes && new ByteReader(bytes).uint()
}

/** The writes of the commits up to this number, as one batch for LevelDB. */
export function* upTo(number: number, writes: Writes): Writes {
  yield* writes
  yield [MOVED_KEY, makeBytes((writer) => writer.uint(number))]
}

/** Those that LevelDB lacks, oldest first. */
export function unmoved(records: readonly (JournalRecord | undefined)[], moved: number): JournalRecord[] {
  return records
    .flatMap((record) => (record && record.number > moved ? record : []))
    .sort((a, b) => a.number - b.number)
}

/**
 * Gives LevelDB the commits that the last run left in the journal, and empties that. Only the end of a file may be
 * unreadable, as a crash leaves it. A power cut can take the end of the older file and leave the newer one. The later
 * commits are then kept, and `noteGap` is called first.
 */
export async function replay(
  level: LevelKeyValue,
  files: JournalFiles,
  place: string,
  noteGap: () => Promise<void>,
): Promise<void> {
  const known = movedUpTo(level)
  const moved = known ?? 0
  const found = files.map((file) => ({ file, records: recordsIn(file.read()) }))
  for (const { file, records } of found) {
    const unreadable = records.indexOf(undefined)
    if (unreadable >= 0 && unmoved(records.slice(unreadable), moved).length > 0)
      throw corruptError(place, `part of ${file.name} cannot be read`)
  }
  const commits = unmoved(
    found.flatMap(({ records }) => records),
    moved,
  )
  const last = commits.at(-1)?.number ?? moved
  if (last - moved > commits.length) await noteGap()
  if (last !== known) await level.write(upTo(last, new Map(commits.flatMap(({ writes }) => [...writes]))))
  for (const { file, records } of found) if (records.length > 0) await file.truncate(0)
}
