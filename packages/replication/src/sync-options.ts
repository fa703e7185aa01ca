import {
  ANYTHING,
  BOOLEAN,
  DURATION,
  type IceServer,
  isPlainObject,
  type Limits,
  type OptionRule,
  SIGNAL,
} from '@fieldmesh/core'
import { MAX_PRIORITIES } from './protocol/messages.ts'

export interface SyncOptions {
  /** A mesh key from `createMeshKey()`, or an invite from `db.access.invite()`. */
  key: string
  /** Where to listen, as `host:port` or multiaddrs. By default a free port: on every interface, or on loopback alone if `lan` is off. */
  listen?: string | readonly string[]
  /** Addresses to dial, as `host:port` or multiaddrs, and to keep dialling while they are down. */
  peers?: string | readonly string[]
  /** Whether to find, and be found by, the members of this mesh on local networks. On, unless `FIELDMESH_LAN=off` is set. */
  lan?: boolean
  /** The filter of each collection to take. By default everything; `{}` is nothing, to which `subscribe()` can add. */
  subscribe?: Record<string, object>
  /** The collections that go first, in this order, in both directions on each of this device's links. */
  priority?: readonly string[]
  /** With `'relay'`, only a headless relay's receipt clears `pending` or allows an eviction. By default any keeping peer's does. */
  deliverTo?: 'relay'
  /** Lets members that cannot reach each other connect through this device. It needs an address that they can dial. */
  relay?: boolean
  /** Whether to try a direct link to a device behind a relay. On, unless `FIELDMESH_LAN=off` is set. */
  webrtc?: boolean
  /** The STUN and TURN servers for that. By default there are none. */
  iceServers?: readonly IceServer[]
  /** Lets a store that belongs to another mesh move to this one, with all its documents. */
  moveMesh?: boolean
}

export interface SubscribeOptions {
  /** `false` does not bring documents that were deleted before this device held them. A 0.1 peer sends them all the same. */
  deleted?: boolean
}

export const SUBSCRIBE_RULES: Record<keyof SubscribeOptions, OptionRule> = { deleted: BOOLEAN }

export interface SettledOptions extends Limits {
  /**
   * `true` also waits until a device that keeps attachments has those in `pendingAttachments`. `'while-taken'` waits
   * for them only as long as some linked peer is taking one.
   */
  attachments?: boolean | 'while-taken'
}

export const SETTLED_RULES: Record<keyof SettledOptions, OptionRule> = {
  timeout: DURATION,
  signal: SIGNAL,
  attachments: ['true, false or "while-taken"', (value) => typeof value === 'boolean' || value === 'while-taken'],
}

const ADDRESSES: OptionRule = [
  'an address such as "192.168.1.20:4500", or an array of them',
  (value) => [value].flat().every((address) => typeof address === 'string'),
]

export const START_RULES: Record<keyof SyncOptions, OptionRule> = {
  key: ANYTHING,
  listen: ADDRESSES,
  peers: ADDRESSES,
  lan: BOOLEAN,
  subscribe: ['an object of filters, by collection', isPlainObject],
  priority: [
    `an array of at most ${MAX_PRIORITIES} collection names`,
    (value) =>
      Array.isArray(value) && value.length <= MAX_PRIORITIES && value.every((name) => typeof name === 'string'),
  ],
  deliverTo: ['"relay"', (value) => value === 'relay'],
  relay: BOOLEAN,
  webrtc: BOOLEAN,
  iceServers: [
    'an array such as [{ urls: "stun:stun.example.org" }]',
    (value) => Array.isArray(value) && value.every(isIceServer),
  ],
  moveMesh: BOOLEAN,
}

function isIceServer(server: unknown): boolean {
  return isPlainObject(server) && [server.urls].flat().every((url) => /^(stun|turn)s?:/.test(String(url)))
}
