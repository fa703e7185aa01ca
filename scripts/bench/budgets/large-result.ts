// The live query is of all the movies. The writes are awaited updates, and the first sync is over loopback. Each time
// lasts until the listener has seen the last change, and is the median of five interleaved runs, on disk.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import type { Collection, Database } from 'fieldmesh'
import { fieldmesh } from '../built.ts'
import { key } from '../counting-proxy.ts'
import { inScratch, medians, type Result, timeMs, whole } from '../measure.ts'
import { insertMovies, movieId } from '../movies.ts'

const RESULTS = 50_000
const WRITES = 2000

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => {
    await using hub = await fieldmesh.open({ path: join(directory, 'hub') })
    await insertMovies(hub.collection('movies'), RESULTS)
    const written = await writes(hub.collection('movies'))
    await hub.sync.start({ key, lan: false, listen: ['/ip4/127.0.0.1/tcp/0'] })
    const { alone, observed } = await medians(5, {
      alone: () => firstSyncMs(hub, false),
      observed: () => firstSyncMs(hub, true),
    })
    const synced = {
      measure: `a first sync under a live query with ${whole(RESULTS)} results`,
      found: `${(observed / alone).toFixed(2)}× the time (${whole(observed)} and ${whole(alone)} ms)`,
      budget: 'under 1.5×',
      met: observed < alone * 1.5,
    }
    return [written, synced]
  })
}

async function writes(movies: Collection): Promise<Result> {
  let written = 0
  const write = async (): Promise<void> => {
    for (let n = 0; n < WRITES; n++) {
      await movies.update(movieId((++written * 7919) % RESULTS), { $set: { 'IMDB Votes': -written } })
      // A write need not wait for the event loop, and the listener must have its turns as it would in an app.
      await new Promise(setImmediate)
    }
  }
  const { alone, observed } = await medians(5, {
    alone: () => timeMs(write),
    async observed() {
      using live = observeAll(movies)
      await live.until((docs) => docs.length === RESULTS)
      return await timeMs(async () => {
        await write()
        await live.until((docs) => docs[(written * 7919) % RESULTS]?.['IMDB Votes'] === -written)
      })
    },
  })
  const rates = `${whole((WRITES / observed) * 1000)} and ${whole((WRITES / alone) * 1000)} writes/s`
  return {
    measure: `a write under a live query with ${whole(RESULTS)} results`,
    found: `${(observed / alone).toFixed(2)}× the time (${rates})`,
    budget: 'under 3×',
    met: observed < alone * 3,
  }
}

function firstSyncMs(hub: Database, isObserved: boolean): Promise<number> {
  return inScratch(async (path) => {
    await using device = await fieldmesh.open({ path })
    const movies = device.collection('movies')
    using live = isObserved ? observeAll(movies) : undefined
    await device.sync.start({ key, lan: false, listen: [] })
    const ms = await timeMs(async () => {
      await device.sync.connect(hub.sync.addresses()[0] as string)
      await device.sync.settled()
      await live?.until((docs) => docs.length === RESULTS)
    })
    assert.equal(await movies.count(), RESULTS)
    return ms
  })
}

type Holds = (docs: readonly Record<string, unknown>[]) => boolean

function observeAll(movies: Collection): Disposable & { until(holds: Holds): Promise<void> } {
  let latest: Parameters<Holds>[0] = []
  let told = (): void => {}
  const stop = movies.observe({}, (docs) => {
    latest = docs
    told()
  })
  const until = (holds: Holds): Promise<void> =>
    new Promise((resolve) => {
      told = () => void (holds(latest) && resolve())
      told()
    })
  return { until, [Symbol.dispose]: stop }
}
