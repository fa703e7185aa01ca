// The cluster is three NATS servers on the same cores as the relays. Ingest is one device's first sync, until
// `settled`, and the rebuild includes starting the process. Each is the median of three interleaved runs; the edit's
// time is a median of 201 in each.

import { strictEqual } from 'node:assert'
import { join } from 'node:path'
import { jetstreamManager } from '@nats-io/jetstream'
import { connect } from '@nats-io/transport-node'
import type { Database } from 'fieldmesh'
import { NATS_SERVER, startNats } from '../../nats/nats-cluster.ts'
import { fieldmesh } from '../built.ts'
import { type Relay, startCommand, startRelay } from '../command.ts'
import { inScratch, median, type Result, timeMs, whole } from '../measure.ts'
import { movieBatches } from '../movies.ts'

const COUNT = 100_000
const RUNS = 3
const EDITS = 201

export async function run(): Promise<Result[]> {
  if (!NATS_SERVER) return [{ measure: 'a clustered relay', found: 'nats-server is missing', budget: '', met: false }]
  await using device = await fieldmesh.open({ path: ':memory:' })
  for (const batch of movieBatches(COUNT)) await device.collection('movies').insertMany(batch)
  const runs: Record<string, number>[] = []
  while (runs.length < RUNS) runs.push(await inScratch((directory) => measure(directory, device)))
  const of = (name: string): number => median(runs.map((one) => one[name] as number))
  const rate = (name: string): string => whole((1000 * COUNT) / of(name))
  const ratio = of('lone') / of('clustered')
  return [
    {
      measure: 'ingest through a clustered relay',
      found: `${ratio.toFixed(2)}× a lone one (${rate('clustered')} and ${rate('lone')} documents/s)`,
      budget: 'at least a third',
      met: ratio >= 1 / 3,
    },
    {
      measure: 'an edit from device to device through two relays',
      found: `${of('across').toFixed(1)} ms`,
      budget: 'reported',
      met: true,
    },
    {
      measure: 'rebuilding a relay',
      found: `${whole(of('rebuild'))} ms, from ${whole(of('bytes') / COUNT)} bytes a document in NATS`,
      budget: 'reported',
      met: true,
    },
  ]
}

async function measure(directory: string, device: Database): Promise<Record<string, number>> {
  const key = fieldmesh.createMeshKey()
  const start = (name: string, ...flags: string[]): Promise<Relay> =>
    startRelay(join(directory, name), flags, { FIELDMESH_KEY: key })
  const ingest = async ({ result }: Relay): Promise<number> => {
    await device.sync.start({ key, lan: false, moveMesh: true })
    const ms = await timeMs(() => device.sync.connect(result.addresses[0] as string).then(() => device.sync.settled()))
    strictEqual(device.sync.status().pending, 0)
    await device.sync.stop()
    return ms
  }
  const lone = await start('lone').then((relay) => ingest(relay).finally(relay[Symbol.asyncDispose]))
  await using nats = await startNats(directory)
  await using first = await start('first', '--nats', nats.urls.join())
  const clustered = await ingest(first)
  const startMs = performance.now()
  await using second = await start('second', '--nats', nats.urls.join())
  const rebuild = performance.now() - startMs
  await using status = await startCommand<{ hash: string }>(['status', '--dir', join(directory, 'second')])
  strictEqual(status.result.hash, await device.hash())
  const bytes = await streamBytes(nats.urls)
  return { lone, clustered, rebuild, bytes, across: await latency(key, first, second) }
}

async function streamBytes(servers: string[]): Promise<number> {
  const core = await connect({ servers })
  const streams = await (await jetstreamManager(core)).streams.list().next()
  await core.close()
  return streams.reduce((sum, { state }) => sum + state.bytes, 0)
}

async function latency(key: string, ...relays: Relay[]): Promise<number> {
  const [writer, reader] = (await Promise.all(
    relays.map(async ({ result }) => {
      const db = await fieldmesh.open({ path: ':memory:' })
      await db.sync.start({ key, lan: false, peers: result.addresses, subscribe: { pings: {} } })
      await db.sync.settled()
      return db
    }),
  )) as [Database, Database]
  const times: number[] = []
  while (times.length < EDITS) {
    const arrived = new Promise<void>((resolve) => {
      const stop: () => void = reader.on('change', () => resolve(stop()))
    })
    times.push(await timeMs(() => Promise.all([writer.collection('pings').insert({}), arrived])))
  }
  await Promise.all([writer.close(), reader.close()])
  return median(times)
}
