import { Buffer } from 'node:buffer'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ByteReader, corruptError } from '@fieldmesh/core'
import { readIfReadable } from './small-files.ts'

const BLOCK_BYTES = 32 * 1024
/** A checksum, a length and a type. */
const HEADER_BYTES = 7
const BATCH_HEADER_BYTES = 12
/** Starts each change in a manifest, before the number of the oldest log that is in no table yet. */
const LOG_NUMBER_TAG = 2

/** A batch, or a part of one that crosses blocks. */
interface Fragment {
  readonly bytes: Buffer
  readonly isFirst: boolean
  readonly isLast: boolean
  readonly isIntact: boolean
}

/**
 * LevelDB would drop a missing or damaged log in silence, and open with what is left. Only a log's end may be bad, as a
 * power cut leaves it. LevelDB does not flush a full log before it begins the next. So in a store of release 0.1, which did
 * not sync each batch, that end may be followed by later batches. `hasGap` says so.
 */
export async function checkLogs(levelDirectory: string, names: readonly string[]): Promise<{ hasGap: boolean }> {
  const logs = names.filter((name) => name.endsWith('.log')).sort((a, b) => numberOf(a) - numberOf(b))
  if (logs.length === 0) throw corruptError(levelDirectory, 'its log is missing')
  const needed = neededLog(levelDirectory)
  if (needed && !logs.some((name) => numberOf(name) === needed))
    throw corruptError(levelDirectory, 'its manifest is cut short, or a log is missing')
  const unflushed: Buffer[] = []
  for (const name of logs) {
    const log = readFileSync(join(levelDirectory, name))
    let isTorn = false
    for (const { isIntact } of fragmentsOf(log)) {
      if (isTorn && isIntact) throw corruptError(levelDirectory, `part of ${name} cannot be read`)
      isTorn ||= !isIntact
    }
    if (numberOf(name) >= (needed ?? 0)) unflushed.push(log)
  }
  return { hasGap: unflushed.length > 1 && hasGapBetween(unflushed) }
}

function numberOf(logName: string): number {
  return Number.parseInt(logName, 10)
}

/** A batch begins with the sequence number of its first entry and its count of entries, so each tells where the next begins. */
function hasGapBetween(logs: readonly Buffer[]): boolean {
  let expected: bigint | undefined
  for (const [at, log] of logs.entries()) {
    const batches = entriesOfLog(log).filter(({ bytes, isIntact }) => isIntact && bytes.length >= BATCH_HEADER_BYTES)
    const [first, last] = [batches[0]?.bytes, batches.at(-1)?.bytes]
    if (!first || !last) continue
    if (at > 0 && first.readBigUInt64LE() !== expected) return true
    expected = last.readBigUInt64LE() + BigInt(last.readUInt32LE(8))
  }
  return false
}

/** LevelDB would pass over a manifest's torn end, and then delete the tables that only that end lists. */
function neededLog(levelDirectory: string): number | undefined {
  // LevelDB itself reports a manifest that cannot be found.
  const name = readIfReadable(join(levelDirectory, 'CURRENT'))?.toString().trim() ?? ''
  const manifest = readIfReadable(join(levelDirectory, name)) ?? Buffer.alloc(0)
  const change = entriesOfLog(manifest).findLast(({ bytes, isIntact }) => isIntact && bytes[0] === LOG_NUMBER_TAG)
  return change && new ByteReader(change.bytes.subarray(1)).uint()
}

/** One that the log ends within was never acknowledged, and is left out. */
export function entriesOfLog(log: Buffer): Pick<Fragment, 'bytes' | 'isIntact'>[] {
  const entries: Fragment[][] = []
  let parts: Fragment[] = []
  const endEntry = (): void => {
    if (parts.length > 0) entries.push(parts)
    parts = []
  }
  for (const fragment of fragmentsOf(log)) {
    if (fragment.isFirst) endEntry()
    parts.push(fragment)
    if (fragment.isLast) endEntry()
  }
  return entries.map((fragments) => ({
    bytes: Buffer.concat(fragments.map(({ bytes }) => bytes)),
    isIntact: fragments.every(({ isIntact }) => isIntact),
  }))
}

function* fragmentsOf(log: Buffer): Generator<Fragment> {
  for (let start = 0; start < log.length; start += BLOCK_BYTES) {
    const block = log.subarray(start, start + BLOCK_BYTES)
    for (let at = 0; at + HEADER_BYTES <= block.length; ) {
      const end = at + HEADER_BYTES + block.readUInt16LE(at + 4)
      const type = block[at + 6]
      yield {
        bytes: block.subarray(at + HEADER_BYTES, end),
        isFirst: type === 1 || type === 2,
        isLast: type === 1 || type === 4,
        isIntact: block.readUInt32LE(at) === maskedCrc32c(block.subarray(at + 6, end)),
      }
      at = end
    }
  }
}

const CRC32C_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0)
  return crc
})

function maskedCrc32c(bytes: Uint8Array): number {
  let crc = -1
  for (let at = 0; at < bytes.length; at++)
    crc = (crc >>> 8) ^ (CRC32C_TABLE[(crc ^ (bytes[at] as number)) & 0xff] as number)
  return (((~crc >>> 15) | (~crc << 17)) + 0xa282ead8) >>> 0
}
