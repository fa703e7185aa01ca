import { nodeCrypto, openMemory } from '@fieldmesh/platform-node'
import { RelationGraph, Store } from '@fieldmesh/store'
import { belongsTo, defineCollection, hasMany, hasOne, manyToMany, open } from 'fieldmesh'
import { describe, expect, test, vi } from 'vitest'
import { environment } from '../packages/store/src/store.fixture.ts'
import { failure, meet, openDevice, record } from './support/databases.fixture.ts'

const cascade = { onDelete: 'cascade' }
const collections = {
  cars: defineCollection({
    relations: {
      trips: hasMany('trips', 'carId', cascade),
      permit: hasOne('permits', '_id.car', cascade),
      photos: hasMany('photos', 'carId'),
      drivers: manyToMany('drivers', { through: 'shifts', from: 'carId', to: 'driverId' }),
    },
  }),
  trips: defineCollection({
    relations: {
      car: belongsTo('cars', 'carId'),
      stops: hasMany('stops', 'tripId', cascade),
      invoices: hasMany('invoices', 'tripId', { onDelete: 'restrict' }),
    },
  }),
}

const FLEET = {
  cars: [{ _id: 'van' }, { _id: 'bus' }],
  trips: [
    { _id: 1, carId: 'van' },
    { _id: 2, carId: 'van' },
    { _id: 3, carId: 'bus' },
  ],
  stops: [
    { _id: 'a', tripId: 1 },
    { _id: 'b', tripId: 2 },
  ],
  permits: [{ _id: { car: 'van', year: 2030 } }],
  photos: [{ _id: 'p', carId: 'van' }],
  drivers: [{ _id: 'day' }, { _id: 'night' }],
  shifts: [
    { _id: 1, carId: 'van', driverId: 'day' },
    { _id: 2, carId: 'van', driverId: 'night' },
    { _id: 3, carId: 'van', driverId: 'day' },
  ],
}

const ids = (docs) => docs.map(({ _id }) => _id)

async function fleet(rows = FLEET, definitions = collections) {
  const db = await openDevice({ collections: definitions })
  for (const [name, docs] of Object.entries(rows)) await db.collection(name).insertMany(docs)
  return Object.assign(db, {
    cars: db.collection('cars'),
    trips: db.collection('trips'),
    live: async (name) => ids(await db.collection(name).find()),
  })
}

describe('include', () => {
  test('loads every kind of relation, and relations of relations', async () => {
    const { cars, trips } = await fleet()
    const [bus, van] = await cars.find({}, { include: ['trips.stops', 'permit', 'drivers'] })
    expect(bus).toEqual({ _id: 'bus', trips: [{ ...FLEET.trips[2], stops: [] }], permit: null, drivers: [] })
    expect(van).toMatchObject({ permit: FLEET.permits[0], drivers: FLEET.drivers })
    expect(van.trips.map(({ stops }) => ids(stops))).toEqual([['a'], ['b']])
    const [first, second] = await trips.find({ carId: 'van' }, { include: { car: true }, fields: [] })
    expect(first).toEqual({ _id: 1, car: { _id: 'van' } })
    expect(first.car).not.toBe(second.car)
  })

  test('takes a handful of scans for 500 rows, through a foreign key that indexed itself', async () => {
    const backend = await openMemory()
    const store = await Store.open(backend, {
      crypto: nodeCrypto,
      environment,
      relations: new RelationGraph(new Map([['cars', collections.cars.relations]])),
    })
    const many = Array.from({ length: 500 }, (_, _id) => ({ _id, carId: _id }))
    for (const name of ['cars', 'trips']) await store.collection(name).insertMany(many)
    await store.collection('trips').createIndex({ carId: 1 })
    let scans = 0
    const iterator = backend.level.iterator.bind(backend.level)
    backend.level.iterator = (options) => ++scans && iterator(options)
    const cars = await store.collection('cars').find({}, { include: ['trips'] })
    expect([cars.every(({ _id, trips }) => trips[0].carId === _id), scans]).toEqual([true, 2])
    expect((await (await fleet()).trips.explain({ carId: 'bus' })).index).toEqual({ carId: 1 })
  })

  test('stays live in an observed result', async () => {
    const db = await fleet()
    let stops
    db.cars.observe({ _id: 'bus' }, { include: ['trips.stops'] }, ([bus]) => {
      stops = ids(bus.trips[0].stops)
    })
    await expect.poll(() => stops).toEqual([])
    await db.collection('stops').update('a', { $set: { tripId: 3 } })
    await expect.poll(() => stops).toEqual(['a'])
  })

  test('stays live for every row when other rows have changed or come since', async () => {
    const db = await fleet()
    let latest
    db.cars.observe({}, { include: ['trips'] }, (cars) => {
      latest = cars
    })
    for (const write of [
      () => db.cars.insert({ _id: 'cab' }),
      () => db.trips.insert({ _id: 90, carId: 'van' }),
      () => db.cars.update('bus', { $set: { seats: 40 } }),
      () => db.trips.insert({ _id: 91, carId: 'cab' }),
      () => db.trips.update(90, { $set: { carId: 'bus' } }),
    ]) {
      await write()
      const fresh = await db.cars.find({}, { include: ['trips'] })
      await expect.poll(() => latest).toEqual(fresh)
    }
  })
})

describe('delete', () => {
  test('cascades children first, leaves `none` alone, and reports counts, progress and time', async () => {
    const db = await fleet()
    const [changes, progress] = [record(db, 'change'), []]
    const result = await db.cars.delete('van', { onProgress: (step) => progress.push(step) })
    expect(result).toEqual({
      deleted: { cars: 1, trips: 2, stops: 2, permits: 1, shifts: 3 },
      blocked: [],
      unchecked: [],
      ms: expect.any(Number),
    })
    expect(progress.at(-1)).toEqual({ phase: 'deleting', done: 9, total: 9 })
    const order = changes.map(({ collection, id }) => `${collection}/${id}`)
    expect([order.indexOf('stops/a') < order.indexOf('trips/1'), order.at(-1)]).toEqual([true, 'cars/van'])
    expect([await db.live('trips'), await db.live('drivers')]).toEqual([[3], ['day', 'night']])
    expect(ids(await db.collection('photos').orphans())).toEqual(['p'])
  })

  test('is refused whole by a restriction deep down, which a dry run lists', async () => {
    const db = await fleet({ ...FLEET, invoices: [{ _id: 'i', tripId: 1 }] })
    const hash = await db.hash()
    const refusal = failure('RESTRICT_VIOLATION', 'trips/1 cannot be deleted while invoices/i refers to it by "tripId"')
    await expect(db.cars.delete('van')).rejects.toMatchObject(refusal)
    expect(await db.cars.delete('van', { dryRun: true })).toMatchObject({
      deleted: { cars: 1, trips: 2 },
      blocked: [
        { collection: 'trips', id: 1, by: { collection: 'invoices', foreignKey: 'tripId', count: 1, ids: ['i'] } },
      ],
    })
    expect(await db.hash()).toBe(hash)
  })

  test('with partial, keeps what is restricted and its ancestors, and deletes the other branches', async () => {
    const db = await fleet({ ...FLEET, invoices: [{ tripId: 1 }] })
    const planned = await db.cars.deleteMany({}, { partial: true, dryRun: true })
    const result = await db.cars.deleteMany({}, { partial: true })
    expect([result.deleted, result.blocked]).toEqual([planned.deleted, planned.blocked])
    expect([await db.live('cars'), await db.live('trips'), result.blocked.length]).toEqual([['van'], [1], 1])
  })

  test('handles cycles, self-references, diamonds and long chains', async () => {
    const chain = Array.from({ length: 3000 }, (_, at) => ({ _id: at + 1, parents: at }))
    const knots = [
      { _id: 0, parents: [0, 3000] },
      { _id: 'diamond', parents: [1, 2] },
      { _id: 'apart', parents: [] },
    ]
    const db = await fleet(
      { cars: [...chain, ...knots] },
      { cars: defineCollection({ relations: { children: hasMany('cars', 'parents', cascade) } }) },
    )
    expect((await db.cars.delete(7)).deleted).toEqual({ cars: 3002 })
    expect(await db.live('cars')).toEqual(['apart'])
    await db.cars.restore(7)
    expect(await db.cars.count()).toBe(3003)
  })

  test('is not restricted by a child that it deletes too, unless that child has to stay', async () => {
    const relations = {
      children: hasMany('cars', 'parent', cascade),
      users: hasMany('cars', 'uses', { onDelete: 'restrict' }),
    }
    const rows = [{ _id: 'root' }, { _id: 'tool', parent: 'root' }, { _id: 'job', parent: 'root', uses: 'tool' }]
    const db = await fleet({ cars: rows }, { cars: defineCollection({ relations }) })
    expect(await db.cars.delete('root', { dryRun: true })).toMatchObject({ deleted: { cars: 3 }, blocked: [] })
    await db.cars.insert({ _id: 'outsider', uses: 'job' })
    const { deleted, blocked } = await db.cars.delete('root', { partial: true })
    expect([deleted, blocked.map(({ id }) => id)]).toEqual([{ cars: 0 }, ['job', 'tool']])
  })

  test('that is cancelled, times out or fails halfway deletes nothing', async () => {
    const db = await fleet({ cars: [{ _id: 'van' }], trips: Array.from({ length: 2000 }, () => ({ carId: 'van' })) })
    const hash = await db.hash()
    const controller = new AbortController()
    const halfway =
      (act) =>
      ({ done }) =>
        done >= 1000 && act()
    const cancelled = db.cars.delete('van', {
      signal: controller.signal,
      onProgress: halfway(() => controller.abort()),
    })
    await expect(cancelled).rejects.toMatchObject(failure('CANCELLED'))
    await expect(db.cars.delete('van', { timeout: 0 })).rejects.toMatchObject(
      failure('TIMEOUT', 'delete took more than 0 ms'),
    )
    await expect(db.cars.delete('van', { onProgress: halfway(() => JSON.parse('{')) })).rejects.toThrow(SyntaxError)
    expect([await db.hash(), await db.trips.count({ carId: 'van' })]).toEqual([hash, 2000])
  })
})

test('restore brings back what one cascade removed and no more, on any device', async () => {
  const [db, other] = [await fleet(), await fleet({})]
  await db.trips.delete(2)
  await db.cars.delete('van')
  await meet(db, other)
  await other.cars.restore('van')
  expect([await other.live('trips'), await other.live('stops'), await other.live('shifts')]).toEqual([
    [1, 3],
    ['a'],
    [1, 2, 3],
  ])
  await db.cars.restore('van', { cascade: false })
  expect([await db.live('cars'), await db.live('trips')]).toEqual([['bus', 'van'], [3]])
})

test('a child added while apart brings back the ancestors that were deleted meanwhile', async () => {
  const [office, van] = [await fleet(), await fleet({})]
  await meet(office, van)
  await office.cars.delete('van')
  await van.collection('stops').insert({ _id: 'new', tripId: 1 })
  await meet(office, van)
  expect([await office.live('cars'), await office.live('trips'), await office.live('stops')]).toEqual([
    ['bus', 'van'],
    [1, 3],
    ['new'],
  ])
  expect([await office.trips.orphans(), await office.collection('stops').orphans()]).toEqual([[], []])
})

test('a child does not bring back a parent that its device knows to be deleted', async () => {
  const db = await fleet()
  await db.cars.delete('bus')
  await db.trips.insertMany([
    { _id: 'late', carId: 'bus' },
    { _id: 'unassigned', carId: null },
  ])
  expect([await db.live('cars'), ids(await db.trips.orphans())]).toEqual([['van'], ['late']])
})

test('two ends of a relation that disagree on onDelete are refused at open', async () => {
  const trips = defineCollection({ relations: { car: belongsTo('cars', 'carId', { onDelete: 'restrict' }) } })
  const opening = open({ path: ':memory:', collections: { cars: collections.cars, trips } })
  await expect(opening).rejects.toMatchObject(failure('INVALID_OPTION', 'trips.carId'))
})

test('restore undoes the cascades of two devices that deleted one parent while apart', async () => {
  const [office, van] = [await fleet(), await fleet({})]
  await meet(office, van)
  await van.trips.insert({ _id: 4, carId: 'bus' })
  await van.cars.delete('bus')
  for (const n of [1, 2, 3]) await office.cars.update('bus', { $set: { n } })
  await office.cars.delete('bus')
  await meet(office, van)
  await van.cars.restore('bus')
  expect(await van.live('trips')).toEqual([1, 2, 3, 4])
})

test('a live result does not load its relations again for a write to the children of others', async () => {
  const backend = await openMemory()
  const store = await Store.open(backend, {
    crypto: nodeCrypto,
    environment,
    relations: new RelationGraph(new Map([['cars', collections.cars.relations]])),
  })
  await store.collection('cars').insertMany(FLEET.cars)
  const counts = []
  store.collection('cars').observe({ _id: 'bus' }, { include: ['trips'] }, ([bus]) => counts.push(bus.trips.length))
  await expect.poll(() => counts).toEqual([0])
  const snapshots = vi.spyOn(backend.level, 'snapshot')
  for (let _id = 0; _id < 50; _id++)
    await store
      .collection('trips')
      .insert({ _id, carId: 'van' })
      .then(() => new Promise(setImmediate))
  for (const [carId, count] of [
    ['bus', 1],
    ['van', 0],
  ]) {
    await store.collection('trips').update(0, { $set: { carId } })
    await expect.poll(() => counts.at(-1)).toBe(count)
  }
  expect(snapshots).toHaveBeenCalledTimes(2)
})
