import { ALL_KEYS, keyOf, Tally } from '@fieldmesh/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { isBoundary } from '../derivations/segments.ts'
import { StoreReplica } from '../index.ts'
import { openStore } from '../store.fixture.ts'

const numbers = Array.from({ length: 3000 }, (_, at) => at)
const boundaries = numbers.filter((number) => isBoundary(keyOf(number)))
const number = fc.oneof(fc.constantFrom(...boundaries), fc.nat(2999))
const bytesOf = (tally) => {
  const bytes = []
  tally.write({ uint: (count) => bytes.push(count), byte: (byte) => bytes.push(byte) })
  return bytes
}

test('about one key in 128 is a boundary', () => {
  expect(boundaries.length).toBeGreaterThan(12)
  expect(boundaries.length).toBeLessThan(40)
})

test('the tally, list and cuts of any range equal those of a scan, however the documents were written', async () => {
  const batches = fc.array(fc.array(number, { maxLength: 30, size: 'max' }), { maxLength: 5 })
  await fc.assert(
    fc.asyncProperty(batches, number, fc.option(number), fc.boolean(), async (writes, from, to, reload) => {
      const store = await openStore()
      const [collection, replica] = [store.collection('c'), new StoreReplica(store)]
      for (const [round, ids] of writes.entries())
        await Promise.all(ids.map((_id) => collection.upsert({ _id, round })))
      if (reload) await store.committer.load()

      const range = { start: keyOf(from), end: to === null ? ALL_KEYS.end : keyOf(from + to + 1) }
      const scanned = []
      for await (const batch of replica.scan('c', range))
        scanned.push(...batch.map(({ key, digest }) => ({ key, digest })))
      const digests = await replica.digests('c')
      const expected = scanned.reduce((tally, { digest }) => tally.addDigest(digest), new Tally())
      expect(bytesOf(await digests.tally(range))).toEqual(bytesOf(expected))
      expect(bytesOf(await digests.tally(ALL_KEYS))).toEqual(bytesOf(replica.tallies().get('c') ?? new Tally()))
      expect(await digests.list(range)).toEqual(scanned)
      const bounds = [range.start, ...(await digests.cut(range, 4)), range.end]
      expect(bounds).toEqual([...new Set(bounds)].sort())
      expect(bounds.length > 2).toBe(scanned.length > 1)
    }),
  )
})
