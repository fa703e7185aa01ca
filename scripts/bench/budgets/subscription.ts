// Bytes are all TCP payload in both directions, for a subscription to 1% of the movies.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import { fieldmesh } from '../built.ts'
import { bytesToSettle } from '../counting-proxy.ts'
import { inScratch, type Result, whole } from '../measure.ts'
import { MOVIES, movieBatches } from '../movies.ts'

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => {
    await using office = await fieldmesh.open({ path: join(directory, 'office') })
    await using full = await fieldmesh.open({ path: join(directory, 'full') })
    await using subscriber = await fieldmesh.open({ path: join(directory, 'subscriber') })
    for (const batch of movieBatches(MOVIES)) {
      await office.collection('movies').insertMany(batch.map((movie, at) => ({ ...movie, site: at % 100 })))
    }
    const all = await bytesToSettle(full, office)
    const share = await bytesToSettle(subscriber, office, { movies: { site: 7 } })
    const again = await bytesToSettle(subscriber, office, { movies: { site: 7 } })
    assert.equal(await subscriber.collection('movies').count({ site: 7 }), MOVIES / 100)
    assert.equal(await subscriber.collection('movies').count(), MOVIES / 100)
    const found = `${((100 * share) / all).toFixed(2)}% (${whole(share / 1000)} and ${whole(all / 1000)} kB; ${(again / 1000).toFixed(1)} kB to meet again)`
    return [
      { measure: 'bytes for 1% of the documents, against all', found, budget: 'about 1%', met: share < all * 0.013 },
    ]
  })
}
