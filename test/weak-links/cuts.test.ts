import { randomBytes } from 'node:crypto'
import { defineCollection, rename } from 'fieldmesh'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { Assemblies } from '../../packages/replication/src/deltas/pieces.ts'
import { expectAgreement, key, meet, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { attach, CUT_SHORT, dialOver, forms, linkTo } from './weak-link.fixture.ts'

describe('over connections that are each cut after 50 kB', () => {
  test.each(['to', 'from'])('a first sync %s the dialling end finishes, and repeats little', async (way) => {
    const [hub, van] = [await openDevice(), await openDevice()]
    await (way === 'to' ? hub : van).collection('forms').insertMany(forms(600))
    const { carried } = await dialOver(van, hub, CUT_SHORT)
    await van.sync.settled()
    await expectAgreement(hub, van)
    expect([van.sync.status().pending, carried.connections > 12, carried.bytes < 1_100_000]).toEqual([0, true, true])
  })

  test('devices that differ in documents all through a collection come to agree', async () => {
    const [hub, van] = [await openDevice(), await openDevice()]
    const ids = await hub.collection('forms').insertMany(Array.from({ length: 3000 }, () => ({ page: { n: 0 } })))
    await meet(hub, van)
    for (const [at, id] of ids.entries())
      if (at % 10 === 0) await (at % 20 ? hub : van).collection('forms').update(id, { $inc: { 'page.n': 1 } })
    await dialOver(van, hub, CUT_SHORT)
    await van.sync.settled()
    await expectAgreement(hub, van)
    expect(await van.collection('forms').count({ 'page.n': 1 })).toBe(300)
  })

  test('a large document resumes, even though it is edited on each connection', async () => {
    const [hub, van] = [await openDevice(), await openDevice()]
    await hub.collection('forms').insertMany(forms(1, 600_000))
    let edits = 0
    hub.on('peer', ({ state }) => {
      if (state === 'disconnected' && edits < 10) return hub.collection('forms').update(0, { $set: { edits: ++edits } })
    })
    const { carried } = await dialOver(van, hub, CUT_SHORT)
    await expect.poll(async () => (await van.collection('forms').get(0))?.edits).toBe(10)
    await expect.poll(() => van.hash()).toBe(await hub.hash())
    expect(carried.bytes).toBeLessThan(900_000)
  })

  test('most of each connection carries pieces, though both ends have several of the largest documents', async () => {
    const [hub, van] = [await openDevice(), await openDevice()]
    await hub.collection('forms').insertMany(forms(3, 3_900_000))
    await van.collection('visits').insertMany(forms(3, 3_900_000))
    const receive = vi.spyOn(Assemblies.prototype, 'receive')
    onTestFinished(() => receive.mockRestore())
    const { carried } = await dialOver(van, hub, CUT_SHORT)
    await expect.poll(() => carried.connections).toBeGreaterThan(6)
    const bytes = receive.mock.calls.flatMap(([, pieces]) => pieces).reduce((sum, { length }) => sum + length, 0)
    expect(bytes).toBeGreaterThan(carried.bytes / 3)
  })

  test('a subscriber on a newer app gets its share of large and small documents from an older app', async () => {
    const newer = { forms: defineCollection({ version: 2, migrations: { 2: [rename('page', 'sheet')] } }) }
    const hub = await openDevice({ collections: { forms: defineCollection({ version: 1, newer: 'accept' }) } })
    const van = await openDevice({ collections: newer })
    const south = forms(50, 1000, 1000).map((form) => ({ ...form, site: 'south' }))
    await hub.collection('forms').insertMany([...forms(2, 120_000), ...forms(300, 1000, 2), ...south])
    await dialOver(van, hub, CUT_SHORT, { subscribe: { forms: { site: 'north' } } })
    await van.sync.settled()
    expect(await van.collection('forms').count()).toBe(302)
    expect((await van.collection('forms').get(1)).sheet).toEqual((await hub.collection('forms').get(1)).page)
  })

  test('an attachment resumes within a chunk, and its maker learns that it was kept', async () => {
    const [hub, van] = [await openDevice(), await openDevice()]
    const photo = await attach(van, 600_000)
    hub.attachments.prefetch()
    const { carried } = await dialOver(van, hub, CUT_SHORT)
    await van.sync.settled({ attachments: 'while-taken' })
    expect([await hub.attachments.has(photo), van.sync.status().pendingAttachments.count]).toEqual([true, 0])
    expect(carried.bytes).toBeLessThan(900_000)
  })

  test('an attachment comes from a 0.1 device through a newer one', async () => {
    const [old, hub, van] = [await openOldDevice(), await openDevice(), await openDevice()]
    const photo = await attach(old, 400_000)
    await dialOver(old, hub, {})
    await dialOver(van, hub, CUT_SHORT)
    const fetched = await van.attachments.fetch(photo)
    expect(await fetched.bytes()).toEqual(await (await old.attachments.fetch(photo)).bytes())
  })

  test('documents cross both ways with a 0.1 hub', async () => {
    const [hub, van] = [await openOldDevice(), await openDevice()]
    await hub.collection('forms').insertMany(forms(120, 2000))
    await van.collection('visits').insertMany(forms(120, 2000))
    await dialOver(van, hub, CUT_SHORT)
    await van.sync.settled()
    await expectAgreement(hub, van)
  })

  test('a 0.1 device that dials is sent its documents in steps that fit', async () => {
    const [hub, van] = [await openDevice(), await openOldDevice()]
    await hub.collection('forms').insertMany(forms(80, 2000))
    await dialOver(van, hub, CUT_SHORT)
    await van.sync.settled()
    await expectAgreement(hub, van)
  })
})

test('an offline edit of a large document sends only the pieces around it', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  await hub.collection('forms').insertMany(forms(1, 1_000_000))
  await meet(hub, van)
  await van.collection('forms').update(0, { $set: { 'page.signed': true } })
  const { carried } = await dialOver(van, hub, {})
  await van.sync.settled()
  await expectAgreement(hub, van)
  expect(carried.bytes).toBeLessThan(50_000)
})

test('part of a chunk outlives a restart of the device that is fetching it', async () => {
  const [hub, path] = [await openDevice(), scratchDirectory()]
  const bytes = randomBytes(200_000)
  const photo = await hub.attachments.put(bytes)
  const first = await openDevice({ path })
  await first.sync.start({ key })
  await first.sync.connect((await linkTo(hub, { cutAfterBytes: 150_000, kbits: 2000 })).address)
  first.attachments.fetch(photo).catch(() => {})
  await new Promise((resolve) => first.on('peer', resolve))
  await first.close()

  const second = await openDevice({ path })
  const { carried } = await dialOver(second, hub, {})
  expect(Buffer.from(await (await second.attachments.fetch(photo)).bytes())).toEqual(bytes)
  expect(carried.bytes).toBeLessThan(150_000)
})

describe('a device that may only write', () => {
  async function sensorWithHistory() {
    const [hub, path] = [await openDevice(), scratchDirectory()]
    await hub.sync.start({ key })
    const invite = await hub.access.invite({ name: 'sensor', read: [], write: ['forms'] })
    const sensor = await openDevice({ path })
    await sensor.collection('forms').insertMany(forms(300))
    const { carried } = await dialOver(sensor, hub, CUT_SHORT, { key: invite.key })
    await sensor.sync.settled()
    await sensor.close()
    return { hub, invite, sensor: await openDevice({ path }), firstBytes: carried.bytes }
  }

  test('sends its history once over short links, and after a restart only what is new', async () => {
    const { hub, invite, sensor, firstBytes } = await sensorWithHistory()
    expect([await hub.collection('forms').count(), firstBytes < 500_000]).toEqual([300, true])
    await sensor.collection('forms').update(7, { $set: { 'page.checked': true } })
    const { carried } = await dialOver(sensor, hub, {}, { key: invite.key })
    await sensor.sync.settled()
    await expectAgreement(hub, sensor)
    expect([sensor.sync.status().pending, carried.bytes < 10_000]).toEqual([0, true])
  })

  test.each([
    ['', openDevice],
    [' that runs 0.1', openOldDevice],
  ])('gives a hub%s that it has never met what is undelivered first, and then all the rest', async (_, openHub) => {
    const { invite, sensor } = await sensorWithHistory()
    await sensor.collection('forms').insert({ _id: 'undelivered' })
    const other = await openHub()
    const order = []
    other.on('change', ({ id }) => order.push(id))
    await dialOver(sensor, other, CUT_SHORT, { key: invite.key })
    await sensor.sync.settled()
    expect([order[0], order.length]).toEqual(['undelivered', 301])
  })
})
