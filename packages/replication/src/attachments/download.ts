import {
  CHUNK_BYTES,
  CHUNK_HASH_BYTES,
  chunkCount,
  chunkLength,
  concatBytes,
  type Intake,
  isChunkOf,
  MAX_ATTACHMENT_BYTES,
  type Manifest,
  unlessAborted,
} from '@fieldmesh/core'
import type { Pacer, Turn } from '../wire/pacer.ts'
import { returnBuffer } from '../wire/spare-buffers.ts'
import type { Path } from './router.ts'

/** How many steps may be in flight or waiting for the disk. */
const MAX_UNWRITTEN = 10

/**
 * `lost`: the way to the holder has gone. `damaged`: the holder sent a wrong chunk. `mixed`: a chunk was wrong, but an
 * earlier attempt had brought part of it, so nobody can be blamed. In each case the intake keeps what was right.
 */
export type Outcome = 'whole' | 'lost' | 'damaged' | 'mixed'

export interface DownloadHost {
  readonly signal: AbortSignal
  /** The intake has this many bytes now. */
  progressed(bytes: number): void
}

/** A manifest as far as it has come. It has not been checked. */
export interface PartialManifest {
  size: number | undefined
  readonly parts: Uint8Array[]
  length: number
}

/** Adds to `partial` until it is whole. Resolves with `undefined` if the way to the holder has gone. */
export async function downloadManifest(
  { first, want, route, pacer }: Path,
  partial: PartialManifest,
  signal: AbortSignal,
): Promise<Manifest | undefined> {
  const lengthOf = (size: number): number => chunkCount(Math.min(size, MAX_ATTACHMENT_BYTES)) * CHUNK_HASH_BYTES
  while (partial.size === undefined || partial.length < lengthOf(partial.size)) {
    const turn = await nextTurn(pacer, signal)
    const length = first.parts.lengthFor(pacer.stepBytes)
    const reply = first.parts.manifest({ want, route, offset: partial.length, length })
    // Most manifests are far smaller than a step, and would make the link seem faster than it is.
    if (partial.size === undefined) turn.release()
    else turn.carry(Math.min(length, lengthOf(partial.size) - partial.length), answered(reply))
    const part = await unlessAborted(reply, signal)
    if (!part) return undefined
    partial.size = part.size
    partial.parts.push(new Uint8Array(part.hashes))
    partial.length += part.hashes.length
    if (part.hashes.length === 0) break
    if (partial.parts.length > 1) first.link.noteProgress()
  }
  return { size: partial.size ?? 0, hashes: concatBytes(partial.parts) }
}

/** Asks for the bytes that the intake lacks, in steps that the path's pacer sizes, and writes them in order. */
export async function downloadChunks(
  path: Path,
  manifest: Manifest,
  intake: Intake,
  host: DownloadHost,
): Promise<Outcome> {
  const { first, want, route, pacer } = path
  const writer = new ChunkWriter(manifest, intake, host.progressed)
  const failed = new AbortController()
  const unwritten: Promise<void>[] = []
  let outcome: Outcome = 'whole'
  const write = async (reply: Promise<Uint8Array | undefined>, length: number): Promise<void> => {
    const bytes = await unlessAborted(reply, host.signal, failed.signal)
    const fault = bytes ? await writer.add(bytes, length) : 'lost'
    if (!fault) return first.link.noteProgress()
    outcome = fault
    failed.abort()
  }

  let written = Promise.resolve()
  try {
    for (let position = intake.chunks * CHUNK_BYTES + intake.tail.length; position < manifest.size; ) {
      if (unwritten.length === MAX_UNWRITTEN) await unwritten.shift()
      const turn = await nextTurn(pacer, host.signal, failed.signal)
      const [index, offset] = [Math.floor(position / CHUNK_BYTES), position % CHUNK_BYTES]
      const length = Math.min(first.parts.lengthFor(pacer.stepBytes), chunkLength(manifest.size, index) - offset)
      const reply = first.parts.chunk({ want, route, index, offset, length })
      turn.carry(length, answered(reply))
      position += length
      written = written.then(() => write(reply, length))
      written.catch((error) => failed.abort(error))
      unwritten.push(written)
    }
    await written
  } catch (error) {
    if (outcome === 'whole') throw error
  } finally {
    await written.catch(() => {})
    await writer.idle()
  }
  return outcome
}

/** Joins parts into chunks and checks each chunk. Parts are written at once, so that a cut or a crash loses none. */
class ChunkWriter {
  readonly #manifest: Manifest
  readonly #intake: Intake
  readonly #progressed: (bytes: number) => void
  #index: number
  #parts: Uint8Array[]
  #length: number
  #isMixed: boolean
  /** One part is written while the next is checked. */
  #writing: Promise<void> | undefined

  constructor(manifest: Manifest, intake: Intake, progressed: (bytes: number) => void) {
    this.#manifest = manifest
    this.#intake = intake
    this.#progressed = progressed
    this.#index = intake.chunks
    this.#length = intake.tail.length
    this.#isMixed = this.#length > 0
    this.#parts = this.#isMixed ? [intake.tail] : []
  }

  /** Resolves with the fault, if these are not the `expected` number of bytes or complete a wrong chunk. */
  async add(bytes: Uint8Array, expected: number): Promise<'damaged' | 'mixed' | undefined> {
    if (bytes.length !== expected) return 'damaged'
    const offset = this.#length
    const reached = this.#index * CHUNK_BYTES + offset + bytes.length
    this.#parts.push(bytes)
    this.#length += bytes.length
    if (this.#length < chunkLength(this.#manifest.size, this.#index))
      return this.#write(reached, () => this.#intake.appendPart(offset, bytes))
    const chunk = offset === 0 ? bytes : concatBytes(this.#parts)
    if (!isChunkOf(this.#manifest, this.#index, chunk)) {
      await this.#writing
      this.#intake.dropTail()
      return this.#isMixed ? 'mixed' : 'damaged'
    }
    this.#index++
    this.#parts = []
    this.#length = 0
    this.#isMixed = false
    return this.#write(reached, () => this.#intake.append(chunk).then(() => returnBuffer(chunk)))
  }

  async idle(): Promise<void> {
    await this.#writing
  }

  async #write(reached: number, write: () => Promise<void>): Promise<undefined> {
    await this.#writing
    this.#writing = write().then(() => this.#progressed(reached))
    // It is awaited later, and until then its failure must not count as unhandled.
    this.#writing.catch(() => {})
  }
}

/** A turn that is granted after the wait was given up is handed back. */
async function nextTurn(pacer: Pacer, ...signals: AbortSignal[]): Promise<Turn> {
  const turn = pacer.turn()
  return unlessAborted(turn, ...signals).catch((error) => {
    void turn.then((late) => late.release())
    throw error
  })
}

/** Rejects if no bytes came, so that the pacer does not count them as carried. */
async function answered(reply: Promise<unknown>): Promise<void> {
  if (!(await reply)) throw new Error('No reply came.')
}
