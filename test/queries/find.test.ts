import { describe, expect, test } from 'vitest'
import { failure, openDevice } from '../support/databases.fixture.ts'

const ids = (docs) => docs.map(({ _id }) => _id)

describe.each([
  ['by scanning', false],
  ['with an index', true],
])('%s', (_, indexed) => {
  async function holding(rows, index) {
    const docs = (await openDevice()).collection('docs')
    await docs.insertMany(rows)
    if (indexed) await docs.createIndex(index)
    const find = async (filter, options) => {
      expect((await docs.explain(filter, options)).index).toEqual(indexed ? index : null)
      return ids(await docs.find(filter, options))
    }
    return { docs, find }
  }

  test('a range on the third field counts even when the second is not given', async () => {
    const rows = [
      [1, 0, 5],
      [1, 1, 99],
      [1, 1, 6],
    ].map(([a, b, c], at) => ({ _id: at + 1, a, b, c }))
    const { find } = await holding(rows, { a: 1, b: 1, c: 1 })
    expect(await find({ a: 1, c: { $gte: 5, $lte: 6 } })).toEqual([1, 3])
  })

  test('a sort puts missing, null, numbers and strings in that order', async () => {
    const { find } = await holding(
      [undefined, null, -1, 2, 10, '1'].map((v, at) => ({ _id: 6 - at, v })),
      { v: 1 },
    )
    expect(await find({}, { sort: { v: 1 } })).toEqual([6, 5, 4, 3, 2, 1])
  })

  test('strings that start with white space, or are empty, are below "b"', async () => {
    const { find } = await holding(
      ['', '\tx', ' x', 'a', 'b', 0].map((v, _id) => ({ _id, v })),
      { v: 1 },
    )
    expect(await find({ v: { $lt: 'b' } })).toEqual([0, 1, 2, 3])
  })

  test('ties go by rising id in a falling sort, however many there are', async () => {
    const rows = Array.from({ length: 400 }, (_, _id) => ({ _id, v: _id < 390 ? _id % 2 : _id >> 1 }))
    const { find } = await holding(rows, { v: 1 })
    expect(await find({}, { sort: { v: -1 } })).toEqual(ids(rows.toSorted((a, b) => b.v - a.v)))
  })

  test('updateMany and deleteMany change each match once, even as it moves in the index', async () => {
    const { docs } = await holding(
      [1, 2, 3].map((v) => ({ _id: v, v })),
      { v: 1 },
    )
    expect(await docs.updateMany({ v: { $gte: 2 } }, { $inc: { v: 10 }, $push: { log: 'x' } })).toBe(2)
    expect((await docs.deleteMany({ v: { $in: [1, 12] } })).deleted).toEqual({ docs: 2 })
    expect(await docs.find({})).toEqual([{ _id: 3, v: 13, log: ['x'] }])
    expect(ids(await docs.find({ v: { $gt: 0 } }, { deleted: true }))).toEqual([1, 2])
    expect(await docs.count({}, { deleted: true })).toBe(2)
  })
})

test('a range of ids with a limit reads only what it returns', async () => {
  const docs = (await openDevice()).collection('docs')
  await docs.insertMany([...'abcde'].map((_id) => ({ _id })))
  expect(ids(await docs.find({ _id: { $gt: 'b' } }, { limit: 2 }))).toEqual(['c', 'd'])
  expect(await docs.explain({ _id: { $gt: 'b' } }, { limit: 2 })).toMatchObject({ index: { _id: 1 }, examined: 2 })
})

test('an array sorts by its lowest item going up, and by its highest going down', async () => {
  const docs = (await openDevice()).collection('docs')
  await docs.insertMany([
    { _id: 'wide', v: [1, 9] },
    { _id: 'middle', v: 5 },
  ])
  for (const v of [1, -1]) expect((await docs.findOne({}, { sort: { v } }))._id).toBe('wide')
})

test('skip, limit and fields shape find and iterate alike', async () => {
  const docs = (await openDevice()).collection('docs')
  await docs.insertMany(Array.from({ length: 1200 }, (_, _id) => ({ _id, down: -_id, other: 1 })))
  const options = { sort: { down: 1 }, skip: 700, limit: 2, fields: ['down'] }
  const iterated = []
  for await (const doc of docs.iterate({}, options)) iterated.push(doc)
  expect(iterated).toEqual([
    { _id: 499, down: -499 },
    { _id: 498, down: -498 },
  ])
  expect(await docs.find({}, options)).toEqual(iterated)
  expect([await docs.find({}, { limit: 0 }), await docs.findOne({ other: 2 })]).toEqual([[], undefined])
})

test('an updateMany that does not fit one match changes none', async () => {
  const docs = (await openDevice()).collection('docs')
  await docs.insertMany([
    { _id: 1, n: 1 },
    { _id: 2, n: 'x' },
  ])
  await expect(docs.updateMany({}, { $inc: { n: 1 } })).rejects.toMatchObject(failure('INVALID_VALUE', 'docs/2: "n"'))
  expect((await docs.get(1)).n).toBe(1)
})

test.each([
  [(docs) => docs.deleteMany(), 'INVALID_QUERY', 'A filter must be an object'],
  [(docs) => docs.deleteMany({ owner: undefined }), 'INVALID_QUERY', 'undefined'],
  [(docs) => docs.delete(1, { dryrun: true }), 'INVALID_OPTION', 'no option "dryrun"'],
  [(docs) => docs.find({}, { sort: { a: 'asc' } }), 'INVALID_QUERY', 'Use 1 for ascending'],
  [(docs) => docs.find({}, { limit: -1 }), 'INVALID_OPTION', '"limit" must be'],
  [(docs) => docs.find({}, { fields: { a: 1, b: 0 } }), 'INVALID_QUERY', 'not both'],
  [(docs) => docs.find({}, { include: ['trips'] }), 'INVALID_QUERY', 'no relation "trips"'],
  [(docs) => docs.find({}, { signal: AbortSignal.abort() }), 'CANCELLED', 'find'],
  [(docs) => docs.get(1, { include: ['trips'] }), 'INVALID_OPTION', 'findOne'],
  [(docs) => docs.update(1, {}, { upsert: true }), 'INVALID_OPTION', 'no option "upsert"'],
  [(docs) => docs.purge(1, { dryRun: true }), 'INVALID_OPTION', 'takes no options'],
])('%s is refused, and changes nothing', async (call, code, words) => {
  const docs = (await openDevice({ path: ':memory:' })).collection('docs')
  await docs.insert({ _id: 1 })
  await expect(call(docs)).rejects.toMatchObject(failure(code, words))
  expect(await docs.count()).toBe(1)
})
