// The three steps are a `rename`, an `add` and a `derive`, with no `schema`, whose cost would be its library's. The
// times are medians of five interleaved runs of 20,000 `get`s, and of one count that reads every document. The memory
// of `migrate()` is taken in a fresh process, and leaves out LevelDB's own caches.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import type { Database } from 'fieldmesh'
import { againstPlain } from '../against-plain.ts'
import { fieldmesh } from '../built.ts'
import { inFreshProcess, inScratch, liveBytes, type Result } from '../measure.ts'
import { insertMovies, MOVIES, movieId } from '../movies.ts'

const { add, derive, rename } = fieldmesh

const toMillions = derive({
  from: ['Production Budget'],
  to: ['millions'],
  up: (old) => ({ millions: old['Production Budget'] / 1e6 }),
  down: ({ millions }) => ({ 'Production Budget': millions * 1e6 }),
})
const collections = {
  movies: { version: 3, migrations: { 1: [rename('Major Genre', 'genre')], 2: [add('seen', false)], 3: [toMillions] } },
}

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => {
    const load = async (name: string, count: number): Promise<string> => {
      await using db = await fieldmesh.open({ path: join(directory, name) })
      await insertMovies(db.collection('movies'), count)
      return join(directory, name)
    }
    const [plain, old, few] = [await load('plain', MOVIES), await load('old', MOVIES), await load('few', MOVIES / 10)]
    const reads = await compareReads(plain, old)
    const [small, large] = [
      inFreshProcess(import.meta.url, 'migrateHeapMB', few, MOVIES / 10),
      inFreshProcess(import.meta.url, 'migrateHeapMB', old, MOVIES),
    ]
    const found = `${(large / small).toFixed(2)}× (${large.toFixed(1)} and ${small.toFixed(1)} MB at the peak)`
    return [
      ...reads,
      {
        measure: 'memory of migrate(), 100,000 against 10,000',
        found,
        budget: 'the same, within 30%',
        met: large < small * 1.3,
      },
    ]
  })
}

async function compareReads(plainPath: string, oldPath: string): Promise<Result[]> {
  await using plain = await fieldmesh.open({ path: plainPath })
  await using migrating = await fieldmesh.open({ path: oldPath, collections })
  assert.equal((await migrating.collection('movies').get(movieId(0)))?.millions, 8)
  const ways = {
    async get(db: Database) {
      const movies = db.collection('movies')
      for (let n = 0; n < MOVIES / 5; n++) assert.ok(await movies.get(movieId((n * 7919) % MOVIES)))
    },
    scan: async (db: Database) =>
      assert.equal(await db.collection('movies').count({ Title: { $exists: true } }), MOVIES),
  }
  return await againstPlain('three steps', { plain, migrating }, ways)
}

/** The most that the heap and its buffers hold after a collection, while a reader and a writer keep working. */
export async function migrateHeapMB(path: string, count: number): Promise<number> {
  await using db = await fieldmesh.open({ path, collections })
  const notes = db.collection('notes')
  const id = await notes.insert({})
  let peak = 0
  let batches = 0
  let writes = 0
  let running = true
  const migration = db.schema
    .migrate('movies', {
      onProgress() {
        if (batches++ % 5 === 0) peak = Math.max(peak, liveBytes())
      },
    })
    .finally(() => {
      running = false
    })
  while (running) {
    assert.ok(await db.collection('movies').get(movieId(writes % count)))
    await notes.update(id, { $inc: { n: 1 } })
    writes++
  }
  assert.deepEqual(await migration, { migrated: count, failed: 0 })
  assert.ok(writes >= batches / 2, 'writes go on between the batches')
  return peak / 1e6
}
