import { Buffer } from 'node:buffer'
import { hash } from 'node:crypto'
import type { FastPaths } from '@fieldmesh/core'

/** Nearly all bytes come from LevelDB, a socket or `allocate`, and so are buffers already. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
}

export const nodeFastPaths: FastPaths = {
  allocate: (length) => Buffer.allocUnsafe(length),
  view: (buffer, offset, length) => Buffer.from(buffer, offset, length),
  sha256: (bytes) => hash('sha256', bytes, 'binary'),
  readLatin1: (bytes, start, end) => asBuffer(bytes).toString('latin1', start, end),
  readUtf8: (bytes, start, end) => asBuffer(bytes).toString('utf8', start, end),
  utf8Length: (text) => Buffer.byteLength(text),
  writeUtf8: (text, target, at) => void asBuffer(target).write(text, at),
  equal: (a, b) => asBuffer(a).equals(b),
}
