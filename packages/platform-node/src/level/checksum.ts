import { Buffer } from 'node:buffer'
import { crc32 } from 'node:zlib'

// LevelDB keeps checksums, but classic-level never has it check them, and a compaction then writes damage out again as
// good data. So each value ends in a CRC-32 of its key and itself.

const CHECKSUM_BYTES = 4

export function withChecksum(key: string, value: Uint8Array): Buffer {
  const stored = Buffer.allocUnsafe(value.length + CHECKSUM_BYTES)
  stored.set(value)
  stored.writeUInt32BE(crc32(value, crc32(key)), value.length)
  return stored
}

/** The value, or `undefined` if it or its key is damaged. */
export function withoutChecksum(key: string, stored: Buffer): Buffer | undefined {
  if (stored.length < CHECKSUM_BYTES) return undefined
  const value = stored.subarray(0, stored.length - CHECKSUM_BYTES)
  return stored.readUInt32BE(value.length) === crc32(value, crc32(key)) ? value : undefined
}
