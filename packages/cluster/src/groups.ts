import { setImmediate } from 'node:timers/promises'
import type { JsMsg } from '@nats-io/jetstream'

const MAX_GROUP_MESSAGES = 256
const MAX_GROUP_BYTES = 128 * 1024

/** Gives together the messages that have already arrived, so that storing them costs one flush. It never waits for more. */
export async function* inGroups(messages: AsyncIterable<JsMsg>): AsyncGenerator<JsMsg[]> {
  const incoming = messages[Symbol.asyncIterator]()
  let next = incoming.next()
  for (;;) {
    let arrived: IteratorResult<JsMsg> | undefined = await next
    if (arrived.done) return
    const group: JsMsg[] = []
    const nextTurn = setImmediate(undefined)
    for (let bytes = 0; arrived && !arrived.done; ) {
      group.push(arrived.value)
      bytes += arrived.value.data.length
      next = incoming.next()
      // A failure is thrown once this group has been dealt with.
      const settled = next.catch(() => undefined)
      const isFull = bytes >= MAX_GROUP_BYTES || group.length === MAX_GROUP_MESSAGES
      arrived = isFull ? undefined : await Promise.race([settled, nextTurn])
    }
    yield group
  }
}
