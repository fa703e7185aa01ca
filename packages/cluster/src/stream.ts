import { randomUUID } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import { type ConsumerMessages, JetStreamApiError, type StreamInfo } from '@nats-io/jetstream'
import { headers } from '@nats-io/transport-node'
import { codeOf, type Nats, withMostCopies } from './connection.ts'
import { encodeMessages, messageWith, type Typed } from './messages.ts'
import type { Names } from './names.ts'

/**
 * One message, as it can be known again: by its time if this relay read it, and by its id if this relay published it.
 * Its number is not enough, because a stream that loses its end gives the same numbers to other messages.
 */
export interface Mark {
  readonly sequence: number
  readonly timeMs?: number
  readonly id?: string
}

/** Messages were lost while the stream had the id `of`. A relay that held it up to `through` can make up for them. */
export interface Gap {
  readonly of: string
  readonly through: number
}

/** A stream's description. One that was lost and made again, or that lost messages, has another id. */
export interface Label {
  readonly collection: string
  readonly id: string
  /** Present until a relay has made up for the loss. */
  readonly gap?: Gap | undefined
  /** Whatever is missing up to this message has been reported. */
  readonly noted?: number | undefined
}

export interface StreamState extends Label {
  readonly first: number
  /** 0 if it is empty. */
  readonly last: number
  readonly bytes: number
  /** Whether the server knows of missing messages between the first and the last. */
  readonly hasHoles: boolean
}

/**
 * A rewrite ends with a message that gives, in this header, the last message that it is about to drop. Copies give 0,
 * which tells them from those of release 0.1, whose rewrites do not say what they drop.
 */
export const COVERS_HEADER = 'Fieldmesh-Covers'

/** A message is acknowledged within this or not at all. It outlasts the election of a leader. */
export const PUBLISH_MS = 15_000
const RETRY_MS = 200
const MAX_MESSAGE_BYTES = 512 * 1024
const READ_AHEAD_MESSAGES = 32
const DEDUPLICATE_NANOS = 2 * PUBLISH_MS * 1e6
const NO_SUCH_STREAM = 10059
const NAME_IN_USE = 10058
/** The stream or the account is full, or the message too large. Trying again at once would only hold up other writes. */
const REFUSALS = [10002, 10023, 10054, 10077]

/** One collection's changes in JetStream. */
export class Stream {
  readonly name: string
  /** The last message that this relay published. */
  published: Mark | undefined
  readonly #subject: string
  readonly #collection: string
  readonly #names: Names
  readonly #nats: Nats

  constructor(nats: Nats, names: Names, collection: string) {
    this.name = names.stream(collection)
    this.#subject = names.subject(collection)
    this.#collection = collection
    this.#names = names
    this.#nats = nats
  }

  /** Makes the stream if there is none. */
  async state(): Promise<StreamState> {
    const info = await this.#nats.streams
      .info(this.name)
      .catch((error) => (codeOf(error) === NO_SUCH_STREAM ? this.#create() : Promise.reject(error)))
    const { messages, first_seq, last_seq, bytes } = info.state
    if (messages === 0) return { ...labelOf(info), first: last_seq + 1, last: 0, bytes, hasHoles: false }
    return { ...labelOf(info), first: first_seq, last: last_seq, bytes, hasHoles: messages <= last_seq - first_seq }
  }

  /** Resolves with the messages' numbers once JetStream has them all. `sending` is given each one's id before it goes. */
  async publish(changes: readonly Typed[], signal: AbortSignal, sending?: (id: string) => void): Promise<number[]> {
    const maxBytes = Math.min(MAX_MESSAGE_BYTES, this.#nats.core.info?.max_payload ?? MAX_MESSAGE_BYTES)
    const covers = changes.some(({ type }) => type === 'copy') ? 0 : undefined
    const sequences: number[] = []
    for (const message of encodeMessages(this.#collection, changes, maxBytes, randomUUID)) {
      const id = randomUUID()
      sending?.(id)
      sequences.push(await this.#send(message, id, covers, signal))
    }
    return sequences
  }

  /** Publishes a message with no changes, which says that those up to `covers` were copied. Resolves with its number. */
  publishEmpty(covers: number, signal: AbortSignal): Promise<number> {
    return this.#send(messageWith(this.#collection, []), randomUUID(), covers, signal)
  }

  async read(after: number): Promise<ConsumerMessages> {
    const consumer = await this.#nats.client.consumers.get(this.name, {
      opt_start_seq: after + 1,
      inactive_threshold: PUBLISH_MS,
    })
    return consumer.consume({ max_messages: READ_AHEAD_MESSAGES })
  }

  /** `undefined` if that message is not there, or the server cannot read it. */
  async markAt(sequence: number): Promise<Mark | undefined> {
    const message = await this.#nats.streams.getMessage(this.name, { seq: sequence })
    return message ? { sequence, timeMs: message.time.getTime(), id: message.header.get('Nats-Msg-Id') } : undefined
  }

  /** `undefined` if that message is not there. */
  async textAt(sequence: number): Promise<string | undefined> {
    return (await this.#nats.streams.getMessage(this.name, { seq: sequence }))?.string()
  }

  /** For good: it is called each time that the connection breaks. */
  onBreak(listener: () => void): void {
    this.#nats.onBreak.add(listener)
  }

  async dropThrough(sequence: number): Promise<void> {
    await this.#nats.streams.purge(this.name, { seq: sequence + 1 })
  }

  async dropAll(): Promise<void> {
    await this.#nats.streams.purge(this.name)
  }

  async relabel(label: Omit<Label, 'collection'>): Promise<void> {
    const description = JSON.stringify({ collection: this.#collection, ...label } satisfies Label)
    await this.#nats.streams.update(this.name, { description })
  }

  async #send(message: Uint8Array, msgID: string, covers: number | undefined, signal: AbortSignal): Promise<number> {
    const options = { msgID, headers: headers() }
    if (covers !== undefined) options.headers.set(COVERS_HEADER, String(covers))
    const { seq } = await this.#persistently(signal, () => this.#nats.client.publish(this.#subject, message, options))
    this.published = { sequence: seq, id: msgID }
    return seq
  }

  async #create(): Promise<StreamInfo> {
    const { core, streams } = this.#nats
    const description = JSON.stringify({ collection: this.#collection, id: randomUUID() } satisfies Label)
    const config = { name: this.name, subjects: [this.#subject], description, duplicate_window: DEDUPLICATE_NANOS }
    const info = await withMostCopies((num_replicas) => streams.add({ ...config, num_replicas })).catch((error) =>
      codeOf(error) === NAME_IN_USE ? streams.info(this.name) : Promise.reject(error),
    )
    core.publish(`${this.#names.prefix}.created`)
    return info
  }

  async #persistently<T>(signal: AbortSignal, attempt: () => Promise<T>): Promise<T> {
    for (const endMs = performance.now() + PUBLISH_MS; ; await setTimeout(RETRY_MS)) {
      signal.throwIfAborted()
      try {
        return await attempt()
      } catch (error) {
        const isRefusal = error instanceof JetStreamApiError && REFUSALS.includes(error.code)
        if (isRefusal || performance.now() > endMs) throw error
      }
    }
  }
}

export function labelOf({ config }: StreamInfo): Label {
  return JSON.parse(config.description ?? '')
}
