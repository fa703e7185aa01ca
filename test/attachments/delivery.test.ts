import { randomBytes } from 'node:crypto'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { failure, key, link, openDevice, scratchDirectory, smallDisk } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { attach, dialOver, linkTo } from '../weak-links/weak-link.fixture.ts'
import { flipByte } from './files.fixture.ts'

const pending = (db) => db.sync.status().pendingAttachments
const NONE = { count: 0, bytes: 0 }
const OPEN_JOBS = { subscribe: { jobs: { open: true } } }

async function closeAndEvict(hub, ...subscribers) {
  await hub.sync.settled()
  for (const { _id } of await hub.collection('jobs').find())
    await hub.collection('jobs').update(_id, { $set: { open: false } })
  await hub.sync.settled()
  for (const db of subscribers) expect(await db.collection('jobs').evict({ open: false })).toBe(1)
}

test('an attachment is pending while a document refers to it, through a restart and in a transaction', async () => {
  const path = scratchDirectory()
  const first = await openDevice({ path })
  const [photo, other] = [await first.attachments.put(randomBytes(1000)), await first.attachments.put(randomBytes(50))]
  expect(pending(first)).toEqual(NONE)
  await first.transaction((tx) =>
    tx.collection('jobs').insertMany([
      { _id: 1, a: { photo }, other },
      { _id: 2, photo },
    ]),
  )
  expect(pending(first)).toEqual({ count: 2, bytes: 1050 })
  await first.collection('jobs').update(1, { $unset: { a: true, other: true } })
  expect(pending(first)).toEqual({ count: 1, bytes: 1000 })
  await first.close()
  expect(pending(await openDevice({ path }))).toEqual({ count: 1, bytes: 1000 })
})

test('a put that stopped before its file appeared leaves nothing pending, whenever a document refers to it', async () => {
  const path = scratchDirectory()
  const first = await openDevice({ path })
  const [early, late] = [await attach(first, 1000), await first.attachments.put(randomBytes(50))]
  await first.close()
  for (const { $attachment } of [early, late]) rmSync(join(path, 'attachments', 'whole', $attachment))
  const second = await openDevice({ path })
  await second.collection('jobs').insert({ late })
  expect(pending(second)).toEqual(NONE)
})

test('a damaged attachment stays pending through a restart, since a fetch may mend it', async () => {
  const path = scratchDirectory()
  const first = await openDevice({ path })
  const photo = await attach(first, 1000)
  flipByte(path, photo, 0)
  await expect((await first.attachments.fetch(photo)).bytes()).rejects.toMatchObject(failure('CORRUPT'))
  await first.close()
  expect(pending(await openDevice({ path }))).toEqual({ count: 1, bytes: 1000 })
})

test('what a 0.1 store had not shared is pending once it is upgraded', async () => {
  const path = scratchDirectory()
  const old = await openOldDevice({ path })
  await attach(old, 1234)
  await old.close()
  expect(pending(await openDevice({ path }))).toEqual({ count: 1, bytes: 1234 })
})

test('settled waits until a keeper two links away has every photo', async () => {
  const [tablet, office, van] = [await openDevice(), await openDevice(), await openDevice()]
  const photos = await Promise.all(Array.from({ length: 150 }, () => attach(van, 5000)))
  office.attachments.prefetch({ collections: ['jobs'] })
  await link(tablet, office, van)
  await van.sync.settled({ attachments: true })
  expect(pending(van)).toEqual(NONE)
  expect(await Promise.all(photos.map((photo) => office.attachments.has(photo)))).not.toContain(false)
})

test('a viewer does not count, nor a rule that leaves the photo out, until a rule covers it', async () => {
  const [van, colleague] = [await openDevice(), await openDevice()]
  const photo = await attach(van, 1000)
  colleague.attachments.prefetch({ maxSize: 999 })
  await link(van, colleague)
  await colleague.attachments.fetch(photo)
  await van.sync.settled({ attachments: 'while-taken' })
  expect(pending(van)).toEqual({ count: 1, bytes: 1000 })
  colleague.attachments.prefetch()
  await expect.poll(() => pending(van)).toEqual(NONE)
})

test('a wait for attachments ends at its timeout, and when sync stops', async () => {
  const [van, colleague] = [await openDevice(), await openDevice()]
  await attach(van, 1000)
  await link(van, colleague)
  const waiting = van.sync.settled({ attachments: true }).catch((error) => error)
  await expect
    .poll(() => van.sync.settled({ attachments: true, timeout: 200 }).catch((error) => error))
    .toMatchObject(failure('TIMEOUT', 'prefetch rule'))
  await van.sync.stop()
  expect(await waiting).toMatchObject(failure('CANCELLED'))
  await expect(van.sync.settled({ attachments: 'all' })).rejects.toMatchObject(failure('INVALID_OPTION', 'attachments'))
})

test.each([
  ['a maker, when a colleague has viewed it', openDevice, openDevice],
  ['a maker, when a 0.1 colleague has viewed it', openDevice, openOldDevice],
  ['a 0.1 maker, when a newer colleague has viewed it', openOldDevice, openDevice],
])('evict and gc leave the last copy with %s', async (_, openMaker, openViewer) => {
  const [hub, maker, viewer] = [await openDevice(), await openMaker(), await openViewer()]
  const photo = await attach(maker, 1000, { open: true })
  for (const db of [maker, viewer]) await dialOver(db, hub, {}, OPEN_JOBS)
  for (const db of [maker, viewer]) await db.sync.settled()
  await viewer.attachments.fetch(photo)
  await closeAndEvict(hub, maker, viewer)
  expect([(await maker.attachments.gc()).removed, (await viewer.attachments.gc()).removed]).toEqual([0, 1])
})

test('a keeper that evicts the document answers for the bytes, until another has promised to keep them', async () => {
  const [hub, maker, keeper] = [await openDevice(), await openDevice(), await openDevice()]
  const photo = await attach(maker, 1000, { open: true })
  keeper.attachments.prefetch()
  for (const db of [maker, keeper]) await dialOver(db, hub, {}, OPEN_JOBS)
  await maker.sync.settled({ attachments: true })
  await closeAndEvict(hub, maker, keeper)
  expect([(await maker.attachments.gc()).removed, (await keeper.attachments.gc()).removed]).toEqual([1, 0])
  expect(pending(keeper)).toEqual({ count: 1, bytes: 1000 })
  hub.attachments.prefetch()
  await keeper.sync.settled({ attachments: true })
  expect([(await keeper.attachments.gc()).removed, await hub.attachments.has(photo)]).toEqual([1, true])
})

test('a keeper that has yet to hear of an evicted document does not end the wait for its photo', async () => {
  const [van, tablet, keeper] = [await openDevice(), await openDevice(), await openDevice()]
  const photo = await attach(van, 1000, { open: true })
  await dialOver(van, tablet, {}, OPEN_JOBS)
  await van.sync.settled()
  await closeAndEvict(tablet, van)
  await Promise.all([van.sync.stop(), tablet.sync.stop()])
  keeper.attachments.prefetch()
  await dialOver(van, keeper, {}, OPEN_JOBS)
  const wasKept = van.sync.settled({ attachments: true }).then(() => keeper.attachments.has(photo))
  // Twice, so that the first wait has heard the keeper's answer.
  for (const _ of [1, 2]) await van.sync.settled({ attachments: 'while-taken' })
  await dialOver(tablet, keeper, {})
  expect(await wasKept).toBe(true)
})

test('a keeper two links away is waited for again after a visit that was cut short', async () => {
  const [van, tablet, office] = [await openDevice(), await openDevice(), await openDevice()]
  office.attachments.prefetch()
  await link(tablet, office)
  const photo = await attach(van, 600_000)
  const { carried } = await dialOver(van, tablet, { kbits: 512 })
  await expect.poll(() => carried.bytes).toBeGreaterThan(50_000)
  await van.sync.stop()
  await dialOver(van, tablet, { kbits: 4000 })
  await van.sync.settled({ attachments: 'while-taken' })
  expect([pending(van), await office.attachments.has(photo)]).toEqual([NONE, true])
})

test('a photo that is attached again, after its keeper has freed it, is pending again', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  const photo = await attach(van, 1000, { _id: 1 })
  hub.attachments.prefetch()
  await link(hub, van)
  await van.sync.settled({ attachments: true })
  await van.collection('jobs').update(1, { $unset: { visit: true } })
  await van.sync.settled()
  await van.sync.stop()
  expect((await hub.attachments.gc()).removed).toBe(1)
  await van.collection('jobs').insert({ photo })
  expect(pending(van)).toEqual({ count: 1, bytes: 1000 })
})

test('a device that may only write delivers its photos', async () => {
  const [hub, camera] = [await openDevice(), await openDevice()]
  await linkTo(hub, {})
  hub.attachments.prefetch()
  const invite = await hub.access.invite({ name: 'camera', read: [], write: ['jobs'] })
  const photo = await attach(camera, 1000)
  await dialOver(camera, hub, {}, { key: invite.key })
  await camera.sync.settled({ attachments: true })
  expect(await hub.attachments.has(photo)).toBe(true)
})

test('a relay keeps its own uploads, which are then not pending', async () => {
  const relay = await openDevice()
  await relay.sync.start({ key, relay: true })
  relay.attachments.prefetch()
  await attach(relay, 1000)
  await expect.poll(() => pending(relay)).toEqual(NONE)
})

test('a keeper whose disk is full is not waited for, and does not count', async (context) => {
  const [hub, van] = [await openDevice({ path: `${smallDisk(context)}/data` }), await openDevice()]
  hub.on('warning', () => {})
  hub.attachments.prefetch()
  await attach(van, 5_000_000)
  await link(hub, van)
  await van.sync.settled({ attachments: 'while-taken' })
  expect(pending(van).count).toBe(1)
})

test.each([
  ['relay counts once it has the bytes', { relay: true }, true, 0],
  ['relay that fetches nothing does not count', { relay: true }, false, 1],
  ['device that is no relay does not count, since it cannot promise', {}, true, 1],
])('a 0.1 %s', async (_, options, prefetches, count) => {
  const [old, van] = [await openOldDevice(), await openDevice()]
  const photo = await attach(van, 300_000)
  if (prefetches) old.attachments.prefetch()
  await linkTo(old, {}, options)
  await dialOver(van, old, {})
  await expect.poll(() => old.attachments.has(photo)).toBe(prefetches)
  await van.sync.settled({ attachments: 'while-taken' })
  expect(pending(van).count).toBe(count)
})

test.each([
  ['', openDevice],
  [' that runs 0.1', openOldDevice],
])(
  'a photo on a near device%s is prefetched while a stalled peer has yet to answer for 300 others',
  async (_, openNear) => {
    const [hub, gone, far, near] = [await openDevice(), await openDevice(), await openDevice(), await openNear()]
    for (let n = 0; n < 300; n++) await attach(gone, 20)
    const photo = await attach(near, 1000, {}, 'later')
    await link(hub, gone)
    await gone.close()
    const { carried } = await dialOver(far, hub, { kbits: 16 }, { subscribe: {} })
    await dialOver(near, hub, {}, { subscribe: {} })
    for (const db of [far, near]) await db.sync.settled()
    const before = carried.bytes
    hub.attachments.prefetch()
    await expect.poll(() => hub.attachments.has(photo)).toBe(true)
    // Asking the far peer about all of them takes at least 32 bytes each.
    expect(carried.bytes - before).toBeLessThan(300 * 32)
  },
)
