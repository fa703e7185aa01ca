import {
  type AttachmentId,
  CHUNK_BYTES,
  FieldmeshError,
  type Fields,
  type Files,
  formatBytes,
  isChunkOf,
} from '@fieldmesh/core'
import { readChunk, readManifest } from './attachment-file.ts'

/** An attachment that is on this device. Every read checks the bytes against their hash. */
export interface StoredAttachment {
  readonly size: number
  readonly metadata: Fields
  bytes(): Promise<Uint8Array>
  /** From `start` up to, but without, `end`. */
  read(start: number, end: number): AsyncIterable<Uint8Array>
}

export function attachmentOf(
  files: Files,
  closing: AbortSignal,
  id: AttachmentId,
  size: number,
  metadata: Fields,
): StoredAttachment {
  return {
    size,
    metadata,
    read: (start, end) => readRange(files, closing, id, start, Math.min(size, end)),

    async bytes() {
      const bytes = arrayOf(size)
      let length = 0
      for await (const piece of readRange(files, closing, id, 0, size)) {
        bytes.set(piece, length)
        length += piece.length
      }
      return bytes
    },
  }
}

function arrayOf(size: number): Uint8Array {
  try {
    return new Uint8Array(size)
  } catch {
    throw new FieldmeshError('TOO_LARGE', `${formatBytes(size)} does not fit in one array. Use stream() or saveAs().`)
  }
}

async function* readRange(
  files: Files,
  closing: AbortSignal,
  id: AttachmentId,
  start: number,
  end: number,
): AsyncGenerator<Uint8Array> {
  closing.throwIfAborted()
  const file = await files.open('whole', id)
  if (!file) throw new FieldmeshError('NOT_FOUND', `The attachment ${id} is no longer on this device. Fetch it again.`)
  try {
    const manifest = await readManifest(file, id)
    if (!manifest) throw await setAside(files, id)
    for (let index = Math.floor(start / CHUNK_BYTES); Math.max(start, index * CHUNK_BYTES) < end; index++) {
      const chunk = await readChunk(file, manifest.size, index)
      if (!isChunkOf(manifest, index, chunk)) throw await setAside(files, id)
      yield chunk.subarray(Math.max(0, start - index * CHUNK_BYTES), end - index * CHUNK_BYTES)
    }
  } finally {
    await file.close()
  }
}

/** A damaged file counts as a partial one: it is kept, nobody is served from it, and the next fetch mends it. */
export async function setAside(files: Files, id: AttachmentId): Promise<FieldmeshError> {
  await files.move(['whole', id], ['partial', id]).catch(() => {})
  return new FieldmeshError(
    'CORRUPT',
    `The attachment ${id} is damaged on this device. Fetch it again, to get a peer's copy.`,
  )
}
