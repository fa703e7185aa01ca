import { randomBytes } from 'node:crypto'
import { onTestFinished } from 'vitest'
import { weakLink } from '../../apps/demo/src/weak-link.ts'
import { key, LOOPBACK, record } from '../support/databases.fixture.ts'

export const CUT_SHORT = { cutAfterBytes: 50_000 }
export const SLOW = { kbits: 512, roundTripMs: 40 }

/** Nested documents of random bytes, which do not compress. */
export const forms = (count, bytes = 1000, from = 0) =>
  Array.from({ length: count }, (_, at) => ({ _id: from + at, site: 'north', page: { scan: randomBytes(bytes) } }))

/** Starts the hub if it is stopped, and gives a weak link to it. */
export async function linkTo(hub, quality, options) {
  if (hub.sync.status().state === 'stopped') await hub.sync.start({ key, listen: LOOPBACK, ...options })
  const link = await weakLink(hub.sync.addresses()[0], quality)
  onTestFinished(link.close)
  return link
}

/** The van keeps dialling the hub over a weak link. Either may run 0.1, which takes multiaddrs only. */
export async function dialOver(van, hub, quality, options) {
  const link = await linkTo(hub, quality)
  await van.sync.start({ key, listen: [], peers: `/ip4/127.0.0.1/tcp/${link.address.split(':')[1]}`, ...options })
  return link
}

/** The collection of each document that reaches the device from now on, in order. */
export function arrivals(db) {
  const changes = record(db, 'change')
  return () => changes.filter(({ origin }) => origin === 'remote').map(({ collection }) => collection)
}

export async function attach(db, size, fields = {}, collection = 'jobs') {
  const photo = await db.attachments.put(randomBytes(size))
  await db.collection(collection).insert({ ...fields, visit: { photos: [photo] } })
  return photo
}
