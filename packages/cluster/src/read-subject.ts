import { Buffer } from 'node:buffer'
import { FieldmeshError } from '@fieldmesh/core'
import type { Nats } from './connection.ts'

/** Of 128 KiB each, in an object. */
const READ_AHEAD_MESSAGES = 32
const SILENCE_MS = 15_000
/** How long the server keeps the place of a reader that is busy, or has gone. */
const KEEP_PLACE_MS = 60_000

/** Gives the next bytes, exactly that many. */
export type Read = (length: number) => Promise<Uint8Array>

/**
 * Lends the messages of one subject as a run of bytes, which the server sends only as they are read. The object store's
 * own `get` takes all of an object as fast as it comes, and holds it in memory.
 */
export async function readSubject(
  { client }: Nats,
  stream: string,
  subject: string,
  use: (read: Read) => Promise<void>,
): Promise<void> {
  const consumer = await client.consumers.get(stream, { filter_subjects: subject, inactive_threshold: KEEP_PLACE_MS })
  const messages = await consumer.consume({ max_messages: READ_AHEAD_MESSAGES })
  const incoming = messages[Symbol.asyncIterator]()
  let buffered = Buffer.alloc(0)
  try {
    await use(async (length) => {
      while (buffered.length < length) {
        const giveUp = setTimeout(() => messages.stop(), SILENCE_MS).unref()
        const next = await incoming.next().finally(() => clearTimeout(giveUp))
        if (next.done) throw new FieldmeshError('UNAVAILABLE', `NATS stopped sending ${subject}.`)
        buffered = Buffer.concat([buffered, next.value.data])
      }
      const taken = buffered.subarray(0, length)
      buffered = buffered.subarray(length)
      return taken
    })
  } finally {
    messages.stop()
    consumer.delete().catch(() => {})
  }
}
