import { randomInt } from 'node:crypto'
import { ALL_KEYS, type Replica } from '@fieldmesh/core'
import type { Reader } from './reader.ts'
import type { Stream, StreamState } from './stream.ts'

const SLACK_BYTES = 256 * 1024
/** Roughly what JSON adds to each record. */
const ENTRY_BYTES = 40
/** After a rewrite, it rests this many times as long. */
const REST_FACTOR = 10

/**
 * Keeps a stream near the size of its data, and free of holes and of what was purged: it publishes every document again,
 * and then drops the messages that the store had before it began. Any relays may do so at once, since each drops only
 * what it has copied.
 */
export class Compactor {
  readonly #replica: Replica
  readonly #collection: string
  readonly #stream: Stream
  #dataBytes = 0
  #restUntilMs = 0
  #dueAtMs: number | undefined

  constructor(replica: Replica, collection: string, stream: Stream) {
    this.#replica = replica
    this.#collection = collection
    this.#stream = stream
  }

  async copyAll(signal: AbortSignal): Promise<void> {
    for await (const documents of this.#replica.scan(this.#collection, ALL_KEYS))
      await this.#stream.publish(
        documents.map(({ key, record }) => ({ key, record, type: 'copy' })),
        signal,
      )
  }

  /** The reader must have caught up with the state. */
  async compactIfDue(reader: Reader, state: StreamState, signal: AbortSignal): Promise<void> {
    const { id, first, last, bytes, noted = 0 } = state
    if (reader.erasure && (last === 0 || first > reader.erasure.last)) reader.erasure = undefined
    const isBloated = (): boolean => bytes > 2 * this.#dataBytes + SLACK_BYTES
    if (isBloated() && this.#dueAtMs === undefined) await this.#measure(signal)
    // While a reported hole is in the stream, the server's counts cannot show a new one.
    const hasReportedHole = first <= noted && noted <= reader.intact
    if (!isBloated() && !reader.erasure && !hasReportedHole) {
      this.#dueAtMs = undefined
      return
    }
    // Each relay waits its own time, so that mostly one does the work and the others find it done.
    const startMs = performance.now()
    this.#dueAtMs ??= startMs + randomInt(1000 + Math.ceil(bytes / 1000))
    const through = reader.intact
    if (startMs < Math.max(this.#dueAtMs, this.#restUntilMs) || through < first) return
    await this.copyAll(signal)
    // The numbers mean other messages in a stream that was lost meanwhile.
    if ((await this.#stream.state()).id !== id) return
    await this.#stream.publishEmpty(through, signal)
    signal.throwIfAborted()
    await this.#stream.dropThrough(through)
    this.#dueAtMs = undefined
    this.#restUntilMs = performance.now() + REST_FACTOR * (performance.now() - startMs)
  }

  async #measure(signal: AbortSignal): Promise<void> {
    let bytes = 0
    for await (const documents of this.#replica.scan(this.#collection, ALL_KEYS)) {
      signal.throwIfAborted()
      for (const { key, record } of documents) bytes += ENTRY_BYTES + key.length + (4 * record.length) / 3
    }
    this.#dataBytes = bytes
  }
}
