import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { list, open, salvage } from 'fieldmesh'
import { expect, test } from 'vitest'
import { Mirror, rowsOf } from '../changes/mirror.fixture.ts'
import { meet, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

/** Written by the real release 0.1: two collections of several batches each, with every third document deleted. */
async function storeOfFormat1() {
  const path = scratchDirectory()
  const old = await openOldDevice({ path })
  for (const name of ['jobs', 'sites']) {
    await old.collection(name).insertMany(Array.from({ length: 1200 }, (_, _id) => ({ _id, box: { third: _id % 3 } })))
    await old.collection(name).deleteMany({ 'box.third': 0 })
  }
  await meet(old, await openDevice())
  const [self] = (await old.schema.fleet()).filter((device) => device.self)
  const facts = { hash: await old.hash(), rows: await rowsOf(old), deviceId: self.id }
  await old.close()
  return { path, ...facts }
}

async function expectWhole(db, { hash, rows }) {
  const mirror = new Mirror()
  expect(await mirror.read(db)).toHaveLength(2400)
  expect([mirror.rows, await db.hash(), (await db.verify()).problems]).toEqual([rows, hash, []])
  expect(await db.collection('jobs').explain()).toMatchObject({ examined: 800 })
}

test('a store of format 1 is upgraded as it opens, once, with progress, and stays the same device', async () => {
  const { path, ...before } = await storeOfFormat1()
  const progress = []
  const db = await openDevice({ path, onProgress: (step) => progress.push(step) })
  expect(progress.length).toBeGreaterThan(2)
  expect(progress.at(-1)).toEqual({ collection: 'sites', format: 2, done: 1200, total: 1200 })
  await expectWhole(db, before)
  expect((await db.schema.fleet()).find(({ self }) => self).id).toBe(before.deviceId)
  await db.close()
  await openDevice({ path, onProgress: () => expect.unreachable() })
  expect(JSON.parse(readFileSync(join(path, 'fieldmesh.json')))).toEqual({ format: 2 })
})

const stopAfterOneBatch = async (path) => {
  const stop = new AbortController()
  return open({ path, signal: stop.signal, onProgress: () => stop.abort() }).catch(
    ({ code }) => void expect(code).toBe('CANCELLED'),
  )
}

test('an upgrade that is stopped after every batch goes on from there, and release 0.1 refuses the store meanwhile', async () => {
  const { path, ...before } = await storeOfFormat1()
  let [db, stops] = [await stopAfterOneBatch(path), 1]
  await expect(openOldDevice({ path })).rejects.toMatchObject({ code: 'INCOMPATIBLE' })
  for (; !db && stops < 20; stops++) db = await stopAfterOneBatch(path)
  expect(stops).toBeGreaterThan(3)
  await expectWhole(db, before).finally(() => db.close())
})

test('a store that is half upgraded can be salvaged', async () => {
  const { path, ...before } = await storeOfFormat1()
  await stopAfterOneBatch(path)
  expect(await salvage(path)).toMatchObject({ documents: 2400 })
  await expectWhole(await openDevice({ path }), before)
})

test('an index that release 0.1 built over lists is built again', async () => {
  const [path, current] = [scratchDirectory(), await openDevice()]
  const old = await openOldDevice({ path })
  await old.collection('jobs').createIndex({ tags: 1 })
  await current.collection('jobs').insert({ _id: 1, tags: list(['oil']) })
  await meet(current, old)
  await old.close()
  const jobs = (await openDevice({ path })).collection('jobs')
  expect(await jobs.count({ tags: 'oil' })).toBe(1)
  await expect.poll(() => jobs.explain({ tags: 'oil' })).toMatchObject({ index: { tags: 1 }, returned: 1 })
})
