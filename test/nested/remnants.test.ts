import { defineCollection, rename } from 'fieldmesh'
import { createTestMesh } from 'fieldmesh/testing'
import { describe, expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { failure, key, record } from '../support/databases.fixture.ts'
import { MemoryMesh } from '../support/memory-mesh.fixture.ts'

const line = z.object({ sku: z.string(), qty: z.number() })
const schema = z.object({
  table: z.number().optional(),
  lines: z.record(z.string(), line).optional(),
  notes: z.record(z.string(), z.object({ by: z.string().optional(), says: z.string() })).optional(),
  address: z.object({ town: z.string(), street: z.string() }).optional(),
})
const collections = { orders: defineCollection({ version: 1, schema, indexes: [{ 'address.town': 1 }, { table: 1 }] }) }
const [soup, wine] = ['soup', 'wine'].map((sku) => ({ sku, qty: 1 }))
const ORDER = {
  _id: 1,
  lines: { a: soup, b: wine },
  notes: { n: { by: 'bar', says: 'hot' } },
  address: { town: 'York', street: 'High' },
}

/** The bar makes one change and the floor another while they are apart. A relay with no definition is with them. */
async function afterEditsApart(barChanges, floorChanges, floorCollections = collections) {
  const mesh = createTestMesh()
  onTestFinished(() => mesh.close())
  const bar = await mesh.device('bar', { collections })
  const floor = await mesh.device('floor', { collections: floorCollections })
  const relay = await mesh.device('relay')
  await bar.collection('orders').insert(ORDER)
  await mesh.settle()
  mesh.partition(['bar', 'relay'], ['floor'])
  await bar.collection('orders').update(1, barChanges)
  mesh.clock.advance(1000)
  await floor.collection('orders').update(1, floorChanges)
  const [barConflicts, floorConflicts, held, changes] = [
    record(bar, 'conflict'),
    record(floor, 'conflict'),
    record(bar, 'held'),
    record(bar, 'change'),
  ]
  mesh.heal()
  await mesh.settle()
  const read = () => Promise.all([bar, floor, relay].map((db) => db.collection('orders').get(1)))
  return { mesh, bar, floor, relay, read, barConflicts, floorConflicts, held, changes }
}

test('a rule that reports a whole map hides only the remnants inside that map', async () => {
  const lines = z.record(z.string(), z.unknown()).refine((all) => Object.values(all).every((one) => 'sku' in one))
  const coarse = { orders: defineCollection({ version: 1, schema: z.object({ lines }) }) }
  const { read } = await afterEditsApart(
    { $unset: { 'lines.a': true, address: true } },
    { $set: { 'lines.a.qty': 2, 'address.town': 'Hull' } },
    coarse,
  )
  const [, floor] = await read()
  expect([floor.lines, floor.address]).toEqual([{ b: wine }, { town: 'Hull' }])
})

describe('a line that one device removes and another edits', () => {
  const REMOVE = { $unset: { 'lines.a': true } }

  test.each([
    ['set', { $set: { 'lines.a.qty': 2 } }, 2],
    ['increased', { $inc: { 'lines.a.qty': 1 } }, 1],
  ])('is hidden where its quantity was %s, the order stays, and the editor is told', async (_, edit, left) => {
    const { bar, read, barConflicts, floorConflicts, held } = await afterEditsApart(REMOVE, edit)
    expect((await read()).map(({ lines }) => lines)).toEqual([{ b: wine }, { b: wine }, { a: { qty: left }, b: wine }])
    expect(floorConflicts).toEqual([
      { collection: 'orders', id: 1, path: 'lines.a', local: { sku: 'soup', qty: 2 }, remote: undefined },
    ])
    expect([barConflicts, held, await bar.schema.quarantine('orders')]).toEqual([[], [], []])
  })

  test('stays hidden through an edit by a device that shows it, and returns when it is set whole', async () => {
    const { mesh, bar, relay, read } = await afterEditsApart(REMOVE, { $set: { 'lines.a.qty': 2 } })
    await relay.collection('orders').update(1, { $set: { 'lines.a.qty': 3 } })
    await mesh.settle()
    expect((await read()).map(({ lines }) => lines.a)).toEqual([undefined, undefined, { qty: 3 }])
    await bar.collection('orders').update(1, { $set: { 'lines.a': { sku: 'stew', qty: 1 } } })
    await mesh.settle()
    expect((await read()).map(({ lines }) => lines.a)).toEqual(Array(3).fill({ sku: 'stew', qty: 1 }))
  })

  test('refuses a write inside it that nobody would see, and takes any other', async () => {
    const { bar } = await afterEditsApart(REMOVE, { $set: { 'lines.a.qty': 2 } })
    const orders = bar.collection('orders')
    await expect(orders.update(1, { $inc: { 'lines.a.qty': 1 } })).rejects.toMatchObject({
      ...failure('VALIDATION_FAILED', '"lines.a" has been removed'),
      path: 'lines.a.sku',
    })
    expect((await orders.update(1, { $inc: { 'lines.$[].qty': 1 } })).lines).toEqual({ b: { sku: 'wine', qty: 2 } })
  })

  test('is hidden from a newer app too, in its own names', async () => {
    const items = z.record(z.string(), line)
    const newer = {
      orders: defineCollection({
        version: 2,
        schema: z.looseObject({ items }),
        migrations: { 2: [rename('lines', 'items')] },
      }),
    }
    const { floor, floorConflicts } = await afterEditsApart(REMOVE, { $set: { 'items.a.qty': 2 } }, newer)
    expect((await floor.collection('orders').get(1)).items).toEqual({ b: wine })
    expect(floorConflicts.map(({ path }) => path)).toEqual(['items.a'])
    expect((await floor.schema.at('orders', 1).get(1)).lines).toEqual({ b: wine })
  })
})

test('no more is hidden than must be: a valid remnant stays, and so does a new line in a removed map', async () => {
  const { read } = await afterEditsApart(
    { $unset: { lines: true, 'notes.n': true } },
    { $set: { 'lines.a.qty': 2, 'lines.c': wine, 'notes.n.says': 'cold' } },
  )
  const [{ lines, notes }] = await read()
  expect([lines, notes]).toEqual([{ c: wine }, { n: { says: 'cold' } }])
})

test('indexes find the document as it is read, without its hidden remnant', async () => {
  const { bar } = await afterEditsApart({ $unset: { address: true } }, { $set: { 'address.town': 'Hull' } })
  const orders = bar.collection('orders')
  await orders.insert({ _id: 2, address: { town: 'Bath', street: 'Low' } })
  const idsOf = async (filter, options) => (await orders.find(filter, options)).map(({ _id }) => _id)
  expect((await orders.explain({ 'address.town': null })).index).toEqual({ 'address.town': 1 })
  expect([await idsOf({ 'address.town': null }), await idsOf({ 'address.town': 'Hull' })]).toEqual([[1], []])
  expect(await idsOf({}, { sort: { 'address.town': 1 }, limit: 1 })).toEqual([1])
  expect((await orders.explain({}, { sort: { table: 1 }, limit: 1 })).sortsInMemory).toBe(false)
  expect(await bar.verify()).toMatchObject({ ok: true })
})

test('a subscriber is sent a document that matches its filter only once a remnant is hidden', async () => {
  const mesh = new MemoryMesh()
  const [relay, floor] = [await mesh.device('relay'), await mesh.device('floor')]
  const meet = async (db) => {
    await db.sync.connect(relay.address)
    await db.sync.settled()
  }
  await relay.collection('orders').insertMany([ORDER, { ...ORDER, _id: 2 }])
  await meet(floor)
  await floor.sync.stop()
  await relay.collection('orders').update(1, { $unset: { address: true } })
  await floor.collection('orders').update(1, { $set: { 'address.town': 'Hull' } })
  await floor.sync.start({ key })
  await meet(floor)
  const counter = await mesh.device('counter', undefined, {
    collections,
    subscribe: { orders: { 'address.town': null } },
  })
  await meet(counter)
  expect((await counter.collection('orders').find()).map(({ _id }) => _id)).toEqual([1])
})

test('a document that is invalid without its remnants too is held, and the events tell that from a delete', async () => {
  const loose = { orders: defineCollection({ version: 1 }) }
  const { mesh, floor, bar, held, changes } = await afterEditsApart(
    { $unset: { 'lines.a': true } },
    { $set: { 'lines.a.qty': 2, table: 'four' } },
    loose,
  )
  expect(held).toEqual([{ collection: 'orders', id: 1, code: 'invalid', reason: expect.stringContaining('"table"') }])
  expect(changes).toMatchObject([{ type: 'delete', held: true }])

  for (const write of [
    (orders) => orders.update(1, { $set: { 'lines.b.qty': 2 } }),
    (orders) => orders.update(1, { $set: { table: 4 } }),
    (orders) => orders.delete(1),
  ]) {
    await write(floor.collection('orders'))
    await mesh.settle()
  }
  expect(changes.map(({ type, held }) => [type, held])).toEqual([
    ['delete', true],
    ['insert', undefined],
    ['delete', undefined],
  ])
  expect([held.length, await bar.schema.quarantine('orders')]).toEqual([1, []])
})

test("an old app's rejected edit is announced as held, though the document stays as it was", async () => {
  const mesh = createTestMesh()
  onTestFinished(() => mesh.close())
  const old = await mesh.device('old', { collections: { orders: defineCollection({ version: 1, newer: 'accept' }) } })
  const office = await mesh.device('office', {
    collections: { orders: defineCollection({ version: 2, older: 'reject' }) },
  })
  await office.collection('orders').insert(ORDER)
  await mesh.settle()
  const [held, changes] = [record(office, 'held'), record(office, 'change')]
  await old.collection('orders').update(1, { $set: { 'lines.a.qty': 2 } })
  await mesh.settle()
  expect([held, changes]).toMatchObject([[{ id: 1, code: 'rejected' }], []])
})

test('an upsert in the place of a hidden remnant brings back none of it', async () => {
  const { bar } = await afterEditsApart({ $unset: { 'lines.a': true } }, { $set: { 'lines.a.note': 'no nuts' } })
  await bar.collection('orders').upsert({ _id: 1, lines: { a: wine } })
  expect((await bar.collection('orders').get(1)).lines).toEqual({ a: wine, b: wine })
})
