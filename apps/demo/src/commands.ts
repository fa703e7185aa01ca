import { createHash } from 'node:crypto'
import {
  type AnyFields,
  type AttachmentToken,
  type Changes,
  type Database,
  type PolicyOptions,
  type SchemaStatus,
  text,
} from 'fieldmesh'
import { readAirports } from './airports.ts'
import { drawMap } from './map.ts'
import { progressBar } from './report.ts'

/** What the demo can ask of one device. */
export interface Commands {
  loadAirports(): Promise<number>
  /** Starts syncing, and returns the address at which it listens. */
  goOnline(key: string, ...peers: string[]): Promise<string>
  settle(): Promise<void>
  /** Stops syncing, and returns the bytes that its links moved. */
  goOffline(): Promise<number>
  update(id: string, changes: Changes): Promise<unknown>
  delete(id: string): Promise<unknown>
  /** No fields if there is no such airport. */
  get(id: string): Promise<AnyFields>
  /** Both give the SHA-256 of the image. */
  attachMap(id: string, note: string): Promise<{ size: number; hash: string }>
  fetchMap(id: string): Promise<string>
  migrate(): Promise<number>
  setPolicy(policy: PolicyOptions): Promise<void>
  /** What each `upgrade-required` event has said since it started. */
  upgradeNotices(): Promise<SchemaStatus[]>
  fleet(): Promise<string[]>
  summary(): Promise<{ count: number; pending: number; hash: string }>
}

export function commandsOf(db: Database): Commands {
  const airports = db.collection('airports')
  const notices: SchemaStatus[] = []
  db.on('upgrade-required', (status) => notices.push(status))
  return {
    loadAirports: async () => (await airports.insertMany(readAirports())).length,
    async goOnline(key, ...peers) {
      await db.sync.start({ key, listen: '/ip4/127.0.0.1/tcp/0', lan: false })
      for (const peer of peers) await db.sync.connect(peer)
      return db.sync.addresses()[0] as string
    },
    settle: () => db.sync.settled({ timeout: 120_000 }),
    async goOffline() {
      const bytes = db.sync.status().peers.reduce((sum, peer) => sum + peer.bytesSent + peer.bytesReceived, 0)
      await db.sync.stop()
      return bytes
    },
    update: (id, changes) => airports.update(id, changes),
    delete: (id) => airports.delete(id),
    get: async (id) => (await airports.get(id)) ?? {},
    async attachMap(id, note) {
      const image = drawMap(readAirports())
      const map = await db.attachments.put(image, { metadata: { name: 'airports.pgm' } })
      await airports.update(id, { $set: { map, note: text(note) } })
      return { size: map.size, hash: sha256(image) }
    },
    async fetchMap(id) {
      const map = (await airports.get(id))?.map as AttachmentToken
      const bar = progressBar('south fetches it', map.size)
      const file = await db.attachments
        .fetch(map, { onProgress: ({ received }) => bar.update(received) })
        .finally(() => bar.stop())
      return sha256(await file.bytes())
    },
    migrate: async () => (await db.schema.migrate('airports')).migrated,
    setPolicy: (policy) => db.schema.setPolicy('airports', policy),
    upgradeNotices: async () => notices,
    fleet: async () => (await db.schema.fleet()).map(({ name, versions }) => `${name} v${versions.airports}`).sort(),
    summary: async () => ({ count: await airports.count(), pending: db.sync.status().pending, hash: await db.hash() }),
  }
}

function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex')
}
