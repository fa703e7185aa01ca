import { makeBytes } from '../encoding/byte-writer.ts'
import { SortedChunks } from '../support/sorted-chunks.ts'
import { type CharacterId, compareIds, encodeCount, writeId } from './run.ts'

/** One client's characters from `clock` up to but not including `end`. */
interface Span extends CharacterId {
  readonly end: number
}

const SPANS_IN_CHUNK = 64

/** Which characters of a text are deleted, kept encoded both for its Yjs update and for its snapshot. */
export class DeletedSpans {
  /** The two encodings list the clients in opposite orders. In each, no two spans touch. */
  readonly #forUpdate = new SortedChunks<CharacterId, Span, Uint8Array>(
    compareIds,
    (spans) => this.#encodeForUpdate(spans),
    SPANS_IN_CHUNK,
  )
  readonly #forSnapshot = new SortedChunks<CharacterId, Span, Uint8Array>(
    (a, b) => a.client - b.client || a.clock - b.clock,
    encodeForSnapshot,
    SPANS_IN_CHUNK,
  )
  /** How many spans each client has, and where the first begins. An update gives the count before that span. */
  readonly #clients = new Map<number, { count: number; first: number }>()

  get size(): number {
    return this.#forUpdate.size
  }

  has(client: number, clock: number, end: number): boolean {
    const span = this.#forUpdate.atOrBefore({ client, clock })
    return span?.client === client && span.end >= end
  }

  add(client: number, clock: number, end: number): void {
    const own = this.#clients.get(client) ?? { count: 0, first: clock }
    this.#clients.set(client, own)
    this.#forUpdate.touch({ client, clock: own.first })
    let span: Span = { client, clock, end }
    for (;;) {
      const other = this.#forUpdate.atOrBefore({ client, clock: end })
      if (other?.client !== client || other.end < clock) break
      span = { client, clock: Math.min(span.clock, other.clock), end: Math.max(span.end, other.end) }
      for (const list of [this.#forUpdate, this.#forSnapshot]) list.delete(other)
      own.count--
    }
    for (const list of [this.#forUpdate, this.#forSnapshot]) list.add(span)
    own.count++
    own.first = Math.min(own.first, span.clock)
  }

  /** The delete set that ends a Yjs update, in parts. */
  encode(): Uint8Array[] {
    return [encodeCount(this.#clients.size), ...this.#forUpdate.summaries()]
  }

  /** The list of deleted characters that a snapshot hashes, in parts. */
  listForSnapshot(): Uint8Array[] {
    return [encodeCount(this.size), ...this.#forSnapshot.summaries()]
  }

  #encodeForUpdate(spans: readonly Span[]): Uint8Array {
    return makeBytes((writer) => {
      for (const { client, clock, end } of spans) {
        const own = this.#clients.get(client)
        if (own?.first === clock) {
          writer.uint(client)
          writer.uint(own.count)
        }
        writer.uint(clock)
        writer.uint(end - clock)
      }
    })
  }
}

function encodeForSnapshot(spans: readonly Span[]): Uint8Array {
  return makeBytes((writer) => {
    for (const span of spans) {
      writeId(writer, span)
      writer.uint(span.end)
    }
  })
}
