import assert from 'node:assert/strict'
import { COLLECTIONS } from './apps.fixture.ts'

/** Longer than the time between two rounds on a link. */
const WATCH_MS = 65_000
/** A round between two subscribers takes a few for each collection. */
const IDLE_REQUESTS_PER_LINK = 30

/** The first device keeps everything. The model judges it, and every other device must read as it does. */
export async function checkDocuments({ devices, model, plan }) {
  const [first, ...others] = devices
  const truth = await readAll(first.running)
  for (const document of new Set([...model.documents, ...truth.keys()])) {
    if (!document.includes('ballast')) model.check(document, truth.get(document), plan)
  }
  const hash = await first.running.db.hash()
  for (const { name, site, running } of others) {
    if (!site) assert.equal(await running.db.hash(), hash, `${name} has another hash than ${first.name}`)
    if (running.app.version === 0) continue
    const held = await readAll(running)
    for (const document of new Set([...held.keys(), ...truth.keys()])) {
      if (held.has(document) || !site || truth.get(document).fields.site === site)
        assert.deepEqual(held.get(document), truth.get(document), `${name} disagrees on ${document}`)
    }
  }
}

export async function readAll({ db, app }) {
  const found = new Map()
  for (const name of COLLECTIONS) {
    for (const deleted of [false, true]) {
      for (const document of await db.collection(name).find({}, { deleted }))
        found.set(`${name}/${document._id}`, { isLive: !deleted, fields: app.plain(document) })
    }
  }
  return found
}

/** It holds at every moment: a write is pending on the device that made it, or is on the disk of another. */
export function checkDeliveries({ devices, guests, model, delivered }) {
  for (const write of model.lastingWrites()) {
    const maker = write.process.device
    if (delivered.has(write) || maker.running?.db.sync.status().pending !== 0) continue
    const isElsewhere = [...devices, ...guests].some((other) => other !== maker && other.disk.hasText(`m${write.id}`))
    assert(isElsewhere, `Write ${write.id} of ${maker.name} is neither pending nor on another disk`)
    delivered.add(write)
  }
}

/** What is derived from the documents: sums, indexes, live queries and the count of pending changes. */
export async function checkDerived({ db, app, live, device: { name } }) {
  assert.deepEqual((await db.verify()).problems, [], `${name} does not verify`)
  assert.equal(db.sync.status().pending, 0, `${name} still has pending changes`)
  if (app.version === 0) return
  const cars = db.collection('cars')
  const { ups } = app.names
  const scanned = await cars.find()
  const northern = scanned.filter(({ site }) => site === 'north').sort((a, b) => b[ups] - a[ups])
  const query = [{ site: 'north' }, { sort: { [ups]: -1 } }]
  assert.deepEqual((await cars.explain(...query)).index, { site: 1, [ups]: -1 }, `${name} does not use its index`)
  assert.deepEqual(await cars.find(...query), northern, `${name} has an index that differs from a scan`)
  const withStatus = await cars.count({ status: { $gt: 0 } })
  assert.equal(withStatus, scanned.filter(({ status }) => status).length, `${name} miscounts by status`)
  assert.deepEqual(live.docs, await cars.find(live.filter, live.options), `${name} has a stale live query`)
}

/** Starts one amid the writes. If its device is then quiet for a while, it must equal a fresh query. */
export async function checkLiveQuery({ time, plan }, process) {
  const cars = process.db.collection('cars')
  const options = { fields: ['marks'] }
  let [shown, changes] = [undefined, 0]
  const stops = [cars.observe({}, options, (docs) => (shown = docs)), process.db.on('change', () => changes++)]
  const rest = () => time.pause(100 + 20 * plan.diskMs)
  await rest()
  const before = changes
  await rest()
  const fresh = await cars.find({}, options)
  await rest()
  if (changes === before && process === process.device.running) assert.deepEqual(shown, fresh, 'A live query is stale')
  for (const stop of stops) stop()
}

/** A live query whose pattern is stopped on a write must fail, and must not affect that write. */
export async function checkFailingQuery(process) {
  const notes = process.db.collection('notes')
  const results = notes.observe({ text: /slow/ })[Symbol.asyncIterator]()
  await results.next()
  const outcome = results.next().then(
    ({ done }) => (done ? 'ended' : 'went on'),
    ({ code }) => code,
  )
  process.stopsPatterns = true
  await notes.insert({ text: 'slow' }).finally(() => {
    process.stopsPatterns = false
  })
  if (process === process.device.running) assert.notEqual(await outcome, 'went on', 'A slow pattern was not stopped')
}

/** An eviction may give a new writer to what it evicted, but not to a document that stays. */
export async function checkEviction(world) {
  const device = world.devices.find(({ site }) => site)
  if (!device) return
  const { db } = device.running
  const drive = async (name, _id) => {
    await db.collection(name).update(_id, { $inc: { 'log.miles': 1 } })
    return (await db.collection(name).provenance(_id)).find(({ kind }) => kind === 'increment').writer
  }
  for (const name of ['kept', 'evicted']) await db.collection(name).insert({ _id: 1 })
  const writer = await drive('kept', 1)
  await drive('evicted', 1)
  await world.spread()
  await db.collection('evicted').evict({})
  assert.equal(await drive('kept', 1), writer, 'An eviction gave another document a new writer')
  await db.collection('evicted').insert({ _id: 1 })
  await drive('evicted', 1)
  await world.spread()
  const { log } = await world.devices[0].running.db.collection('evicted').get(1)
  assert.equal(log.miles, 2, 'An increment made after an eviction replaced one made before')
}

export async function checkTrafficStops({ network, time, devices }) {
  const before = { ...network.traffic }
  await time.pause(WATCH_MS)
  const { requests, pushes } = network.traffic
  assert.equal(pushes - before.pushes, 0, 'Documents still move')
  // Each device may also report itself to the fleet once.
  const most = network.connections.size * (IDLE_REQUESTS_PER_LINK + 2 * devices.length)
  assert(requests - before.requests <= most, `An idle mesh made ${requests - before.requests} requests`)
}
