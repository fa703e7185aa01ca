// The query and the pages ask for comedies by falling rating, on an index of both. Page times are medians of 201.

import assert from 'node:assert/strict'
import { fieldmesh } from '../built.ts'
import { inScratch, medians, type Result, timeMs } from '../measure.ts'
import { insertMovies, MOVIES } from '../movies.ts'

const filter = { 'Major Genre': 'Comedy' }
const options = { sort: { 'IMDB Rating': -1 }, limit: 50 } as const

export function run(): Promise<Result[]> {
  return inScratch(async (path) => {
    await using db = await fieldmesh.open({ path })
    const movies = db.collection('movies')
    await insertMovies(movies, MOVIES)
    const scanned = await movies.find(filter, options)
    await movies.createIndex({ 'Major Genre': 1, 'IMDB Rating': 1 })
    assert.deepEqual(await movies.find(filter, options), scanned)
    const { examined } = await movies.explain(filter, options)

    const skip = (await movies.count(filter)) - 2 * options.limit
    const after = (await movies.page(filter, { ...options, skip })).pageInfo.endCursor
    const last = await movies.page(filter, { ...options, after })
    assert.deepEqual([last.docs.length, last.pageInfo.hasNextPage], [options.limit, false])
    const { firstMs, lastMs } = await medians(201, {
      firstMs: () => timeMs(() => movies.page(filter, options)),
      lastMs: () => timeMs(() => movies.page(filter, { ...options, after })),
    })
    const pages = `${(lastMs / firstMs).toFixed(2)}× (${lastMs.toFixed(1)} and ${firstMs.toFixed(1)} ms)`
    return [
      {
        measure: 'indexed filter, sort and limit 50',
        found: `${examined} documents examined`,
        budget: 'about 50',
        met: examined <= 55,
      },
      {
        measure: 'the last page against the first',
        found: pages,
        budget: 'the same, within 30%',
        met: lastMs < firstMs * 1.3,
      },
    ]
  })
}
