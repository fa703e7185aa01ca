import { concatBytes, hashChunk, malformed, readUint, toLatin1 } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import { MAX_ASSEMBLED_BYTES, MAX_ASSEMBLIES, type Named, PIECE_HASH_BYTES } from '../protocol/messages.ts'

// A large record crosses in pieces, each named by its hash. The sender first asks which the receiver lacks, so a
// transfer that was cut resumes. The cuts depend on the content (content-defined chunking, with a gear hash), so an edit
// changes only the pieces around it. A transfer therefore resumes even if the document was edited meanwhile, and a
// receiver with an older copy is sent only what differs.

const SMALLEST_PIECE_BYTES = 1024
const LARGEST_PIECE_BYTES = 6144
/** A cut follows one byte in 2,048. The high bits are tested, since they depend on the last 32 bytes. */
const CUT_SHIFT = 32 - 11
const GEAR = Int32Array.from({ length: 256 }, (_, byte) => readUint(hashChunk(Uint8Array.of(byte)), 0, 4))

const MAX_PIECES = MAX_ASSEMBLED_BYTES / SMALLEST_PIECE_BYTES + 1
const MAX_CACHED_BYTES = 64 * 1024 * 1024
/** Roughly what a cached piece takes in memory besides its bytes. */
const PIECE_OVERHEAD_BYTES = 512

export interface Piece {
  readonly hash: string
  readonly bytes: Uint8Array
}

export function cutIntoPieces(record: Uint8Array): Piece[] {
  const pieces: Piece[] = []
  for (let start = 0; start < record.length; ) {
    const latest = Math.min(record.length, start + LARGEST_PIECE_BYTES)
    let end = Math.min(latest, start + SMALLEST_PIECE_BYTES)
    for (let rolling = -1; end < latest && rolling >>> CUT_SHIFT !== 0; end++)
      rolling = ((rolling << 1) + (GEAR[record[end] as number] as number)) | 0
    const bytes = record.subarray(start, end)
    pieces.push({ hash: hashOfBytes(bytes, PIECE_HASH_BYTES), bytes })
    start = end
  }
  return pieces
}

export function hashOfBytes(bytes: Uint8Array, length?: number): string {
  return toLatin1(hashChunk(bytes).subarray(0, length))
}

/** The pieces of unfinished records, from all of a device's links. It outlives them, and drops the oldest when full. */
export class PieceCache {
  readonly #pieces = new Map<string, Uint8Array>()
  #bytes = 0

  get(scope: string, hash: string): Uint8Array | undefined {
    return this.#pieces.get(hash + scope)
  }

  add(scope: string, { hash, bytes }: Piece): void {
    this.#remove(hash + scope)
    this.#pieces.set(hash + scope, bytes)
    this.#bytes += bytes.length + PIECE_OVERHEAD_BYTES
    for (const oldest of this.#pieces.keys()) {
      if (this.#bytes <= MAX_CACHED_BYTES) break
      this.#remove(oldest)
    }
  }

  remove(scope: string, hashes: Iterable<string>): void {
    for (const hash of hashes) this.#remove(hash + scope)
  }

  #remove(name: string): void {
    const bytes = this.#pieces.get(name)
    if (bytes && this.#pieces.delete(name)) this.#bytes -= bytes.length + PIECE_OVERHEAD_BYTES
  }
}

interface Assembly extends Named {
  /** The part of the cache that it uses. */
  readonly scope: string
  /** In the order of the record. */
  readonly hashes: string[]
  /** `undefined` for a piece that has been asked for and has not come. */
  readonly pieces: Map<string, Uint8Array | undefined>
  /** The pieces of the copy that is stored here. */
  readonly stored: Promise<ReadonlyMap<string, Uint8Array>>
  receivedBytes: number
}

/** The records that the peer on one link is sending in pieces, by the number that it gave each transfer. */
export class Assemblies {
  readonly #gate: AccessGate
  readonly #cache: PieceCache
  readonly #inviteId: string | undefined
  readonly #open = new Map<number, Assembly>()

  constructor(gate: AccessGate, cache: PieceCache, inviteId: string | undefined) {
    this.#inviteId = inviteId
    this.#gate = gate
    this.#cache = cache
  }

  /** Notes the next pieces of a record, and says for each whether it must be sent. */
  async offer(transfer: number, document: Named, hashes: readonly string[]): Promise<boolean[]> {
    const assembly = this.#open.get(transfer) ?? this.#begin(transfer, document)
    if (assembly.hashes.push(...hashes) > MAX_PIECES) throw malformed('a record has too many pieces')
    const stored = await assembly.stored
    return hashes.map((hash) => {
      if (assembly.pieces.has(hash)) return false
      const bytes = stored.get(hash) ?? this.#cache.get(assembly.scope, hash)
      assembly.pieces.set(hash, bytes)
      return bytes === undefined
    })
  }

  receive(transfer: number, pieces: readonly Uint8Array[]): void {
    const assembly = this.#find(transfer)
    for (const piece of pieces) {
      const hash = hashOfBytes(piece, PIECE_HASH_BYTES)
      assembly.receivedBytes += piece.length
      if (!assembly.pieces.has(hash)) throw malformed('a piece was not asked for')
      if (assembly.receivedBytes > MAX_ASSEMBLED_BYTES) throw malformed('a record in pieces is too large')
      // A copy, since a view would keep its whole frame in memory.
      const bytes = new Uint8Array(piece)
      assembly.pieces.set(hash, bytes)
      if (this.#gate.peerMayWrite(assembly.collection)) this.#cache.add(assembly.scope, { hash, bytes })
    }
  }

  /** Gives the record to `store`. Its pieces stay cached until that has succeeded, so a full disk costs no second transfer. */
  async finish<T>(
    transfer: number,
    hash: string,
    store: (delta: Named & { record: Uint8Array }) => Promise<T>,
  ): Promise<T> {
    const { collection, key, scope, hashes, pieces } = this.#find(transfer)
    this.#open.delete(transfer)
    const inOrder = hashes.flatMap((each) => pieces.get(each) ?? [])
    const length = inOrder.reduce((sum, bytes) => sum + bytes.length, 0)
    if (length > MAX_ASSEMBLED_BYTES) throw malformed('a record in pieces is too large')
    const record = concatBytes(inOrder)
    const isRight = hashOfBytes(record) === hash
    const outcome = isRight ? await store({ collection, key, record }) : undefined
    this.#cache.remove(scope, pieces.keys())
    if (!isRight) throw malformed('the pieces of a record do not match its hash')
    return outcome as T
  }

  #begin(transfer: number, { collection, key }: Named): Assembly {
    if (this.#open.size === MAX_ASSEMBLIES)
      throw malformed(`more than ${MAX_ASSEMBLIES} records came in pieces at once`)
    // Saying which pieces are already here tells the peer something of their contents. So a peer that may not read the
    // collection is answered only from the pieces that were sent under its own invite.
    const isReader = this.#gate.peerMayRead(collection)
    const scope = JSON.stringify([collection, isReader ? null : this.#inviteId])
    const copy = isReader ? this.#gate.get(collection, key) : undefined
    const stored = Promise.resolve(copy).then(
      (document) =>
        new Map(cutIntoPieces(document?.record ?? new Uint8Array()).map(({ hash, bytes }) => [hash, bytes])),
    )
    const assembly = { collection, key, scope, hashes: [], pieces: new Map(), stored, receivedBytes: 0 }
    this.#open.set(transfer, assembly)
    return assembly
  }

  #find(transfer: number): Assembly {
    const assembly = this.#open.get(transfer)
    if (!assembly) throw malformed('pieces came for a record that was not offered')
    return assembly
  }
}
