import { defineCollection, list, text } from 'fieldmesh'
import { checkCompatibility, snapshotOf } from 'fieldmesh/testing'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { failure, openDevice, record } from '../support/databases.fixture.ts'
import { startMesh, v1, v2 } from './orders.fixture.ts'

const [drain, fill, check] = ['drain', 'fill', 'check'].map((name) => ({ name, done: false }))
const done = (step) => ({ ...step, done: true })
const tick = (name) => [1, { $set: { 'steps.$[s].done': true } }, { arrayFilters: [{ 's.name': name }] }]

async function twoDevices(order = { steps: [drain, fill, check] }, [first, second] = [v2(), v2()]) {
  const mesh = startMesh()
  const [van, office] = [await mesh.device('van', first), await mesh.device('office', second)]
  await van.orders.insert({ _id: 1, ...order })
  const stepsOf = (...devices) => Promise.all(devices.map(async ({ orders }) => (await orders.get(1)).steps))
  return { mesh, van, office, stepsOf, conflicts: [record(van, 'conflict'), record(office, 'conflict')] }
}

test('a reorder, a tick and two pushes all hold, with no conflict, also on a device with no definition', async () => {
  const { mesh, van, office, stepsOf, conflicts } = await twoDevices()
  const relay = await mesh.device('relay')
  await mesh.apart(
    () => van.orders.update(...tick('check')),
    () => van.orders.update(1, { $push: { 'steps.0.photos': 'a' } }),
    () => relay.orders.update(1, { $push: { 'steps.0.photos': 'b' } }),
    () => office.orders.update(1, { $move: { steps: { from: 2, to: 0 } } }),
  )
  const wanted = [
    done(check),
    { ...drain, photos: expect.toSatisfy((photos) => photos.toSorted().join() === 'a,b') },
    fill,
  ]
  expect(await stepsOf(van, office, relay)).toEqual([wanted, wanted, wanted])
  expect(conflicts).toEqual([[], []])
})

test('the author of an edit inside an item that was removed is told, with the item as it had it', async () => {
  const { mesh, van, office, stepsOf, conflicts } = await twoDevices()
  await mesh.apart(
    () => office.orders.update(1, { $pull: { steps: { name: 'fill' } } }),
    () => van.orders.update(...tick('fill')),
  )
  expect(await stepsOf(van)).toEqual([[drain, check]])
  expect(conflicts).toEqual([
    [{ collection: 'orders', id: 1, path: 'steps.1', local: done(fill), remote: undefined }],
    [],
  ])
})

describe('an item that is removed while another device changes it', () => {
  const counted = { name: 'fill', litres: 1 }
  const pull = { $pull: { steps: { name: 'fill' } } }

  test.each([
    [{ $inc: { 'steps.1.litres': 2 } }, pull, 'steps.1', { ...counted, litres: 3 }],
    [{ $max: { 'steps.1.litres': 3 } }, pull, 'steps.1', { ...counted, litres: 3 }],
    [{ $inc: { 'steps.1.litres': 2 } }, { $unset: { steps: true } }, 'steps', [drain, { ...counted, litres: 3 }]],
  ])('tells the author of %j, after %j', async (changes, removal, path, local) => {
    const { mesh, van, office, conflicts } = await twoDevices({ steps: [drain, counted] })
    await mesh.apart(
      () => van.orders.update(1, changes),
      () => office.orders.update(1, removal),
    )
    expect(conflicts).toEqual([[{ collection: 'orders', id: 1, path, local, remote: undefined }], []])
  })

  test.each([[{ $inc: { 'steps.0.litres': 2 } }], [{ $move: { steps: { from: 1, to: 0 } } }], [pull]])(
    'is no conflict for the author of %j',
    async (changes) => {
      const { mesh, van, office, conflicts } = await twoDevices({ steps: [drain, counted] })
      await mesh.apart(
        () => van.orders.update(1, changes),
        () => office.orders.update(1, pull),
      )
      expect(conflicts).toEqual([[], []])
    },
  )
})

test('the loser of two edits of one field of an item is told of that field alone', async () => {
  const { mesh, van, office, conflicts } = await twoDevices()
  await mesh.apart(
    () => van.orders.update(1, { $set: { 'steps.1.name': 'top up' } }),
    () => office.orders.update(1, { $set: { 'steps.1.name': 'refill' } }),
    () => office.orders.update(1, { $pop: { steps: -1 } }),
  )
  expect(conflicts).toEqual([
    [{ collection: 'orders', id: 1, path: 'steps.1.name', local: 'top up', remote: 'refill' }],
    [],
  ])
})

describe('an array from before the field was a list', () => {
  test('is edited as a list by an old app that has seen the conversion', async () => {
    const { mesh, van, office, stepsOf } = await twoDevices(undefined, [v1(), v2()])
    await mesh.settle()
    expect(await office.schema.migrate('orders')).toEqual({ migrated: 1, failed: 0 })
    await mesh.apart(
      () => van.orders.update(...tick('drain')),
      () => office.orders.update(1, { $pop: { steps: 1 } }),
    )
    expect(await stepsOf(van, office)).toEqual([
      [done(drain), fill],
      [done(drain), fill],
    ])
  })

  test.each([
    ['an edit', { $set: { 'steps.0.done': true } }, [done(drain), fill, check]],
    ['a removal', { $pop: { steps: -1 } }, [fill, check]],
    ['a push', { $push: { steps: drain } }, [drain, fill, check, drain]],
  ])(
    'replaces the list if an old app that has not writes it later, and the author of %s is told',
    async (_, changes, local) => {
      const { mesh, van, office, stepsOf, conflicts } = await twoDevices(undefined, [v1(), v2()])
      await mesh.apart(
        () => office.orders.update(1, changes),
        () => van.orders.update(...tick('check')),
      )
      const remote = [drain, fill, done(check)]
      expect(await stepsOf(van, office)).toEqual([remote, remote])
      expect(conflicts).toEqual([[], [{ collection: 'orders', id: 1, path: 'steps', local, remote }]])
    },
  )

  test('keeps what an old app wrote earlier, with the items that were pushed since', async () => {
    const { mesh, van, office, stepsOf, conflicts } = await twoDevices({ steps: [drain] }, [v1(), v2()])
    await mesh.apart(
      () => van.orders.update(1, { $push: { steps: fill } }),
      () => office.orders.update(1, { $push: { steps: check } }),
    )
    expect(await stepsOf(van, office)).toEqual([
      [drain, fill, check],
      [drain, fill, check],
    ])
    expect(conflicts).toEqual([[], []])
  })
})

test('a list reads as an array in schemas, filters, indexes, sorts, projections and live queries', async () => {
  const schema = z.object({ steps: z.array(z.object({ name: z.string(), done: z.boolean() })).max(3) })
  const db = await openDevice({ collections: v2({ schema, indexes: [{ 'steps.$[].name': 1 }] }) })
  const orders = db.collection('orders')
  await orders.insertMany([
    { _id: 1, steps: [drain, fill] },
    { _id: 2, steps: [check] },
  ])
  let seen
  orders.observe({ 'steps.0.name': 'fill' }, (docs) => (seen = docs.map(({ _id }) => _id)))
  await orders.update(1, { $move: { steps: { from: 1, to: 0 } } })
  await expect.poll(() => seen).toEqual([1])
  const idsOf = async (filter, options) => (await orders.find(filter, options)).map(({ _id }) => _id)
  expect(await idsOf({ steps: { $size: 1 } })).toEqual([2])
  expect(await idsOf({ steps: [fill, drain] })).toEqual([1])
  expect(await idsOf({}, { sort: { 'steps.name': 1 } })).toEqual([2, 1])
  expect(await orders.explain({ 'steps.$[].name': 'fill' })).toMatchObject({ examined: 1 })
  await expect(orders.update(1, { $push: { steps: { name: 'x' } } })).rejects.toMatchObject({
    code: 'VALIDATION_FAILED',
    path: 'steps.2.done',
  })
  expect((await db.verify()).problems).toEqual([])
})

test('upsert and a transaction edit a list item by item', async () => {
  const { mesh, van, office, stepsOf } = await twoDevices({ steps: list([drain, fill]) }, [{}, {}])
  await mesh.apart(
    () => van.orders.upsert({ _id: 1, steps: [fill, done(drain)] }),
    () => office.transaction((tx) => tx.collection('orders').update(...tick('fill'))),
  )
  expect(await stepsOf(office)).toEqual([[done(fill), done(drain)]])
})

test('an editor on a text in an item stays with that item as it moves', async () => {
  const { mesh, van, office, stepsOf } = await twoDevices({ steps: [{ note: 'one' }, { note: text('two') }] })
  await mesh.settle()
  const editor = await van.orders.editText(1, 'steps.1.note')
  await office.orders.update(1, { $move: { steps: { from: 1, to: 0 } } })
  await office.orders.update(1, { $set: { 'steps.0.note': 'two!' } })
  await mesh.settle()
  editor.text.insert(0, 'step ')
  await editor.close()
  expect(await stepsOf(van)).toEqual([[{ note: 'step two!' }, { note: 'one' }]])
})

test('provenance names items by position, and leaves out those that are removed', async () => {
  const { van } = await twoDevices({ steps: ['a', { name: 'b' }, 'c'] })
  await van.orders.update(1, { $pop: { steps: -1 }, $max: { status: 'sent' } })
  const fields = await van.orders.provenance(1)
  expect(fields.map(({ path }) => path).sort()).toEqual(['status', 'steps.0.name', 'steps.1'])
  expect(new Set(fields.map(({ writer }) => writer)).size).toBe(1)
})

test('an attachment in an item counts as attached', async () => {
  const db = await openDevice({ collections: v2() })
  const photo = await db.attachments.put(new Uint8Array(10))
  await db.collection('orders').insert({ _id: 1, steps: [{ photos: [photo] }] })
  await db.attachments.put(new Uint8Array(20))
  expect(await db.attachments.gc({ grace: 0 })).toMatchObject({ removed: 1 })
  expect(await (await db.attachments.fetch(photo)).bytes()).toHaveLength(10)
})

test('a move out of range is refused with its path, and the rest of the update is not made', async () => {
  const { van, stepsOf } = await twoDevices()
  await expect(
    van.orders.update(1, { $set: { table: 1 }, $move: { steps: { from: 0, to: 3 } } }),
  ).rejects.toMatchObject({
    ...failure('INVALID_VALUE', 'has positions 0 to 2'),
    path: 'steps',
  })
  expect([await stepsOf(van), await van.orders.count({ table: 1 })]).toEqual([[[drain, fill, check]], 0])
})

test('a field named $list is plain data', async () => {
  const { van } = await twoDevices({ steps: { $list: [1] } }, [{}, {}])
  expect((await van.orders.get(1)).steps).toEqual({ $list: [1] })
})

test.each([
  [{ lists: 'steps' }, 'INVALID_OPTION', 'lists'],
  [{ lists: [7] }, 'INVALID_SCHEMA', '"lists" must name each field by a dotted path'],
  [{ lists: ['a..b'] }, 'INVALID_SCHEMA', '"a..b" is not the path of a field'],
  [{ lists: ['_id'] }, 'INVALID_SCHEMA', '"_id" is not the path of a field'],
  [{ ranks: { status: [] } }, 'INVALID_SCHEMA', 'The ranks of "status"'],
  [{ ranks: { status: ['a', 'a'] } }, 'INVALID_SCHEMA', 'have "a" twice'],
  [{ lists: ['a'], ranks: { a: ['x'] } }, 'INVALID_SCHEMA', 'is in both'],
])('the definition %j is refused', async (definition, code, words) => {
  await expect(openDevice({ collections: { orders: defineCollection(definition) } })).rejects.toMatchObject(
    failure(code, words),
  )
})

test.each([{ lists: ['steps'] }, { ranks: { status: ['open', 'paid'] } }])(
  'declaring %j needs a new version',
  (declared) => {
    const snapshot = snapshotOf({ version: 1 }, [{ version: 1, doc: { steps: [] } }])
    expect(() => checkCompatibility({ version: 1, ...declared }, snapshot)).toThrow('Raise the version')
    expect(() => checkCompatibility({ version: 2, ...declared }, snapshot)).not.toThrow()
  },
)
