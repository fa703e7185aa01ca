import { Buffer } from 'node:buffer'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { KeyValue, Pace, Progress } from '@fieldmesh/core'
import { namesIn } from '../directory/small-files.ts'
import { JOURNAL_NAMES } from '../journal/journal-files.ts'
import { recordsIn } from '../journal/records.ts'
import { MOVED_KEY, movedUpTo, unmoved } from '../journal/replay.ts'
import { withoutChecksum } from '../level/checksum.ts'
import { type Piece, piecesOfLog, piecesOfTable, type Version } from './level-files.ts'

const SEQUENCE_BYTES = 6

/**
 * Stores the latest intact value of each key in Level's files and the journal, and says how many places in them were damaged. The
 * sequence of each is kept in `sequences`, and not in memory, since there may be millions.
 */
export async function gather(
  levelDirectory: string,
  into: { readonly values: KeyValue; readonly sequences: KeyValue },
  pace: Pace,
  onProgress?: (progress: Progress) => void,
): Promise<number> {
  const names = namesIn(levelDirectory)
  const files = names.filter((name) => /\.(ldb|log)$/.test(name))
  let damaged = 0
  let moved: Uint8Array | undefined
  for (const [done, name] of files.entries()) {
    const latest = new Map<string, { sequence: number; value: Uint8Array | null }>()
    const sequenceOf = (key: string): number => {
      const stored = latest.has(key) ? undefined : into.sequences.get(`s${key}`)
      return stored ? Buffer.from(stored).readUIntBE(0, SEQUENCE_BYTES) : (latest.get(key)?.sequence ?? -1)
    }
    for (const piece of await piecesOf(join(levelDirectory, name)).catch(() => [unreadable])) {
      for (const version of versionsOf(piece)) {
        const key = version?.key.toString() ?? ''
        const value = version && (version.stored.length > 0 ? withoutChecksum(key, version.stored) : null)
        if (!version || value === undefined) damaged++
        else if (version.sequence > sequenceOf(key)) latest.set(key, { sequence: version.sequence, value })
      }
      await pace.breathe()
    }
    // The new store has a journal of its own, and must not be told how far the old one had been moved.
    moved = latest.get(MOVED_KEY)?.value ?? moved
    await into.values.write(Array.from(latest).flatMap(([key, { value }]) => (key === MOVED_KEY ? [] : [[key, value]])))
    await into.sequences.write(Array.from(latest, ([key, { sequence }]) => [`s${key}`, encodeSequence(sequence)]))
    onProgress?.({ done: done + 1, total: files.length })
  }
  const journals = JOURNAL_NAMES.filter((name) => names.includes(name)).map((name) =>
    readFile(join(levelDirectory, name)).then(recordsIn, () => [undefined]),
  )
  const records = (await Promise.all(journals)).flat()
  for (const { writes } of unmoved(records, movedUpTo({ get: () => moved }) ?? 0)) await into.values.write(writes)
  return damaged + records.filter((record) => !record).length
}

async function piecesOf(file: string): Promise<Piece[]> {
  return (file.endsWith('.log') ? piecesOfLog : piecesOfTable)(await readFile(file))
}

function unreadable(): never {
  throw new Error('The file cannot be read.')
}

/** Ends with `undefined` if the rest cannot be read. */
function* versionsOf(piece: Piece): Generator<Version | undefined> {
  try {
    yield* piece()
  } catch {
    yield undefined
  }
}

function encodeSequence(sequence: number): Buffer {
  const bytes = Buffer.alloc(SEQUENCE_BYTES)
  bytes.writeUIntBE(sequence, 0, SEQUENCE_BYTES)
  return bytes
}
