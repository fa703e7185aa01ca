import {
  type AttachmentId,
  allocateBytes,
  CHUNK_BYTES,
  concatBytes,
  type Environment,
  FieldmeshError,
  type Files,
  formatBytes,
  hashChunk,
  idOfManifest,
  MAX_ATTACHMENT_BYTES,
  type Manifest,
  type OpenFile,
  unlessAborted,
} from '@fieldmesh/core'
import type { Scope } from '../commit/scope.ts'
import { stageUnshared } from '../derivations/custody.ts'
import { encodeJson } from '../records/json.ts'
import { unattachedKey } from '../records/keys.ts'
import { sealWithManifest } from './attachment-file.ts'

/** Cuts bytes into chunks. Each is a copy, so that what is hashed is what is written, and is good until the next. */
export async function* chunksOf(
  content: AsyncIterable<Uint8Array>,
  signals: readonly AbortSignal[],
): AsyncGenerator<Uint8Array> {
  const chunk = allocateBytes(CHUNK_BYTES)
  const pieces = content[Symbol.asyncIterator]()
  let length = 0
  for (;;) {
    // The content may never give another piece, and a cancelled call must not wait for one.
    const { done, value: piece } = await unlessAborted(pieces.next(), ...signals)
    if (done) break
    for (let at = 0; at < piece.length; ) {
      const part = piece.subarray(at, at + CHUNK_BYTES - length)
      chunk.set(part, length)
      at += part.length
      length = (length + part.length) % CHUNK_BYTES
      if (length === 0) yield chunk
    }
  }
  if (length > 0) yield chunk.subarray(0, length)
}

/** Resolves once the bytes are durable. If it fails, it leaves nothing. `draft` names the file meanwhile. */
export async function putChunks(
  { files, scope, environment }: { files: Files; scope: Scope; environment: Pick<Environment, 'now'> },
  draft: string,
  chunks: AsyncIterable<Uint8Array>,
  report: (done: number) => void,
): Promise<{ id: AttachmentId; size: number }> {
  const file = await files.create('draft', draft)
  try {
    const manifest = await writeChunks(file, chunks, report)
    await sealWithManifest(file, manifest)
    await file.close()
    const id = idOfManifest(manifest)
    // Noted before the file appears, so that no gc finds it unexplained.
    await scope.write(async ({ overlay }) => {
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
  return { size, hashes: concatBytes(hashes) }
}
