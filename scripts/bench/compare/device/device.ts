// One contender's store in a process of its own, and all that a phase can ask of it.
import assert from 'node:assert/strict'
import { setTimeout } from 'node:timers/promises'
import { anonymousBytes, clockMs, median, timeMs } from '../../measure.ts'
import type { Adapter, Doc, Network, Served, Store } from '../adapter.ts'
import { CONTENDERS, type ContenderName } from '../contenders.ts'
import { documentOf, idOf, SHAPES, type ShapeName } from '../shapes.ts'
import {
  checkAll,
  checkDocument,
  checkEdits,
  checkQuery,
  type Data,
  documentsOf,
  type Edits,
  Totals,
} from './checks.ts'
import { startProfile } from './profile.ts'
import { watchStalls } from './stalls.ts'

const BATCH = 1000
const MOST_QUERIES = 51
/** A loop of updates or queries ends after this long, so that a slow contender does fewer. */
const LOOP_MS = 1500
/** A prime, so that updates wander over all the documents. */
const STRIDE = 7919

let adapter: Adapter
let data: Data
let store: Store
let network: Network
let stopStalls: () => number
let stopProfile: (() => Promise<void>) | undefined
let updated = 0
let queryResults: Doc[][]
const totals = new Totals()
const observedMs = new Map<unknown, number>()

export async function load(contender: ContenderName, shape: ShapeName, size: number): Promise<void> {
  adapter = await CONTENDERS[contender].load()
  data = { shape: SHAPES[shape], size }
}

export async function open(directory: string): Promise<{ indexes: boolean }> {
  store = await adapter.open(directory)
  return { indexes: 'index' in store }
}

/** Fieldmesh alone can do this. */
export async function openGuarded(directory: string): Promise<void> {
  store = await (await import('../guarded.ts')).openGuarded(directory, data.shape)
}

export async function close(): Promise<void> {
  await store.close()
}

export async function beginWatch(profileFile: string | undefined): Promise<void> {
  stopProfile = profileFile ? await startProfile(profileFile) : undefined
  stopStalls = watchStalls()
}

/** Gives the longest stall since `beginWatch`. */
export async function endWatch(): Promise<number> {
  const stallMs = stopStalls()
  await stopProfile?.()
  return stallMs
}

export async function openAndRead(directory: string): Promise<{ ms: number; bytes: number }> {
  const number = data.size >> 1
  const startMs = performance.now()
  await open(directory)
  const doc = await store.get(idOf(number))
  const found = { ms: performance.now() - startMs, bytes: anonymousBytes(process.pid) }
  checkDocument(data, number, doc)
  return found
}

/** The clock stops while each batch is made. */
export async function insertMs(): Promise<number> {
  let ms = 0
  for (let start = 0; start < data.size; start += BATCH) {
    const batch = [...documentsOf(data, start, start + BATCH)]
    ms += await timeMs(() => store.insert(batch))
  }
  return ms
}

export function scanMs(): Promise<number> {
  return timeMs(() => store.scan((doc) => totals.add(data, doc)))
}

export function indexMs(): Promise<number> {
  return timeMs(async () => store.index?.(data.shape.query))
}

export async function queryMs(): Promise<{ first: number; later: number }> {
  const times: number[] = []
  queryResults = []
  const endMs = performance.now() + LOOP_MS
  while (times.length < 2 || (times.length < MOST_QUERIES && performance.now() < endMs)) {
    times.push(await timeMs(async () => queryResults.push(await store.query(data.shape.query))))
  }
  return { first: times[0] as number, later: median(times.slice(1)) }
}

/** Each call goes on to documents that the last did not reach. */
export async function update(most: number): Promise<{ perSecond: number; edits: Edits }> {
  const edits = new Map<number, number>()
  // The first write may load the whole database, which is a cost of opening and not of each update.
  if (updated === 0) await edit(new Map([[0, 0]]))
  const [before, startMs] = [updated, performance.now()]
  while (updated < before + most && performance.now() < startMs + LOOP_MS) {
    const number = (updated++ * STRIDE) % data.size
    await store.set(idOf(number), data.shape.edited, -updated)
    edits.set(number, -updated)
  }
  return { perSecond: (1000 * (updated - before)) / (performance.now() - startMs), edits }
}

export async function edit(edits: Edits): Promise<void> {
  for (const [number, value] of edits) await store.set(idOf(number), data.shape.edited, value)
}

/** Sets one field of the first document to 1, 2, and so on. Gives when each write began, if there are pauses. */
export async function editAgainAndAgain(times: number, pauseMs = 0): Promise<number[]> {
  const beganMs: number[] = []
  for (let value = 1; value <= times; value++) {
    if (pauseMs) beganMs.push(await setTimeout(pauseMs).then(clockMs))
    await store.set(idOf(0), data.shape.edited, value)
  }
  return beganMs
}

/** Notes when an observer first sees each value of the edited field. Resolves once it has had its first result. */
export function observe(numbers: readonly number[]): Promise<void> {
  return new Promise((resolve) => {
    assert.ok(store.observe, 'This contender has no observers.')
    store.observe(numbers.map(idOf), (docs) => {
      const nowMs = clockMs()
      for (const value of docs.map((doc) => doc[data.shape.edited])) {
        if (!observedMs.has(value)) observedMs.set(value, nowMs)
      }
      resolve()
    })
  })
}

/** When the observer saw each of these values, once it has seen the last. One that it skipped is `undefined`. */
export async function whenObservedMs(values: readonly number[]): Promise<(number | undefined)[]> {
  while (!observedMs.has(values.at(-1))) await setTimeout(5)
  return values.map((value) => observedMs.get(value))
}

export async function startNetwork(): Promise<void> {
  assert.ok(store.network, 'This contender has no sync.')
  network = await store.network()
  // The first document that is made loads its data set, which must not count as a stall.
  documentOf(data.shape, 0)
}

export function serve(): Promise<Served> {
  return network.serve()
}

/** The time ends with a read, so what has arrived must be usable. */
export async function sync(served: Served): Promise<{ startMs: number; greetedMs: number; endMs: number }> {
  const number = data.size - 1
  const startMs = clockMs()
  let greetedMs = startMs
  await network.sync(served, () => {
    greetedMs = clockMs()
  })
  const doc = await store.get(idOf(number))
  const endMs = clockMs()
  checkDocument(data, number, doc)
  return { startMs, greetedMs, endMs }
}

export const verifyAll = (): Promise<void> => checkAll(data, store)
export const verifyEdits = (edits: Edits): Promise<void> => checkEdits(data, store, edits)
export const verifyScan = (): void => totals.check(data)
export const verifyQueries = (): void => checkQuery(data, queryResults)
