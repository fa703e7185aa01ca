import { openMemory } from '@fieldmesh/platform-node'
import { expect, test } from 'vitest'
import { openStore } from '../store.fixture.ts'

test('concurrent writes share a batch, and one that fails leaves the others in it', async () => {
  const backend = await openMemory()
  const cars = (await openStore(backend)).collection('cars')
  let batches = 0
  backend.level.on('write', () => batches++)
  const results = await Promise.allSettled([
    cars.insert({ _id: 'a' }),
    cars.insertMany([{ _id: 'b' }, { _id: 'a' }]),
    cars.insert({ _id: 'c' }),
  ])
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled'])
  expect(await cars.find({})).toEqual([{ _id: 'a' }, { _id: 'c' }])
  expect(batches).toBe(1)
})

test('a batch that the disk refuses fails every write in it, is not announced, and leaves no trace', async () => {
  const backend = await openMemory()
  const store = await openStore(backend)
  const cars = store.collection('cars')
  const hash = await store.hash()
  const announced = []
  store.committer.onCommit(({ changes }) => announced.push(...changes))
  const fail = () => {
    throw new Error('IO error: input/output error')
  }
  backend.level.hooks.prewrite.add(fail)
  const results = await Promise.allSettled([cars.insert({ _id: 'a' }), cars.insert({ _id: 'a' })])
  expect(results.map(({ reason }) => reason.code)).toEqual(['STORAGE_FAILED', 'STORAGE_FAILED'])
  expect([announced, await store.hash(), await cars.count()]).toEqual([[], hash, 0])

  backend.level.hooks.prewrite.delete(fail)
  await cars.insert({ _id: 'a' })
  expect(await cars.count()).toBe(1)
})
