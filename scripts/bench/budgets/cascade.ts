// The cascade deletes one parent of all the movies. Times are medians of three interleaved runs in fresh processes.

import assert from 'node:assert/strict'
import { fieldmesh } from '../built.ts'
import { inFreshProcess, inScratch, medians, type Result, whole } from '../measure.ts'
import { MOVIES, movieBatches } from '../movies.ts'

export async function run(): Promise<Result[]> {
  const over = (children: number) => () =>
    inScratch((path) => inFreshProcess(import.meta.url, 'cascadeMs', path, children))
  const { few, many } = await medians(3, { few: over(MOVIES / 10), many: over(MOVIES) })
  const found = `${(many / few).toFixed(1)}× (${whole(many)} and ${whole(few)} ms)`
  return [
    { measure: 'a cascade over 100,000 children against 10,000', found, budget: 'about 10×', met: many < few * 13 },
  ]
}

export async function cascadeMs(path: string, children: number): Promise<number> {
  const relations = { movies: fieldmesh.hasMany('movies', 'studio', { onDelete: 'cascade' }) }
  await using db = await fieldmesh.open({ path, collections: { studios: fieldmesh.defineCollection({ relations }) } })
  const studio = await db.collection('studios').insert({})
  for (const batch of movieBatches(children))
    await db.collection('movies').insertMany(batch.map((movie) => ({ ...movie, studio })))
  const { deleted, ms } = await db.collection('studios').delete(studio)
  assert.deepEqual(deleted, { studios: 1, movies: children })
  return ms
}
