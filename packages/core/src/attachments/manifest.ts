import { concatBytes, encodeUtf8, equalBytes, sha256, toHex } from '../encoding/bytes.ts'
import type { AttachmentId } from '../values/attachment-token.ts'

export const CHUNK_BYTES = 256 * 1024
export const CHUNK_HASH_BYTES = 32

/** An attachment's size and the hash of each chunk. Its id is the hash of this, so any chunk can be checked alone. */
export interface Manifest {
  readonly size: number
  readonly hashes: Uint8Array
}

export function chunkCount(size: number): number {
  return Math.ceil(size / CHUNK_BYTES)
}

export function chunkLength(size: number, index: number): number {
  return Math.min(CHUNK_BYTES, size - index * CHUNK_BYTES)
}

export function hashChunk(chunk: Uint8Array): Uint8Array {
  return sha256(chunk)
}

export function idOfManifest({ size, hashes }: Manifest): AttachmentId {
  return toHex(sha256(concatBytes([encodeUtf8(`fieldmesh attachment ${size}\n`), hashes]))) as AttachmentId
}

export function isManifestOf(id: AttachmentId, manifest: Manifest): boolean {
  return manifest.hashes.length === chunkCount(manifest.size) * CHUNK_HASH_BYTES && idOfManifest(manifest) === id
}

export function isChunkOf({ size, hashes }: Manifest, index: number, chunk: Uint8Array): boolean {
  const expected = hashes.subarray(index * CHUNK_HASH_BYTES, (index + 1) * CHUNK_HASH_BYTES)
  return chunk.length === chunkLength(size, index) && equalBytes(hashChunk(chunk), expected)
}
