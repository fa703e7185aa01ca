import { Buffer } from 'node:buffer'
import {
  type AttachmentId,
  FieldmeshError,
  formatBytes,
  hashChunk,
  idOfManifest,
  MAX_ATTACHMENT_BYTES,
  type Manifest,
} from '@fieldmesh/core'
import type { Services } from '../collection/services.ts'
import type { OpenFile } from '../storage/files.ts'
import { encodeJson } from '../storage/json.ts'
import { unattachedKey } from '../storage/keys.ts'
import { sealWithManifest } from './attachment-file.ts'
import { stageUnshared } from './custody.ts'

/** Resolves once the bytes are durable. If it fails, it leaves nothing. */
export async function putChunks(
  store: Services,
  chunks: AsyncIterable<Uint8Array>,
  report: (done: number) => void,
): Promise<{ id: AttachmentId; size: number }> {
  const { files, environment } = store
  const draft = store.newId()
  const file = await files.create('draft', draft)
  try {
    const manifest = await writeChunks(file, chunks, report)
    await sealWithManifest(file, manifest)
    await file.close()
    const id = idOfManifest(manifest)
    // Noted before the file appears, so that no gc finds it unexplained.
    await store.write(async ({ overlay }) => {
      overlay.put(unattachedKey(id), encodeJson(environment.now()))
      await stageUnshared(overlay, id, manifest.size)
    })
    await files.move(['draft', draft], ['whole', id])
    return { id, size: manifest.size }
  } catch (error) {
    await file.close().catch(() => {})
    await files.remove('draft', draft).catch(() => {})
    throw error
  }
}

async function writeChunks(
  file: OpenFile,
  chunks: AsyncIterable<Uint8Array>,
  report: (done: number) => void,
): Promise<Manifest> {
  const hashes: Uint8Array[] = []
  let size = 0
  for await (const chunk of chunks) {
    if (size + chunk.length > MAX_ATTACHMENT_BYTES) {
      throw new FieldmeshError(
        'TOO_LARGE',
        `An attachment can take ${formatBytes(MAX_ATTACHMENT_BYTES)}. Split this one.`,
      )
    }
    const written = file.write(size, chunk)
    hashes.push(hashChunk(chunk))
    await written
    size += chunk.length
    report(size)
  }
  return { size, hashes: Buffer.concat(hashes) }
}
