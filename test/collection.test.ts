import { open, text } from 'fieldmesh'
import { describe, expect, test, vi } from 'vitest'
import { failure, openDevice, record } from './support/databases.fixture.ts'

describe.each([
  ['on disk', {}],
  ['in memory', { path: ':memory:' }],
])('%s', (_, place) => {
  const start = async (options) => {
    const db = await openDevice({ ...place, ...options })
    return { db, cars: db.collection('cars') }
  }

  test('documents are found in the order of their ids, in their own collection only', async () => {
    const { db, cars } = await start()
    await cars.insertMany([{ _id: 'b' }, { _id: { z: 1, a: 2 } }, { _id: 10 }, { _id: 'a' }, { _id: 2 }])
    await db.collection('car').insert({ _id: 's' })
    expect((await cars.find({})).map(({ _id }) => _id)).toEqual([2, 10, 'a', 'b', { a: 2, z: 1 }])
    expect(await cars.get({ a: 2, z: 1 })).toBeDefined()
    expect(await cars.count({})).toBe(5)
  })

  test('generated ids keep the order of insertion', async () => {
    const { cars } = await start()
    const ids = [await cars.insert({ n: 0 }), ...(await cars.insertMany([{ n: 1 }, { n: 2 }]))]
    expect(await cars.find({})).toEqual(ids.map((_id, n) => ({ _id, n })))
  })

  test('insertMany stores all or nothing', async () => {
    const { cars } = await start()
    await expect(cars.insertMany([{ _id: 1 }, { _id: 1 }])).rejects.toMatchObject(failure('DUPLICATE_ID', 'cars/1'))
    await expect(cars.insertMany([{}, { n: 1n }])).rejects.toMatchObject(failure('INVALID_VALUE', 'document 1: "n"'))
    expect(await cars.find({})).toEqual([])
  })

  test('an upsert removes nothing, and one that differs in nothing writes nothing', async () => {
    const { db, cars } = await start()
    await cars.upsert({ _id: 1, a: 1, box: { x: 1 } })
    await cars.upsert({ _id: 1, box: { y: 2 } })
    expect(await cars.get(1)).toEqual({ _id: 1, a: 1, box: { x: 1, y: 2 } })
    const hash = await db.hash()
    await cars.upsert({ _id: 1, a: 1 })
    expect(await db.hash()).toBe(hash)
  })

  test('concurrent calls on one document lose no update', async () => {
    const { cars } = await start()
    await cars.insert({ _id: 1 })
    const update = (_, at) => cars.update(1, { $inc: { n: 1 }, $set: { [`f${at % 20}`]: true } })
    const results = await Promise.all(Array.from({ length: 2500 }, update))
    expect(results.map(({ n }) => n)).toEqual(results.map((_, at) => at + 1))
    expect(Object.keys(await cars.get(1))).toHaveLength(22)
  })

  test("what goes in and what comes out are the caller's own copies", async () => {
    const { db, cars } = await start()
    const fresh = () => ({ _id: { k: 1 }, list: [{ a: 1 }], when: new Date(1), bytes: new Uint8Array([1]) })
    const spoil = (doc) => {
      doc._id.k = doc.list[0].a = doc.bytes[0] = doc.when.setTime(9)
    }
    db.on('change', ({ doc }) => spoil(doc))
    const events = record(db, 'change')
    const input = fresh()
    const inserted = cars.insert(input)
    spoil(input)
    await inserted
    for (const doc of [await cars.get({ k: 1 }), await cars.update({ k: 1 }, {}), ...(await cars.find({}))]) spoil(doc)
    expect(await cars.get({ k: 1 })).toEqual(fresh())
    expect(events[0].doc).toEqual(fresh())
  })

  test('delete hides, restore undoes, purge erases, and meta tells when', async () => {
    let now = 1000
    const { cars } = await start({ now: () => now })
    await cars.insert({ _id: 1, a: 1 })
    now = 2000
    expect(await cars.delete(1)).toMatchObject({ deleted: { cars: 1 }, blocked: [] })
    expect((await cars.delete(1)).deleted).toEqual({ cars: 0 })
    expect([await cars.get(1), await cars.count({})]).toEqual([undefined, 0])
    expect((await cars.meta(1)).deletedAt).toEqual(new Date(2000))
    await expect(cars.update(1, { $set: { a: 2 } })).rejects.toMatchObject(failure('NOT_FOUND', 'restore()'))

    now = 3000
    expect(await cars.restore(1)).toEqual({ _id: 1, a: 1 })
    const times = { createdAt: new Date(1000), modifiedAt: new Date(3000), deletedAt: undefined }
    expect(await cars.meta(1)).toEqual({ ...times, schemaVersion: 0, pending: true })

    await cars.purge(1)
    expect([await cars.get(1), await cars.meta(1), await cars.count({})]).toEqual([undefined, undefined, 0])
    await expect(cars.restore(1)).rejects.toMatchObject(failure('NOT_FOUND'))
    await expect(cars.purge(2)).rejects.toMatchObject(failure('NOT_FOUND'))
  })

  test('initial data leaves alone an id that is edited, deleted or purged', async () => {
    const { cars } = await start()
    const seed = () =>
      cars.insertMany(
        [1, 2, 3].map((_id) => ({ _id, a: 0 })),
        { initial: true },
      )
    await seed()
    await Promise.all([cars.update(1, { $set: { a: 1 } }), cars.delete(2), cars.purge(3)])
    expect(await seed()).toEqual([1, 2, 3])
    expect(await cars.find({})).toEqual([{ _id: 1, a: 1 }])
    await expect(cars.insert({}, { initial: true })).rejects.toMatchObject(failure('INVALID_VALUE', '_id'))
  })

  test('a document shows its schema version, and none at 0', async () => {
    const { db, cars } = await start({ collections: { vans: { version: 3 } } })
    await cars.insert({ _id: 1, schema_version: 0 })
    await db.collection('vans').insert({ _id: 2 })
    expect([await cars.get(1), await db.collection('vans').get(2)]).toStrictEqual([
      { _id: 1 },
      { _id: 2, schema_version: 3 },
    ])
  })

  test('iterate sees the collection as it was, while the loop writes to it', async () => {
    const { cars } = await start()
    await cars.insertMany(Array.from({ length: 1500 }, (_, _id) => ({ _id })))
    let seen = 0
    for await (const { _id } of cars.iterate({})) {
      seen++
      if (_id === 0) await cars.insert({ _id: 9999 })
    }
    expect(seen).toBe(1500)
  })

  test('the change event tells of each write that changes a reading, until it is stopped', async () => {
    const { db, cars } = await start()
    const events = []
    const stop = db.on('change', (event) => events.push(event))
    await cars.insert({ _id: 1, a: 1 })
    await cars.update(1, { $set: { a: 1 } })
    await cars.update(1, { $set: { a: 2 } })
    await cars.delete(1)
    await cars.purge(1)
    stop()
    await cars.insert({ _id: 2 })
    expect(events.map(({ type }) => type)).toEqual(['insert', 'update', 'delete', 'purge'])
    const [doc, previous] = [
      { _id: 1, a: 2 },
      { _id: 1, a: 1 },
    ]
    expect(events[1]).toEqual({ collection: 'cars', id: 1, type: 'update', doc, previous, origin: 'local' })
  })

  test('a listener that throws or rejects becomes a warning, and harms nothing', async () => {
    const { db, cars } = await start()
    db.on('change', () => JSON.parse('{'))
    db.on('change', () => Promise.reject(new Error('later')))
    const [changes, warnings] = [record(db, 'change'), record(db, 'warning')]
    await cars.insert({})
    expect(changes).toHaveLength(1)
    await vi.waitFor(() => expect(warnings.map(({ code }) => code)).toEqual(['LISTENER_FAILED', 'LISTENER_FAILED']))
  })

  test('a document may take 4 MB, with one warning from 250 kB', async () => {
    const { db, cars } = await start()
    const warnings = record(db, 'warning')
    await cars.insert({ _id: 'van-7', scan: new Uint8Array(249_000) })
    expect(warnings).toEqual([])
    await cars.update('van-7', { $set: { scan: new Uint8Array(251_000) } })
    await cars.update('van-7', { $set: { scan: new Uint8Array(3_999_000) } })
    expect(warnings).toMatchObject([{ code: 'LARGE_DOCUMENT', message: expect.stringMatching(/van-7.*attachments/) }])

    const hash = await db.hash()
    const words = 'cars/van-7: It would be 4.1 MB; the limit is 4 MB. Its largest field is "scan"'
    const grow = cars.update('van-7', { $set: { note: 'x'.repeat(2000) } })
    await expect(grow).rejects.toMatchObject(failure('TOO_LARGE', words))
    expect(await db.hash()).toBe(hash)
  })

  test('a document that is mostly a record of removed fields gets a warning too', async () => {
    const { db, cars } = await start()
    const warnings = record(db, 'warning')
    await cars.insert({ _id: 1 })
    for (let round = 0; round < 30; round++)
      await cars.update(1, { $set: { items: { [`${round}`.padEnd(10_000)]: 1 } } })
    expect(warnings).toMatchObject([{ code: 'LARGE_DOCUMENT', message: expect.stringContaining('removed fields') }])
  })

  test('a document that is mostly text history gets a warning that names the text', async () => {
    const { db, cars } = await start()
    const warnings = record(db, 'warning')
    await cars.insert({ _id: 1, title: text('Van'), log: { notes: text() } })
    const editor = await cars.editText(1, 'log.notes')
    editor.text.doc.transact(() => {
      for (let edit = 0; edit < 30_000; edit++) editor.text.insert(0, 'x')
    })
    await editor.close()
    const message = expect.stringMatching(/Most of that is text history, with [\d.]+ kB in "log.notes"/)
    expect(warnings).toMatchObject([{ code: 'LARGE_DOCUMENT', message }])
  })

  test('removed fields are still named as the cause when the document also has a text', async () => {
    const { db, cars } = await start()
    const warnings = record(db, 'warning')
    await cars.insert({ _id: 1, notes: text('x'.repeat(100_000)) })
    for (let round = 0; round < 20; round++)
      await cars.update(1, { $set: { items: { [`${round}`.padEnd(10_000)]: 1 } } })
    expect(warnings).toMatchObject([{ code: 'LARGE_DOCUMENT', message: expect.stringContaining('removed fields') }])
  })

  test('close stores the writes already made, and refuses everything after', async () => {
    const { db, cars } = await start()
    const accepted = cars.insert({ _id: 1 })
    await Promise.all([db.close(), db.close()])
    expect(await accepted).toBe(1)
    for (const call of [cars.get(1), cars.insert({}), cars.find({}), cars.count({}), db.hash(), db.sync.settled()]) {
      await expect(call).rejects.toMatchObject(failure('CLOSED'))
    }
  })
})

test.each([
  [undefined, '"path" must be'],
  ['./data', 'as an object'],
  [{ path: ':memory:', durabilty: 'power' }, 'no option "durabilty"'],
  [{ path: ':memory:', durability: 'high' }, '"process" or "power"'],
  [{ path: ':memory:', now: () => new Date() }, '"now" must return milliseconds'],
])('open(%j) is refused', async (options, words) => {
  await expect(open(options)).rejects.toMatchObject(failure('INVALID_OPTION', words))
})

test('`await using` closes the database', async () => {
  const db = await open({ path: ':memory:' })
  await db[Symbol.asyncDispose]()
  await expect(db.hash()).rejects.toMatchObject(failure('CLOSED'))
})
