import { randomBytes } from 'node:crypto'
import { list } from 'fieldmesh'
import { describe, expect, test } from 'vitest'
import { expectAgreement, key, LOOPBACK, meet, openDevice } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { CUT_SHORT, dialOver, SLOW } from '../weak-links/weak-link.fixture.ts'
import { v1, v2, withOrders } from './orders.fixture.ts'

const openNew = async (collections) => withOrders(await openDevice({ collections }))
const openOld = async (options) => withOrders(await openOldDevice(options))

test('a 0.1 relay carries lists, ranks and migrated lines unharmed, over a slow link', async () => {
  const [till, kitchen, relay] = [await openNew(v2()), await openNew(v2()), await openOld({ headless: true })]
  const steps = Array.from({ length: 300 }, (_, n) => ({ n }))
  await till.orders.insertMany(
    Array.from({ length: 3 }, (_, _id) => ({ _id, status: 'open', steps, lines: { a: { quantity: 1, cents: 435 } } })),
  )
  await meet(till, relay)
  await meet(kitchen, relay)
  await till.orders.updateMany(
    {},
    { $max: { status: 'paid' }, $move: { steps: { from: 299, to: 0 } }, $inc: { 'lines.a.cents': 5 } },
  )
  await kitchen.orders.updateMany(
    {},
    { $max: { status: 'ready' }, $set: { 'steps.299.done': true }, $inc: { 'lines.a.cents': 1 } },
  )
  for (const db of [till, kitchen]) await dialOver(db, relay, SLOW)
  const wanted = { status: 'paid', 'steps.0': { n: 299, done: true }, steps: { $size: 300 }, 'lines.a.cents': 441 }
  await expect.poll(() => Promise.all([till, kitchen].map(({ orders }) => orders.count(wanted)))).toEqual([3, 3])
  await expectAgreement(till, kitchen, relay)
})

test('a list that is larger than what a link carries before it breaks still merges', async () => {
  const [van, office] = [await openNew(v2()), await openNew(v2())]
  await van.orders.insert({ _id: 1, steps: [] })
  await meet(van, office)
  const scans = Array.from({ length: 150 }, () => ({ scan: randomBytes(1000) }))
  await van.orders.update(1, { $push: { steps: { $each: scans } } })
  await office.orders.update(1, { $push: { steps: { name: 'sign' } } })
  await dialOver(van, office, CUT_SHORT)
  await expect
    .poll(() => Promise.all([van, office].map(({ orders }) => orders.count({ steps: { $size: 151 } }))))
    .toEqual([1, 1])
})

describe.each([
  ['with no definition', {}],
  ['with one', v1()],
])('a 0.1 device %s', (_, collections) => {
  async function devices(order) {
    const [current, old] = [await openNew(collections), await openOld({ collections })]
    await current.orders.insert({ _id: 1, ...order })
    const byOld = async (changes) => {
      await meet(current, old)
      await old.orders.update(1, changes)
      await meet(current, old)
      return current.orders.get(1)
    }
    return { current, old, byOld }
  }

  test('reads what $max wrote, and its $set and $unset replace that', async () => {
    const { current, old, byOld } = await devices({ table: { best: 1 } })
    for (const best of [5, 9]) await current.orders.update(1, { $max: { 'table.best': best } })
    await meet(current, old)
    expect((await old.orders.get(1)).table).toEqual({ best: 9 })
    expect((await byOld({ $set: { 'table.best': 2 } })).table).toEqual({ best: 2 })
    expect((await current.orders.update(1, { $max: { 'table.best': 3 } })).table).toEqual({ best: 3 })
    expect((await byOld({ $unset: { 'table.best': true } })).table).toEqual({})
    expect((await current.orders.update(1, { $max: { 'table.best': 1 } })).table).toEqual({ best: 1 })
  })

  test('leaves a list alone when it edits another field, and can replace or remove it', async () => {
    const { current, byOld } = await devices({ job: { steps: list(['a', 'b']) } })
    expect((await byOld({ $set: { 'job.by': 'al' } })).job).toEqual({ by: 'al', steps: ['a', 'b'] })
    expect((await byOld({ $set: { 'job.steps': ['x'] } })).job.steps).toEqual(['x'])
    await current.orders.update(1, { $set: { 'job.steps': list(['x', 'y']) } })
    expect((await byOld({ $unset: { 'job.steps': true } })).job).toEqual({ by: 'al' })
    expect((await current.orders.update(1, { $push: { 'job.steps': 'z' } })).job.steps).toEqual(['z'])
  })
})

test.each([
  ['a declared list', v2(), { 'steps.name': 'drain' }],
  ['a list that no definition names', {}, { 'steps.name': 'drain' }],
  ['a ranked field', v2(), { status: 'paid' }],
])(
  'a subscription through a 0.1 relay misses nothing for %s, and still applies its other conditions',
  async (_, collections, filter) => {
    const [till, kitchen, bar, relay] = [
      await openNew(collections),
      await openNew(collections),
      await openNew(collections),
      await openOld({ headless: true }),
    ]
    await till.orders.insertMany([
      { _id: 1, site: 'leeds', status: 'open', steps: list([{ name: 'drain' }]) },
      { _id: 2, site: 'york' },
    ])
    await meet(till, kitchen)
    await till.orders.update(1, { $max: { status: 'paid' } })
    await kitchen.orders.update(1, { $max: { status: 'ready' } })
    await meet(till, kitchen, relay)
    await relay.sync.start({ key, listen: LOOPBACK })
    await bar.sync.start({ key, listen: [], subscribe: {} })
    bar.sync.subscribe('orders', { ...filter, site: 'leeds' })
    await bar.sync.connect(relay.sync.addresses()[0])
    await bar.sync.settled()
    expect([await bar.orders.count(filter), await bar.orders.count()]).toEqual([1, 1])
  },
)
