import assert from 'node:assert/strict'
import { LATEST_VERSION } from './apps.fixture.ts'
import { readAll } from './checks.fixture.ts'
import { Device } from './device.fixture.ts'

// Guests are devices whose reading differs from everyone else's, so the model does not follow what they write. A sensor
// has an invite: it may read cars, and write readings without reading them. An auditor rejects older apps' work.

const RIGHTS = { read: ['cars'], write: ['readings'] }

/** A guest's disk is never lost, so nothing that it wrote is excused. */
export const GUEST_EVENTS = ['restart', 'kill', 'fillDisk', 'failLate', 'weaken', 'connect']

export async function addGuests(world) {
  const { plan, devices, guests } = world
  const guest = (options) => new Device(world, { version: LATEST_VERSION, ...options }, guests)
  if (plan.hasSensor) {
    const invite = await devices[0].running.db.access.invite({ name: 'sensor', ...RIGHTS })
    world.sensor = Object.assign(guest({ invite }), { readings: [] })
  }
  if (plan.hasAuditor) world.auditor = guest({ older: 'reject' })
  await Promise.all(guests.map((device) => device.start()))
}

export const SENSOR_EVENTS = {
  report: ({ sensor }) => sensor?.call(({ db }) => report(db, sensor)),

  purgeReading: (_, device) => device.call(({ db }) => db.collection('readings').purge('latest')),
}

async function report(db, sensor) {
  const n = (sensor.reports ?? 0) + 1
  sensor.reports = n
  await db.collection('readings').insert({ _id: n, air: { n } })
  sensor.readings.push(n)
  await db.collection('readings').upsert({ _id: 'latest', air: { n } })
}

export async function checkSensor(world) {
  const { sensor, devices } = world
  if (!sensor) return
  const [hub, db] = [devices[0].running.db, sensor.running.db]
  await hub.collection('readings').insert({ _id: 'secret' })
  // The first may be erased by a purge that the sensor had not heard of.
  for (const _ of [1, 2]) {
    await report(db, sensor)
    await world.spread()
  }
  const latest = await hub.collection('readings').get('latest')
  assert.equal(latest?.air.n, sensor.reports, "The sensor's latest reading is lost")
  const arrived = await hub.collection('readings').count({ _id: { $in: sensor.readings } })
  assert.equal(arrived, sensor.readings.length, 'An acknowledged reading is lost')
  assert.equal(db.sync.status().pending, 0, 'The sensor still has pending changes')
  const cars = new Map([...(await readAll(devices[0].running))].filter(([document]) => document.startsWith('cars/')))
  // It may hold the last copy of a write whose other disks were lost, and has no right to pass that on.
  if (!['cutPower', 'restoreBackup', 'retire'].some((event) => event in world.plan.events))
    assert.deepEqual(await readAll(sensor.running), cars, 'The sensor does not hold exactly the cars')
  assert.equal(await db.collection('trips').count(), 0, 'The sensor has read what its invite leaves out')
  assert.equal(await db.collection('readings').get('secret'), undefined, 'The sensor has read what it may only write')
}

/** What an older app writes is held, and once all is released the auditor reads as the others do. */
export async function checkAuditor(world) {
  const { auditor, devices } = world
  if (!auditor) return
  const { db } = auditor.running
  const old = devices.find(({ version }) => version > 0 && version < LATEST_VERSION)
  if (old) {
    await world.addBallast(old, 1, () => ({ _id: 'old-ballast', site: old.site ?? 'north' }))
    await world.spread()
    assert.equal(await db.collection('cars').get('old-ballast'), undefined, "The auditor shows an older app's insert")
    const held = await db.schema.quarantine('cars')
    assert(
      held.some(({ id }) => id === 'old-ballast'),
      "An older app's insert is not held",
    )
  }
  await checkFreshSubscriber(world, auditor)
  for (const name of ['cars', 'trips'])
    for (const { id } of await db.schema.quarantine(name)) await db.schema.release(name, id)
  await world.spread()
  assert.deepEqual(await readAll(auditor.running), await readAll(devices[0].running), 'Released work reads differently')
}

/** A device subscribes by a field that a step makes or moves, and must find what the same app finds with everything. */
export async function checkFreshSubscriber(world, full) {
  const { random, devices, guests } = world
  const { db, app } = full.running
  const car = random.pick(await db.collection('cars').find()) ?? {}
  const { ups, cost, price } = app.names
  const fields = [
    ups,
    ...Object.keys(app.distance(0)),
    'doors',
    'site',
    'stats',
    'marks',
    cost,
    'bid',
    'stage',
    'stops',
    'owner',
  ]
  const terms = [
    ...fields.map((field) => [field, car[field]]),
    ...['parts', 'stops'].map((field) => [`${field}.$[].${price}`, Object.values(car[field] ?? {})[0]?.[price]]),
  ]
  const term = random.pick(terms.filter(([, value]) => value !== undefined))
  if (!term) return
  const filter = Object.fromEntries([term])
  const subscriber = new Device(
    world,
    { version: full.version, older: full.older, subscribe: { cars: filter } },
    guests,
  )
  subscriber.peers = [random.pick(devices.filter(({ site }) => !site)).name]
  await subscriber.start()
  await subscriber.running.db.sync.settled()
  const [found, expected] = [subscriber.running.db, db].map((each) => each.collection('cars').find(filter))
  assert.deepEqual(await found, await expected, `A subscriber to ${JSON.stringify(filter)} finds other cars`)
  await subscriber.stop()
}
