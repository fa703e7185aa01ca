import {
  type AttachmentId,
  CHUNK_BYTES,
  CHUNK_HASH_BYTES,
  chunkCount,
  chunkLength,
  type Files,
  isChunkOf,
  isManifestOf,
  type Manifest,
  type OpenFile,
  type Pace,
} from '@fieldmesh/core'

// A file is the attachment's bytes and then the hash of each chunk. So it needs nothing else to be checked, and one
// rename makes all of it appear.

export function sizeOfContent(fileLength: number): number {
  return fileLength - CHUNK_HASH_BYTES * Math.ceil(fileLength / (CHUNK_BYTES + CHUNK_HASH_BYTES))
}

/** `undefined` if the file is damaged. */
export async function readManifest(file: OpenFile, id: AttachmentId): Promise<Manifest | undefined> {
  const length = await file.size()
  const size = sizeOfContent(length)
  const manifest = size < 0 ? undefined : { size, hashes: await file.read(size, length - size) }
  return manifest && isManifestOf(id, manifest) ? manifest : undefined
}

export function readChunk(
  file: OpenFile,
  size: number,
  index: number,
  { offset, length } = { offset: 0, length: CHUNK_BYTES },
): Promise<Uint8Array> {
  return file.read(index * CHUNK_BYTES + offset, Math.max(0, Math.min(length, chunkLength(size, index) - offset)))
}

/** For a file that holds all the chunks. */
export async function sealWithManifest(file: OpenFile, { size, hashes }: Manifest): Promise<void> {
  await file.write(size, hashes)
  await file.seal(size + hashes.length)
}

/** Reads all of an attachment. One that has gone meanwhile is not damaged. */
export async function isIntact(files: Files, id: AttachmentId, pace: Pace, closing: AbortSignal): Promise<boolean> {
  const file = await files.open('whole', id)
  if (!file) return true
  try {
    const manifest = await readManifest(file, id)
    for (let index = 0; manifest && index < chunkCount(manifest.size); index++) {
      closing.throwIfAborted()
      pace.check()
      if (!isChunkOf(manifest, index, await readChunk(file, manifest.size, index))) return false
    }
    return manifest !== undefined
  } finally {
    await file.close()
  }
}
