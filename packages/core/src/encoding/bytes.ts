import { fastPaths } from '../ports/fast-paths.ts'

// Keys, digests and writer ids are held as Latin-1 strings, with one byte in each character, since strings can be
// compared and used as the keys of a map.

/** The bytes may hold anything, so the caller must fill them all. */
export function allocateBytes(length: number): Uint8Array {
  return fastPaths.allocate(length)
}

export function viewBytes(buffer: ArrayBufferLike, offset: number, length: number): Uint8Array {
  return fastPaths.view(buffer, offset, length)
}

export function copyBytes(bytes: Uint8Array): Uint8Array {
  const copy = allocateBytes(bytes.length)
  copy.set(bytes)
  return copy
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = allocateBytes(parts.reduce((length, part) => length + part.length, 0))
  let at = 0
  for (const part of parts) {
    joined.set(part, at)
    at += part.length
  }
  return joined
}

/** Negative if `a` sorts first, and 0 if the two are equal. */
export function compareByteArrays(a: Uint8Array, b: Uint8Array): number {
  for (let at = 0; at < a.length && at < b.length; at++)
    if (a[at] !== b[at]) return Math.sign((a[at] as number) - (b[at] as number))
  return Math.sign(a.length - b.length)
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a === b || (a.length === b.length && fastPaths.equal(a, b))
}

export function sha256(bytes: Uint8Array): Uint8Array {
  return fromLatin1(fastPaths.sha256(bytes))
}

export function toLatin1(bytes: Uint8Array): string {
  return fastPaths.readLatin1(bytes, 0, bytes.length)
}

export function fromLatin1(text: string): Uint8Array {
  const bytes = allocateBytes(text.length)
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at)
  return bytes
}

export function utf8Length(text: string): number {
  return fastPaths.utf8Length(text)
}

export function encodeUtf8(text: string): Uint8Array {
  const bytes = allocateBytes(utf8Length(text))
  fastPaths.writeUtf8(text, bytes, 0)
  return bytes
}

export function decodeUtf8(bytes: Uint8Array): string {
  return fastPaths.readUtf8(bytes, 0, bytes.length)
}

export function toHex(bytes: Uint8Array): string {
  let text = ''
  for (const byte of bytes) text += byte.toString(16).padStart(2, '0')
  return text
}

/** The text must be pairs of hexadecimal digits. */
export function fromHex(text: string): Uint8Array {
  const bytes = allocateBytes(text.length >>> 1)
  for (let at = 0; at < bytes.length; at++) bytes[at] = Number.parseInt(text.slice(2 * at, 2 * at + 2), 16)
  return bytes
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(toLatin1(bytes))
}

/** With no padding. */
export function toBase64Url(bytes: Uint8Array): string {
  return toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

/** Reads either alphabet, padded or not. It skips whatever is no digit, so the caller must check what it gets. */
export function fromBase64(text: string): Uint8Array {
  const digits = text
    .replaceAll('-', '+')
    .replaceAll('_', '/')
    .replace(/[^A-Za-z0-9+/]/g, '')
  // One digit left over holds less than a byte.
  return fromLatin1(atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits))
}

const floatView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8))

/** Eight bytes of IEEE 754, the highest first. */
export function writeFloat(value: number, target: Uint8Array, at: number): void {
  floatView.setFloat64(0, value)
  for (let index = 0; index < 8; index++) target[at + index] = floatView.getUint8(index)
}

export function readFloat(bytes: Uint8Array, at: number): number {
  for (let index = 0; index < 8; index++) floatView.setUint8(index, bytes[at + index] as number)
  return floatView.getFloat64(0)
}

/** A whole number of up to six bytes, the highest first. */
export function readUint(bytes: Uint8Array, at: number, length: number): number {
  let value = 0
  for (let index = at; index < at + length; index++) value = value * 256 + (bytes[index] as number)
  return value
}
