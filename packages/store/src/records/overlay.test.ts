import { nodeEnvironment, openMemory } from '@fieldmesh/platform-node'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Overlay } from './overlay.ts'

test('an overlay reads as the disk would with its writes stored, without those taken back', async () => {
  const key = fc.nat(600).map(String)
  const writes = fc.array(fc.tuple(key, fc.option(fc.nat(255).map((byte) => Buffer.from([byte])))), {
    maxLength: 500,
    size: 'max',
  })
  await fc.assert(
    fc.asyncProperty(
      writes,
      writes,
      writes,
      key,
      key,
      fc.boolean(),
      async (stored, kept, undone, start, end, reverse) => {
        const storage = (await openMemory()).keyValue(nodeEnvironment())
        await storage.write(stored)
        const overlay = new Overlay(storage)
        const scan = async (source) => {
          const entries = []
          for await (const batch of source.scan({ start, end }, { reverse, expected: 3 })) entries.push(...batch)
          return entries.map(([name, value]) => `${name}=${value[0]}`)
        }
        for (const write of kept) overlay.put(...write)
        const undo = overlay.savepoint()
        for (const write of undone) overlay.put(...write)
        await scan(overlay)
        undo()
        const staged = [await scan(overlay), overlay.get(start)]
        await storage.write(kept)
        expect(staged).toEqual([await scan(storage), storage.get(start)])
      },
    ),
    { numRuns: 50 },
  )
})
