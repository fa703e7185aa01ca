import { Tally } from '@fieldmesh/core'
import { nodeEnvironment, openMemory } from '@fieldmesh/platform-node'
import { expect, onTestFinished, test } from 'vitest'
import { Overlay } from '../records/overlay.ts'
import { Catalog } from './catalog.ts'

test('a confirmation outlives the failure of the write that carried it, and rides with the next', async () => {
  const storage = (await openMemory()).keyValue(nodeEnvironment())
  onTestFinished(() => storage.close())
  const [catalog, first, failed, next] = [new Catalog(), ...[1, 2, 3].map(() => new Overlay(storage))]
  catalog.put(first, 'cars', { tally: new Tally(), live: 0, written: 5 })
  await storage.write(first.writes)
  await catalog.load(storage)
  catalog.setDelivered('cars', 3)
  catalog.summarise(new Map(), failed)

  await catalog.load(storage)
  expect([catalog.of('cars').written, catalog.delivered('cars')]).toEqual([5, 3])
  catalog.summarise(new Map(), next)
  const reopened = new Catalog()
  await reopened.load(next)
  expect([reopened.of('cars').written, reopened.delivered('cars')]).toEqual([5, 3])
})
