import { allocateBytes, CHUNK_BYTES, viewBytes } from '@fieldmesh/core'

// A fresh buffer for each chunk of an attachment sets off a full garbage collection every few dozen chunks, which costs a
// third of the transfer's speed. So frames of that size go in buffers that their reader may hand back.

const BUFFER_BYTES = CHUNK_BYTES + 64
const MAX_SPARE = 12

const spare: ArrayBufferLike[] = []
const lent = new WeakSet<ArrayBufferLike>()

export function takeBuffer(length: number): Uint8Array {
  if (length < CHUNK_BYTES || length > BUFFER_BYTES) return allocateBytes(length)
  const reused = spare.pop()
  const bytes = reused ? viewBytes(reused, 0, BUFFER_BYTES) : allocateBytes(BUFFER_BYTES)
  // Memory that the allocator shares with other bytes must never be reused.
  if (bytes.buffer.byteLength === BUFFER_BYTES) lent.add(bytes.buffer)
  return bytes.subarray(0, length)
}

/** Nothing may read any part of that frame afterwards. */
export function returnBuffer({ buffer }: Uint8Array): void {
  if (lent.delete(buffer) && spare.length < MAX_SPARE) spare.push(buffer)
}
