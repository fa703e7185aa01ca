import { FieldmeshError, type Growth, isGrowing } from '@fieldmesh/core'
import type { Collection, Doc, LiveResult, TextEditor } from '@fieldmesh/store'
import { Awareness } from 'y-protocols/awareness'
import { Doc as YDoc } from 'yjs'
import { COLLECTION_CALLS, type ResultPatch, type Target } from '../calls.ts'
import type { Channel } from '../channel.ts'
import type { OpenedText } from '../host/text.ts'
import { linkText, type TextMessage } from '../text-link.ts'
import type { Caller } from './caller.ts'

type Listener = (docs: Doc[], changes: LiveResult<Doc>['changes'], growth?: Growth) => unknown

export function remoteCollection(caller: Caller, target: Target): Collection {
  const plain = Object.keys(COLLECTION_CALLS).map((name) => [
    name,
    (...args: unknown[]) =>
      caller.controlled(name, args, (sent, controls) =>
        caller.channel.call('callCollection', target, name, sent, controls),
      ),
  ])
  const watch = (
    filter: unknown,
    options: unknown,
    listener: Listener,
    failed?: (error: unknown) => void,
  ): (() => void) =>
    caller.watch(
      isGrowing(options) ? 'observeGrowing' : 'observe',
      [target, filter, options],
      patched(caller.channel, listener),
      failed,
    )
  return {
    ...Object.fromEntries(plain),
    name: target.collection,

    async *iterate(filter: unknown, { signal, ...options }: { signal?: AbortSignal } = {}) {
      for await (const doc of caller.pull('iterate', target, filter, options)) {
        if (signal?.aborted) throw new FieldmeshError('CANCELLED', 'iterate was cancelled.', { cause: signal.reason })
        yield doc
      }
    },

    observe(filter: unknown, second?: unknown, third?: unknown) {
      const [options, listener] = typeof second === 'function' ? [undefined, second] : [second, third]
      if (listener) return watch(filter, options, listener as Listener)
      return {
        [Symbol.asyncIterator]: () => results(caller.channel, (next, failed) => watch(filter, options, next, failed)),
      }
    },

    editText: (id: unknown, path: string) => editText(caller.channel, target, id, path),
  }
}

/** Documents that did not change stay the same objects, as they do on the direct interface. */
function patched(channel: Channel, listener: Listener): (patch: ResultPatch) => unknown {
  let before: Doc[] = []
  return (patch) => {
    const docs = patch.docs.map((doc) => (typeof doc === 'number' ? before[doc] : doc) as Doc)
    const at = (positions: readonly number[], result = docs): Doc[] =>
      positions.map((position) => result[position] as Doc)
    const { added, changed, moved, removed } = patch.changes
    const changes = { added: at(added), changed: at(changed), moved: at(moved), removed: at(removed, before) }
    before = docs
    if (!patch.growth) return listener([...docs], changes)
    const { limit, raise } = patch.growth
    return listener([...docs], changes, { limit, raise: (higher) => channel.tell(raise, higher) })
  }
}

/** A stream with no buffer: the database is not answered, and so sends no more, until the reader has taken a result. */
function results(
  channel: Channel,
  watch: (listener: Listener, failed: (error: unknown) => void) => () => void,
): AsyncIterator<LiveResult<Doc>> {
  const { readable, writable } = new TransformStream<LiveResult<Doc>, LiveResult<Doc>>()
  const [reader, writer] = [readable.getReader(), writable.getWriter()]
  const stop = watch(
    (docs, changes, growth) => writer.write({ docs, changes, ...(growth && { growth }) }).catch(() => {}),
    (error) => void writer.abort(error),
  )
  const end = async (): Promise<IteratorReturnResult<undefined>> => {
    channel.closed.removeEventListener('abort', end)
    stop()
    await reader.cancel().catch(() => {})
    return { done: true, value: undefined }
  }
  channel.closed.addEventListener('abort', end)
  return {
    next: () =>
      reader.read().catch((error) => end().then(() => Promise.reject(error))) as Promise<
        IteratorResult<LiveResult<Doc>>
      >,
    return: end,
  }
}

async function editText(channel: Channel, target: Target, id: unknown, path: string): Promise<TextEditor> {
  const doc = new YDoc()
  // Wider than Yjs's own, since a long-lived text gains a client with each editor and two must never share an id.
  doc.clientID = doc.clientID * 2 ** 16 + (crypto.getRandomValues(new Uint16Array(1))[0] as number)
  const text = doc.getText()
  const awareness = new Awareness(doc)
  let opened: OpenedText | undefined
  const link = linkText(awareness, (message) => opened && channel.tell(opened.receive, message))
  const send = channel.lend((message: TextMessage) => link.receive(message))
  const end = (): void => {
    channel.closed.removeEventListener('abort', end)
    channel.takeBack(send)
    link.stop()
    awareness.destroy()
  }
  channel.closed.addEventListener('abort', end)
  try {
    opened = await channel.call<OpenedText>('editText', target, id, path, doc.clientID, send)
  } catch (error) {
    end()
    throw error
  }
  for (const message of opened.first) link.receive(message)
  awareness.setLocalState({})
  const handle = opened.close
  let closed: Promise<void> | undefined
  const close = (): Promise<void> => {
    closed ??= channel.call<void>(handle).finally(end)
    return closed
  }
  return { text, awareness, close, [Symbol.asyncDispose]: close }
}
