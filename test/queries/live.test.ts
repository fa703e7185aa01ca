import { GROWING } from '@fieldmesh/core'
import { openMemory } from '@fieldmesh/platform-node'
import fc from 'fast-check'
import { defineCollection } from 'fieldmesh'
import { expect, test } from 'vitest'
import { openStore } from '../../packages/store/src/store.fixture.ts'
import { link, openDevice, record } from '../support/databases.fixture.ts'
import { filter, perform, sort, write } from './generators.fixture.ts'

const ids = (docs) => docs.map(({ _id }) => _id)
const QUICKLY = { interval: 1 }

function watch(docs, where, options) {
  const calls = []
  const stop = docs.observe(where, options, (found, changes) => void calls.push({ docs: found, changes }))
  return { calls, stop, latest: () => calls.at(-1)?.docs }
}

test('a live result always comes to equal a fresh one', async () => {
  const options = fc.record(
    { sort, limit: fc.nat(4), skip: fc.nat(2), deleted: fc.constantFrom(false, false, true) },
    { requiredKeys: [] },
  )
  const bursts = fc.array(fc.array(write, { maxLength: 25, size: 'max' }), { minLength: 3, maxLength: 3 })
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(filter, options), { minLength: 6, maxLength: 6 }),
      bursts,
      async (queries, writes) => {
        const db = await openDevice({ path: ':memory:' })
        const docs = db.collection('docs')
        const watches = queries.map((query) => watch(docs, ...query))
        for (const burst of writes) {
          for (const step of burst) await perform(docs, step)
          const fresh = await Promise.all(queries.map((query) => docs.find(...query)))
          await expect.poll(() => watches.map(({ latest }) => latest()), QUICKLY).toEqual(fresh)
        }
        await db.close()
      },
    ),
    { numRuns: 80 },
  )
})

test('it tells what was added, changed, moved and removed, and keeps the other rows identical', async () => {
  const db = await openDevice()
  const docs = db.collection('docs')
  await docs.insertMany([1, 2, 3, 4, 5].map((n) => ({ _id: n, n })))
  const { calls } = watch(docs, {}, { sort: { n: 1 } })
  await expect.poll(() => calls.length).toBe(1)
  expect(ids(calls[0].changes.added)).toEqual([1, 2, 3, 4, 5])
  await db.transaction(async (tx) => {
    const inside = tx.collection('docs')
    await inside.update(1, { $set: { n: 9 } })
    await inside.update(2, { $set: { note: 'x' } })
    await inside.delete(3)
    await inside.insert({ _id: 6, n: 0 })
  })
  await expect.poll(() => calls.length).toBe(2)
  const changes = Object.entries(calls[1].changes).map(([kind, list]) => [kind, ids(list)])
  expect(Object.fromEntries(changes)).toEqual({ added: [6], changed: [2, 1], moved: [1], removed: [3] })
  expect(calls[1].docs[2]).toBe(calls[0].docs[3])
})

test('it follows changes without reading the collection again, until its spare rows run out', async () => {
  const backend = await openMemory()
  const docs = (await openStore(backend)).collection('docs')
  await docs.insertMany(Array.from({ length: 200 }, (_, n) => ({ _id: n, n })))
  const { latest } = watch(docs, {}, { sort: { n: 1 }, limit: 2 })
  await expect.poll(() => latest()?.length).toBe(2)
  let scans = 0
  const iterator = backend.level.iterator.bind(backend.level)
  backend.level.iterator = (options) => ++scans && iterator(options)
  await Promise.all([docs.update(150, { $set: { n: -1 } }), docs.delete(0)])
  await expect.poll(() => ids(latest())).toEqual([150, 1])
  expect(scans).toBe(0)
  await docs.deleteMany({ n: { $lt: 100 } })
  await expect.poll(() => ids(latest())).toEqual([100, 101])
})

test('a raised limit reads only the further rows, and keeps the rows that were shown', async () => {
  const read = new Set()
  const validate = (value) => read.add(value.n) && { value }
  const schema = { '~standard': { version: 1, vendor: 'test', validate } }
  const db = await openDevice({ collections: { docs: defineCollection({ schema, indexes: [{ n: 1 }] }) } })
  const docs = db.collection('docs')
  await docs.insertMany(Array.from({ length: 1000 }, (_, n) => ({ _id: n, n })))
  const results = docs.observe({}, { sort: { n: 1 }, limit: 300, [GROWING]: true })[Symbol.asyncIterator]()
  const { value: first } = await results.next()
  read.clear()
  first.growth.raise(400)
  const { value: second } = await results.next()
  expect([second.growth.limit, second.docs.length, second.changes.added.length]).toEqual([400, 400, 100])
  expect(first.docs.every((doc, at) => doc === second.docs[at])).toBe(true)
  expect(read.size).toBeGreaterThan(0)
  expect(Math.min(...read)).toBeGreaterThanOrEqual(300)
  expect(second.docs).toEqual(await docs.find({}, { sort: { n: 1 }, limit: 400 }))
})

test('each result of many rows is an array of its own, which later writes and the app’s own changes leave apart', async () => {
  const db = await openDevice()
  const docs = db.collection('docs')
  await docs.insertMany(Array.from({ length: 1000 }, (_, n) => ({ _id: n, n })))
  const { calls, latest } = watch(docs, {}, { sort: { n: 1 } })
  await expect.poll(() => calls.length).toBe(1)
  await docs.update(500, { $set: { n: -1 } })
  await expect.poll(() => calls.length).toBe(2)
  expect([calls[0].docs[500], calls[0].changes.added.length]).toEqual([{ _id: 500, n: 500 }, 1000])
  latest().reverse().length = 10
  await docs.delete(7)
  await expect.poll(() => calls.length).toBe(3)
  expect(latest()).toEqual(await docs.find({}, { sort: { n: 1 } }))
})

test('observing while 500 documents arrive ends with 500', async () => {
  const [a, b] = [await openDevice(), await openDevice()]
  await link(a, b)
  let live
  for (let n = 0; n < 500; n++) {
    await a.collection('docs').insert({})
    if (n === 100) live = watch(b.collection('docs'), {}, {})
  }
  await expect.poll(() => live.latest()?.length).toBe(500)
  expect(live.calls.flatMap(({ changes }) => changes.added)).toHaveLength(500)
})

test('an async listener is not called until it returns, and then gets all that happened as one', async () => {
  const docs = (await openDevice()).collection('docs')
  const sizes = []
  let release
  docs.observe({}, (found) => {
    sizes.push(found.length)
    return new Promise((resolve) => {
      release = resolve
    })
  })
  const witness = watch(docs, {}, {})
  await expect.poll(() => sizes).toEqual([0])
  for (let n = 0; n < 20; n++) await docs.insert({})
  await expect.poll(() => witness.latest().length).toBe(20)
  expect(sizes).toEqual([0])
  release()
  await expect.poll(() => sizes).toEqual([0, 20])
})

test('a listener that throws or spoils its documents harms no other, and is called again', async () => {
  const db = await openDevice()
  const docs = db.collection('docs')
  const warnings = record(db, 'warning')
  docs.observe({}, (found) => {
    for (const doc of found) doc.list.pop()
    throw new Error('oops')
  })
  const { latest } = watch(docs, {}, {})
  await expect.poll(() => warnings.length).toBe(1)
  await docs.insert({ _id: 1, list: [1] })
  await expect.poll(() => [warnings.length, latest()]).toEqual([2, [{ _id: 1, list: [1] }]])
})

test('it is not called for a write that leaves its result alone, nor after it is stopped', async () => {
  const docs = (await openDevice()).collection('docs')
  await docs.insert({ _id: 1, shown: 1 })
  const [quiet, stopped, witness] = [
    watch(docs, { shown: 1 }, { fields: ['shown'] }),
    watch(docs, {}, {}),
    watch(docs, {}, {}),
  ]
  await expect.poll(() => [quiet, stopped, witness].map(({ calls }) => calls.length)).toEqual([1, 1, 1])
  stopped.stop()
  await docs.update(1, { $set: { hidden: 1 } })
  for (const count of [2, 3]) {
    await docs.insert({})
    await expect.poll(() => witness.latest().length).toBe(count)
  }
  expect([quiet.calls.length, stopped.calls.length]).toEqual([1, 1])
})

test('it works with for await, and the loop ends when the database closes', async () => {
  const db = await openDevice()
  const docs = db.collection('docs')
  const sizes = []
  for await (const result of docs.observe({}, { limit: 5 })) {
    sizes.push(result.docs.length)
    void (result.docs.length < 2 ? docs.insert({}) : db.close())
  }
  expect(sizes).toEqual([0, 1, 2])
})

test('a bad filter is thrown by the call itself', async () => {
  const docs = (await openDevice()).collection('docs')
  expect(() => docs.observe({ a: { $near: 1 } }, () => {})).toThrow(expect.objectContaining({ code: 'INVALID_QUERY' }))
})
