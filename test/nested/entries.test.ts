import fc from 'fast-check'
import { createTestMesh } from 'fieldmesh/testing'
import { describe, expect, onTestFinished, test } from 'vitest'
import { failure, key, LOOPBACK, openDevice } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const idsOf = (docs) => docs.map(({ _id }) => _id)

describe('$[] in a filter', () => {
  const ORDERS = [
    { _id: 1, lines: { a: { sku: 'burger', extras: { x: { sku: 'egg' } } }, b: { sku: 'wine' } } },
    { _id: 2, lines: [{ sku: 'burger' }, { extras: [{ sku: 'egg' }] }] },
    { _id: 3, lines: { a: { sku: 'soup' } } },
    { _id: 4, lines: {} },
    { _id: 5, lines: 'none', sku: 'burger' },
  ]

  test.each([
    [{ 'lines.$[].sku': 'burger' }, [1, 2]],
    [{ 'lines.$[].sku': { $ne: 'burger' } }, [3, 4, 5]],
    [{ 'lines.$[].sku': { $all: ['burger', 'wine'] } }, [1]],
    [{ 'lines.$[].sku': null }, [2, 5]],
    [{ 'lines.$[]': { $exists: false } }, [4, 5]],
    [{ 'lines.$[]': { sku: 'soup' } }, [3]],
    [{ 'lines.$[].extras.$[].sku': 'egg' }, [1, 2]],
    [{ 'lines.*.sku': 'burger' }, []],
  ])('%j finds %j', async (filter, ids) => {
    const orders = (await openDevice()).collection('orders')
    await orders.insertMany(ORDERS)
    expect(idsOf(await orders.find(filter))).toEqual(ids)
  })

  test('is refused where it can mean nothing', async () => {
    const orders = (await openDevice()).collection('orders')
    for (const call of [
      orders.find({ 'lines.$[x].sku': 1 }),
      orders.createIndex({ '$[].sku': 1 }),
      orders.find({}, { fields: ['lines.$[].sku'] }),
    ])
      await expect(call).rejects.toMatchObject(failure('INVALID_QUERY', 'where the name of a field belongs'))
  })

  test('gives the same through an index as without, through any edits', async () => {
    const sku = fc.constantFrom(1, 2, 3, null)
    const entry = fc.oneof(
      fc.record({ sku: fc.oneof(sku, fc.array(sku, { maxLength: 2 })) }, { requiredKeys: [] }),
      sku,
    )
    const lines = fc.oneof(
      fc.dictionary(fc.constantFrom('a', 'b', 'c'), entry, { noNullPrototype: true }),
      fc.array(entry, { maxLength: 3 }),
      sku,
    )
    const condition = fc.oneof(
      sku,
      fc.record({ $gt: sku }),
      fc.record({ $gte: sku, $lte: sku }),
      fc.record({ $in: fc.array(sku) }),
    )
    const db = await openDevice()
    const [plain, indexed] = [db.collection('plain'), db.collection('indexed')]
    await indexed.createIndex({ 'lines.$[].sku': 1 })
    for (const orders of [plain, indexed]) await orders.insertMany([0, 1, 2, 3, 4, 5].map((_id) => ({ _id })))
    await fc.assert(
      fc.asyncProperty(fc.nat(5), lines, condition, fc.constantFrom(1, -1), async (id, value, wanted, direction) => {
        for (const orders of [plain, indexed]) await orders.update(id, { $set: { lines: value } })
        const query = [{ 'lines.$[].sku': wanted }, { sort: { 'lines.$[].sku': direction }, limit: 3 }]
        expect(await indexed.find(...query)).toEqual(await plain.find(...query))
      }),
    )
    expect((await indexed.explain({ 'lines.$[].sku': 1 })).index).toEqual({ 'lines.$[].sku': 1 })
    expect(await db.verify()).toMatchObject({ ok: true })
  })

  test.each([
    ['brings the matching orders and no others', openDevice, [1, 2]],
    ['is left out for a 0.1 peer, which still applies the rest', openOldDevice, [1, 2, 3]],
  ])('in a subscription, %s', async (_, openTill, sent) => {
    const [till, grill] = [await openTill(), await openDevice()]
    await till.collection('orders').insertMany(ORDERS)
    const filter = {
      _id: { $lt: 4 },
      $or: [{ 'lines.$[].sku': 'burger' }, { tabs: { $elemMatch: { 'lines.$[]': 1 } } }],
    }
    await till.sync.start({ key, listen: [LOOPBACK] })
    await grill.sync.start({ key, peers: till.sync.addresses(), subscribe: { orders: filter } })
    await grill.sync.settled()
    expect([
      idsOf(await grill.collection('orders').find()),
      idsOf(await grill.collection('orders').find(filter)),
    ]).toEqual([sent, [1, 2]])
  })
})

describe('an update', () => {
  const JOB = {
    tags: ['a', 'b', 'c'],
    steps: [{ name: 'drain' }, { name: 'fill', photos: [1, 2] }],
    crew: { al: { hours: 1 }, bo: { hours: 5 } },
  }

  async function jobs() {
    const collection = (await openDevice()).collection('jobs')
    await collection.insert({ _id: 1, ...JOB })
    return collection
  }

  test.each([
    [{ $pop: { tags: 1, missing: 1 } }, undefined, { tags: ['a', 'b'] }],
    [{ $pop: { tags: -1 } }, undefined, { tags: ['b', 'c'] }],
    [
      { $addToSet: { tags: { $each: ['c', 'd', 'd'] }, steps: { photos: [1, 2], name: 'fill' }, seen: 1 } },
      undefined,
      { tags: ['a', 'b', 'c', 'd'], seen: [1] },
    ],
    [{ $move: { tags: { from: 2, to: 0 } } }, undefined, { tags: ['c', 'a', 'b'] }],
    [{ $move: { tags: { from: 0, to: 1 } } }, undefined, { tags: ['b', 'a', 'c'] }],
    [{ $set: { 'tags.$[]': 'x', 'missing.$[].done': true } }, undefined, { tags: ['x', 'x', 'x'] }],
    [
      { $set: { 'steps.$[s].done': true } },
      [{ 's.name': /^dr/ }],
      { steps: [{ name: 'drain', done: true }, JOB.steps[1]] },
    ],
    [
      { $inc: { 'steps.$[].photos.$[p]': 10 } },
      [{ p: { $gt: 1 } }],
      { steps: [JOB.steps[0], { name: 'fill', photos: [1, 12] }] },
    ],
    [{ $inc: { 'crew.$[].hours': 1 } }, undefined, { crew: { al: { hours: 2 }, bo: { hours: 6 } } }],
    [
      { $unset: { 'crew.$[c]': true } },
      [{ $or: [{ 'c.hours': 0 }, { 'c.hours': 5 }] }],
      { crew: { al: { hours: 1 } } },
    ],
  ])('%j with %j', async (changes, arrayFilters, changed) => {
    expect(await (await jobs()).update(1, changes, { arrayFilters })).toEqual({ _id: 1, ...JOB, ...changed })
  })

  test.each([
    [{ $move: { tags: { from: 3, to: 0 } } }, undefined, 'INVALID_VALUE', '"tags" has positions 0 to 2'],
    [{ $move: { tags: { from: 0, to: -1 } } }, undefined, 'INVALID_VALUE', '"tags" has positions 0 to 2'],
    [{ $move: { missing: { from: 0, to: 0 } } }, undefined, 'INVALID_VALUE', '"missing" is missing'],
    [{ $move: { tags: { from: 0 } } }, undefined, 'INVALID_QUERY', '"tags" has a $move'],
    [{ $pop: { tags: 2 } }, undefined, 'INVALID_QUERY', '"tags" has a $pop'],
    [{ $pop: { crew: 1 } }, undefined, 'INVALID_VALUE', '$pop needs an array'],
    [{ $addToSet: { tags: { $each: [1], $slice: 1 } } }, undefined, 'INVALID_QUERY', '"tags" has an $addToSet'],
    [{ $inc: { 'steps.$[].name': 1 } }, undefined, 'INVALID_VALUE', '"steps.0.name" holds'],
    [{ $set: { 'crew.al.hours.$[]': 1 } }, undefined, 'INVALID_VALUE', '"crew.al.hours" holds'],
    [{ $set: { 'crew.$[].hours': 1, 'crew.bo': {} } }, undefined, 'INVALID_QUERY', 'overlaps'],
    [{ $set: { '$[].hours': 1 } }, undefined, 'INVALID_QUERY', 'starts with $[]'],
    [{ $set: { 'tags.$[t]': 1 } }, undefined, 'INVALID_QUERY', 'no filter for "t"'],
    [{ $set: { 'tags.0': 1 } }, [{ t: 1 }], 'INVALID_QUERY', 'no path has $[t]'],
    [{ $set: { 'tags.$[t]': 1 } }, [{ t: 1, u: 1 }], 'INVALID_QUERY', 'about one name'],
    [{ $set: { 'tags.$[t]': 1 } }, [{ t: 1 }, { t: 2 }], 'INVALID_QUERY', 'two filters'],
    [{ $set: { 'tags.$[t]': 1 } }, { t: 1 }, 'INVALID_OPTION', 'arrayFilters'],
  ])('%j with %j is refused, and changes nothing', async (changes, arrayFilters, code, words) => {
    const collection = await jobs()
    await expect(collection.update(1, changes, { arrayFilters })).rejects.toMatchObject(failure(code, words))
    await expect(collection.updateMany({}, changes, { arrayFilters })).rejects.toMatchObject(failure(code, words))
    expect(await collection.get(1)).toEqual({ _id: 1, ...JOB })
  })

  test('of every entry of a map merges entry by entry, and leaves alone one that is added meanwhile', async () => {
    const mesh = createTestMesh()
    onTestFinished(() => mesh.close())
    const [van, office] = [
      (await mesh.device('van')).collection('jobs'),
      (await mesh.device('office')).collection('jobs'),
    ]
    await van.insert({ _id: 1, ...JOB })
    await mesh.settle()
    mesh.partition()
    await van.update(1, { $inc: { 'crew.$[].hours': 1 } })
    await office.update(1, { $inc: { 'crew.al.hours': 2 }, $set: { 'crew.cy': { hours: 0 } } })
    mesh.heal()
    await mesh.settle()
    expect((await office.get(1)).crew).toEqual({ al: { hours: 4 }, bo: { hours: 6 }, cy: { hours: 0 } })
  })
})
