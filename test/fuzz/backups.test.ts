import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { open as openFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import fc from 'fast-check'
import { open, restore, text } from 'fieldmesh'
import { expect, test } from 'vitest'
import { Block, decodeBlocks, encodeBlocks } from '../../packages/platform-node/src/backup/backup-file.ts'
import { openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { damage, damaged, hits, Outcomes, runs } from './damage.fixture.ts'

async function backedUp() {
  const [db, directory] = [await openDevice({ path: ':memory:' }), scratchDirectory()]
  const [file, path] = [join(directory, 'backup'), join(directory, 'restored')]
  const cars = db.collection('cars')
  await cars.createIndex({ miles: 1 })
  await cars.insert({ _id: 1, miles: 7, note: text('worn'), photo: await db.attachments.put(Buffer.from('photo')) })
  await cars.insert({ _id: 2, miles: 9 })
  await db.backup(file)
  return { file, path }
}

test('a backup with any damage restores nothing', async () => {
  const [{ file, path }, outcomes] = [await backedUp(), new Outcomes()]
  const good = readFileSync(file)
  await fc.assert(
    fc.asyncProperty(damaged(fc.constant(good)), async (bytes) => {
      fc.pre(!good.equals(bytes))
      writeFileSync(file, bytes)
      expect(await outcomes.of(() => restore(file, path))).toBeUndefined()
      expect(existsSync(path)).toBe(false)
    }),
    runs(0.1),
  )
  expect(outcomes.seen).toContain('CORRUPT')
})

test('one with its checksums put right is refused, or gives a store whose every failure has a code', async () => {
  const [{ file, path }, outcomes] = [await backedUp(), new Outcomes()]
  const [handle, blocks] = [await openFile(file), []]
  for await (const block of decodeBlocks(handle, file)) blocks.push(block)
  await handle.close()
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(0, 0, 0, 0, 1, 2), hits, async (which, list) => {
      const altered = blocks.map(([type, body], at) => [type, at === which ? damage(body, list) : body])
      await writeFile(file, encodeBlocks([...altered, [Block.end, new Uint8Array()]]))
      rmSync(path, { recursive: true, force: true })
      if (!(await outcomes.of(() => restore(file, path)))) return
      const db = await outcomes.of(() => open({ path }))
      if (!db) return
      try {
        const cars = db.collection('cars')
        await outcomes.of(() => cars.find({}))
        await outcomes.of(() => cars.find({ miles: { $gt: 0 } }))
        await outcomes.of(() => cars.update(1, { $inc: { miles: 1 }, $set: { note: 'new' } }))
        await outcomes.of(() => db.verify())
      } finally {
        await db.close()
      }
    }),
    runs(0.1),
  )
  expect(outcomes.seen).toEqual(expect.arrayContaining(['CORRUPT', 'accepted']))
})
