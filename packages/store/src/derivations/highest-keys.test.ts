import fc from 'fast-check'
import { expect, test } from 'vitest'
import { verify } from '../maintenance/verify.ts'
import { openStore } from '../store.fixture.ts'

test('a write finds every stored or staged document, in whatever order the ids come', async () => {
  const batches = fc.array(fc.array(fc.nat(400), { maxLength: 40, size: 'max' }), { maxLength: 6 })
  await fc.assert(
    fc.asyncProperty(batches, fc.boolean(), async (writes, rising) => {
      const store = await openStore()
      const seen = new Set()
      for (const [round, some] of writes.entries()) {
        const ids = some.map((id) => (rising ? id + 300 * round : id))
        const known = seen.size
        for (const id of ids) seen.add(id)
        const { inserted } = await store.collection('c').upsertMany(ids.map((_id) => ({ _id, round })))
        expect(inserted).toBe(seen.size - known)
      }
      expect(await verify(store, {})).toMatchObject({ ok: true, documents: seen.size })
    }),
    { numRuns: 60 },
  )
})
