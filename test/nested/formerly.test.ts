import { MessageChannel } from 'node:worker_threads'
import { belongsTo, defineCollection, each, hasMany, manyToMany, open, rename } from 'fieldmesh'
import { connect, serve } from 'fieldmesh/electron'
import { checkMigrations, checkVersionMatrix, createTestMesh } from 'fieldmesh/testing'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { runRelay } from '../relay/relay.fixture.ts'
import { failure, key, link, meet, openDevice, record, scratchDirectory } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const BEFORE = { tickets: defineCollection({ version: 1, newer: 'accept' }) }
const orders = defineCollection({
  formerly: 'tickets',
  version: 2,
  migrations: { 2: [each('lines', [rename('qty', 'quantity')])] },
  schema: z.object({ table: z.number().optional(), lines: z.unknown().optional() }),
  indexes: [{ table: 1 }],
})
const AFTER = { orders }
const RENAMED_ONLY = { orders: defineCollection({ formerly: 'tickets' }) }

const collectionsIn = (events) => events.map(({ collection }) => collection)

function startMesh() {
  const mesh = createTestMesh()
  onTestFinished(() => mesh.close())
  return mesh
}

describe('a renamed collection', () => {
  test('keeps its documents, and is shared with the old app, also after a rollback', async () => {
    const mesh = startMesh()
    const bar = await mesh.device('bar', { collections: BEFORE })
    const before = await mesh.device('till', { collections: BEFORE })
    await before.collection('tickets').insert({ _id: 1, table: 4, lines: { a: { qty: 1 }, b: { qty: 1 } } })
    await mesh.settle()
    const till = await mesh.device('till', { collections: AFTER })
    const [atTill, atBar] = [record(till, 'change'), record(bar, 'change')]
    await till.transaction((tx) => tx.collection('orders').update(1, { $inc: { 'lines.a.quantity': 1 } }))
    await bar.collection('tickets').update(1, { $inc: { 'lines.b.qty': 2 } })
    await mesh.settle()

    const lines = { a: { qty: 2 }, b: { qty: 3 } }
    expect(await till.collection('orders').find({ table: 4 })).toMatchObject([{ lines: { b: { quantity: 3 } } }])
    expect(await till.collection('orders').indexes()).toHaveLength(1)
    expect(await till.transaction((tx) => tx.at('orders', 1).get(1))).toMatchObject({ lines })
    expect(await till.schema.at('orders', 1).get(1)).toMatchObject({ lines })
    expect([till.collection('orders').name, await till.collections()]).toEqual([
      'orders',
      [{ name: 'orders', count: 1 }],
    ])
    expect([collectionsIn(atTill), collectionsIn(atBar)]).toEqual([
      ['orders', 'orders'],
      ['tickets', 'tickets'],
    ])
    // The old app has a definition of its own, so the new name means nothing to it.
    expect([await bar.collections(), bar.schema.storedName('orders')]).toEqual([
      [{ name: 'tickets', count: 1 }],
      'orders',
    ])

    const rolledBack = await mesh.device('till', { collections: BEFORE })
    expect(await rolledBack.collection('tickets').get(1)).toMatchObject({ lines })
  })

  test('has its new name in the fleet, policies, the quarantine, events and errors', async () => {
    const mesh = startMesh()
    const [bar, till] = [
      await mesh.device('bar', { collections: BEFORE }),
      await mesh.device('till', { collections: AFTER }),
    ]
    const [held, required, warnings] = ['held', 'upgrade-required', 'warning'].map((name) => record(till, name))
    await bar.collection('tickets').insert({ _id: 1, table: 'four' })
    await mesh.settle()
    expect((await till.schema.fleet()).map(({ versions }) => versions)).toEqual([{ orders: 2 }, { orders: 1 }])
    expect([await till.schema.supports('orders', 1), await till.schema.supports('orders', 2)]).toEqual([true, false])
    expect([till.schema.versions('orders').known, await till.schema.quarantine('orders')]).toMatchObject([
      [1, 2],
      [{ id: 1 }],
    ])
    await expect(till.schema.release('orders', 1)).rejects.toMatchObject(failure('VALIDATION_FAILED', 'orders/1: '))
    await till.schema.release('orders', 1, { $set: { table: 4 } })
    expect(await till.schema.migrate('orders')).toEqual({ migrated: 0, failed: 0 })

    const docs = till.collection('orders')
    await expect(docs.update(2, { $set: { table: 1 } })).rejects.toMatchObject(failure('NOT_FOUND', 'orders/2 '))
    await expect(docs.insertMany([{ _id: 1 }])).rejects.toMatchObject(failure('DUPLICATE_ID', ': orders/1 '))
    await expect(docs.find({}, { include: ['tickets'] })).rejects.toThrow('"orders" has no relation "tickets"')
    expect(() => till.schema.at('orders', 9)).toThrow('knows "orders" up to')
    await docs.insert({ _id: 'big', lines: 'x'.repeat(300_000) })
    expect(warnings).toMatchObject([{ collection: 'orders', message: expect.stringMatching(/^orders\/big /) }])

    await till.schema.setPolicy('orders', { minimum: 3 })
    await mesh.settle()
    expect([till.schema.policy('orders'), bar.schema.policy('tickets')]).toEqual([{ minimum: 3 }, { minimum: 3 }])
    expect(collectionsIn([...held, ...required, till.schema.status(), bar.schema.status()])).toEqual([
      ...['orders', 'orders', 'orders'],
      'tickets',
    ])
  })

  test('has its new name in relations, and in what a delete reports', async () => {
    const db = await openDevice({
      collections: {
        tables: defineCollection({ relations: { orders: hasMany('orders', 'table', { onDelete: 'cascade' }) } }),
        orders: defineCollection({
          formerly: 'tickets',
          relations: { staff: manyToMany('staff', { through: 'duties', from: 'order', to: 'waiter' }) },
        }),
        duties: defineCollection({ formerly: 'shifts' }),
        payments: defineCollection({
          formerly: 'bills',
          relations: { paid: belongsTo('orders', 'order', { onDelete: 'restrict' }) },
        }),
      },
    })
    const rows = {
      tables: {},
      orders: { table: 1 },
      staff: {},
      duties: { order: 1, waiter: 1 },
      payments: { order: 1 },
    }
    for (const [name, fields] of Object.entries(rows)) await db.collection(name).insert({ _id: 1, ...fields })
    const tables = db.collection('tables')
    expect(await tables.find({}, { include: ['orders.staff'] })).toMatchObject([{ orders: [{ staff: [{ _id: 1 }] }] }])
    await expect(tables.delete(1)).rejects.toThrow('orders/1 cannot be deleted while payments/1 refers')
    const { blocked } = await tables.delete(1, { dryRun: true })
    expect(blocked).toMatchObject([{ collection: 'orders', by: { collection: 'payments' } }])

    await db.collection('payments').delete(1)
    await db.sync.start({ key, listen: [], subscribe: { tables: {}, payments: {}, orders: { table: 1 }, duties: {} } })
    expect(await tables.deleteMany({})).toMatchObject({
      deleted: { tables: 1, orders: 1, duties: 1 },
      unchecked: ['orders'],
    })
  })

  test('is invited to, subscribed to and prefetched by its new name, through a 0.1 relay', async () => {
    const [office, till] = [await openDevice({ collections: AFTER }), await openDevice({ collections: AFTER })]
    const relay = await openOldDevice()
    const relayWarnings = record(relay, 'warning')
    const photo = await office.attachments.put(Buffer.from('soup'))
    await office
      .collection('orders')
      .insertMany([1, 2, 3].map((table) => ({ _id: table, table, lines: { a: { photo } } })))
    await link(relay, office)
    const invite = await office.access.invite({ name: 'till', read: ['orders'], write: ['orders'] })
    await relay.sync.settled()
    expect([await office.access.list(), await relay.access.list()]).toMatchObject([
      [{ read: ['orders'] }],
      [{ read: ['tickets'] }],
    ])

    const options = { key: invite.key, listen: [], peers: relay.sync.addresses(), priority: ['orders'] }
    await expect(till.sync.start({ ...options, subscribe: { orders: {}, tickets: {} } })).rejects.toMatchObject(
      failure('INVALID_OPTION', 'names of one collection'),
    )
    await till.sync.start({ ...options, subscribe: { orders: { table: 1 } } })
    till.sync.subscribe('orders', { table: 2 })
    till.attachments.prefetch({ collections: ['orders'] })
    await till.collection('orders').insert({ _id: 4 })
    await till.sync.settled()
    expect((await till.collection('orders').find()).map(({ _id }) => _id)).toEqual([1, 2, 4])
    expect([await relay.collections(), relayWarnings]).toEqual([[{ name: 'tickets', count: 4 }], []])
    await vi.waitFor(async () => expect(await till.attachments.has(photo)).toBe(true), 10_000)

    await till.sync.stop()
    await till.collection('orders').insert({ _id: 5 })
    await till.sync.start({ key: (await office.access.invite({ name: 'till', read: ['orders'] })).key, listen: [] })
    expect([till.access.mayWrite('orders'), till.sync.status().unauthorized]).toEqual([false, { orders: 1 }])
    await expect(till.collection('orders').insert({})).rejects.toMatchObject(failure('UNAUTHORIZED', 'write "orders"'))
  })

  test('is covered by the permissions of a window under either name', async () => {
    const relations = { orders: hasMany('orders', 'table', { onDelete: 'cascade' }) }
    const db = await openDevice({ collections: { ...RENAMED_ONLY, tables: defineCollection({ relations }) } })
    const windowWith = (permissions) => {
      const { port1, port2 } = new MessageChannel()
      onTestFinished(serve(db, port1, permissions).close)
      return connect(port2)
    }
    const [waiter, host] = [await windowWith({ write: ['orders', 'tables'] }), await windowWith({ write: ['tables'] })]
    const changes = record(waiter, 'change')
    await waiter.collection('tables').insert({ _id: 1 })
    await waiter.collection('orders').insert({ _id: 1, table: 1 })
    expect(await waiter.collection('tables').find({}, { include: ['orders'] })).toMatchObject([
      { orders: [{ _id: 1 }] },
    ])
    const refused = failure('UNAUTHORIZED')
    for (const name of ['orders', 'tickets']) await expect(host.collection(name).find()).rejects.toMatchObject(refused)
    await expect(host.collection('tables').find({}, { include: ['orders'] })).rejects.toThrow('read "orders"')
    await expect(host.collection('tables').delete(1)).rejects.toMatchObject(refused)
    expect((await waiter.collection('tables').delete(1)).deleted).toEqual({ tables: 1, orders: 1 })
    expect(collectionsIn(changes)).toContain('orders')
  })

  test('passes the checks of its migrations', async () => {
    const fixtures = [
      { version: 1, doc: { lines: { a: { qty: 1 } } } },
      { version: 2, doc: { table: 1 } },
    ]
    checkMigrations(orders, fixtures)
    expect(await checkVersionMatrix([BEFORE.tickets, orders], fixtures)).toMatchObject([{ read: 1 }, { read: 1 }])
  })
})

describe('a device with no definition', () => {
  test('takes every name that the collection has had, even when they come through a 0.1 device', async () => {
    const [relay, carrier] = [await openDevice(), await openOldDevice()]
    const apps = [
      await openDevice({ collections: RENAMED_ONLY }),
      await openDevice({ collections: { sales: defineCollection({ formerly: 'tickets' }) } }),
      await openDevice({ collections: { orders: defineCollection({ formerly: 'mistyped' }) } }),
    ]
    await carrier.collection('tickets').insert({ _id: 1 })
    await meet(carrier, ...apps)
    await meet(carrier, relay)
    await relay.collection('orders').insert({ _id: 2 })
    const counts = await Promise.all(['tickets', 'orders', 'sales'].map((name) => relay.collection(name).count()))
    expect([counts, await relay.collections()]).toEqual([[2, 2, 2], [{ name: 'tickets', count: 2 }]])
  })

  test('serves both names over HTTP', async () => {
    const { ask, device, http, authorization } = await runRelay()
    const till = await device({ collections: AFTER })
    await till.collection('orders').insert({ _id: 'a', lines: { a: { quantity: 2 } } })
    await till.sync.settled()
    for (const name of ['orders', 'tickets']) {
      const base = `/v1/collections/${name}`
      expect((await ask(base)).body).toMatchObject({ name, count: 1, versions: { known: [1, 2] } })
      expect((await ask(`${base}/docs/a?schema_version=1`)).body.doc.lines).toEqual({ a: { qty: 2 } })
      expect((await ask(`${base}/docs/b`, { method: 'DELETE' })).status).toBe(404)
    }
    await ask('/v1/collections/orders/policy', { method: 'PUT', json: { message: 'Hello' } })
    await till.sync.settled()
    expect(till.schema.policy('orders')).toEqual({ message: 'Hello' })

    const feed = await fetch(`${http}/v1/changes?collection=orders`, { headers: { authorization } })
    await ask('/v1/collections/tickets/docs/a', { method: 'DELETE' })
    let text = ''
    for await (const piece of feed.body) {
      text += Buffer.from(piece)
      if (text.includes('"type":"delete"')) break
    }
    expect(text).toContain('"collection":"orders"')
  })
})

describe('names that clash', () => {
  test.each([
    [{ orders: { formerly: 'orders' } }, 'its own name'],
    [{ orders: { formerly: 'tickets' }, tickets: {} }, 'no other collection may take it'],
    [{ orders: { formerly: 'tickets' }, tickets: { formerly: 'orders' } }, 'no other collection may take it'],
    [{ orders: { formerly: 'tickets' }, sales: { formerly: 'tickets' } }, 'as it is for "sales"'],
    [{ orders: { formerly: '$fleet' } }, 'reserved'],
  ])('%j is refused', async (collections, words) => {
    await expect(open({ path: ':memory:', collections })).rejects.toMatchObject(failure('INVALID_SCHEMA', words))
  })

  async function storeWith(collections, name) {
    const path = scratchDirectory()
    const db = await open({ path, collections })
    await db.collection(name).insert({ _id: 1 })
    await db.close()
    return path
  }

  test('a store that has documents under the new name is refused, until they are gone', async () => {
    const path = await storeWith({}, 'orders')
    await expect(open({ path, collections: AFTER })).rejects.toMatchObject(failure('INVALID_SCHEMA', 'would hide'))
    const db = await open({ path })
    await db.collection('orders').delete(1)
    await db.close()
    expect(await (await openDevice({ path, collections: AFTER })).collections()).toEqual([{ name: 'orders', count: 0 }])
  })

  test('a second rename keeps the first name, and the option cannot be dropped', async () => {
    const path = await storeWith(RENAMED_ONLY, 'orders')
    for (const collections of [{ sales: { formerly: 'orders' } }, { orders: {} }, { orders: { formerly: 'bills' } }])
      await expect(open({ path, collections })).rejects.toMatchObject(failure('INVALID_SCHEMA', 'formerly: "tickets"'))
    const db = await openDevice({ path, collections: { sales: { formerly: 'tickets' } } })
    expect(await db.collections()).toEqual([{ name: 'sales', count: 1 }])
  })

  test('documents that a peer stores under the new name are warned of, and lock nobody out', async () => {
    const path = await storeWith(RENAMED_ONLY, 'orders')
    const [till, relay, stray] = [
      await openDevice({ path, collections: RENAMED_ONLY }),
      await openDevice(),
      await openOldDevice(),
    ]
    const [warnings, changes, relayWarnings] = [
      record(till, 'warning'),
      record(till, 'change'),
      record(relay, 'warning'),
    ]
    await stray.collection('orders').insertMany([{ _id: 2 }, { _id: 3 }])
    await meet(stray, till, relay)
    const clash = [{ code: 'SCHEMA_MISMATCH', collection: 'orders' }]
    await vi.waitFor(() => expect([warnings, relayWarnings]).toMatchObject([clash, clash]))
    expect([changes, await till.collections()]).toEqual([[], [{ name: 'orders', count: 1 }]])
    expect(await relay.collection('orders').count()).toBe(2)

    await till.close()
    const again = record(await openDevice({ path, collections: RENAMED_ONLY }), 'warning')
    await vi.waitFor(() => expect(again).toMatchObject(clash))
  })
})
