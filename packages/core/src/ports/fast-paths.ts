import { sha256 } from '@noble/hashes/sha2.js'

/**
 * Hashing and text encoding, which run several times for each document. The plain versions below work anywhere, and a
 * platform may put native ones in their place. Both give the same results, so the choice is made once for the process,
 * and is not passed to each function that encodes a value.
 */
export interface FastPaths {
  /** The bytes may hold anything, and may share their `buffer` with others. */
  allocate(length: number): Uint8Array
  /** Copies nothing. It gives the kind of array that `allocate` does, on which the other paths are fastest. */
  view(buffer: ArrayBufferLike, offset: number, length: number): Uint8Array
  /** SHA-256, one byte in each character. */
  sha256(bytes: Uint8Array): string
  /** One character for each byte. */
  readLatin1(bytes: Uint8Array, start: number, end: number): string
  /** Bytes that are not UTF-8 read as U+FFFD. A byte order mark is kept. */
  readUtf8(bytes: Uint8Array, start: number, end: number): string
  utf8Length(text: string): number
  /** The target must have room for `utf8Length(text)` bytes. Half of a surrogate pair is written as U+FFFD. */
  writeUtf8(text: string, target: Uint8Array, at: number): void
  /** The two must be of one length. */
  equal(a: Uint8Array, b: Uint8Array): boolean
}

/** A function takes only so many arguments. */
const CHARACTERS_PER_CALL = 8192

function readLatin1(bytes: Uint8Array, start: number, end: number): string {
  let text = ''
  for (let at = start; at < end; at += CHARACTERS_PER_CALL)
    text += String.fromCharCode(...bytes.subarray(at, Math.min(end, at + CHARACTERS_PER_CALL)))
  return text
}

const encoder = /* @__PURE__ */ new TextEncoder()
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true })

export const plainPaths: FastPaths = {
  allocate: (length) => new Uint8Array(length),
  view: (buffer, offset, length) => new Uint8Array(buffer, offset, length),
  sha256: (bytes) => readLatin1(sha256(bytes), 0, sha256.outputLen),
  readLatin1,
  readUtf8: (bytes, start, end) => decoder.decode(bytes.subarray(start, end)),
  utf8Length: (text) => encoder.encode(text).length,
  writeUtf8: (text, target, at) => void encoder.encodeInto(text, target.subarray(at)),
  equal: (a, b) => a.every((byte, at) => byte === b[at]),
}

export let fastPaths: FastPaths = plainPaths

export function useFastPaths(native: FastPaths): void {
  fastPaths = native
}
