import { FieldmeshError, type Limits, messageOf, type Warning } from '@fieldmesh/core'
import type { PresentPeer } from '@fieldmesh/replication'
import type { FollowOptions } from '@fieldmesh/store'
import type { SchemalessTransaction } from '../../api/database.ts'
import { BRIDGE_VERSION, DATABASE_CALLS, type Mirrored } from '../calls.ts'
import { Channel, fromPlain, type PlainError } from '../channel.ts'
import type { Port } from '../port.ts'
import type { OwnedDatabase, SchemalessRemote } from '../remote-database.ts'
import { remoteAttachments } from './attachments.ts'
import { Caller } from './caller.ts'
import { remoteCollection } from './collection.ts'
import { followFrom } from './follow.ts'

type Listener = (event: never) => unknown

export async function connectTo(port: Port): Promise<SchemalessRemote & OwnedDatabase> {
  let state = {} as Mirrored
  const present = new Set<(peers: PresentPeer[]) => unknown>()
  const warned = new Set<(warning: Warning) => unknown>()
  const failed = (error: unknown): void => {
    const code = error instanceof FieldmeshError ? 'BACKGROUND_FAILED' : 'LISTENER_FAILED'
    if (channel.closed.aborted) return
    if (warned.size === 0) console.error(error)
    for (const listener of warned) attempt(() => listener({ code, message: messageOf(error), error }), console.error)
  }
  const mirror = (next: Mirrored): void => {
    const hasMoved = JSON.stringify(next.presence) !== JSON.stringify(state.presence)
    state = next
    for (const listener of hasMoved ? present : []) attempt(() => listener(structuredClone(next.presence)), failed)
  }
  const channel = new Channel(port, { mirror })
  const caller = new Caller(channel, failed)
  const close = async (): Promise<void> =>
    channel.close(new FieldmeshError('CLOSED', 'The port to the database is closed.'))
  await channel.call('hello', BRIDGE_VERSION).catch((error) => close().then(() => Promise.reject(error)))

  const plain = plainCalls(caller)
  return {
    ...plain,
    collection: (collection: string) => remoteCollection(caller, { collection }),
    transaction: (work: Work, options?: Limits) => transaction(caller, work, options),
    follow: (options?: FollowOptions) => ({ [Symbol.asyncIterator]: () => followFrom(channel, options) }),
    attachments: { ...plain.attachments, ...remoteAttachments(caller) },
    schema: { ...plain.schema, status: () => structuredClone(state.schema) },
    sync: {
      ...plain.sync,
      status: () => structuredClone(state.sync),
      subscribe: (collection: string, filter?: object, options?: object) =>
        caller.watch('subscribe', [collection, filter, options]),
      retain: (collection: string, options: object) => caller.watch('retain', [collection, options]),
    },
    presence: {
      set: (own: object | null) => void channel.call('callDatabase', 'presence.set', [own]).catch(failed),
      peers: () => structuredClone(state.presence),
      observe(listener: (peers: PresentPeer[]) => unknown) {
        const entry = (peers: PresentPeer[]): unknown => listener(peers)
        present.add(entry)
        attempt(() => entry(structuredClone(state.presence)), failed)
        return () => void present.delete(entry)
      },
    },
    on(name: string, listener: Listener) {
      if (name !== 'warning') return caller.watch('forwardEvents', [name], listener)
      const entry = (warning: Warning): unknown => listener(warning as never)
      const revived = (warning: Warning): void =>
        attempt(
          () => entry(warning.error ? { ...warning, error: fromPlain(warning.error as PlainError) } : warning),
          console.error,
        )
      const stop = caller.watch('forwardEvents', [name], revived)
      warned.add(entry)
      return () => {
        warned.delete(entry)
        stop()
      }
    },
    close,
    [Symbol.asyncDispose]: close,
  } as unknown as SchemalessRemote & OwnedDatabase
}

function attempt(call: () => unknown, failed: (error: unknown) => void): void {
  new Promise((resolve) => resolve(call())).catch(failed)
}

/** Arranged as they are on the database: `sync.settled` is `settled` in `sync`. */
function plainCalls(caller: Caller): Record<string, object> {
  const calls: Record<string, object> = {}
  for (const dotted of Object.keys(DATABASE_CALLS)) {
    const call = (...args: unknown[]): Promise<unknown> =>
      caller.controlled(dotted, args, (sent, controls) => caller.channel.call('callDatabase', dotted, sent, controls))
    const [first = '', second] = dotted.split('.')
    calls[first] = second ? { ...calls[first], [second]: call } : call
  }
  return calls
}

type Work = (tx: SchemalessTransaction) => unknown

/** What the work returns or throws stays in the window, and so need not be cloneable. */
async function transaction(caller: Caller, work: Work, options: Limits | undefined): Promise<unknown> {
  const { channel } = caller
  let outcome: { value: unknown } | { error: unknown } | undefined
  const handle: number = channel.lend(async () => {
    try {
      outcome = {
        value: await work({
          collection: (collection) => remoteCollection(caller, { collection, transaction: handle }) as never,
          at: (collection, version) => remoteCollection(caller, { collection, version, transaction: handle }),
        }),
      }
    } catch (error) {
      outcome = { error }
      throw new Error('The transaction was abandoned.')
    }
  })
  try {
    await caller.controlled('transaction', [options], ([sent], controls) =>
      channel.call('runTransaction', handle, sent, controls),
    )
    return outcome && 'value' in outcome ? outcome.value : undefined
  } catch (error) {
    throw outcome && 'error' in outcome && !(error instanceof FieldmeshError) ? outcome.error : error
  } finally {
    channel.takeBack(handle)
  }
}
