import type { Delta } from '@fieldmesh/core'
import pLimit from 'p-limit'
import {
  ASSEMBLE,
  MAX_ASSEMBLED_BYTES,
  MAX_ASSEMBLIES,
  MAX_OFFERED_PIECES,
  nameOf,
  OFFER_PIECES,
  PIECES,
  PUSH,
  type PushReply,
} from '../protocol/messages.ts'
import type { Call, Calls } from '../wire/calls.ts'
import type { Pacer, Turn } from '../wire/pacer.ts'
import { cutIntoPieces, hashOfBytes, type Piece } from './pieces.ts'
import type { Priority } from './priority.ts'

/** The peer stores a push in one turn of its event loop. */
export const MAX_PUSH_BYTES = 128 * 1024
const MAX_PUSH_DELTAS = 250
/** The first pushes are smaller, since the peer's code may not be compiled yet, and is then ten times as slow. */
const FIRST_PUSH_DELTAS = 50
/** A smaller record is not worth the round trip that pieces take. */
const LARGE_RECORD_BYTES = 8 * 1024
/** A push is filled on the guess that it will compress as the last did. This bounds the harm of a wrong guess. */
const MAX_EXPECTED_COMPRESSION = 4
/** Enough for a whole document. */
const OFFERS_AHEAD = 8

export interface PushesOptions {
  readonly calls: Calls
  readonly pacer: Pacer
  readonly priority: Priority
  /** A 0.1 peer takes each record in one message. */
  readonly takesPieces: boolean
  isFragile(): boolean
  /** The peer has some more of a large record. */
  progressed(): void
}

/** Puts deltas on one link, in messages of the size that its pacer allows. */
export class Pushes {
  readonly #options: PushesOptions
  /** Half of the transfers are reserved for collections that have priority, so that they never wait for the others. */
  readonly #places = { named: pLimit(MAX_ASSEMBLIES / 2), ordinary: pLimit(MAX_ASSEMBLIES / 2) }
  /** The last transfer of each document that is going in pieces. */
  readonly #transfers = new Map<string, Promise<unknown>>()
  #nextTransfer = 0
  #mostDeltas = FIRST_PUSH_DELTAS
  #compression = 1

  constructor(options: PushesOptions) {
    this.#options = options
  }

  /** How many bytes, before compression, fill one message now. */
  get stepBytes(): number {
    return Math.min(MAX_PUSH_BYTES, this.#options.pacer.stepBytes * this.#compression)
  }

  isFull(deltas: number, bytes: number): boolean {
    return deltas >= this.#mostDeltas || bytes >= this.stepBytes
  }

  goesInPieces({ record: { length } }: Delta): boolean {
    const isLarge = length > Math.max(LARGE_RECORD_BYTES, this.#options.pacer.stepBytes)
    return this.#options.takesPieces && isLarge && length <= MAX_ASSEMBLED_BYTES
  }

  send(turn: Turn, batch: readonly Delta[]): Promise<PushReply> {
    if (batch.length >= this.#mostDeltas)
      this.#mostDeltas = Math.min(MAX_PUSH_DELTAS, this.#mostDeltas + FIRST_PUSH_DELTAS / 2)
    return this.#ask(
      turn,
      PUSH,
      batch,
      batch.reduce((sum, delta) => sum + sizeOf(delta), 0),
    )
  }

  /**
   * `onLast` is called just before the message that makes the peer store it. Transfers of one document go one after
   * another, since the later then needs only the pieces that have changed.
   */
  sendInPieces(delta: Delta, onLast: () => void): Promise<PushReply> {
    const { priority, isFragile } = this.#options
    const name = nameOf(delta)
    const rank = priority.rankOf(delta.collection)
    const inPlace = rank < priority.ordinary ? this.#places.named : this.#places.ordinary
    // Each transfer begins by offering its pieces. On a link that is soon cut, several could use up its life with offers.
    inPlace.concurrency = isFragile() ? 1 : MAX_ASSEMBLIES / 2
    const transfer = Promise.resolve(this.#transfers.get(name)).then(() =>
      inPlace(() => this.#transfer(delta, rank, onLast)),
    )
    this.#transfers.set(name, transfer)
    return transfer.finally(() => {
      if (this.#transfers.get(name) === transfer) this.#transfers.delete(name)
    })
  }

  async #transfer({ collection, key, record, whole }: Delta, rank: number, onLast: () => void): Promise<PushReply> {
    const { pacer, isFragile } = this.#options
    const transfer = this.#nextTransfer++
    const unoffered = cutIntoPieces(record)
    const offerNext = async (): Promise<Piece[]> => {
      const some = unoffered.splice(0, MAX_OFFERED_PIECES)
      const offer = { transfer, collection, key, hashes: some.map(({ hash }) => hash) }
      const flags = await this.#ask(await pacer.turn(rank), OFFER_PIECES, offer)
      return some.filter((_, at) => flags[at])
    }
    // The peer keeps the pieces when a link is cut, but forgets the offers. So offers are sent ahead of their pieces only
    // on a link that has proved that it lasts.
    const offers: Promise<Piece[]>[] = []
    while (unoffered.length + offers.length > 0) {
      while (unoffered.length > 0 && offers.length < (isFragile() ? 1 : OFFERS_AHEAD)) {
        offers.push(offerNext())
        // It is awaited below, and until then its failure must not count as unhandled.
        offers.at(-1)?.catch(() => {})
      }
      await this.#sendPieces(transfer, await (offers.shift() as Promise<Piece[]>), rank)
    }
    const turn = await pacer.turn(rank)
    onLast()
    return this.#ask(turn, ASSEMBLE, { transfer, whole, hash: hashOfBytes(record) })
  }

  async #sendPieces(transfer: number, lacked: Piece[], rank: number): Promise<void> {
    const { pacer, progressed } = this.#options
    while (lacked.length > 0) {
      const turn = await pacer.turn(rank)
      const pieces: Uint8Array[] = []
      let bytes = 0
      while (bytes < this.stepBytes && lacked.length > 0) {
        pieces.push((lacked.shift() as Piece).bytes)
        bytes += pieces.at(-1)?.length ?? 0
      }
      // If this fails the link has closed, and the last request fails too.
      this.#ask(turn, PIECES, { transfer, pieces }, bytes).then(progressed, () => {})
    }
  }

  #ask<Request, Reply>(turn: Turn, call: Call<Request, Reply>, request: Request, plainBytes?: number): Promise<Reply> {
    const { calls } = this.#options
    const before = calls.traffic.bytesSent
    const reply = calls.ask(call, request)
    const bytes = calls.traffic.bytesSent - before
    if (plainBytes && bytes) this.#compression = Math.max(1, Math.min(MAX_EXPECTED_COMPRESSION, plainBytes / bytes))
    turn.carry(bytes, reply)
    return reply
  }
}

export function sizeOf({ record, key }: Delta): number {
  return record.length + key.length
}
