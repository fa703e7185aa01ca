import { randomBytes, randomUUID } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Objm } from '@nats-io/obj'
import { expect, test, vi } from 'vitest'
import { key, openDevice } from '../support/databases.fixture.ts'
import { runOldRelay, streamOf, withNats } from './nats.fixture.ts'

const car = (n) => ({ _id: `car-${n}`, engine: { serviced: [{ by: { n } }] } })
const CARS = Array.from({ length: 9 }, (_, at) => car(at + 1))
const carsOf = ({ db }) => db.collection('cars').find()
const healthOf = async ({ ask }) => {
  const { status, body } = await ask('/health')
  return `${status} ${body.status}`
}
const warningsOf = ({ db }) => {
  const warnings = []
  db.on('warning', (warning) => warnings.push(warning))
  return warnings
}
const DATA_GAP = expect.objectContaining({ code: 'DATA_GAP', collection: 'cars' })

/** The stream of cars, and ways to damage it. */
async function carStream(nats, prefix) {
  const { streams, js } = await nats.client()
  const name = streamOf(prefix, 'cars')
  const info = () => streams.info(name)
  const sequenceOf = async (id) => {
    for (let seq = (await info()).state.first_seq; ; seq++)
      if ((await streams.getMessage(name, { seq })).string().includes(`"${id}"`)) return seq
  }
  const flipBit = async (id, signal, file = '1.blk') => {
    await nats.stop(signal)
    const path = join(nats.directory, 'n0/jetstream/$G/streams', name, 'msgs', file)
    const bytes = readFileSync(path)
    bytes[bytes.indexOf(`"${id}"`) + 40] ^= 1
    writeFileSync(path, bytes)
    await nats.start()
  }
  return {
    streams,
    name,
    js,
    flipBit,
    remove: async (id) => streams.deleteMessage(name, await sequenceOf(id)),
    first: async () => (await info()).state.first_seq,
    label: async () => JSON.parse((await info()).config.description),
  }
}

/** A relay that has written each car in a message of its own. */
async function withCars(context) {
  const { nats, relay } = await withNats(context)
  const first = await relay()
  for (const each of CARS) await first.db.collection('cars').insert(each)
  await first.cluster.catchUp()
  return { nats, relay, first, stream: await carStream(nats, first.cluster.prefix) }
}

const LOSSES = {
  'a message in the middle is deleted': (stream) => stream.remove('car-5'),
  'the first message is deleted': (stream) => stream.remove('car-1'),
  'the last message is deleted': (stream) => stream.remove('car-9'),
  'a bit flips in the middle and NATS is killed': (stream) => stream.flipBit('car-5', 'SIGKILL'),
  'a bit flips in the first message': (stream) => stream.flipBit('car-1', 'SIGKILL'),
  'a bit flips in the last message': (stream) => stream.flipBit('car-9', 'SIGKILL'),
}

for (const [loss, cause] of Object.entries(LOSSES))
  test(`when ${loss}, a relay that has it warns and refills the stream`, async (context) => {
    const { relay, first, stream } = await withCars(context)
    const warnings = warningsOf(first)
    await cause(stream)
    await expect.poll(() => warnings).toContainEqual(DATA_GAP)
    await expect.poll(() => healthOf(first)).toBe('200 ok')
    await first.stop()
    const rebuilt = await relay()
    expect([await carsOf(rebuilt), await healthOf(rebuilt)]).toEqual([CARS, '200 ok'])
  })

test('a new relay says that it is incomplete until one that has the lost message returns', async (context) => {
  const { relay, first, stream } = await withCars(context)
  await first.stop()
  await stream.remove('car-5')
  const rebuilt = await relay()
  expect([await healthOf(rebuilt), (await carsOf(rebuilt)).length]).toEqual(['503 incomplete', 8])
  // A rewrite removes the hole itself, but not the knowledge of it.
  await expect.poll(stream.first).toBeGreaterThan(9)
  await rebuilt.stop()
  const relays = [await relay({ dir: rebuilt.dir }), await relay()]
  expect(await Promise.all(relays.map(healthOf))).toEqual(['503 incomplete', '503 incomplete'])
  relays.push(await relay({ dir: first.dir }))
  for (const each of relays) {
    await expect.poll(() => healthOf(each)).toBe('200 ok')
    expect(await carsOf(each)).toEqual(CARS)
  }
})

test('a damaged message that the server still counts is noticed by the relay that reads past it', async (context) => {
  const { relay, first, stream } = await withCars(context)
  // The server checks only the last of its files as it starts, so this fills the first.
  for (let n = 0; n < 8; n++) await first.db.collection('cars').insert({ _id: n, scan: randomBytes(900_000) })
  await stream.flipBit('car-5', 'SIGTERM')
  const rebuilt = await relay()
  await expect.poll(() => rebuilt.db.collection('cars').get('car-5')).toEqual(car(5))
  await expect.poll(() => healthOf(rebuilt)).toBe('200 ok')
})

test("a relay's message that cannot be decoded is a loss, and a stray is not", async (context) => {
  const { first, stream } = await withCars(context)
  const subject = `${first.cluster.prefix}.changes.cars`
  const warnings = warningsOf(first)
  await stream.js.publish(subject, 'stray', { msgID: 'from-a-back-end' })
  await first.db.collection('cars').purge('car-1')
  await expect.poll(stream.first).toBeGreaterThan(10)
  expect(warnings).not.toContainEqual(DATA_GAP)
  await stream.js.publish(subject, '{"format":1,"coll', { msgID: randomUUID() })
  await expect.poll(() => healthOf(first)).toBe('503 incomplete')
})

test('when no relay has the lost message, a device returns it, and the relays come to take work', async (context) => {
  const { relay, first, stream } = await withCars(context)
  const van = await first.device()
  const photo = await first.db.attachments.put(randomBytes(1000))
  await van.sync.stop()
  await first.stop()
  await stream.remove('car-1')
  const rebuilt = await relay()
  expect(await healthOf(rebuilt)).toBe('503 incomplete')
  await rebuilt.cluster.collectAttachments(0)
  const objects = await new Objm(stream.js).open(first.cluster.prefix.replace('.', '-'))
  expect(await objects.list()).toMatchObject([{ name: photo.$attachment }])

  const now = performance.now.bind(performance)
  vi.spyOn(performance, 'now').mockImplementation(() => now() + 30_000)
  expect(await healthOf(rebuilt)).toBe('200 incomplete')
  vi.restoreAllMocks()
  await van.sync.start({ key, listen: [], peers: rebuilt.addresses })
  await van.sync.settled()
  const later = await relay()
  expect([await carsOf(later), await healthOf(later)]).toEqual([CARS, '503 incomplete'])

  // No relay can know that devices have returned everything, so the operator says so.
  const { gap, ...label } = await stream.label()
  await stream.streams.update(stream.name, { description: JSON.stringify(label) })
  for (const each of [rebuilt, later]) await expect.poll(() => healthOf(each)).toBe('200 ok')
})

test('rewrites are no loss, but a lost copy is', async (context) => {
  const { relay, first, stream } = await withCars(context)
  const [away, label] = [await relay(), await stream.label()]
  await away.stop()
  await first.db.collection('cars').purge('car-1')
  await expect.poll(stream.first).toBeGreaterThan(10)
  const others = [await relay({ dir: away.dir }), await relay()]
  expect([await Promise.all(others.map(healthOf)), await stream.label()]).toEqual([['200 ok', '200 ok'], label])
  for (const { stop } of [first, ...others]) await stop()
  await stream.remove('car-5')
  expect(await healthOf(await relay())).toBe('503 incomplete')
})

test("release 0.1's rewrites are no loss, and its relays help to refill a stream", async (context) => {
  const { nats, relay } = await withNats(context)
  const old = await runOldRelay(nats)
  const van = await openDevice()
  await van.sync.start({ key, listen: [], peers: old.addresses })
  const insert = (each) =>
    van
      .collection('cars')
      .insert(each)
      .then(() => van.sync.settled())
  for (const each of CARS) await insert(each)
  const first = await relay()
  const stream = await carStream(nats, first.cluster.prefix)
  const label = await stream.label()
  await first.stop()
  await van.collection('cars').purge('car-1')
  await expect.poll(stream.first).toBeGreaterThan(10)
  const others = [await relay({ dir: first.dir }), await relay()]
  expect([await Promise.all(others.map(healthOf)), await stream.label()]).toEqual([['200 ok', '200 ok'], label])

  for (const { stop } of others) await stop()
  for (const n of [91, 92]) await insert(car(n))
  await stream.remove('car-91')
  const rebuilt = await relay()
  await expect.poll(() => rebuilt.db.collection('cars').get('car-91')).toEqual(car(91))
  await rebuilt.db.collection('cars').insert(car(93))
  await expect.poll(() => van.collection('cars').get('car-93')).toEqual(car(93))
  expect((await fetch(`${old.http}/health`)).status).toBe(200)
})
