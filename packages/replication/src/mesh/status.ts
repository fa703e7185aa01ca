import { ALL_RIGHTS, type ErrorCode, type FieldmeshError, mayWrite, type Replica } from '@fieldmesh/core'
import { pendingChanges } from '../access/acknowledged.ts'
import type { Link } from '../session/link.ts'
import type { Dialler } from './dialler.ts'

export interface PeerStatus {
  /** The peer's device id. `undefined`, like its name, for an address that has never answered. */
  id: string | undefined
  name: string | undefined
  /** The invite by which it was admitted. `undefined` if it holds the mesh key. */
  invite: { id: string; name: string } | undefined
  address: string
  transport: string | undefined
  state: 'connecting' | 'syncing' | 'connected' | 'disconnected'
  /** Of the sync protocol on this link, after compression and before encryption. */
  bytesSent: number
  bytesReceived: number
  retries: number
  /** How far its clock is ahead of this device's. */
  skewMs: number | undefined
  /** While it is `syncing`: how many documents have moved each way so far. */
  progress: { sent: number; received: number } | undefined
  error: { code: ErrorCode; message: string } | undefined
}

export interface SyncStatus {
  /** `offline` is started, with no peer. */
  state: 'stopped' | 'offline' | 'syncing' | 'connected'
  /** Changes made here that no peer is known to have stored. */
  pending: number
  /** Attachments made here that are not yet with a peer that will keep them. */
  pendingAttachments: { count: number; bytes: number }
  /** How many pending changes are in each collection that this device may no longer write. They stay here until it may. */
  unauthorized: Record<string, number>
  /** When this device last finished comparing its documents with a peer's, since `open`. */
  lastSyncAt: Date | undefined
  /** As `lastSyncAt`, but it survives a restart. */
  lastSyncEverAt: Date | undefined
  peers: PeerStatus[]
}

/** `peers` is `undefined` while sync is stopped. */
export function statusOfSync(
  replica: Replica,
  pendingAttachments: SyncStatus['pendingAttachments'],
  peers: PeerStatus[] | undefined,
  lastSyncMs: number | undefined,
  lastSyncEverMs: number | undefined,
): SyncStatus {
  const some = (state: PeerStatus['state']): boolean => peers?.some((peer) => peer.state === state) ?? false
  const pending = [...pendingChanges(replica)]
  const rights = replica.standing()?.rights ?? ALL_RIGHTS
  return {
    state: !peers ? 'stopped' : some('syncing') ? 'syncing' : some('connected') ? 'connected' : 'offline',
    pending: pending.reduce((sum, [, count]) => sum + count, 0),
    pendingAttachments,
    unauthorized: Object.fromEntries(pending.filter(([collection]) => !mayWrite(rights, collection))),
    lastSyncAt: lastSyncMs === undefined ? undefined : new Date(lastSyncMs),
    lastSyncEverAt: lastSyncEverMs === undefined ? undefined : new Date(lastSyncEverMs),
    peers: peers ?? [],
  }
}

export function statusOfLink(link: Link, error?: FieldmeshError): PeerStatus {
  const { traffic, stream } = link.frames
  const state = !link.isOpen ? 'disconnected' : link.session.inRound ? 'syncing' : 'connected'
  const { address, transport } = stream
  return {
    ...link.peer,
    invite: link.grant && { id: link.grant.id, name: link.grant.name },
    address,
    transport,
    state,
    ...traffic,
    skewMs: link.skewMs,
    progress: link.session.progress,
    retries: 0,
    error: plain(error),
  }
}

export function statusOfDialler({ address, link, retries, error }: Dialler): PeerStatus {
  const { id, name } = link?.peer ?? {}
  const idle = {
    invite: undefined,
    transport: undefined,
    bytesSent: 0,
    bytesReceived: 0,
    skewMs: undefined,
    progress: undefined,
  }
  return { id, name, address, ...idle, state: 'connecting', retries, error: plain(error) }
}

function plain(error: FieldmeshError | undefined): PeerStatus['error'] {
  return error && { code: error.code, message: error.message }
}
