import { randomBytes } from 'node:crypto'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { carsAt } from '../schema/cars.fixture.ts'
import { expectAgreement, failure, key, record } from '../support/databases.fixture.ts'
import { bytesMoved, MemoryMesh } from '../support/memory-mesh.fixture.ts'

const NORTH = { docs: { site: 'north' } }
const ids = async (db, name = 'docs') => (await db.collection(name).find()).map(({ _id }) => _id)

describe.each([
  ['dials', true],
  ['is dialled', false],
])('a subscriber that %s', (_, dials) => {
  async function start(
    subscribe,
    rows = ['north', 'north', 'north', 'south'].map((site, _id) => ({ _id, site, n: 0 })),
  ) {
    const mesh = new MemoryMesh()
    const [office, van] = [await mesh.device('office'), await mesh.device('van', undefined, { subscribe })]
    await office.docs.insertMany(rows)
    await office.collection('other').insert({ _id: 1 })
    const meet = async () => {
      await (dials ? van.sync.connect(office.address) : office.sync.connect(van.address))
      await van.sync.settled()
    }
    const part = async () => {
      await Promise.all([office.sync.stop(), van.sync.stop()])
      await Promise.all([office.sync.start({ key }), van.sync.start({ key, subscribe })])
    }
    await meet()
    return { office, van, meet, part }
  }

  test.each([['while linked'], ['while away']])(
    'gets what starts to match, and corrections of what stops, %s',
    async (when) => {
      const { office, van, meet, part } = await start(NORTH)
      expect([await ids(van), await ids(van, 'other')]).toEqual([[0, 1, 2], []])
      if (when === 'while away') await part()
      await office.docs.update(0, { $set: { site: 'south' } })
      await office.docs.update(0, { $set: { n: 1 } })
      await Promise.all([
        office.docs.delete(1),
        office.docs.purge(2),
        office.docs.update(3, { $set: { site: 'north' } }),
      ])
      await office.docs.insert({ _id: 4, site: 'south' })
      await van.docs.insert({ _id: 5, site: 'its own' })
      await meet()
      expect(await van.docs.find()).toEqual([
        { _id: 0, site: 'south', n: 1 },
        { _id: 3, site: 'north', n: 0 },
        { _id: 5, site: 'its own' },
      ])
      expect([await ids(office), van.sync.status().pending, await van.docs.meta(2)]).toEqual([
        [0, 3, 4, 5],
        0,
        undefined,
      ])
      expect(office.sync.status().pending).toBeGreaterThan(0)
    },
  )

  test('that links while it already holds all there is still hears of what leaves its filter', async () => {
    const rows = [0, 1].map((_id) => ({ _id, site: 'north' }))
    const { office, van, meet, part } = await start(NORTH, rows)
    await part()
    await meet()
    await Promise.all([office.docs.update(0, { $set: { site: 'south' } }), office.docs.purge(1)])
    await van.sync.settled()
    expect(await van.docs.find()).toEqual([{ _id: 0, site: 'south' }])
  })

  test('is sent nothing outside its filter by a peer that writes as the link opens', async () => {
    const { office, van, meet, part } = await start(NORTH)
    await part()
    let met = false
    const meeting = meet().then(() => {
      met = true
    })
    for (let n = 0; !met && n < 1000; n++) await office.docs.insert({ site: 'south' })
    await meeting
    expect(await ids(van)).toEqual([0, 1, 2])
  })

  test('does not get back what it evicted when it subscribes to something else', async () => {
    const { van } = await start({})
    const end = van.sync.subscribe('docs', NORTH.docs)
    await van.sync.settled()
    end()
    await van.docs.evict({})
    van.sync.subscribe('docs', { site: 'south' })
    await van.sync.settled()
    expect(await ids(van)).toEqual([3])
  })

  test('can write again to an id that it evicted, though that was once purged or stamped ahead', async () => {
    const { office, van } = await start({}, [])
    await van.docs.insertMany([{ _id: 1 }, { _id: 2 }])
    await van.docs.purge(1)
    for (const _id of [1, 2, 2, 2]) await van.docs.upsert({ _id, n: Math.random() })
    await van.sync.settled()
    await van.docs.evict({})
    for (const _id of [1, 2]) await van.docs.upsert({ _id, n: 'last' })
    await van.sync.settled()
    expect(await office.docs.count({ n: 'last' })).toBe(2)
  })

  test('is told by conflict when it writes to an id that was purged without its knowing', async () => {
    const { office, van } = await start(NORTH)
    await office.docs.purge(3)
    const conflicts = record(van, 'conflict')
    await van.docs.insert({ _id: 3, n: 'mine' })
    await van.sync.settled()
    expect(conflicts).toMatchObject([{ id: 3, path: '', local: { n: 'mine' } }])
  })

  test('causes no conflict by editing what it was sent', async () => {
    const { office, van } = await start(NORTH)
    const conflicts = record(office, 'conflict')
    await office.docs.update(1, { $set: { n: 'live' } })
    await van.sync.settled()
    await van.docs.updateMany({}, { $set: { n: 'done' } })
    await van.sync.settled()
    expect([await office.docs.count({ n: 'done' }), conflicts]).toEqual([3, []])
  })

  test('can add and end subscriptions while it runs, any number at once', async () => {
    const { office, van } = await start({})
    const ends = Array.from({ length: 50 }, (_, n) => van.sync.subscribe('docs', { _id: 100 + n }))
    ends.push(
      van.sync.subscribe('docs', { site: /^so/, n: { $lt: Number.POSITIVE_INFINITY } }),
      van.sync.subscribe('other'),
    )
    await van.sync.settled()
    expect([await ids(van), await ids(van, 'other')]).toEqual([[3], [1]])
    for (const end of ends) end()
    await van.sync.settled()
    await Promise.all([office.docs.insert({ site: 'south', n: 0 }), office.docs.update(3, { $inc: { n: 1 } })])
    await van.sync.settled()
    expect(await van.docs.find()).toEqual([{ _id: 3, site: 'south', n: 1 }])
  })

  test('moves bytes in proportion to its share, and few when it returns unchanged', async () => {
    const rows = Array.from({ length: 20_000 }, (_, _id) => ({
      _id,
      site: _id % 100 ? 'south' : 'north',
      pad: randomBytes(100),
    }))
    const { van, meet, part } = await start(NORTH, rows)
    expect(await van.docs.count()).toBe(200)
    expect(bytesMoved(van)).toBeLessThan(200 * 150)
    await part()
    await meet()
    expect(bytesMoved(van)).toBeLessThan(2500)
  })

  test('evicts only what it no longer subscribes to and the office holds, and it can come back', async () => {
    const { office, van, meet, part } = await start({})
    const end = van.sync.subscribe('docs', NORTH.docs)
    await van.docs.createIndex({ n: 1 })
    await van.sync.settled()
    await expect(van.docs.evict({ _id: 0 })).rejects.toMatchObject(
      failure('STILL_NEEDED', 'docs/0 is still subscribed'),
    )
    end()
    await part()
    await van.docs.update(0, { $inc: { n: 1 } })
    await expect(van.docs.evict({})).rejects.toMatchObject(failure('STILL_NEEDED', 'force: true'))
    await meet()

    const changes = record(van, 'change')
    expect(await van.docs.evict({})).toBe(3)
    await office.docs.update(0, { $inc: { n: 1 } })
    await van.sync.settled()
    expect([await ids(van), await van.docs.count(), (await van.docs.explain({ n: 0 })).examined]).toEqual([[], 0, 0])
    expect([changes.map(({ type }) => type), await office.docs.count()]).toEqual([['evict', 'evict', 'evict'], 4])

    await part()
    await van.docs.insert({ _id: 0 })
    await van.docs.update(0, { $inc: { n: 10 } })
    for (const name of ['docs', 'other']) van.sync.subscribe(name)
    await meet()
    expect((await van.docs.get(0)).n).toBe(12)
    await expectAgreement(office, van)
  })
})

test('two subscribers do not trust each other with the last copy, unless forced', async () => {
  const mesh = new MemoryMesh()
  const [a, b] = [
    await mesh.device('a', undefined, { subscribe: {} }),
    await mesh.device('b', undefined, { subscribe: NORTH }),
  ]
  await a.docs.insert({ _id: 1, site: 'north' })
  await a.sync.connect(b.address)
  await a.sync.settled()
  expect(await ids(b)).toEqual([1])
  await expect(a.docs.evict({})).rejects.toMatchObject(failure('STILL_NEEDED', 'keeps the whole collection'))
  expect(await a.docs.evict({}, { force: true })).toBe(1)
})

test('a stalled peer neither delays an eviction that another can vouch for, nor outlasts its signal', async () => {
  const mesh = new MemoryMesh()
  const [stalled, office] = [await mesh.device('stalled'), await mesh.device('office')]
  let stalls = false
  const wrap = (stream) => ({
    ...stream,
    send: (bytes) => (stalls && stream.remoteId === 'stalled') || stream.send(bytes),
  })
  const van = await mesh.device('van', wrap, { subscribe: {} })
  await van.docs.insertMany([{ _id: 1 }, { _id: 2 }])
  for (const peer of [stalled, office]) await van.sync.connect(peer.address)
  await van.sync.settled()
  stalls = true
  expect(await van.docs.evict({ _id: 1 })).toBe(1)
  await office.sync.stop()
  const evicting = van.docs.evict({}, { timeout: 2000 }).catch((error) => error)
  await mesh.advance(2500)
  expect(await evicting).toMatchObject(failure('TIMEOUT'))
})

test('evicting many documents and taking them back leaves the digests right', async () => {
  const mesh = new MemoryMesh()
  const [office, van] = [await mesh.device('office'), await mesh.device('van', undefined, { subscribe: {} })]
  await van.docs.insertMany(Array.from({ length: 3000 }, (_, _id) => ({ _id })))
  await van.sync.connect(office.address)
  await van.sync.settled()
  await van.docs.evict({ _id: { $gte: 500 } })
  van.sync.subscribe('docs')
  await van.sync.settled()
  await van.sync.stop()
  await office.docs.update(2000, { $set: { changed: true } })
  await van.sync.start({ key, peers: office.address })
  await van.sync.settled()
  await expectAgreement(office, van)
  expect(bytesMoved(van)).toBeLessThan(4000)
})

test('a filter works across versions, through a relay that has no definition', async () => {
  const mesh = new MemoryMesh()
  const device = (name, version, filter) =>
    mesh.device(name, undefined, {
      collections: { cars: carsAt(version, { newer: 'accept' }) },
      subscribe: filter && { cars: filter },
    })
  const relay = await mesh.device('relay')
  const all = [
    await device('old', 1),
    await device('new', 3),
    await device('red', 3, { color: 'red' }),
    await device('far', 3, { km: { $gt: 100 } }),
    await device('couch', 1, { colour: 'red' }),
  ]
  await all[0].collection('cars').insertMany([
    { _id: 1, colour: 'red', miles: 1 },
    { _id: 2, colour: 'blue', miles: 100 },
  ])
  await all[1].collection('cars').insertMany([
    { _id: 3, color: 'red', km: 1 },
    { _id: 4, color: 'blue', km: 200 },
  ])
  for (const db of all) await db.sync.connect(relay.address)
  await relay.sync.settled()
  expect(await Promise.all(all.slice(2).map((db) => ids(db, 'cars')))).toEqual([
    [1, 3],
    [1, 2, 4],
    [1, 3],
  ])
})

test('in a ring with one full device, each ends with the latest of all that it subscribes to or holds', async () => {
  const step = fc.tuple(fc.nat(2), fc.constantFrom('x', 'y', 'z', 'delete', 'cut', 'sync'), fc.nat(4))
  const filters = [undefined, { docs: { site: 'x' } }, { docs: { site: { $in: ['x', 'y'] } } }]
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
      const mesh = new MemoryMesh()
      const all = await Promise.all(filters.map((subscribe, at) => mesh.device(`d${at}`, undefined, { subscribe })))
      const join = async (at) => {
        await all[at].sync.connect(all[(at + 1) % 3].address)
        await all[at].sync.settled()
      }
      for (const [who, action, _id] of steps) {
        const db = all[who]
        if (action === 'sync') await join(who)
        else if (action === 'cut') await db.sync.stop().then(() => db.sync.start({ key, subscribe: filters[who] }))
        else if (action === 'delete') await db.docs.delete(_id)
        else await db.docs.upsert({ _id, site: action })
      }
      for (const at of [0, 1, 2, 0]) await join(at)
      const truth = await all[0].docs.find()
      for (const at of [1, 2]) {
        const held = await all[at].docs.find()
        expect(truth).toEqual(expect.arrayContaining(held))
        expect(held).toEqual(expect.arrayContaining(await all[0].docs.find(filters[at].docs)))
      }
      await Promise.all(all.map((db) => db.close()))
    }),
    { numRuns: 100 },
  )
})

test('a bad filter is refused by the call that gives it', async () => {
  const db = await new MemoryMesh().device('a')
  expect(() => db.sync.subscribe('docs', { $where: '1' })).toThrow(expect.objectContaining({ code: 'INVALID_QUERY' }))
})
