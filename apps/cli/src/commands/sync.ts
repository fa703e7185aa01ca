import { join } from 'node:path'
import { readJsonIfAny, writePrivately } from '@fieldmesh/relay'
import type { OwnedDatabase } from '@fieldmesh/sdk/internal'
import type { Command } from 'commander'
import { FieldmeshError } from 'fieldmesh'
import { findKey, type Opened, requireKey, withDatabase } from '../database.ts'
import { addCommand, type Common, countFlag, flag, keyFileFlag, lanFlag, peerFlag } from '../flags.ts'
import { counted, describePending, note, report } from '../output/print.ts'

export interface SyncFlags extends Common {
  peer?: string[]
  lan: boolean
  moveMesh?: boolean
  timeout?: number
}

const FIND_PEER_MS = 30_000
const PEERS_FILE = 'peers.json'

export function addSyncCommand(program: Command): void {
  const flags = [
    peerFlag(),
    lanFlag(),
    keyFileFlag(),
    countFlag('--timeout <seconds>', 'give up after this long (default: 30 s to find a peer, then no limit)'),
    flag('--move-mesh', 'take the documents into the mesh of a new key'),
  ]
  const examples = [
    'FIELDMESH_KEY=… fieldmesh sync --peer 192.168.1.20:4500',
    'fieldmesh sync    # the peers of last time, and any on the local network',
  ]
  addCommand(program, { usage: 'sync', about: 'sync until settled, then exit', flags, examples }, (given: SyncFlags) =>
    withDatabase(given, { creates: true, shares: true }, (opened) => sync(opened, given)),
  )
}

/** Those that were named, or else those of the last sync. */
export async function peersOf({ peer, dir }: SyncFlags): Promise<string[]> {
  return peer ?? (await readJsonIfAny<string[]>(join(dir, PEERS_FILE))) ?? []
}

async function sync({ db, own }: Opened, flags: SyncFlags): Promise<void> {
  const { lan, moveMesh, peer: named = [] } = flags
  const startMs = Date.now()
  await own?.sync.start({ key: await requireKey(flags), lan, moveMesh, peers: flags.peer ? [] : await peersOf(flags) })
  const outcomes = await Promise.allSettled(named.map((address) => db.sync.connect(address)))
  const failures = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason as Error] : []))
  if (failures.length === named.length && failures[0]) throw failures[0]
  for (const { message } of failures) note(message)
  await settle(db, flags.timeout)

  await writePrivately(join(flags.dir, PEERS_FILE), JSON.stringify(await peersOf(flags)))
  const { pending, pendingAttachments, peers: all } = db.sync.status()
  const peers = all
    .filter(({ transport }) => transport)
    .map(({ name, address, bytesSent, bytesReceived }) => ({ name, address, bytesSent, bytesReceived }))
  const documents = (await db.collections()).reduce((sum, { count }) => sum + count, 0)
  await report(
    flags,
    { peers, documents, pending, pendingAttachments, hash: await db.hash() },
    () =>
      `Synced with ${counted(peers.length, 'peer')} in ${((Date.now() - startMs) / 1000).toFixed(1)} s: ${counted(documents, 'document')} here, ${describePending(pending, pendingAttachments)}.`,
  )
}

async function settle(db: OwnedDatabase, seconds: number | undefined): Promise<void> {
  const alone = new AbortController()
  let lastPeerMs = Date.now()
  const watch = setInterval(() => {
    const { state, peers, pendingAttachments } = db.sync.status()
    if (state !== 'offline') lastPeerMs = Date.now()
    else if (seconds === undefined && Date.now() - lastPeerMs > FIND_PEER_MS) alone.abort()
    const moved = peers.reduce((sum, { progress }) => sum + (progress?.sent ?? 0) + (progress?.received ?? 0), 0)
    const isDelivering = state === 'connected' && pendingAttachments.count > 0
    const doing = isDelivering
      ? `Delivering ${counted(pendingAttachments.count, 'attachment')}`
      : `Syncing: ${counted(moved, 'document')}`
    if (process.stderr.isTTY) process.stderr.write(`\r${state === 'offline' ? 'Looking for a peer' : doing}\x1b[K`)
  }, 200)
  try {
    const timeout = seconds === undefined ? undefined : seconds * 1000
    await db.sync.settled({ attachments: 'while-taken', timeout, signal: alone.signal })
  } catch (error) {
    if (!alone.signal.aborted) throw error
    const cause = db.sync.status().peers.find((peer) => peer.error)?.error?.message ?? 'Name one with --peer.'
    throw new FieldmeshError('UNAVAILABLE', `No peer answered for ${FIND_PEER_MS / 1000} s. ${cause}`)
  } finally {
    clearInterval(watch)
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K')
  }
}

/** For a command that stays and prints changes. It syncs if there is a key, or has the process that holds the directory dial. */
export async function syncWhileWatching({ db, own }: Opened, flags: SyncFlags): Promise<void> {
  db.on('warning', ({ message }) => note(message))
  const key = own && (await findKey(flags))
  if (key) await own.sync.start({ key, lan: flags.lan, peers: await peersOf(flags) })
  else if (own) note('There is no key, so only changes made in this directory will show. Set FIELDMESH_KEY to sync.')
  else for (const address of flags.peer ?? []) await db.sync.connect(address)
}
