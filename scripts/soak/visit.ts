import { Buffer } from 'node:buffer'
import { randomBytes, randomInt } from 'node:crypto'
import { open } from 'fieldmesh'
import { weakLink } from '../../apps/demo/src/weak-link.ts'
import type { MeasuredRelay } from './measured-relay.ts'

// The same documents and photos are written again and again, so whatever grows is not data.
const READINGS = 100
const PHOTOS = 8
const WRITES = 10
const READING_BYTES = 8000
const LIMITS = { timeout: 60_000 }

/** A device opens, joins, writes, syncs and leaves. One in four loses its link, with a write on the way. */
export async function visit(relay: MeasuredRelay, path: string): Promise<void> {
  await using db = await open({ path })
  const cable = await weakLink(relay.address)
  try {
    await db.sync.start({ key: relay.key, peers: cable.address })
    db.presence.set({ at: Date.now() })
    const readings = db.collection('readings')
    readings.observe({}, { limit: 5 }, () => {})
    const write = (): Promise<unknown> =>
      readings.upsert({ _id: randomInt(READINGS), bytes: randomBytes(READING_BYTES) })
    for (let count = 0; count < WRITES; count++) await write()
    const photo = randomInt(PHOTOS)
    await db.collection('photos').upsert({ _id: photo, file: await db.attachments.put(Buffer.alloc(100_000, photo)) })
    await db.collection('totals').insert({ _id: 'all' }, { initial: true })
    await db.collection('totals').update('all', { $inc: { visits: 1 } })
    await db.sync.settled(LIMITS)
    await write()
    if (randomInt(4) > 0) await db.close()
  } finally {
    cable.close()
  }
}

/** What the relay counts, over HTTP. */
export async function visitsCounted({ http, token }: MeasuredRelay): Promise<number> {
  const reply = await fetch(`${http}/v1/collections/totals/docs/all`, {
    headers: { authorization: `Bearer ${token}` },
  })
  if (!reply.ok) throw new Error(`The relay answered ${reply.status}: ${await reply.text()}`)
  return ((await reply.json()) as { doc: { visits: number } }).doc.visits
}
