// A subscriber's cost is the processor time of a relay's own process, from the dial until the link has closed, as the
// median of 15 interleaved runs. The documents are made up.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import type { Database } from 'fieldmesh'
import { fieldmesh } from '../built.ts'
import { type Relay, startRelay } from '../command.ts'
import { inScratch, medians, type Result, whole } from '../measure.ts'

const SHARE = 100
const CHANGES = 10
const RUNS = 15
const BATCH = 1000
/** No index fits it, so only the change feed can spare the relay a scan. */
const RETURNING = { trips: { isSpare: { $exists: true } } }

const key = fieldmesh.createMeshKey()

export function run(few = 10_000, many = 1_000_000): Promise<Result[]> {
  return inScratch(async (directory) => {
    await using small = await startSite(join(directory, 'small'), few)
    await using large = await startSite(join(directory, 'large'), many)
    const compare = async (measure: string, cost: 'returning' | 'first'): Promise<Result> => {
      const ms = await medians(RUNS, { small: small[cost], large: large[cost] })
      const found = `${ms.small.toFixed(1)} ms at ${whole(few)} documents, and ${ms.large.toFixed(1)} ms at ${whole(many)}`
      return { measure, found, budget: 'the same, within 50%', met: ms.large <= 1.5 * ms.small }
    }
    return [
      await compare(`a relay's work for a subscriber with ${CHANGES} changes to fetch`, 'returning'),
      await compare(`a relay's work for the first sync of ${SHARE} documents, on an indexed field`, 'first'),
    ]
  })
}

interface Site extends AsyncDisposable {
  returning(): Promise<number>
  first(): Promise<number>
}

/** A relay with this many documents, in shares that are spread through all of their ids. */
async function startSite(path: string, count: number): Promise<Site> {
  const vans = count / SHARE
  {
    await using db = await fieldmesh.open({ path })
    const trips = db.collection('trips')
    await trips.createIndex({ van: 1 })
    for (let done = 0; done < count; done += BATCH) {
      const ids = Array.from({ length: BATCH }, (_, at) => done + at)
      await trips.insertMany(
        ids.map((_id) => ({ _id, van: _id % vans, km: 0, ...(_id % vans === 0 && { isSpare: true }) })),
      )
    }
  }
  const relay = await startRelay(path, [], { FIELDMESH_KEY: key })
  const [office, van] = [await fieldmesh.open({ path: ':memory:' }), await fieldmesh.open({ path: ':memory:' })]
  await visit(relay, office, { trips: { van: 0 } })
  await visit(relay, van, RETURNING)
  let km = 0
  return {
    async returning() {
      await office.collection('trips').updateMany({ _id: { $lt: CHANGES * vans } }, { $set: { km: ++km } })
      await visit(relay, office, { trips: { van: 0 } })
      const ms = await visit(relay, van, RETURNING)
      assert.equal(await van.collection('trips').count({ km }), CHANGES)
      return ms
    },
    async first() {
      await using db = await fieldmesh.open({ path: ':memory:' })
      const ms = await visit(relay, db, { trips: { van: 1 } })
      assert.equal(await db.collection('trips').count(), SHARE)
      return ms
    },
    async [Symbol.asyncDispose]() {
      await Promise.all([office.close(), van.close(), relay[Symbol.asyncDispose]()])
    },
  }
}

/** Links until it has settled, and parts again. Gives the processor time that the relay used meanwhile. */
async function visit(relay: Relay, db: Database, subscribe: Record<string, object>): Promise<number> {
  await db.sync.start({ key, listen: [], lan: false, subscribe })
  const beforeMs = relay.cpuMs()
  await db.sync.connect(relay.result.addresses[0] as string)
  await db.sync.settled({ timeout: 600_000 })
  await db.sync.stop()
  return relay.cpuMs() - beforeMs
}
