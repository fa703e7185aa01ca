import { Buffer } from 'node:buffer'
import { crc32 } from 'node:zlib'

// LevelDB keeps checksums, but classic-level never has it check them, and a compaction then writes damage out again as
// good data. So each value ends in a CRC-32 of its key and itself.

const CHECKSUM_BYTES = 4
/** Up to here, a loop beats the call into zlib. */
const SHORT_BYTES = 64

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => ~crc32(Uint8Array.of(byte), 0xffffffff))

function step(crc: number, byte: number): number {
  return (crc >>> 8) ^ (TABLE[(crc ^ byte) & 0xff] as number)
}

/** The same as `crc32(value, crc32(key))`. The key counts as its UTF-8, in which it is stored. */
export function checksumOf(key: string, value: Uint8Array): number {
  let crc = -1
  for (let at = 0; at < key.length; at++) {
    const code = key.charCodeAt(at)
    // Only a damaged key has such a character.
    if (code > 0xff) return crc32(value, crc32(key))
    crc = code < 0x80 ? step(crc, code) : step(step(crc, 0xc0 | (code >> 6)), 0x80 | (code & 0x3f))
  }
  return crcOf(value, 0, value.length, ~crc >>> 0)
}

/** The same as `crc32(bytes.subarray(start, end), seed)`. */
export function crcOf(bytes: Uint8Array, start: number, end: number, seed = 0): number {
  if (end - start > SHORT_BYTES) return crc32(end - start === bytes.length ? bytes : bytes.subarray(start, end), seed)
  let crc = ~seed
  for (let at = start; at < end; at++) crc = step(crc, bytes[at] as number)
  return ~crc >>> 0
}

export function withChecksum(key: string, value: Uint8Array): Buffer {
  const stored = Buffer.allocUnsafe(value.length + CHECKSUM_BYTES)
  stored.set(value)
  stored.writeUInt32BE(checksumOf(key, value), value.length)
  return stored
}

/** The value, or `undefined` if it or its key is damaged. */
export function withoutChecksum(key: string, stored: Buffer): Buffer | undefined {
  if (stored.length < CHECKSUM_BYTES) return undefined
  const value = stored.subarray(0, stored.length - CHECKSUM_BYTES)
  return stored.readUInt32BE(value.length) === checksumOf(key, value) ? value : undefined
}
