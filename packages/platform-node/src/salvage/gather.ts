import { Buffer } from 'node:buffer'
import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { KeyValue, Pace, Progress } from '@fieldmesh/core'
import { withoutChecksum } from '../level/checksum.ts'
import { codeOf } from '../machine/storage-error.ts'
import { type Piece, piecesOfLog, piecesOfTable, type Version } from './level-files.ts'

const SEQUENCE_BYTES = 6

/**
 * Stores the latest intact value of each key in Level's files, and says how many places in them were damaged. The
 * sequence of each is kept in `sequences`, and not in memory, since there may be millions.
 */
export async function gather(
  levelDirectory: string,
  into: { readonly values: KeyValue; readonly sequences: KeyValue },
  pace: Pace,
  onProgress?: (progress: Progress) => void,
): Promise<number> {
  const names = await readdir(levelDirectory).catch((error) =>
    codeOf(error) === 'ENOENT' ? [] : Promise.reject(error),
  )
  const files = names.filter((name) => /\.(ldb|log)$/.test(name))
  let damaged = 0
  for (const [done, name] of files.entries()) {
    const latest = new Map<string, { sequence: number; value: Uint8Array | null }>()
    const sequenceOf = (key: string): number => {
      const stored = latest.has(key) ? undefined : into.sequences.get(key)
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
    await into.values.write(Array.from(latest, ([key, { value }]) => [key, value]))
    await into.sequences.write(Array.from(latest, ([key, { sequence }]) => [key, encodeSequence(sequence)]))
    onProgress?.({ done: done + 1, total: files.length })
  }
  return damaged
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
