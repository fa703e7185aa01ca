import { malformed } from '../errors.ts'
import { fastPaths } from '../ports/fast-paths.ts'
import { encodeUtf8, equalBytes, readFloat, toLatin1 } from './bytes.ts'

/** Field names repeat in every document. Finding one here is faster than decoding it, and so is using it as a key. */
const recentNames: string[] = new Array(1024).fill('')
const LONGEST_RECENT_NAME = 48
const SMALL_INPUT_BYTES = 2048
const SHORT_TEXT_BYTES = 128

/** Reads what `ByteWriter` wrote. It refuses any other spelling of a value, and never reads past the end. */
export class ByteReader {
  readonly #buffer: Uint8Array
  readonly #latin1: string | undefined
  #at = 0

  /** With `manyStrings`, they are cut from one copy of a small input, which is faster, and which each may keep alive. */
  constructor(bytes: Uint8Array, manyStrings = false) {
    this.#buffer = bytes
    if (manyStrings && bytes.length <= SMALL_INPUT_BYTES) this.#latin1 = toLatin1(bytes)
  }

  get remaining(): number {
    return this.#buffer.length - this.#at
  }

  byte(): number {
    return this.#buffer[this.skip(1)] as number
  }

  uint(): number {
    let byte = this.byte()
    if (byte < 0x80) return byte
    let value = byte & 0x7f
    for (let scale = 0x80; byte > 0x7f; scale *= 0x80) {
      byte = this.byte()
      value += (byte & 0x7f) * scale
      if (scale > 2 ** 49 || value > Number.MAX_SAFE_INTEGER) throw malformed('a whole number is too large')
    }
    if (byte === 0) throw malformed('a whole number is padded')
    return value
  }

  /** The length of a list whose items take a byte or more each, so that a false length reserves no memory. */
  count(): number {
    const count = this.uint()
    if (count > this.remaining) throw malformed('a list is longer than the data')
    return count
  }

  float(): number {
    return readFloat(this.#buffer, this.skip(8))
  }

  /** A view of the input, not a copy. */
  raw(length: number): Uint8Array {
    return this.#buffer.subarray(this.skip(length), this.#at)
  }

  rawString(length: number): string {
    return this.#characters(this.skip(length))
  }

  bytes(): Uint8Array {
    return this.raw(this.uint())
  }

  byteString(): string {
    return this.rawString(this.uint())
  }

  text(): string {
    return this.#decode(this.skip(this.uint()))
  }

  /** As `text`, for a string that is likely to come again. */
  name(): string {
    const length = this.uint()
    const start = this.skip(length)
    if (length === 0 || length > LONGEST_RECENT_NAME) return this.#decode(start)
    const buffer = this.#buffer
    let hash = length
    for (let at = start; at < this.#at; at++) hash = (Math.imul(hash, 31) + (buffer[at] as number)) | 0
    const slot = hash & (recentNames.length - 1)
    const recent = recentNames[slot] as string
    let same = recent.length === length
    for (let index = 0; same && index < length; index++) same = recent.charCodeAt(index) === buffer[start + index]
    if (same) return recent
    const name = this.#decode(start)
    // Only ASCII is kept, since only there do characters equal bytes.
    if (name.length === length) recentNames[slot] = name
    return name
  }

  end(): void {
    if (this.remaining > 0) throw malformed('there are bytes after the end')
  }

  #characters(start: number): string {
    return this.#latin1?.slice(start, this.#at) ?? fastPaths.readLatin1(this.#buffer, start, this.#at)
  }

  #isShortAscii(start: number): boolean {
    const buffer = this.#buffer
    const end = this.#at
    if (end - start > SHORT_TEXT_BYTES) return false
    for (let at = start; at < end; at++) if ((buffer[at] as number) > 0x7f) return false
    return true
  }

  #decode(start: number): string {
    if (this.#latin1 !== undefined && this.#isShortAscii(start)) return this.#characters(start)
    const text = fastPaths.readUtf8(this.#buffer, start, this.#at)
    // U+FFFD is either the mark of a bad byte, or a character that the text really has.
    if (text.includes('\ufffd') && !equalBytes(encodeUtf8(text), this.#buffer.subarray(start, this.#at))) {
      throw malformed('a string is not UTF-8')
    }
    return text
  }

  /** Moves on, and returns where it was. */
  skip(length: number): number {
    const start = this.#at
    if (length > this.#buffer.length - start) throw malformed('the data ends early')
    this.#at = start + length
    return start
  }
}
