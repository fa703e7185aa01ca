import { expect, test } from 'vitest'
import { expectAgreement, meet, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { dialOver, linkTo } from '../weak-links/weak-link.fixture.ts'

const drive = (db, miles) => db.collection('cars').update('van', { $inc: { 'log.miles': miles } })
const writerOf = async (db) =>
  (await db.collection('cars').provenance('van')).find(({ kind }) => kind === 'increment').writer

test('evictions give no new writer to other documents, nor to one that comes back as it left', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  await dialOver(van, hub, {}, { subscribe: {} })
  await van.collection('cars').insert({ _id: 'van' })
  await drive(van, 1)
  const writer = await writerOf(van)
  for (let n = 0; n < 5; n++) {
    await van.collection('trips').update(await van.collection('trips').insert({}), { $inc: { 'log.miles': 1 } })
    await van.sync.settled()
    expect([await van.collection('trips').evict({}), await van.collection('cars').evict({})]).toEqual([1, 1])
    const end = van.sync.subscribe('cars', { _id: 'van' })
    await van.sync.settled()
    end()
    await drive(van, 1)
  }
  expect([await writerOf(van), (await van.collection('cars').get('van')).log]).toEqual([writer, { miles: 6 }])
})

test.each([
  ['in the same run', openDevice, false],
  ['after a restart', openDevice, true],
  ['after an upgrade from release 0.1', openOldDevice, true],
])('no increment is lost when an evicted document comes back from a stale peer %s', async (_, openFirst, restarts) => {
  const path = scratchDirectory()
  const [hub, stale] = [await openDevice(), await openOldDevice()]
  let van = await openFirst({ path })
  await van.collection('cars').insert({ _id: 'van' })
  await drive(van, 1)
  await meet(van, stale)
  await drive(van, 10)
  await dialOver(van, hub, {}, { subscribe: {} })
  await van.sync.settled()
  expect(await van.collection('cars').evict({})).toBe(1)
  await Promise.all([hub.sync.stop(), restarts ? van.close() : van.sync.stop()])
  if (restarts) van = await openDevice({ path })
  await meet(van, stale)
  await drive(van, 100)
  await meet(van, hub, stale)
  expect((await hub.collection('cars').get('van')).log).toEqual({ miles: 111 })
  await expectAgreement(van, hub, stale)
})

test('a write-only device gives its documents again to a peer that evicted them', async () => {
  const path = scratchDirectory()
  const [hub, sensor] = [await openDevice({ path }), await openDevice()]
  await linkTo(hub, {})
  const invite = await hub.access.invite({ name: 'sensor', read: [], write: ['readings'] })
  await sensor.collection('readings').insert({ air: { temp: 3 } })
  const deliverTo = async (peer) => {
    await dialOver(sensor, peer, {}, { key: invite.key })
    await sensor.sync.settled()
    await Promise.all([sensor.sync.stop(), peer.sync.stop()])
  }
  await deliverTo(hub)
  await linkTo(hub, {}, { subscribe: {} })
  expect(await hub.collection('readings').evict({}, { force: true })).toBe(1)
  await hub.close()
  const again = await openDevice({ path })
  await deliverTo(again)
  expect(await again.collection('readings').count()).toBe(1)
})
