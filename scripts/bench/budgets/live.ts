// Each live query has a filter, a sort and a limit. The writes are 1,000 awaited updates of the movies, as the median
// of nine runs with the queries and nine without, interleaved.

import assert from 'node:assert/strict'
import type { Collection } from 'fieldmesh'
import { fieldmesh } from '../built.ts'
import { inScratch, medians, type Result, timeMs, whole } from '../measure.ts'
import { insertMovies, MOVIES, movieId } from '../movies.ts'

const QUERIES = 100
const WRITES = 1000

export function run(): Promise<Result[]> {
  return inScratch(async (path) => {
    await using db = await fieldmesh.open({ path })
    const movies = db.collection('movies')
    await insertMovies(movies, MOVIES)
    await movies.createIndex({ shelf: 1 })
    // Each query has a row of its own, among the last documents. The writes go to the others.
    for (let shelf = 0; shelf < QUERIES; shelf++) await movies.update(movieId(MOVIES - 1 - shelf), { $set: { shelf } })
    let written = 0
    const writeMs = (): Promise<number> =>
      timeMs(async () => {
        for (let n = 0; n < WRITES; n++)
          await movies.update(movieId((++written * 7919) % (MOVIES - QUERIES)), { $set: { 'IMDB Votes': written } })
      })
    const { alone, observed } = await medians(9, { alone: writeMs, observed: () => whileObserved(movies, writeMs) })
    const rates = `${whole((WRITES / observed) * 1000)} and ${whole((WRITES / alone) * 1000)} writes/s`
    const found = `${(observed / alone).toFixed(2)}× the time (${rates})`
    return [
      {
        measure: 'a write beside 100 unaffected live queries',
        found,
        budget: 'under 1.5×',
        met: observed < alone * 1.5,
      },
    ]
  })
}

async function whileObserved(movies: Collection, measure: () => Promise<number>): Promise<number> {
  let calls = 0
  const stops: (() => void)[] = []
  for (let shelf = 0; shelf < QUERIES; shelf++) {
    await new Promise((resolve) => {
      stops.push(
        movies.observe({ shelf, Title: { $exists: true } }, { sort: { Title: 1 }, limit: 50 }, () => resolve(++calls)),
      )
    })
  }
  const ms = await measure()
  assert.equal(calls, QUERIES)
  for (const stop of stops) stop()
  return ms
}
