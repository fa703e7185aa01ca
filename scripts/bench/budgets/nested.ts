// `each` runs a `rename`, an `add` and a `scale` on the five lines of each of 20,000 made-up orders, and is timed as
// the steps in migration.ts are. A push is all TCP payload, with the acknowledgement, over 100 that are each awaited.
// The size after the moves is that of the stored record.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import {
  checkDocument,
  type Document,
  type Edit,
  EMPTY_STATE,
  encodeRecord,
  merge,
  parseUpdate,
  plainView,
  toWriter,
} from '@fieldmesh/core'
import type { Database } from 'fieldmesh'
import { againstPlain } from '../against-plain.ts'
import { fieldmesh } from '../built.ts'
import { countingProxy, key } from '../counting-proxy.ts'
import { inScratch, type Result, timeMs, whole } from '../measure.ts'

const { add, each, list, rename, scale } = fieldmesh

const PUSHES = 100
const MOVES = 10_000
const ORDERS = 20_000

const stepsOf = (count: number): object[] =>
  Array.from({ length: count }, (_, n) => ({ name: `step ${n}`, done: false }))

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => [await pushes(directory), moves(), ...(await reads(directory))])
}

async function pushes(directory: string): Promise<Result> {
  await using van = await fieldmesh.open({ path: join(directory, 'van') })
  await using office = await fieldmesh.open({ path: join(directory, 'office') })
  const id = await van.collection('jobs').insert({ steps: list(stepsOf(1000)) })
  for (const db of [van, office]) await db.sync.start({ key, lan: false })
  const proxy = await countingProxy(office.sync.addresses()[0] as string)
  await van.sync.connect(proxy.address)
  await van.sync.settled()

  const before = proxy.bytes()
  const ms = await timeMs(async () => {
    for (const step of stepsOf(PUSHES)) {
      // Each is awaited, so that none shares a message with the next.
      let stop = (): void => {}
      const arrived = new Promise((resolve) => {
        stop = office.on('change', resolve)
      })
      await van.collection('jobs').update(id, { $push: { steps: step } })
      await arrived.finally(stop)
    }
  })
  const bytes = (proxy.bytes() - before) / PUSHES
  assert.equal(await office.collection('jobs').count({ steps: { $size: 1000 + PUSHES } }), 1)
  proxy.close()
  const found = `${whole(bytes)} bytes, both ways together (${(ms / PUSHES).toFixed(1)} ms to arrive)`
  return { measure: 'a push onto a list of 1,000 items', found, budget: 'under 300 bytes', met: bytes < 300 }
}

/** A store does not tell the size of one document, so its cells are made here. Two devices take turns. */
function moves(): Result {
  let state = EMPTY_STATE
  const write = (edit: Edit, n: number): void => {
    const author = { writer: toWriter(new Uint8Array(8).fill(1 + (n % 2))), nowMs: Date.now() }
    state = merge(state, plainView.write(1, state, edit, author))
  }
  write({ type: 'insert', fields: checkDocument({ steps: list(stepsOf(10)) }).fields }, 0)
  const before = encodeRecord(state).length
  const read = (): Document => plainView.read(1, state)?.document as Document
  let from = 0
  for (let n = 0; n < MOVES; n++) {
    const to = (from + 1 + (n % 9)) % 10
    write({ type: 'update', document: read(), operations: parseUpdate({ $move: { steps: { from, to } } }) }, n)
    from = to
  }
  assert.deepEqual((read().steps as object[])[from], stepsOf(1)[0])
  const after = encodeRecord(state).length
  const found = `${(after / before).toFixed(2)}× (${whole(after)} and ${whole(before)} bytes)`
  return {
    measure: 'a list of 10 after 10,000 moves of one item, against before',
    found,
    budget: 'at most 2×',
    met: after <= 2 * before,
  }
}

async function reads(directory: string): Promise<Result[]> {
  const steps = [rename('qty', 'quantity'), add('course', 1), scale('price', 'cents', 100, { decimals: 0 })]
  const line = (n: number): object => ({ sku: `dish ${n % 50}`, qty: 1 + (n % 3), price: (n % 2000) / 100 })
  const orders = Array.from({ length: ORDERS }, (_, _id) => ({
    _id,
    table: _id % 40,
    lines: Object.fromEntries([0, 1, 2, 3, 4].map((at) => [`line ${at}`, line(_id + at)])),
  }))
  for (const name of ['plain', 'old']) {
    await using db = await fieldmesh.open({ path: join(directory, name) })
    await db.collection('orders').insertMany(orders)
  }
  await using plain = await fieldmesh.open({ path: join(directory, 'plain') })
  await using migrating = await fieldmesh.open({
    path: join(directory, 'old'),
    collections: { orders: { version: 1, migrations: { 1: [each('lines', steps)] } } },
  })
  assert.equal(
    await migrating
      .collection('orders')
      .count({ _id: 435, 'lines.line 0': { sku: 'dish 35', quantity: 1, course: 1, cents: 435 } }),
    1,
  )
  const ways = {
    async get(db: Database) {
      for (let n = 0; n < ORDERS; n++) assert.ok(await db.collection('orders').get((n * 7919) % ORDERS))
    },
    scan: async (db: Database) =>
      assert.equal(await db.collection('orders').count({ table: { $exists: true } }), ORDERS),
  }
  return await againstPlain('each with three steps', { plain, migrating }, ways)
}
