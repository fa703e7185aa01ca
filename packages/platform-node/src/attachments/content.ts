import { Buffer } from 'node:buffer'
import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import { isAnyArrayBuffer } from 'node:util/types'
import { CHUNK_BYTES, describe, FieldmeshError, isPlainObject, messageOf } from '@fieldmesh/core'
import { codeOf } from '../machine/storage-error.ts'

/** Gives `use` the content's bytes, and then frees whatever they were read from, however far they were read. */
export async function withContent<T>(
  content: unknown,
  use: (pieces: AsyncIterable<Uint8Array>) => Promise<T>,
): Promise<T> {
  const stream = streamOf(content)
  try {
    return await use(piecesOf(stream))
  } finally {
    stream.destroy()
  }
}

/** The stream's errors wait for its reader. */
function streamOf(content: unknown): Readable {
  try {
    return toStream(content).on('error', () => {})
  } catch (error) {
    throw unreadable(error)
  }
}

function toStream(content: unknown): Readable {
  const isWebStream = typeof (content as ReadableStream | undefined)?.getReader === 'function'
  const isSpent =
    content instanceof Readable ? content.readableEnded : isWebStream && Readable.isDisturbed(content as Readable)
  // A second try with the same stream must not pass for an empty file.
  if (isSpent) throw new Error('the stream has been read already')
  if (content instanceof Readable) return content
  if (ArrayBuffer.isView(content) || isAnyArrayBuffer(content)) return Readable.from([content])
  if (content instanceof Blob) return toStream(content.stream())
  if (isPlainObject(content) && (typeof content.path === 'string' || content.path instanceof URL)) {
    return createReadStream(content.path, { highWaterMark: CHUNK_BYTES })
  }
  if (isWebStream) return Readable.fromWeb(content as ReadableStream)
  if (typeof content === 'object' && content && Symbol.asyncIterator in content) {
    return Readable.from(content as AsyncIterable<unknown>, { highWaterMark: 1 })
  }
  const advice =
    typeof content === 'string' ? ' For a file, pass { path }; for the text itself, Buffer.from(text).' : ''
  throw new FieldmeshError(
    'INVALID_VALUE',
    `put takes bytes, { path } or a stream, but got ${describe(content)}.${advice}`,
  )
}

async function* piecesOf(stream: Readable): AsyncGenerator<Uint8Array> {
  try {
    for await (const piece of stream) yield bytesOf(piece, stream)
  } catch (cause) {
    throw unreadable(cause)
  }
}

function unreadable(cause: unknown): FieldmeshError {
  if (cause instanceof FieldmeshError) return cause
  const code = codeOf(cause) === 'ENOENT' ? 'NOT_FOUND' : 'INVALID_VALUE'
  return new FieldmeshError(code, `put could not read its content, and stored nothing: ${messageOf(cause)}`, { cause })
}

function bytesOf(piece: unknown, stream: Readable): Buffer {
  if (ArrayBuffer.isView(piece)) return Buffer.from(piece.buffer, piece.byteOffset, piece.byteLength)
  if (isAnyArrayBuffer(piece)) return Buffer.from(piece)
  if (typeof piece === 'string') return Buffer.from(piece, stream.readableEncoding ?? 'utf8')
  throw new Error(`the stream gave ${describe(piece)}, not bytes`)
}
