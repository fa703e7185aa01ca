// The feed is read whole in pages of 1,000, after a tenth of the documents have been edited in a scattered order. It
// and the scan are medians of five interleaved runs. The page past deleted documents is a median of 501.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import type { Database } from 'fieldmesh'
import { fieldmesh } from '../built.ts'
import { inScratch, medians, type Result, timeMs, whole } from '../measure.ts'
import { insertMovies, MOVIES, movieId } from '../movies.ts'

const LIVE = 1000

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => [await feedAgainstScan(directory), await pagePastDeleted(directory)])
}

async function feedAgainstScan(directory: string): Promise<Result> {
  await using db = await fieldmesh.open({ path: join(directory, 'feed') })
  const movies = db.collection('movies')
  await insertMovies(movies, MOVIES)
  // The feed then jumps about among the ids, as it does in a store that has been in use.
  for (let start = 0; start < MOVIES / 10; start += 1000) {
    await db.transaction(async (tx) => {
      for (let n = start; n < start + 1000; n++)
        await tx.collection('movies').update(movieId((n * 7919) % MOVIES), { $set: { seen: true } })
    })
  }
  const { scan, feed } = await medians(5, {
    scan: () =>
      timeMs(async () => {
        let count = 0
        for await (const _ of movies.iterate()) count++
        assert.equal(count, MOVIES)
      }),
    feed: () =>
      timeMs(async () => {
        let count = 0
        for (let [after, hasMore]: [string | undefined, boolean] = [undefined, true]; hasMore; ) {
          const page = await db.changes({ after })
          count += page.changes.length
          ;({ cursor: after, hasMore } = page)
        }
        assert.equal(count, MOVIES)
      }),
  })
  const found = `${(scan / feed).toFixed(2)}× the speed (${whole(feed)} and ${whole(scan)} ms)`
  return { measure: 'reading the feed, against a scan', found, budget: 'at least 0.5×', met: scan / feed >= 0.5 }
}

async function pagePastDeleted(directory: string): Promise<Result> {
  const queueAfter = async (deleted: number): Promise<Database> => {
    const db = await fieldmesh.open({ path: join(directory, `${deleted} deleted`) })
    for (let start = 0; start < deleted + LIVE; start += LIVE) {
      await db
        .collection('queue')
        .insertMany(Array.from({ length: LIVE }, (_, n) => ({ _id: start + n, job: { state: 'new' } })))
    }
    await db.collection('queue').deleteMany({ _id: { $lt: deleted } })
    return db
  }
  await using clean = await queueAfter(0)
  await using used = await queueAfter(100_000)
  const page = (db: Database) => (): Promise<number> =>
    timeMs(async () => assert.equal((await db.collection('queue').page({}, { limit: 10 })).docs.length, 10))
  const { none, many } = await medians(501, { none: page(clean), many: page(used) })
  const found = `${(many / none).toFixed(2)}× (${many.toFixed(2)} and ${none.toFixed(2)} ms)`
  return {
    measure: 'a page of 10 past 100,000 deleted documents, against none',
    found,
    budget: 'the same, within 30%',
    met: many < none * 1.3,
  }
}
