// Each row multiplies one dimension by ten, on in-memory devices with made-up documents. Times are medians of three
// interleaved runs in fresh processes, and memory is the heap and its buffers after a collection.

import assert from 'node:assert/strict'
import {
  type Cell,
  checkRecord,
  encodeRecord,
  merge,
  normalise,
  parseUpdate,
  plainView,
  toWriter,
} from '@fieldmesh/core'
import type { Database } from 'fieldmesh'
import type { TestMesh } from 'fieldmesh/testing'
import { fieldmesh } from '../built.ts'
import { inFreshProcess, liveBytes, medians, type Result, timeMs, whole } from '../measure.ts'

/** Sets a state up, and returns the work that is timed on it. What the work returns counts as live memory. */
type Workload = (size: number, mesh: TestMesh) => Promise<() => Promise<unknown>>

/** Sorting and noise add a little to 10. Work that is quadratic gives 100. */
const MOST_GROWTH = 15

const range = (size: number): number[] => Array.from({ length: size }, (_, n) => n)
const fields = (size: number, value: unknown): Record<string, never> =>
  Object.fromEntries(range(size).map((n) => [`field${n}`, value as never]))

/** Times a change on one device, and then its way to another that had nothing. */
function synced(change: (db: Database, size: number) => Promise<unknown>): Workload {
  return async (size, mesh) => {
    const [first, second] = [await mesh.device('first'), await mesh.device('second')]
    return async () => {
      await change(first as Database, size)
      await mesh.settle()
      assert.equal(await second.hash(), await first.hash())
      return Promise.all((await second.collections()).map(({ name }) => second.collection(name).find()))
    }
  }
}

const DIMENSIONS: Record<string, readonly [size: number, workload: Workload]> = {
  documents: [5000, synced((db, size) => db.collection('docs').insertMany(range(size).map((n) => ({ n }))))],

  'fields in a document': [
    5000,
    synced(async (db, size) => {
      const docs = db.collection('docs')
      const id = await docs.insert({ ...fields(size, 0), note: fieldmesh.text('note') })
      await docs.upsert({ _id: id, ...fields(size, 1) })
      await docs.update(id, { $inc: fields(size, 1) })
      await docs.update(id, { $set: fields(size, 'set') })
    }),
  ],

  // So many devices would swamp the figure, so their cells are made here, and go through what a store does with them.
  'writers of one counter': [
    5000,
    async (size) => {
      const increment = (state: Parameters<typeof merge>[0], n: number): readonly Cell[] => {
        const author = { writer: toWriter(Buffer.from(n.toString(16).padStart(8))), nowMs: 1 }
        const operations = parseUpdate({ $inc: { n: 1 } })
        return plainView.write(1, state, { type: 'update', operations, document: { _id: 1 } }, author).cells
      }
      const cells = range(size).flatMap((n) => increment({ generation: 0, cells: [] }, n))
      return async () => {
        const all = checkRecord(encodeRecord({ generation: 0, cells: normalise(cells) }))
        const state = merge(all, { generation: 0, cells: increment(all, size) })
        assert.equal(plainView.read(1, state)?.document.n, size + 1)
        return state
      }
    },
  ],

  'edits to one field': [
    2000,
    synced(async (db, size) => {
      const docs = db.collection('docs')
      const id = await docs.insert({})
      for (const n of range(size)) await docs.update(id, n % 2 ? { $set: { n } } : { $inc: { n: 1 } })
    }),
  ],

  // Of both kinds: removed fields, and deleted documents.
  tombstones: [
    2000,
    synced(async (db, size) => {
      const docs = db.collection('docs')
      await docs.update(await docs.insert(fields(size, 0)), { $unset: fields(size, true) })
      await docs.insertMany(range(size).map((n) => ({ n })))
      await docs.deleteMany({ n: { $gte: 0 } })
    }),
  ],

  collections: [
    500,
    synced(async (db, size) => {
      for (const n of range(size)) await db.collection(`collection${n}`).insert({ n })
    }),
  ],

  // The time is that of writes reaching every peer of one hub. Meeting is left out: each device learns of every other.
  peers: [
    5,
    async (size, mesh) => {
      const hub = await mesh.device('hub')
      const peers: Pick<Database, 'sync' | 'collections'>[] = []
      for (const n of range(size)) peers.push(await mesh.device(`peer${n}`))
      for (const peer of peers) await peer.sync.connect(hub.sync.addresses()[0] as string)
      await hub.sync.settled()
      return async () => {
        for (const n of range(200)) await hub.collection('docs').insert({ n })
        await hub.sync.settled()
        for (const peer of peers) assert.deepEqual(await peer.collections(), [{ name: 'docs', count: 200 }])
      }
    },
  ],
}

/** `scale` shrinks every size, for a quick look. */
export async function run(scale = 1): Promise<Result[]> {
  const results: Result[] = []
  for (const [name, [fullSize]] of Object.entries(DIMENSIONS)) {
    const size = Math.ceil(fullSize * scale)
    const growth = async (unit: 'ms' | 'bytes', runs: number): Promise<number> => {
      const at = (count: number) => (): number => inFreshProcess(import.meta.url, 'cost', name, count, unit)
      const { small, large } = await medians(runs, { small: at(size), large: at(10 * size) })
      return large / small
    }
    const [time, memory] = [await growth('ms', 3), await growth('bytes', 1)]
    results.push({
      measure: `${name}, ${whole(10 * size)} against ${whole(size)}`,
      found: `${time.toFixed(1)}× the time, ${memory.toFixed(1)}× the memory`,
      budget: `under ${MOST_GROWTH}×`,
      met: time < MOST_GROWTH && memory < MOST_GROWTH,
    })
  }
  return results
}

/** The stores are in memory, so their contents count. */
export async function cost(name: string, size: number, unit: 'ms' | 'bytes'): Promise<number> {
  const testing: typeof import('fieldmesh/testing') = await import(
    new URL('../../../dist/testing.js', import.meta.url).href
  )
  const [, workload] = DIMENSIONS[name] as (typeof DIMENSIONS)[string]
  // Compiling the code would otherwise be most of the smaller figure, and hide growth.
  for (let warming = 0; warming < 3; warming++) {
    await using mesh = testing.createTestMesh()
    await (await workload(Math.ceil(size / 10), mesh))()
  }
  await using mesh = testing.createTestMesh()
  const before = liveBytes()
  const work = await workload(size, mesh)
  const kept: unknown[] = []
  const ms = await timeMs(async () => kept.push(await work()))
  const bytes = liveBytes() - before
  assert.equal(kept.length, 1)
  return unit === 'ms' ? ms : bytes
}
