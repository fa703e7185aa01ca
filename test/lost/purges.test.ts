import { expect, test } from 'vitest'
import { expectAgreement, openDevice, record } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { CUT_SHORT, dialOver, linkTo } from '../weak-links/weak-link.fixture.ts'

test.each([
  ['linked', openDevice, false],
  ['away', openDevice, true],
  ['linked, and runs 0.1', openOldDevice, false],
  ['away, and runs 0.1', openOldDevice, true],
])('a write-only device that is %s learns of a purge, and its later writes are kept', async (_, openSensor, isAway) => {
  const [hub, sensor] = [await openDevice(), await openSensor()]
  const conflicts = record(sensor, 'conflict')
  await linkTo(hub, {})
  const invite = await hub.access.invite({ name: 'sensor', read: [], write: ['latest'] })
  const start = () => dialOver(sensor, hub, CUT_SHORT, { key: invite.key })
  const report = (temp) => sensor.collection('latest').upsert({ _id: 's7', air: { temp } })
  await start()
  await report(0)
  await sensor.sync.settled()
  if (isAway) await sensor.sync.stop()
  await hub.collection('latest').purge('s7')
  await hub.collection('latest').insert({ _id: 's7', secret: true })
  await report(1)
  if (isAway) await start()
  await sensor.sync.settled()
  expect(conflicts).toMatchObject([{ collection: 'latest', id: 's7' }])
  expect(await sensor.collection('latest').get('s7')).toBeUndefined()
  await report(2)
  await sensor.sync.settled()
  expect(await hub.collection('latest').get('s7')).toEqual({ _id: 's7', secret: true, air: { temp: 2 } })
  expect(sensor.sync.status().pending).toBe(0)
})

test('a subscriber that writes to an id outside its filter learns that it was purged', async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  const conflicts = record(van, 'conflict')
  await hub.collection('jobs').insert({ _id: 1 })
  await hub.collection('jobs').purge(1)
  await dialOver(van, hub, CUT_SHORT, { subscribe: { jobs: { site: 'north' } } })
  await van.sync.settled()
  await van.collection('jobs').insert({ _id: 1, visit: { n: 1 } })
  await van.sync.settled()
  expect(conflicts).toMatchObject([{ id: 1 }])
  await van.collection('jobs').insert({ _id: 1, visit: { n: 2 } })
  await van.sync.settled()
  expect(await hub.collection('jobs').get(1)).toEqual({ _id: 1, visit: { n: 2 } })
  await expectAgreement(hub, van)
})
