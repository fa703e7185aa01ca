// Finding each other is two in-memory devices in one fresh process, by mDNS on the loopback of its own network
// namespace. It includes loading libp2p. The 30 devices share one process, linked over loopback as discovery would link
// them, and their time includes two `settled` calls on every device. The idle link counts all TCP payload in both
// directions. In a larger mesh it carries more, because of presence.

import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import type { Database } from 'fieldmesh'
import { fieldmesh } from '../built.ts'
import { countingProxy, key } from '../counting-proxy.ts'
import { inFreshProcess, inOwnNetwork, liveBytes, type Result, timeMs, whole } from '../measure.ts'

const DEVICES = 30
const CHANGES_EACH = 10
const CHANGE_BYTES = 10_000

const openSome = (count: number): Promise<Database[]> =>
  Promise.all(Array.from({ length: count }, () => fieldmesh.open({ path: ':memory:' })))

export async function run(): Promise<Result[]> {
  const findMs = inOwnNetwork(import.meta.url, 'findAndAgreeMs')
  const found = findMs === undefined ? 'not run: it needs a network namespace' : `${whole(findMs)} ms`
  const growth = inFreshProcess(import.meta.url, 'churnGrowth')
  return [
    {
      measure: 'two devices find each other and agree',
      found,
      budget: 'within 3 s',
      met: findMs !== undefined && findMs < 3000,
    },
    await healPartition(),
    await idleLink(),
    {
      measure: 'memory after 400 connect-and-leave cycles, against 200',
      found: `${growth.toFixed(2)}×`,
      budget: 'level, within 10%',
      met: growth < 1.1,
    },
  ]
}

export async function findAndAgreeMs(): Promise<number> {
  const devices = await openSome(2)
  for (const db of devices) await db.collection('c').insert({})
  const ms = await timeMs(() =>
    Promise.all(devices.map((db) => db.sync.start({ key }).then(() => db.sync.settled({ timeout: 30_000 })))),
  )
  for (const db of devices) assert.equal(await db.collection('c').count(), 2)
  await Promise.all(devices.map((db) => db.close()))
  return ms
}

/** Each change is random bytes that dwarf all else, so a link's bytes count the changes that crossed it. */
async function healPartition(): Promise<Result> {
  const devices = await openSome(DEVICES)
  await Promise.all(devices.map((db) => db.sync.start({ key, lan: false })))
  const half = (at: number): number => Math.floor((2 * at) / DEVICES)
  const ring = devices.flatMap((from, at) =>
    [1, 2, 4]
      .map((reach) => (at + reach) % DEVICES)
      .map((to) => ({ from, to: devices[to] as Database, cut: half(at) !== half(to) })),
  )
  const join = (cut: boolean): Promise<unknown> =>
    Promise.all(
      ring
        .filter((link) => link.cut === cut)
        .map(({ from, to }) => from.sync.connect(to.sync.addresses()[0] as string)),
    )
  const write = async (db: Database): Promise<void> => {
    for (let n = 0; n < CHANGES_EACH / 2; n++) await db.collection('c').insert({ bytes: randomBytes(CHANGE_BYTES) })
  }
  await join(false)
  await Promise.all(devices.map(write))
  for (const db of devices) await db.sync.settled()
  const ms = await timeMs(async () => {
    await Promise.all([join(true), ...devices.map(write)])
    for (const db of [...devices, ...devices]) await db.sync.settled({ timeout: 120_000 })
  })
  assert.equal(new Set(await Promise.all(devices.map((db) => db.hash()))).size, 1)
  assert.equal(await devices[0]?.collection('c').count(), DEVICES * CHANGES_EACH)
  const busiest = Math.max(...devices.flatMap((db) => db.sync.status().peers.map(({ bytesSent }) => bytesSent)))
  await Promise.all(devices.map((db) => db.close()))
  const crossings = busiest / (DEVICES * CHANGES_EACH * CHANGE_BYTES)
  const found = `agree in ${(ms / 1000).toFixed(1)} s; the busiest link carried ${crossings.toFixed(2)}× the changes one way`
  return {
    measure: '30 devices, all writing, after a partition',
    found,
    budget: 'each change at most once',
    met: crossings < 1.05,
  }
}

async function idleLink(): Promise<Result> {
  const [a, b] = (await openSome(2)) as [Database, Database]
  await Promise.all([a, b].map((db) => db.sync.start({ key, lan: false })))
  const proxy = await countingProxy(b.sync.addresses()[0] as string)
  await a.sync.connect(proxy.address)
  await a.sync.settled()
  await setTimeout(2000)
  const before = proxy.bytes()
  await setTimeout(60_000)
  const bytes = proxy.bytes() - before
  assert.equal(a.sync.status().state, 'connected')
  await Promise.all([a.close(), b.close()])
  proxy.close()
  return {
    measure: 'an idle link between two devices',
    found: `${(bytes / 1000).toFixed(1)} kB a minute`,
    budget: 'under 5 kB',
    met: bytes < 5000,
  }
}

export async function churnGrowth(): Promise<number> {
  const [relay, visitor] = (await openSome(2)) as [Database, Database]
  await relay.sync.start({ key, lan: false, relay: true })
  const afterCycles = async (): Promise<number> => {
    for (let cycle = 0; cycle < 200; cycle++) {
      await visitor.sync.start({ key, lan: false, webrtc: false, listen: [], peers: relay.sync.addresses() })
      await visitor.sync.settled()
      await visitor.sync.stop()
    }
    // Time-outs that were set for the last cycles hold on to them until they pass.
    await setTimeout(11_000)
    return liveBytes()
  }
  const [first, second] = [await afterCycles(), await afterCycles()]
  await Promise.all([relay.close(), visitor.close()])
  return second / first
}
