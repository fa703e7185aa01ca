import { randomBytes } from 'node:crypto'
import { expect, test } from 'vitest'
import { expectAgreement, failure, key, meet, openDevice, record } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { arrivals, dialOver, forms, linkTo, SLOW } from './weak-link.fixture.ts'

const BULK_BYTES = 1_000_000

const BULKS = {
  'a first sync': { before: (hub) => hub.collection('forms').insertMany(forms(1000)) },
  'a large document': { before: (hub) => hub.collection('forms').insertMany(forms(1, BULK_BYTES)) },
  'a large document written while linked': { after: (hub) => hub.collection('forms').insertMany(forms(1, BULK_BYTES)) },
  'an import made while linked': { after: (hub) => hub.collection('forms').insertMany(forms(1000)) },
  'a backlog of single writes': {
    async after(hub) {
      for (const form of forms(1000)) await hub.collection('forms').insert(form)
    },
  },
  'an attachment': {
    after: async (hub, van) =>
      void van.attachments.fetch(await hub.attachments.put(randomBytes(BULK_BYTES))).catch(() => {}),
  },
}

async function expectOvertaking(hub, van, { before, after }) {
  await before?.(hub)
  const { carried } = await dialOver(van, hub, SLOW)
  if (after) await van.sync.settled()
  await after?.(hub, van)
  await expect.poll(() => carried.bytes).toBeGreaterThan(100_000)
  await hub.collection('forms').insert({ _id: 'small' })
  await expect.poll(() => van.collection('forms').get('small')).toBeDefined()
  expect(carried.bytes).toBeLessThan(BULK_BYTES / 2)
}

test.each(Object.entries(BULKS))('a small change overtakes %s', async (_, bulk) => {
  await expectOvertaking(await openDevice(), await openDevice(), bulk)
})

test('a small change overtakes the first sync of a 0.1 device', async () => {
  await expectOvertaking(await openDevice(), await openOldDevice(), BULKS['a first sync'])
})

test('a change stays pending while an earlier one that it overtook is on its way', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  await dialOver(van, hub, SLOW)
  await van.sync.settled()
  await van.collection('forms').insertMany(forms(1, 300_000))
  await van.collection('forms').insert({ _id: 'small' })
  await expect.poll(() => hub.collection('forms').get('small')).toBeDefined()
  expect((await van.collection('forms').meta(0)).pending).toBe(true)
  await expect.poll(() => van.sync.status().pending).toBe(0)
  expect(await hub.collection('forms').count()).toBe(2)
})

test.each([
  ['', openDevice],
  [' to a 0.1 peer', openOldDevice],
])('values that were replaced while they waited are not sent%s, and every other edit is', async (_, openHub) => {
  const [hub, van] = [await openHub(), await openDevice()]
  await van.collection('cars').insert({ _id: 1, camera: {}, trips: {} })
  const { carried } = await dialOver(van, hub, SLOW)
  await van.sync.settled()
  for (let n = 0; n < 200; n++)
    await van.collection('cars').update(1, {
      $set: { 'camera.frame': randomBytes(4000), [`trips.${n}`]: n },
      $inc: { 'camera.count': 1 },
    })
  await expect.poll(() => van.sync.status().pending).toBe(0)
  await expectAgreement(hub, van)
  expect(carried.bytes).toBeLessThan((200 * 4000) / 4)
})

test.each([
  ['the dialling end, which receives', { van: true }, openDevice, openDevice],
  ['the listening end, which sends', { hub: true }, openDevice, openDevice],
  ['a subscriber', { van: true, subscribe: true }, openDevice, openDevice],
  ['a device that dials a 0.1 hub', { van: true }, openOldDevice, openDevice],
  ['a hub that a 0.1 device dials', { hub: true }, openDevice, openOldDevice],
])('the priority of %s orders a first sync', async (_, who, openHub, openVan) => {
  const [hub, van] = [await openHub(), await openVan()]
  const sizes = { archive: 20, orders: 60, warnings: 90 }
  for (const [name, count] of Object.entries(sizes)) await hub.collection(name).insertMany(forms(count))
  const priority = { priority: ['warnings', 'orders'] }
  const subscribe = who.subscribe && Object.fromEntries(Object.keys(sizes).map((name) => [name, { site: 'north' }]))
  const arrived = arrivals(van)
  await linkTo(hub, {}, who.hub && priority)
  await dialOver(van, hub, {}, { subscribe, ...(who.van && priority) })
  await van.sync.settled()
  expect(arrived()).toEqual(['warnings', 'orders', 'archive'].flatMap((name) => Array(sizes[name]).fill(name)))
})

test('bulk that is written in a named collection goes ahead of bulk that was written before it', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  await dialOver(van, hub, SLOW, { priority: ['alarms'] })
  await van.sync.settled()
  await van.collection('forms').insertMany(forms(1000))
  await van.collection('alarms').insertMany(forms(150))
  await expect.poll(() => hub.collection('alarms').count()).toBe(150)
  expect(await hub.collection('forms').count()).toBeLessThan(100)
})

test('an offline edit does not wait for the first sync of another collection', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  await hub.collection('visits').insertMany(forms(5))
  await meet(hub, van)
  await van.collection('visits').update(3, { $set: { 'page.signed': true } })
  await hub.collection('forms').insertMany(forms(1000))
  await dialOver(van, hub, SLOW)
  await expect.poll(() => hub.collection('visits').count({ 'page.signed': true })).toBe(1)
  expect(await van.collection('forms').count()).toBeLessThan(500)
})

test('an offline write does not wait for the first sync of its own collection', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  await hub.collection('forms').insertMany(forms(1000))
  await van.collection('forms').insert({ _id: 'small' })
  await dialOver(van, hub, SLOW)
  await expect.poll(() => hub.collection('forms').get('small')).toBeDefined()
  expect(await van.collection('forms').count()).toBeLessThan(500)
})

test('backlogs at both ends of one collection cross at the same time', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  await hub.collection('forms').insertMany(forms(500))
  await van.collection('forms').insertMany(forms(500, 1000, 500))
  await dialOver(van, hub, SLOW)
  const counts = () => Promise.all([hub, van].map((db) => db.collection('forms').count()))
  await expect.poll(async () => Math.min(...(await counts()))).toBeGreaterThan(520)
  expect(Math.max(...(await counts()))).toBeLessThan(800)
})

test('a wrong priority is refused by name', async () => {
  const db = await openDevice()
  await expect(db.sync.start({ key, priority: 'alarms' })).rejects.toMatchObject(failure('INVALID_OPTION', 'priority'))
  await expect(db.sync.start({ key, priority: ['a', 1] })).rejects.toMatchObject(failure('INVALID_OPTION', 'item 1 is'))
  await expect(db.sync.start({ key, priority: ['$fleet'] })).rejects.toMatchObject(
    failure('INVALID_VALUE', "collection's name"),
  )
})

test.each(['127.0.0.1', 'localhost'])('%s and a port serve wherever an address is taken', async (host) => {
  const [hub, van, other] = [await openDevice(), await openDevice(), await openDevice()]
  const warnings = record(van, 'warning')
  await hub.sync.start({ key, listen: `${host}:0` })
  const address = `${host}:${hub.sync.addresses()[0].split('/').at(-1)}`
  await van.sync.start({ key, peers: address })
  await other.sync.start({ key })
  await other.sync.connect(` ${address} `)
  await van.sync.settled()
  expect([hub.sync.status().peers.length, warnings]).toEqual([2, []])
  for (const wrong of ['127.0.0.1', '127.0.0.300:4500', `${host}:70000`, 'http://office:4500'])
    await expect(van.sync.connect(wrong)).rejects.toMatchObject(failure('INVALID_OPTION', wrong))
})
