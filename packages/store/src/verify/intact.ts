import { type AttachmentId, chunkCount, isChunkOf, type Pace } from '@fieldmesh/core'
import { readChunk, readManifest } from '../attachments/attachment-file.ts'
import type { Store } from '../store.ts'

/** Reads all of an attachment. One that has gone meanwhile is not damaged. */
export async function isIntact(store: Store, id: AttachmentId, pace: Pace): Promise<boolean> {
  const file = await store.files.open('whole', id)
  if (!file) return true
  try {
    const manifest = await readManifest(file, id)
    for (let index = 0; manifest && index < chunkCount(manifest.size); index++) {
      store.closing.throwIfAborted()
      pace.check()
      if (!isChunkOf(manifest, index, await readChunk(file, manifest.size, index))) return false
    }
    return manifest !== undefined
  } finally {
    await file.close()
  }
}
