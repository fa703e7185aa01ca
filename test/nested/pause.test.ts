import { defineCollection, each, hasMany, rename } from 'fieldmesh'
import { createTestMesh } from 'fieldmesh/testing'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { key, LOOPBACK, openDevice, record } from '../support/databases.fixture.ts'
import { bytesMoved } from '../support/memory-mesh.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const V1 = { orders: defineCollection({ version: 1, newer: 'pause' }) }
const V2 = { orders: defineCollection({ version: 2, migrations: { 2: [each('lines', [rename('qty', 'quantity')])] } }) }
const REQUIRED = { state: 'upgrade-required', collection: 'orders', have: 1, need: 2 }

const idsIn = async (db, collection) => (await db.collection(collection).find()).map(({ _id }) => _id)

function startMesh() {
  const mesh = createTestMesh()
  onTestFinished(() => mesh.close())
  return mesh
}

describe.each([
  ['dials', ['till', 'office']],
  ['is dialled', ['office', 'till']],
])('a till that pauses its orders, and %s', (_, order) => {
  async function start() {
    const mesh = startMesh()
    const devices = {}
    for (const name of order) devices[name] = await mesh.device(name, { collections: name === 'till' ? V1 : V2 })
    const required = record(devices.till, 'upgrade-required')
    await devices.till.collection('orders').insert({ _id: 'old', lines: { a: { qty: 1 } } })
    await devices.office.collection('orders').insert({ _id: 'new', lines: { a: { quantity: 2 } } })
    await devices.office.collection('menu').insert({ _id: 'soup' })
    await mesh.settle()
    return { mesh, required, ...devices }
  }

  test('is told once, takes the other collections, and hands over its own work', async () => {
    const { mesh, till, office, required } = await start()
    await office.collection('menu').insert({ _id: 'wine' })
    await office.collection('orders').update('old', { $set: { table: 4 } })
    await till.collection('orders').update('old', { $inc: { 'lines.a.qty': 2 } })
    await mesh.settle()

    expect([required, till.schema.status()]).toEqual([[REQUIRED], REQUIRED])
    expect([await idsIn(till, 'orders'), await idsIn(till, 'menu')]).toEqual([['old'], ['soup', 'wine']])
    expect(await till.collection('orders').get('old')).not.toHaveProperty('table')
    expect(await office.collection('orders').get('old')).toMatchObject({ table: 4, lines: { a: { quantity: 3 } } })
    // The office's two writes of orders are on no other disk.
    expect([till.sync.status().pending, office.sync.status().pending]).toEqual([0, 2])
  })

  test('stays paused after a restart, and catches up once it is upgraded', async () => {
    const { mesh, office } = await start()
    mesh.partition()
    const restarted = await mesh.device('till', { collections: V1 })
    expect(restarted.schema.status()).toEqual(REQUIRED)
    mesh.heal()
    await office.collection('menu').insert({ _id: 'wine' })
    await mesh.settle()
    expect([await idsIn(restarted, 'orders'), await idsIn(restarted, 'menu')]).toEqual([['old'], ['soup', 'wine']])

    const upgraded = await mesh.device('till', { collections: V2 })
    await mesh.settle()
    expect([await upgraded.hash(), office.sync.status().pending]).toEqual([await office.hash(), 0])
  })

  test('takes orders again when their version is withdrawn', async () => {
    const { mesh, till, office } = await start()
    await office.schema.setPolicy('orders', { withdrawn: [2] })
    await mesh.settle()
    expect([till.schema.status().state, await idsIn(till, 'orders')]).toEqual(['current', ['new', 'old']])
    expect(office.sync.status().pending).toBe(0)
  })
})

test('a minimum or a sunset pauses only its collection, and the app hears of each stop', async () => {
  const mesh = startMesh()
  const pausing = defineCollection({ version: 1, newer: 'pause' })
  const collections = { orders: pausing, bills: pausing, staff: defineCollection({ version: 1 }) }
  const [till, office] = [await mesh.device('till', { collections }), await mesh.device('office')]
  const required = record(till, 'upgrade-required')
  const countsAfterWriting = async () => {
    await mesh.settle()
    const names = ['orders', 'bills', 'menu']
    for (const name of names) await office.collection(name).insert({})
    await mesh.settle()
    return Promise.all(names.map((name) => till.collection(name).count()))
  }
  await office.schema.setPolicy('orders', { minimum: 2 })
  await office.schema.setPolicy('bills', { deprecated: 1, sunset: mesh.clock.now() + 1000 })
  expect(await countsAfterWriting()).toEqual([0, 1, 1])

  mesh.clock.advance(1000)
  expect(await countsAfterWriting()).toEqual([0, 1, 2])

  await office.schema.setPolicy('staff', { minimum: 2 })
  expect(await countsAfterWriting()).toEqual([0, 1, 2])
  expect(required.map(({ collection }) => collection)).toEqual(['orders', 'bills', 'staff'])
  expect(till.schema.status().collection).toBe('staff')

  for (const name of ['orders', 'bills', 'staff']) await office.schema.setPolicy(name, {})
  expect(await countsAfterWriting()).toEqual([4, 4, 4])
})

test('a delete says that it could not check the children in a paused collection', async () => {
  const tables = defineCollection({ relations: { orders: hasMany('orders', 'table', { onDelete: 'cascade' }) } })
  const till = await startMesh().device('till', { collections: { ...V1, tables } })
  await till.collection('tables').insert({ _id: 1 })
  await till.schema.setPolicy('orders', { minimum: 2 })
  expect((await till.collection('tables').delete(1)).unchecked).toEqual(['orders'])
})

const randomNote = () => Array.from({ length: 200 }, () => Math.random().toString(36).slice(2)).join('')

describe.each(
  [
    ['this release', openDevice],
    ['release 0.1', openOldDevice],
  ].flatMap(([release, openRelay]) =>
    ['dials', 'is dialled by'].flatMap((way) => [
      ['everything', way, release, openRelay, undefined],
      ['a part', way, release, openRelay, { orders: { table: 1 }, menu: {}, staff: {} }],
    ]),
  ),
)('a paused till that keeps %s, and %s a relay of %s', (_, way, _release, openRelay, subscribe) => {
  /** The relay has newer orders, among them edits of the till's own. The till has an edit that it has not sent. */
  async function start(relaySubscribes) {
    const [till, relay] = [await openDevice({ collections: V1 }), await openRelay()]
    const office = await openDevice({ collections: V2 })
    const shared = Array.from({ length: 20 }, (_, at) => ({ _id: at, table: 1, lines: { a: { qty: 1 } } }))
    const join = async (db, options) => {
      await db.sync.start({ key, listen: LOOPBACK, ...options })
      if (way === 'dials') await db.sync.connect(relay.sync.addresses()[0])
      else await relay.sync.connect(db.sync.addresses()[0])
      await settle(db)
    }
    const settle = async (db = till) => {
      for (const each of [db, relay, db]) await each.sync.settled()
    }
    await relay.sync.start({ key, listen: LOOPBACK, subscribe: relaySubscribes })
    await till.collection('orders').insertMany([...shared, { _id: 'untouched', table: 1 }])
    await join(till, { subscribe })
    await till.sync.stop()
    await join(office)
    for (const { _id } of shared) await office.collection('orders').update(_id, { $set: { note: randomNote() } })
    await settle(office)
    await office.close()
    await relay.collection('orders').insert({ _id: 'relayed', table: 1 })
    await relay.collection('menu').insert({ _id: 'soup' })
    await till.collection('orders').update(0, { $set: { guests: 3 } })
    await join(till, { subscribe })
    return { till, relay, join, settle }
  }

  test('takes the other collections, hands over its work, and is not counted as having what it dropped', async () => {
    const { till, relay, join, settle } = await start()
    expect([till.schema.status(), await idsIn(till, 'menu')]).toEqual([REQUIRED, ['soup']])

    await relay.collection('menu').insert({ _id: 'wine' })
    await till.collection('orders').update(1, { $set: { guests: 5 } })
    await vi.waitFor(async () => expect(await idsIn(till, 'menu')).toEqual(['soup', 'wine']))
    await relay.collection('staff').insert({ _id: 'ann' })
    await relay.collection('orders').update('untouched', { $set: { paid: true } })
    await settle()
    expect(await idsIn(till, 'staff')).toEqual(['ann'])
    expect(await till.collection('orders').count({ note: { $exists: true } })).toBe(0)
    expect(await till.collection('orders').get('untouched')).not.toHaveProperty('paid')
    expect((await relay.collection('orders').meta('untouched')).pending).toBe(true)
    expect((await relay.collection('staff').meta('ann')).pending).toBe(false)

    await till.sync.stop()
    await till.collection('orders').update(2, { $set: { guests: 7 } })
    await join(till, { subscribe })
    const served = await relay.collection('orders').find({ guests: { $exists: true } })
    expect([served.map(({ guests }) => guests), till.sync.status().pending]).toEqual([[3, 5, 7], 0])

    await till.schema.setPolicy('orders', { withdrawn: [2] })
    await settle()
    expect(await till.hash()).toBe(await relay.hash())
  })

  test.each([
    ['everything', undefined],
    ['a part', { orders: { table: 1 }, menu: {} }],
  ])('is not sent the orders again by one that keeps %s', async (_, relaySubscribes) => {
    const { till, relay, settle } = await start(relaySubscribes)
    await settle()
    expect(await relay.collection('orders').get(0)).toMatchObject({ guests: 3 })
    const before = bytesMoved(till)
    await settle()
    // The notes take 40 kB, and would cross in each of the three rounds.
    expect(bytesMoved(till) - before).toBeLessThan(10_000)
    expect(till.sync.status().peers).toMatchObject([{ retries: 0, error: undefined }])
  })
})
