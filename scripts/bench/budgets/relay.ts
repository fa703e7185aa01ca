// The 200 devices are in memory and share one process, so the times include their waiting for each other. They are
// medians of 21 edits. The relay has its own process. Its memory is the peak that is anonymous, which leaves out mapped
// files.

import type { Database } from 'fieldmesh'
import { fieldmesh } from '../built.ts'
import { startRelay } from '../command.ts'
import { inScratch, median, type Result, whole } from '../measure.ts'

const DEVICES = 200
const WRITES = 21

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => {
    const key = fieldmesh.createMeshKey()
    await using relay = await startRelay(directory, [], { FIELDMESH_KEY: key }, 'warn')
    const devices: Database[] = []
    try {
      while (devices.length < DEVICES) {
        const db = await fieldmesh.open({ path: ':memory:', name: `device ${devices.length}` })
        devices.push(db)
        await db.sync.start({ key, listen: [], lan: false })
        await db.sync.connect(relay.result.addresses[0] as string)
      }
      await Promise.all(devices.map((db) => db.sync.settled()))
      const spreads: number[][] = []
      while (spreads.length < WRITES) spreads.push(await spread(devices))
      const { peers } = (await (await fetch(`${relay.result.http}/health`)).json()) as { peers: number }
      const [middle, last] = [median(spreads.map(median)), median(spreads.map((times) => Math.max(...times)))]
      const found = `${peers} linked, in ${whole(relay.peakBytes() / 1e6)} MB; an edit reaches half in ${whole(middle)} ms and all in ${whole(last)} ms`
      return [{ measure: 'one relay with 200 devices', found, budget: 'all linked', met: peers === DEVICES }]
    } finally {
      await Promise.all(devices.map((db) => db.close()))
    }
  })
}

/** How long an edit of the first device takes to be stored by each other one. */
async function spread([writer, ...others]: Database[]): Promise<number[]> {
  const startMs = performance.now()
  const arrivals = others.map(
    (db) =>
      new Promise<number>((resolve) => {
        const stop = db.on('change', () => {
          stop()
          resolve(performance.now() - startMs)
        })
      }),
  )
  await writer?.collection('jobs').insert({ done: true })
  return Promise.all(arrivals)
}
