import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { ALL_KEYS } from '@fieldmesh/core'
import { nodeCrypto, nodeEnvironment, openMemory } from '@fieldmesh/platform-node'
import { Store } from '@fieldmesh/store'
import fc from 'fast-check'
import { defineCollection, list, rename, restore } from 'fieldmesh'
import { createTestMesh } from 'fieldmesh/testing'
import * as v from 'valibot'
import { describe, expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { failure, key, meet, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { brief, Mirror, rowsOf } from './mirror.fixture.ts'

const DAY_MS = 24 * 3_600_000
const numbered = (count) => Array.from({ length: count }, (_, _id) => ({ _id }))
const open = async (options) => {
  const db = await openDevice(options)
  return Object.assign(db, { docs: db.collection('docs') })
}

function startMesh() {
  const mesh = createTestMesh()
  onTestFinished(() => mesh.close())
  return mesh
}

test('it has the latest change of each document, in order, and only a write has a document', async () => {
  const db = await open()
  await db.docs.insertMany(numbered(4))
  await db.docs.delete(1)
  await db.docs.purge(2)
  await db.docs.update(0, { $set: { job: { steps: list(['a']) } } })
  expect(await db.changes()).toEqual({
    changes: [
      { cursor: expect.any(String), collection: 'docs', id: 3, type: 'write', doc: { _id: 3 } },
      { cursor: expect.any(String), collection: 'docs', id: 1, type: 'delete' },
      { cursor: expect.any(String), collection: 'docs', id: 2, type: 'purge' },
      { cursor: expect.any(String), collection: 'docs', id: 0, type: 'write', doc: { _id: 0, job: { steps: ['a'] } } },
    ],
    cursor: expect.any(String),
    hasMore: false,
  })
})

test('it pages, goes on from any change, and leaves out other collections and what was taken back', async () => {
  const db = await open()
  await db.docs.insertMany(numbered(3))
  await db.collection('other').insert({ _id: 'x' })
  await expect(db.docs.insertMany([{ _id: 7 }, { _id: 0 }])).rejects.toMatchObject({ code: 'DUPLICATE_ID' })
  const first = await db.changes({ limit: 2 })
  expect([brief(first.changes), first.hasMore]).toEqual([['write 0', 'write 1'], true])
  const second = await db.changes({ after: first.cursor, limit: 2 })
  expect([brief(second.changes), second.hasMore]).toEqual([['write 2', 'write x'], false])
  expect(brief((await db.changes({ after: first.changes[0].cursor, collections: ['docs'] })).changes)).toEqual([
    'write 1',
    'write 2',
  ])
  expect((await db.changes({ after: second.cursor })).changes).toEqual([])
})

test('after "now" gives only a cursor, which misses no write that is made next', async () => {
  const db = await open()
  await db.docs.insert({ _id: 'before' })
  const [page] = await Promise.all([db.changes({ after: 'now' }), db.docs.insert({ _id: 'after' })])
  expect([page.changes, brief((await db.changes({ after: page.cursor })).changes)]).toEqual([[], ['write after']])
})

test("a month-old edit from a 0.1 device appears when it arrives, and the mesh's own records never do", async () => {
  const [db, old] = [await open(), await openOldDevice({ now: () => Date.now() - 30 * DAY_MS })]
  await old.collection('docs').insert({ _id: 'old' })
  await db.docs.insert({ _id: 'new' })
  await meet(db, old)
  expect(brief((await db.changes()).changes)).toEqual(['write new', 'write old'])
})

test('a document that a merge makes invalid is held, and is a write again once it is repaired', async () => {
  const mesh = startMesh()
  const db = await mesh.device('office', {
    collections: { docs: defineCollection({ schema: z.object({ n: z.number() }) }) },
  })
  const relay = await mesh.device('relay')
  const mirror = new Mirror()
  await relay.collection('docs').insert({ _id: 1, n: 'one' })
  await mesh.settle()
  expect(brief(await mirror.read(db))).toEqual(['held 1'])
  await db.collection('docs').update(1, { $set: { n: 1 } })
  expect(brief(await mirror.read(db))).toEqual(['write 1'])
})

describe('a change of definitions', () => {
  const v1 = { docs: defineCollection({ version: 1, schema: z.object({ n: z.number() }) }) }

  async function upgraded(collections) {
    const mesh = startMesh()
    const before = await mesh.device('office', { collections: v1 })
    await before.collection('docs').insertMany([1, 2, 3, 4].map((n) => ({ _id: n, n })))
    await before.collection('docs').delete(4)
    await before.collection('other').insert({ _id: 'x' })
    const mirror = new Mirror()
    await mirror.read(before)
    return { mesh, mirror, db: await mesh.device('office', { collections }) }
  }

  test('tells of each document that it alters, a page at a time, and so does a rollback', async () => {
    const { mesh, mirror, db } = await upgraded({
      docs: defineCollection({ version: 2, migrations: { 2: [rename('n', 'count')] } }),
    })
    expect(brief(await mirror.read(db, { limit: 1 }))).toEqual(['write 1'])
    await db.collection('docs').update(2, { $inc: { count: 1 } })
    expect(brief(await mirror.read(db))).toEqual(['write 3', 'write 2'])
    expect(mirror.rows).toEqual(await rowsOf(db))
    expect(brief(await new Mirror().read(db))).toEqual(['write 1', 'write 3', 'delete 4', 'write x', 'write 2'])
    const back = await mesh.device('office', { collections: v1 })
    await mirror.read(back)
    expect(mirror.rows).toEqual(await rowsOf(back))
  })

  test('tells of one that a stricter schema hides', async () => {
    const { mirror, db } = await upgraded({
      docs: defineCollection({ version: 1, schema: z.object({ n: z.number().max(2) }) }),
    })
    expect(brief(await mirror.read(db))).toContain('held 3')
    expect(mirror.rows).toEqual(await rowsOf(db))
  })

  const byHand = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } })
  const SCHEMAS = {
    'the bound of a date': [
      () => z.object({ at: z.date().max(new Date(9)) }),
      () => z.object({ at: z.date().max(new Date(1)) }),
    ],
    'a refinement': [
      () => z.object({ n: z.lazy(() => z.number()) }).refine(({ n }) => n < 9),
      () => z.object({ n: z.lazy(() => z.number()) }).refine(({ n }) => n < 2),
    ],
    'a field that is named "default"': [
      () => z.object({ default: z.number(), made: z.number().default(() => Math.random()) }),
      () => z.object({ default: z.number().max(1), made: z.number().default(() => Math.random()) }),
    ],
    'a schema of Valibot': [
      () => v.object({ n: v.pipe(v.number(), v.maxValue(9)) }),
      () => v.object({ n: v.pipe(v.number(), v.maxValue(1)) }),
    ],
    'a schema of no library': [
      () => byHand((value) => ({ value })),
      () => byHand((value) => (value.n > 1 ? { issues: [{ message: 'too high' }] } : { value })),
    ],
  }

  test.each(Object.entries(SCHEMAS))('tells of one that is hidden by a change of %s', async (_, [loose, strict]) => {
    const [mesh, mirror] = [startMesh(), new Mirror()]
    const openWith = (schema) => mesh.device('office', { collections: { docs: defineCollection({ schema }) } })
    const first = await openWith(loose())
    await first.collection('docs').insertMany([1, 2].map((n) => ({ _id: n, n, default: n, at: new Date(n) })))
    await mirror.read(first)
    expect(await mirror.read(await openWith(loose()))).toEqual([])
    expect(brief(await mirror.read(await openWith(strict())))).toEqual(['write 1', 'held 2'])
  })

  test('reads through a schema that contains itself without end', async () => {
    const tree = () =>
      z.object({
        get left() {
          return tree().optional()
        },
        get right() {
          return tree().optional()
        },
      })
    const { mirror, db } = await upgraded({ docs: defineCollection({ version: 1, schema: tree() }) })
    expect(await mirror.read(db)).toHaveLength(3)
  })

  test('tells of nothing if they are the same', async () => {
    const { mirror, db } = await upgraded(v1)
    expect(await mirror.read(db)).toEqual([])
  })

  test('gives every document of a renamed collection under its new name', async () => {
    const { mirror, db } = await upgraded({ papers: defineCollection({ ...v1.docs, formerly: 'docs' }) })
    const changes = await mirror.read(db)
    expect(changes.map(({ collection, id }) => `${collection} ${id}`)).toEqual(['papers 1', 'papers 2', 'papers 3'])
  })

  test('shows a renamed collection by its new name', async () => {
    const { db } = await upgraded({ papers: defineCollection({ ...v1.docs, formerly: 'docs' }) })
    const { changes } = await db.changes({ collections: ['papers'], limit: 1 })
    expect(changes).toMatchObject([{ collection: 'papers', id: 1 }])
    for await (const change of db.follow({ collections: ['papers'] })) return expect(change).toEqual(changes[0])
  })
})

describe('an eviction', () => {
  async function subscriber() {
    const clock = { nowMs: Date.now() }
    const db = await open({ now: () => clock.nowMs })
    await db.docs.insertMany(numbered(3))
    await db.sync.start({ key, listen: [], subscribe: {} })
    const mirror = new Mirror()
    await mirror.read(db)
    return { db, clock, mirror, evict: (_id) => db.docs.evict({ _id }, { force: true }) }
  }

  test('is in the feed, until the document comes back', async () => {
    const { db, mirror, evict } = await subscriber()
    await evict(0)
    await evict(1)
    await db.docs.insert({ _id: 1 })
    expect(brief(await mirror.read(db))).toEqual(['evict 0', 'write 1'])
  })

  test('is dropped after 30 days, and a reader that has not had it is told to start again', async () => {
    const { db, clock, mirror, evict } = await subscriber()
    await evict(0)
    const current = new Mirror()
    await current.read(db)
    clock.nowMs += 30 * DAY_MS
    await db.docs.update(1, { $set: { n: 1 } })
    await expect(mirror.read(db)).rejects.toMatchObject(failure('CURSOR_LOST', '30 days'))
    await evict(1)
    expect(brief(await current.read(db))).toEqual(['evict 1'])
    const fresh = new Mirror()
    expect(brief([...(await fresh.read(db, { limit: 1 })), ...(await fresh.read(db))])).toEqual(['write 2', 'evict 1'])
  })

  test('that has been dropped does not concern a reader of another collection', async () => {
    const { db, clock, evict } = await subscriber()
    const collections = ['staff']
    const { cursor } = await db.changes({ collections })
    await evict(0)
    clock.nowMs += 30 * DAY_MS
    await db.collection('staff').insert({ _id: 'ann' })
    expect(brief((await db.changes({ after: cursor, collections })).changes)).toEqual(['write ann'])
  })
})

describe('a cursor', () => {
  test('of some collections is lost with any others, and one of them all is good for any', async () => {
    const db = await open()
    for (const name of ['a', 'b', 'c']) await db.collection(name).insert({ _id: name })
    const [some, all] = [await db.changes({ collections: ['b', 'c'] }), await db.changes()]
    await db.collection('c').insert({ _id: 'later' })
    for (const after of [some.cursor, some.changes[1].cursor]) {
      for (const collections of [['a', 'b', 'c'], undefined])
        await expect(db.changes({ after, collections })).rejects.toMatchObject(
          failure('CURSOR_LOST', 'other collections'),
        )
      expect(brief((await db.changes({ after, collections: ['c', 'b'] })).changes)).toEqual(['write later'])
    }
    expect(brief((await db.changes({ after: all.cursor, collections: ['c'] })).changes)).toEqual(['write later'])
  })

  test('outlives restarts', async () => {
    const [path, mirror] = [scratchDirectory(), new Mirror()]
    for (const id of [0, 1, 2]) {
      const db = await open({ path })
      await db.docs.insert({ _id: id })
      if (id !== 1) expect(brief(await mirror.read(db))).toEqual(id === 0 ? ['write 0'] : ['write 1', 'write 2'])
      await db.close()
    }
  })

  test('from after a backup is lost in the restored store, even once that has as many changes', async () => {
    const [db, file, path] = [await open(), join(scratchDirectory(), 'backup'), scratchDirectory()]
    const [early, late, partWay] = [new Mirror(), new Mirror(), new Mirror()]
    await db.docs.insertMany(numbered(3))
    await early.read(db)
    await db.backup(file)
    await db.docs.update(0, { $set: { n: 1 } })
    await late.read(db)
    // This one has passed the place at which the backup has document 0, without being given it.
    expect(brief(await partWay.read(db, { limit: 1 }))).toEqual(['write 1'])
    await restore(file, path)
    const restored = await open({ path })
    await restored.docs.insertMany([{ _id: 'a' }, { _id: 'b' }])
    for (const mirror of [late, partWay])
      await expect(mirror.read(restored)).rejects.toMatchObject(failure('CURSOR_LOST', 'restore'))
    await early.read(restored)
    expect(early.rows).toEqual(await rowsOf(restored))
  })

  test('is lost in a copy that has gone its own way, and in any other database', async () => {
    const [path, copy] = [scratchDirectory(), scratchDirectory()]
    const first = await open({ path })
    await first.docs.insert({ _id: 0 })
    await first.close()
    cpSync(path, copy, { recursive: true })
    const [db, ...others] = [await open({ path }), await open({ path: copy }), await open()]
    for (const { docs } of [db, ...others]) await docs.insertMany([{}, {}])
    const { cursor } = await db.changes()
    for (const other of others)
      await expect(other.changes({ after: cursor })).rejects.toMatchObject({ code: 'CURSOR_LOST' })
  })

  test('that is cut short, changed or made up is refused', async () => {
    const db = await open()
    await db.docs.insertMany(numbered(50))
    const { cursor } = await db.changes({ limit: 1 })
    const changed = Array.from(
      cursor,
      (letter, at) => cursor.slice(0, at) + (letter === '2' ? '3' : '2') + cursor.slice(at + 1),
    )
    for (const after of ['', '7', 7, null, cursor.slice(0, -1), ...changed])
      await expect(db.changes({ after })).rejects.toMatchObject({ code: 'INVALID_QUERY' })
  })
})

describe('follow', () => {
  test('gives what there is, stays live, and can be left while it waits', async () => {
    const db = await open()
    await db.docs.insert({ _id: 0 })
    const changes = db.follow()[Symbol.asyncIterator]()
    expect((await changes.next()).value.id).toBe(0)
    const [second] = await Promise.all([changes.next(), db.docs.insert({ _id: 1 })])
    expect(second.value.id).toBe(1)
    expect(await Promise.all([changes.next(), changes.return()])).toMatchObject([{ done: true }, { done: true }])
  })

  test('after "now" begins at the call', async () => {
    const db = await open()
    await db.docs.insert({ _id: 0 })
    const changes = db.follow({ after: 'now' })
    await db.docs.insert({ _id: 1 })
    for await (const { id } of changes) return expect(id).toBe(1)
  })

  test('fails with CANCELLED at its signal, and ends when the database closes', async () => {
    const [db, stop] = [await open(), new AbortController()]
    const [cancelled, closed] = [db.follow({ signal: stop.signal }), db.follow()].map((changes) =>
      changes[Symbol.asyncIterator]().next(),
    )
    stop.abort()
    await expect(cancelled).rejects.toMatchObject({ code: 'CANCELLED' })
    await db.close()
    expect(await closed).toMatchObject({ done: true })
  })
})

test('a mirror that reads short pages between any writes ends equal to the store', async () => {
  const step = fc.tuple(fc.constantFrom('upsert', 'upsert', 'delete', 'restore', 'purge', 'read', 'read'), fc.nat(5))
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
      const [db, mirror] = [await open({ path: ':memory:' }), new Mirror()]
      for (const [n, [call, id]] of steps.entries()) {
        if (call === 'read') await mirror.read(db, { limit: id + 1 })
        else
          await db.docs[call](call === 'upsert' ? { _id: id, box: { n } } : id).catch((error) =>
            expect(error.code).toBe('NOT_FOUND'),
          )
      }
      await mirror.read(db)
      expect(mirror.rows).toEqual(await rowsOf(db))
      expect((await db.verify()).problems).toEqual([])
      await db.close()
    }),
    { numRuns: 50 },
  )
})

describe('deleted documents', () => {
  test('are not read by a query of the others, and are all found by one of their own, in either order', async () => {
    const db = await open()
    await db.docs.insertMany(numbered(3000))
    await db.docs.deleteMany({ _id: { $lt: 2990 } })
    await db.docs.restore(7)
    expect(await db.docs.explain({}, { limit: 10 })).toMatchObject({ examined: 10 })
    expect((await db.docs.findOne())._id).toBe(7)
    const deleted = numbered(2990).toSpliced(7, 1)
    expect(await db.docs.find({}, { deleted: true })).toEqual(deleted)
    expect(await db.docs.find({}, { deleted: true, sort: { _id: -1 } })).toEqual(deleted.toReversed())
  })

  test("are still read by an app that rejects the old app's delete", async () => {
    const mesh = startMesh()
    const current = await mesh.device('new', {
      collections: { docs: defineCollection({ version: 2, older: 'reject' }) },
    })
    const old = await mesh.device('old', { collections: { docs: defineCollection({ version: 1, newer: 'accept' }) } })
    await current.collection('docs').insert({ _id: 1 })
    await mesh.settle()
    await old.collection('docs').delete(1)
    await mesh.settle()
    expect([await current.collection('docs').find(), await old.collection('docs').find()]).toEqual([
      [{ _id: 1, schema_version: 2 }],
      [],
    ])
  })
})

test('repeated edits leave one entry in the feed', async () => {
  const store = await Store.open(await openMemory(), { environment: nodeEnvironment(), crypto: nodeCrypto })
  onTestFinished(() => store.close())
  const keyCount = async () => {
    let count = 0
    for await (const entries of (await store.scope.source()).scan(ALL_KEYS)) count += entries.length
    return count
  }
  await store.collection('docs').insert({ _id: 1 })
  const before = await keyCount()
  for (let n = 0; n < 50; n++) await store.collection('docs').update(1, { $inc: { n: 1 } })
  expect(await keyCount()).toBe(before)
})
