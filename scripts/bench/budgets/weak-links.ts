// The link is a loopback proxy with a round trip of 600 ms. Each transfer is of random bytes, in documents of 2 kB or
// as one attachment. Its share of the link is the time that those bytes alone would take, over the time from `connect`
// to the end, so headers and round trips count against it. The small writes are made a second apart, in the direction
// of the transfer.

import { randomBytes } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import type { Database } from 'fieldmesh'
import { weakLink } from '../../../apps/demo/src/weak-link.ts'
import { fieldmesh } from '../built.ts'
import { key } from '../counting-proxy.ts'
import { type Result, timeMs } from '../measure.ts'

const ROUND_TRIP_MS = 600
/** Each transfer is of as many random bytes as its link could carry in this time, if it carried nothing else. */
const IDEAL_MS = 60_000
const DOCUMENT_BYTES = 2000
const WRITES = 12

/** Fills the office, and gives what the van then waits for. */
type Bulk = (office: Database, bytes: number) => Promise<(van: Database) => Promise<unknown>>

const firstSync: Bulk = async (office, bytes) => {
  const forms = Array.from({ length: bytes / DOCUMENT_BYTES }, () => ({ page: { scan: randomBytes(DOCUMENT_BYTES) } }))
  await office.collection('forms').insertMany(forms)
  return (van) => van.sync.settled()
}

const largeDocument: Bulk = async (office, bytes) => {
  await office.collection('forms').insert({ page: { scan: randomBytes(bytes) } })
  return (van) => van.sync.settled()
}

const attachment: Bulk = async (office, bytes) => {
  const photo = await office.attachments.put(randomBytes(bytes))
  return (van) => van.attachments.fetch(photo)
}

/** `measure` begins once the two are linked. */
async function overLink<T>(
  kbits: number,
  bulk: Bulk,
  measure: (transfer: () => Promise<unknown>, office: Database, van: Database) => Promise<T>,
): Promise<T> {
  await using office = await fieldmesh.open({ path: ':memory:' })
  await using van = await fieldmesh.open({ path: ':memory:' })
  const transfer = await bulk(office, (kbits * IDEAL_MS) / 8)
  for (const db of [office, van]) await db.sync.start({ key, lan: false })
  const link = await weakLink(office.sync.addresses()[0] as string, { kbits, roundTripMs: ROUND_TRIP_MS })
  try {
    await van.sync.connect(link.address)
    return await measure(() => transfer(van), office, van)
  } finally {
    link.close()
  }
}

async function shareOfLink(name: string, bulk: Bulk, kbits: number): Promise<Result> {
  const share = IDEAL_MS / (await overLink(kbits, bulk, timeMs))
  return {
    measure: `${name} at ${kbits.toLocaleString('en-US')} kbit/s, against the link's speed`,
    found: `${Math.round(100 * share)}%`,
    budget: 'at least 80%',
    met: share >= 0.8,
  }
}

async function smallWrites(name: string, bulk: Bulk): Promise<Result> {
  const slowestMs = await overLink(64, bulk, async (transfer, office, van) => {
    // The writes end well before the transfer does, and closing the van then cancels it.
    transfer().catch(() => {})
    const times: number[] = []
    for (let _id = 0; _id < WRITES; _id++) {
      await setTimeout(1000)
      const arrived = new Promise((resolve) => van.on('change', ({ id }) => id === _id && resolve(id)))
      times.push(await timeMs(() => Promise.all([office.collection('forms').insert({ _id }), arrived])))
    }
    return Math.max(...times)
  })
  return {
    measure: `the slowest of ${WRITES} small writes during ${name} at 64 kbit/s`,
    found: `${(slowestMs / 1000).toFixed(1)} s`,
    budget: 'at most 3 s',
    met: slowestMs <= 3000,
  }
}

/** The links set the pace, and leave the processor nearly idle, so all of them run at once. */
export function run(): Promise<Result[]> {
  const bulks = Object.entries({ 'a first sync': firstSync, 'an attachment': attachment })
  return Promise.all([
    ...bulks.flatMap(([name, bulk]) => [9.6, 64, 1000].map((kbits) => shareOfLink(name, bulk, kbits))),
    ...[...bulks, ['a large document', largeDocument] as const].map(([name, bulk]) => smallWrites(name, bulk)),
  ])
}
