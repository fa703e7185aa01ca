import { FieldmeshError } from '@fieldmesh/core'
import type { Database } from '../../api/database.ts'
import { BRIDGE_VERSION, type Mirrored } from '../calls.ts'
import { Channel } from '../channel.ts'
import { BRIDGE_INTERNALS, type BridgeInternals, Gatekeeper, type Permissions } from '../permissions.ts'
import type { Port } from '../port.ts'
import { callCollection, callDatabase, runTransaction } from './plain-calls.ts'
import { Session } from './session.ts'
import {
  fetchAttachment,
  follow,
  forwardEvents,
  iterate,
  observe,
  observeGrowing,
  put,
  readAttachment,
  retain,
  subscribe,
} from './streams.ts'
import { editText } from './text.ts'

/** The database's end of one window's port. */
export interface Served {
  /** How many observers, listeners, editors and waiting calls the window holds now. */
  readonly held: number
  /** Resolves once either end has closed the port, and all that the window held is released. */
  readonly closed: Promise<void>
  /** The database stays open. */
  close(): void
}

/** Bytes and progress have no event, so they are looked at this often. */
const MIRROR_EVERY_MS = 250

const CALLS = {
  callCollection,
  callDatabase,
  runTransaction,
  observe,
  observeGrowing,
  forwardEvents,
  subscribe,
  retain,
  iterate,
  follow,
  put,
  fetchAttachment,
  readAttachment,
  editText,
}

export function serveTo(db: Database, port: Port, permissions: Permissions | 'owner'): Served {
  const internals = (db as unknown as { [BRIDGE_INTERNALS]?: BridgeInternals })?.[BRIDGE_INTERNALS]
  if (!internals)
    throw new FieldmeshError('INVALID_OPTION', 'serve takes a database from open() as its first argument.')
  const gate = new Gatekeeper(permissions, internals)
  let shown: string | undefined
  const mirror = (): void => {
    const state: Mirrored = {
      sync: db.sync.status(),
      schema: db.schema.status(),
      presence: gate.allows('presence') ? db.presence.peers() : [],
    }
    state.sync.unauthorized = Object.fromEntries(
      Object.entries(state.sync.unauthorized).filter(([name]) => gate.allows('read', name)),
    )
    const text = JSON.stringify(state)
    if (text !== shown) channel.tell('mirror', state)
    shown = text
  }
  // The status goes ahead of each reply, so that a window never sees a write without its effect there.
  const calls = Object.entries(CALLS).map(([name, call]) => [
    name,
    async (...args: never[]) => {
      try {
        return await Reflect.apply(call, undefined, [session, ...args])
      } finally {
        mirror()
      }
    },
  ])
  const hello = (version: number): void => {
    if (version !== BRIDGE_VERSION)
      throw new FieldmeshError('INCOMPATIBLE', 'The two ends of the port run different releases of Fieldmesh.')
    shown = undefined
    mirror()
  }
  const channel = new Channel(port, { ...Object.fromEntries(calls), hello })
  const session = new Session(db, channel, gate)

  const timer = setInterval(() => shown !== undefined && mirror(), MIRROR_EVERY_MS)
  const stops = (['peer', 'upgrade-available', 'upgrade-required'] as const).map((event) =>
    db.on(event, () => shown !== undefined && mirror()),
  )
  const closed = new Promise<void>((resolve) => channel.closed.addEventListener('abort', () => resolve())).then(() => {
    clearInterval(timer)
    for (const stop of stops) stop()
  })
  const close = (): void => channel.close(new FieldmeshError('CLOSED', 'The database has closed this port.'))
  stops.push(internals.beforeClose(close))
  return {
    get held() {
      return session.size
    },
    closed,
    close,
  }
}
