import { fastPaths } from '../ports/fast-paths.ts'
import { allocateBytes, copyBytes, utf8Length, writeFloat } from './bytes.ts'

const START_BYTES = 16 * 1024
/** Up to here, copying ASCII by hand beats a call into native code. */
const SHORT_TEXT = 48

/** Builds bytes in a buffer that grows, and that serves again after `lend`. */
export class ByteWriter {
  #buffer = allocateBytes(START_BYTES)
  #length = 0

  get length(): number {
    return this.#length
  }

  byte(value: number): void {
    this.#reserve(1)
    this.#buffer[this.#length++] = value
  }

  /** A whole number up to 2^53 − 1: seven bits a byte, lowest first. */
  uint(value: number): void {
    this.#reserve(8)
    let rest = value
    while (rest > 0x7f) {
      this.#buffer[this.#length++] = (rest & 0x7f) | 0x80
      rest = Math.floor(rest / 0x80)
    }
    this.#buffer[this.#length++] = rest
  }

  float(value: number): void {
    this.#reserve(8)
    writeFloat(value, this.#buffer, this.#length)
    this.#length += 8
  }

  raw(bytes: Uint8Array): void {
    this.#reserve(bytes.length)
    this.#buffer.set(bytes, this.#length)
    this.#length += bytes.length
  }

  /** A string that holds one byte in each character. */
  rawString(bytes: string): void {
    this.#reserve(bytes.length)
    const buffer = this.#buffer
    const start = this.#length
    for (let at = 0; at < bytes.length; at++) buffer[start + at] = bytes.charCodeAt(at)
    this.#length = start + bytes.length
  }

  bytes(bytes: Uint8Array): void {
    this.uint(bytes.length)
    this.raw(bytes)
  }

  byteString(bytes: string): void {
    this.uint(bytes.length)
    this.rawString(bytes)
  }

  text(text: string): void {
    if (text.length <= SHORT_TEXT && this.#ascii(text)) return
    const length = utf8Length(text)
    this.uint(length)
    this.#reserve(length)
    fastPaths.writeUtf8(text, this.#buffer, this.#length)
    this.#length += length
  }

  /** Makes all that was written since `start` read as `bytes`. */
  putLengthBefore(start: number): void {
    const end = this.#length
    this.uint(end - start)
    const total = this.#length
    this.#buffer.copyWithin(start + total - end, start, end)
    this.#length = start
    this.uint(end - start)
    this.#length = total
  }

  copyFrom(start: number): Uint8Array {
    return copyBytes(this.#buffer.subarray(start, this.#length))
  }

  /** Ends the run of bytes, and lends them until the next write. */
  lend(): Uint8Array {
    const bytes = this.#buffer.subarray(0, this.#length)
    // A large buffer is let go, so that one large document does not hold memory for ever.
    if (this.#buffer.length > 64 * START_BYTES) this.#buffer = allocateBytes(START_BYTES)
    this.#length = 0
    return bytes
  }

  #ascii(text: string): boolean {
    this.#reserve(text.length + 1)
    const buffer = this.#buffer
    let at = this.#length
    buffer[at++] = text.length
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      if (code > 0x7f) return false
      buffer[at++] = code
    }
    this.#length = at
    return true
  }

  #reserve(bytes: number): void {
    if (this.#length + bytes <= this.#buffer.length) return
    const larger = allocateBytes(Math.max(this.#buffer.length * 2, this.#length + bytes))
    larger.set(this.#buffer.subarray(0, this.#length))
    this.#buffer = larger
  }
}

/** It is made on first use, by when the platform has put its fast paths in place. */
let shared: ByteWriter | undefined

/** Runs `write` on a shared writer, which spares a buffer for each call. `write` must not call this again. */
export function lendBytes(write: (writer: ByteWriter) => void): Uint8Array {
  shared ??= new ByteWriter()
  try {
    write(shared)
  } catch (error) {
    shared.lend()
    throw error
  }
  return shared.lend()
}

export function makeBytes(write: (writer: ByteWriter) => void): Uint8Array {
  return copyBytes(lendBytes(write))
}

/** SHA-256 of what `write` writes, one byte in each character. */
export function hashOf(write: (writer: ByteWriter) => void): string {
  return fastPaths.sha256(lendBytes(write))
}
