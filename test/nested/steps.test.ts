import { add, belongsTo, defineCollection, derive, each, list, rename, scale } from 'fieldmesh'
import { checkCompatibility, checkMigrations, snapshotOf } from 'fieldmesh/testing'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { failure, openDevice, record } from '../support/databases.fixture.ts'
import { MemoryMesh } from '../support/memory-mesh.fixture.ts'
import { startMesh, TO_VERSION_2, v1, v2, withOrders } from './orders.fixture.ts'

const soup = { sku: 'soup', qty: 1, price: 4.35 }
const wine = { sku: 'wine', qty: 2, price: 19.99 }
const inVersion2 = ({ qty, price, ...line }) => ({ ...line, quantity: qty, course: 1, cents: Math.round(price * 100) })
const linesOf = async ({ orders }) => (await orders.get(1))?.lines

async function tills(oldApp = v1(), newApp = v2(), order = { lines: { a: soup, b: wine }, total: 100 }) {
  const mesh = startMesh()
  const [old, current, relay] = [
    await mesh.device('old', oldApp),
    await mesh.device('new', newApp),
    await mesh.device('relay'),
  ]
  await old.orders.insert({ _id: 1, ...order })
  await mesh.settle()
  return { mesh, old, current, relay }
}

describe('each', () => {
  test("keeps an old till's unsent edits, and a voided line stays off the bill", async () => {
    const { mesh, old, current, relay } = await tills(v1({ newer: 'upgrade' }))
    await mesh.apart(
      () => old.orders.update(1, { $set: { 'lines.a.qty': 4 }, $unset: { 'lines.b': true } }),
      () => current.orders.update(1, { $set: { 'lines.c': { sku: 'tea', quantity: 1, cents: 250 } } }),
    )
    const wanted = { a: inVersion2({ ...soup, qty: 4 }), c: { sku: 'tea', quantity: 1, course: 1, cents: 250 } }
    expect([await linesOf(current), await linesOf(relay)]).toEqual([wanted, wanted])
  })

  test('converts a plain array in both directions', async () => {
    const { mesh, old, current, relay } = await tills(v1(), v2(), { lines: [soup] })
    await current.orders.update(1, { $push: { lines: inVersion2(wine) } })
    await mesh.settle()
    await relay.orders.update(1, { $inc: { 'lines.0.cents': 5 } })
    await mesh.settle()
    expect(await linesOf(old)).toEqual([{ ...soup, price: 4.4 }, wine])
    expect(await linesOf(current)).toEqual([{ ...inVersion2(soup), cents: 440 }, inVersion2(wine)])
  })

  test('survives a rollback, in both directions', async () => {
    const { mesh, current } = await tills()
    await current.orders.update(1, { $set: { 'lines.a.cents': 500, 'lines.a.course': 2 } })
    const back = await mesh.device('new', v1())
    expect((await back.orders.update(1, { $inc: { 'lines.a.qty': 1 } })).lines.a).toMatchObject({ qty: 2, price: 5 })
    expect((await linesOf(await mesh.device('new', v2()))).a).toEqual({
      sku: 'soup',
      quantity: 2,
      course: 2,
      cents: 500,
    })
  })

  test('under a minVersion, holds an old edit of a line until it is released', async () => {
    const { mesh, old } = await tills()
    const strict = await mesh.device('new', v2({ minVersion: 2 }))
    await old.orders.update(1, { $set: { 'lines.a.qty': 9 } })
    await mesh.settle()
    expect((await linesOf(strict)).a.quantity).toBe(1)
    expect(await strict.schema.quarantine('orders')).toMatchObject([
      { code: 'rejected', fields: { lines: { a: { qty: 9 } } } },
    ])
    const repair = [{ $set: { 'lines.$[l].course': 2 } }, { arrayFilters: [{ 'l.quantity': 9 }] }]
    expect((await strict.schema.release('orders', 1, ...repair)).lines.a).toMatchObject({ quantity: 9, course: 2 })
  })

  test('under older: accept, leaves an old document in its names', async () => {
    const { current } = await tills(v1(), v2({ older: 'accept' }))
    expect((await current.orders.update(1, { $inc: { 'lines.a.price': 1 } })).lines.a).toEqual({ ...soup, price: 5.35 })
  })

  test('is seen by indexes and relations', async () => {
    const steps = [each('lines', [rename('sku', 'dishId'), scale('price', 'cents', 100)])]
    const relations = { dishes: belongsTo('dishes', 'lines.$[].dishId') }
    const { current } = await tills(v1(), {
      ...v2({ migrations: { 2: steps }, indexes: [{ 'lines.$[].cents': 1 }], relations }),
      dishes: {},
    })
    await current.orders.insert({ _id: 2, lines: { a: { dishId: 'tea', cents: 5 } } })
    expect(await current.orders.explain({ 'lines.$[].cents': 1999 })).toMatchObject({ examined: 1, returned: 1 })
    await current.collection('dishes').insertMany([{ _id: 'soup' }, { _id: 'tea' }])
    expect((await current.orders.orphans()).map(({ _id }) => _id)).toEqual([1])
    expect((await current.orders.findOne({ _id: 2 }, { include: 'dishes' })).dishes).toMatchObject([{ _id: 'tea' }])
  })

  test('is seen by a subscription, on a device with an invite, through a peer with no app code', async () => {
    const mesh = new MemoryMesh()
    const relay = await mesh.device('relay')
    const old = withOrders(await mesh.device('old', undefined, { collections: v1() }))
    const invite = await relay.access.invite({ name: 'bar', read: ['orders'], write: ['orders'] })
    const bar = withOrders(await mesh.device('bar', undefined, { collections: v2(), key: invite.key, subscribe: {} }))
    bar.sync.subscribe('orders', { 'lines.$[].cents': { $gte: 1999 } })
    await old.orders.insertMany([
      { _id: 1, lines: { a: soup } },
      { _id: 2, lines: { a: { ...wine, price: 19.985 } } },
    ])
    for (const db of [old, bar]) {
      await db.sync.connect(relay.address)
      await db.sync.settled()
    }
    expect((await bar.orders.find()).map(({ _id }) => _id)).toEqual([2])
  })
})

describe('scale', () => {
  test('adds up the increments of old and new tills, and a relay serves both', async () => {
    const { mesh, old, current, relay } = await tills()
    await mesh.apart(
      () => current.orders.update(1, { $inc: { totalCents: 250 } }),
      () => old.orders.update(1, { $inc: { total: 5 } }),
    )
    const read = () =>
      Promise.all([old.orders.get(1), relay.schema.at('orders', 1).get(1), current.orders.get(1), relay.orders.get(1)])
    expect(await read()).toMatchObject([
      { total: 107.5 },
      { total: 107.5 },
      { totalCents: 10750 },
      { totalCents: 10750 },
    ])
    await mesh.apart(() => old.orders.update(1, { $set: { total: 0 } }))
    expect(await read()).toMatchObject([{ total: 0 }, { total: 0 }, { totalCents: 0 }, { totalCents: 0 }])
  })

  test.each([{ decimals: 0 }, undefined])('with %j gives every ordinary amount back exactly', async (options) => {
    const db = await openDevice({
      path: ':memory:',
      collections: v2({ migrations: { 2: [each('lines', [scale('price', 'cents', 100, options)])] } }),
    })
    const amounts = Array.from({ length: 3000 }, (_, n) => (n < 2000 ? n - 100 : n * 104_729))
    await db.collection('orders').insert({ _id: 1, lines: list(amounts.map((cents) => ({ cents }))) })
    expect((await db.collection('orders').get(1)).lines.map(({ cents }) => cents)).toEqual(amounts)
    expect((await db.schema.at('orders', 1).get(1)).lines.map(({ price }) => price)).toEqual(
      amounts.map((cents) => cents / 100),
    )
  })

  test('holds a stored value that it cannot convert, until that is repaired', async () => {
    const { current } = await tills(v1(), v2(), { lines: { a: { ...soup, price: 'free' } } })
    expect(await current.schema.quarantine('orders')).toMatchObject([
      { code: 'migration-failed', reason: expect.stringContaining('"lines.a.cents" holds a string') },
    ])
    expect((await current.orders.update(1, { $set: { 'lines.a.cents': 0 } })).lines.a.cents).toBe(0)
  })

  test.each([['x'], [{ n: 1 }], [[1]], [1.5]])('refuses to write %j, with its path', async (cents) => {
    const { current } = await tills()
    await expect(current.orders.update(1, { $set: { 'lines.a.cents': cents } })).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      path: 'lines.a.cents',
    })
    expect((await linesOf(current)).a.cents).toBe(435)
  })
})

test('a default with createParents: false appears only inside an object that exists, and brings back none', async () => {
  const { mesh, old, current } = await tills(v1(), v2(), { address: { town: 'York' } })
  expect((await current.orders.get(1)).address).toEqual({ town: 'York', country: 'UK' })
  await mesh.apart(
    () => old.orders.update(1, { $unset: { address: true } }),
    () => current.orders.update(1, { $set: { table: 3 } }),
  )
  expect(await current.orders.get(1)).toEqual({ _id: 1, schema_version: 2, table: 3 })
})

test.each([
  [[scale('a', 'b', 0)], 'step 1, scale("a", "b", 0): the factor must be'],
  [[scale('a', 'b', 10, { decimals: -1 })], 'decimals'],
  [[each('lines', [])], 'one or more steps'],
  [
    [each('lines', [rename('a', 'x'), rename('b', 'x')])],
    'each("lines"): step 2, rename("b", "x"): an earlier step already made "x"',
  ],
  [[each('lines', [add('n', 1)]), rename('lines.a.n', 'n')], 'Put it inside an each()'],
  [[add('steps', list())], 'name the field in the "lists"'],
])('the steps %j are refused', async (steps, words) => {
  await expect(openDevice({ collections: v2({ migrations: { 2: steps } }) })).rejects.toMatchObject(
    failure('INVALID_SCHEMA', words),
  )
})

describe('the checks', () => {
  const mapValues = (object, convert) =>
    Object.fromEntries(Object.entries(object).map(([name, value]) => [name, convert(value)]))
  const toCents = ({ price, ...line }) => ({ ...line, cents: Math.round(price * 100) })
  const toPrice = ({ cents, ...line }) => ({ ...line, price: cents / 100 })
  const whole = {
    from: ['lines'],
    to: ['lines'],
    up: ({ lines }) => ({ lines: mapValues(lines, toCents) }),
    down: ({ lines }) => ({ lines: mapValues(lines, toPrice) }),
  }
  const total = {
    from: ['total'],
    to: ['cents'],
    up: ({ total }) => ({ cents: Math.round(total * 100) }),
    down: ({ cents }) => ({ total: cents / 100 }),
  }
  const fixtures = [{ version: 1, doc: { lines: { a: soup, b: wine }, total: 1 } }]
  const withSteps = (...steps) => defineCollection({ version: 2, migrations: { 2: steps } })

  test.each([
    [
      derive(whole),
      /derive\(\["lines"\] → \["lines"\]\) of version 2 loses an edit when .* increases "lines.b.\w+".* each\("lines"/,
    ],
    [
      derive({ ...whole, down: undefined }),
      /loses an edit when an app of version 1 sets "lines.a.\w+" while one of version 2 sets "lines.b.\w+".* each\("lines"/,
    ],
    [derive(total), /increases "total".* scale\("total", "cents", 100, \{ decimals: 0 \}\)/],
    [rename('lines.*.qty', 'lines.*.n'), /really named "\*".* each\(path, steps\)/],
  ])('warn of %j, and fail only when strict', (step, words) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    checkMigrations(withSteps(step), fixtures)
    expect(warn.mock.calls).toEqual([[expect.stringMatching(words)]])
    expect(() => checkMigrations(withSteps(step), fixtures, { strict: true })).toThrow(words)
  })

  test('pass the steps that lose nothing, also when strict', () => {
    const names = derive({
      from: ['sku'],
      to: ['code'],
      up: ({ sku }) => ({ code: `#${sku}` }),
      down: ({ code }) => ({ sku: code.slice(1) }),
    })
    expect(() =>
      checkMigrations(withSteps(...TO_VERSION_2, each('lines', [names])), fixtures, { strict: true }),
    ).not.toThrow()
  })

  test('follow a field of an entry through each', () => {
    const schemaOf = (line) =>
      z.object({ lines: z.record(z.string(), z.object(line)), more: z.array(z.object(line)).optional() })
    const snapshot = snapshotOf({ version: 1, schema: schemaOf({ qty: z.number() }) }, fixtures)
    const renamed = (...paths) => ({
      ...withSteps(...paths.map((path) => each(path, [rename('qty', 'n')]))),
      schema: schemaOf({ n: z.number() }),
    })
    expect(() => checkCompatibility(renamed('lines', 'more'), snapshot)).not.toThrow()
    expect(() => checkCompatibility(renamed('lines'), snapshot)).toThrow('"more.*.qty" has disappeared without a step')
  })

  test('let a scale make whole numbers of fractions if it rounds them, and fractions of whole numbers', () => {
    const schemaOf = (price) => z.object({ lines: z.record(z.string(), z.object({ price: price.nullable() })) })
    const whole = [{ version: 1, doc: { lines: { a: { price: 4 } } } }]
    const check = (before, step, after) => () =>
      checkCompatibility(
        { ...withSteps(each('lines', [step])), schema: schemaOf(after) },
        snapshotOf({ version: 1, schema: schemaOf(before) }, whole),
      )
    expect(check(z.number(), scale('price', 'price', 100, { decimals: 0 }), z.int())).not.toThrow()
    expect(check(z.int(), scale('price', 'price', 0.01), z.number())).not.toThrow()
    expect(check(z.number(), scale('price', 'price', 100), z.int())).toThrow('has changed from null | number')
    expect(check(z.number(), add('course', 1), z.int())).toThrow('has changed from null | number')
  })

  test('at open, warn of a * in a path', async () => {
    const db = await openDevice({ collections: { orders: withSteps(add('lines.*.course', 1)) } })
    const warnings = record(db, 'warning')
    await expect.poll(() => warnings).toMatchObject([{ code: 'SUSPECT_STEP', collection: 'orders' }])
  })

  test('where a derive must lose an edit, its author is told', async () => {
    const { mesh, old, current } = await tills(v1(), { orders: withSteps(derive({ ...whole, down: undefined })) })
    const conflicts = record(current, 'conflict')
    await mesh.apart(
      () => current.orders.update(1, { $set: { 'lines.a.qty': 7 } }),
      () => old.orders.update(1, { $set: { 'lines.b.qty': 8 } }),
    )
    expect(conflicts).toEqual([{ collection: 'orders', id: 1, path: 'lines.a.qty', local: 7, remote: 1 }])
  })

  test.each([
    ['is told if a write of the output replaces it', 'new', { $set: { cents: 300 } }, [{ local: 10500, remote: 300 }]],
    ['is not told if it adds to a write of the input', 'other', { $set: { total: 3 } }, []],
    ['is not told if it adds to another increment', 'other', { $inc: { total: 3 } }, []],
  ])("the author of an increment of a derive's input %s", async (_, rival, changes, told) => {
    const upgraded = { orders: withSteps(derive(total)) }
    const { mesh, old, current } = await tills(v1(), upgraded)
    const devices = { new: current, other: await mesh.device('other', v1()) }
    let conflicts
    await mesh.apart(
      () => old.orders.update(1, { $inc: { total: 5 } }),
      () => devices[rival].orders.update(1, changes),
      async () => {
        conflicts = record(await mesh.device('old', upgraded), 'conflict')
      },
    )
    expect(conflicts).toEqual(told.map((values) => ({ collection: 'orders', id: 1, path: 'cents', ...values })))
  })
})
