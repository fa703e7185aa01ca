import { randomBytes } from 'node:crypto'
import { cpSync } from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import { openDirectory } from '@fieldmesh/platform-node'
import { list } from 'fieldmesh'
import { describe, expect, test, vi } from 'vitest'
import { DIALECT } from '../../packages/replication/src/protocol/handshake.ts'
import { COMPARE, OPEN_WITH_HINTS, PUSH } from '../../packages/replication/src/protocol/messages.ts'
import { Calls } from '../../packages/replication/src/wire/calls.ts'
import { StoredBookmarks } from '../../packages/store/src/replica/bookmarks.ts'
import {
  expectAgreement,
  key,
  meet as meetOverTcp,
  openDevice,
  record,
  scratchDirectory,
} from '../support/databases.fixture.ts'
import { bytesMoved, MemoryMesh } from '../support/memory-mesh.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { arrivals, CUT_SHORT, dialOver, forms } from '../weak-links/weak-link.fixture.ts'

const ALL = 2000
/** Devices in memory wait for no disk, so after this many turns of the event loop each has done all that it can. */
const QUIET_TURNS = 50

const rows = (count = ALL, from = 0) =>
  Array.from({ length: count }, (_, at) => ({ _id: from + at, site: { number: at % 100, name: `site ${at}` }, n: 0 }))

/** Edits documents that lie far apart. */
async function edit(db, count, offset = 0) {
  for (let at = 0; at < count; at++)
    await db.docs.update(Math.floor((at * ALL) / count) + offset, { $inc: { 'site.visits': 1 } })
}

/** Gives the requests of one kind that any device has made since the call. */
function watchRequests() {
  const ask = vi.spyOn(Calls.prototype, 'ask')
  ask.mockClear()
  return (call) => ask.mock.calls.filter(([asked]) => asked === call).map(([, request]) => request)
}

/** Holds back what the dialling end sends until both ends are idle, so that each release is one round trip. */
function lockstep() {
  const held = []
  const link = {
    trips: 0,
    wrap: (stream) => ({
      ...stream,
      send(bytes) {
        if (held.push(() => stream.send(bytes)) === 1) void release()
      },
    }),
  }
  async function release() {
    for (let turn = 0; turn < QUIET_TURNS; turn++) await setImmediate()
    link.trips++
    for (const send of held.splice(0)) send()
  }
  return link
}

/** The van dials the hub. They begin with the same documents, and have not met. */
async function strangers(options = {}) {
  const mesh = new MemoryMesh()
  const link = lockstep()
  const [van, hub] = [await mesh.device('van', link.wrap, options), await mesh.device('hub')]
  for (const db of [van, hub]) await db.docs.insertMany(rows(), { initial: true })
  /** The two settle and part. It gives what that cost after the greeting. */
  async function meet() {
    const requests = watchRequests()
    let greeted
    await Promise.all([van.sync.settled(), van.sync.connect(hub.address).then(() => (greeted = link.trips))])
    const cost = {
      trips: link.trips - greeted,
      bytes: bytesMoved(van),
      comparesRanges: requests(COMPARE).length > 0,
      pushed: requests(PUSH).flatMap((deltas) => deltas.filter(({ collection }) => collection === 'docs')).length,
      pending: [van, hub].map((db) => db.sync.status().pending),
    }
    await part()
    return cost
  }
  async function part() {
    await van.sync.stop()
    await expect.poll(() => hub.sync.status().peers).toEqual([])
    await van.sync.start({ key, ...options })
  }
  return { mesh, van, hub, meet, part }
}

async function acquaintances(options) {
  const pair = await strangers(options)
  await pair.meet()
  return pair
}

const SIDES = [
  ['the listening end', 0, 10],
  ['the dialling end', 10, 0],
  ['both ends', 5, 5],
]

describe('devices that have met', () => {
  test.each(SIDES)('exchange ten changes made at %s in two round trips', async (_, atVan, atHub) => {
    const { mesh, van, hub, meet } = await acquaintances()
    await Promise.all([edit(van, atVan), edit(hub, atHub, 1)])
    // Each renews its record of the fleet as it starts.
    mesh.skewMs += 3_600_000
    for (const db of [van, hub]) await db.sync.stop().then(() => db.sync.start({ key }))
    const { bytes, ...cost } = await meet()
    expect(cost).toEqual({ trips: 2, comparesRanges: false, pushed: 10, pending: [0, 0] })
    expect(bytes).toBeLessThan(3000)
    await expectAgreement(van, hub)
  })

  test('take one round trip if nothing has changed', async () => {
    const { meet } = await acquaintances()
    expect(await meet()).toMatchObject({ trips: 1, pushed: 0 })
  })

  test('send nothing again that crossed their last link as a live delta', async () => {
    const { van, hub, meet, part } = await acquaintances()
    await van.sync.connect(hub.address)
    await van.sync.settled()
    await edit(hub, 200)
    await expect.poll(() => hub.sync.status().pending).toBe(0)
    await part()
    await edit(hub, 1, 1)
    expect(await meet()).toMatchObject({ trips: 2, comparesRanges: false, pushed: 1 })
  })

  test('send nothing that both have got from a third device', async () => {
    const { mesh, van, hub, meet } = await acquaintances()
    const courier = await mesh.device('courier')
    await courier.docs.insertMany(rows(), { initial: true })
    await edit(courier, 40)
    for (const db of [van, hub]) await courier.sync.connect(db.address)
    await courier.sync.settled()
    await courier.close()
    await edit(hub, 1, 1)
    expect(await meet()).toMatchObject({ trips: 2, comparesRanges: false, pushed: 1 })
    await expectAgreement(van, hub)
  })

  test('merge nested edits of one document, deletes, purges and a new collection', async () => {
    const { van, hub, meet } = await acquaintances()
    await hub.docs.update(1, { $set: { steps: list([{ name: 'drain' }, { name: 'fill' }]) } })
    await meet()
    await van.docs.update(1, { $set: { 'steps.0.done': true }, $inc: { 'site.visits': 1 } })
    await hub.docs.update(1, { $push: { steps: { name: 'test' } }, $inc: { 'site.visits': 2 } })
    await Promise.all([van.docs.delete(2), hub.docs.purge(3), van.collection('notes').insert({ _id: 1 })])
    expect(await meet()).toMatchObject({ trips: 2, comparesRanges: false })
    expect(await hub.docs.get(1)).toMatchObject({
      site: { visits: 3 },
      steps: [{ name: 'drain', done: true }, { name: 'fill' }, { name: 'test' }],
    })
    await expectAgreement(van, hub)
  })

  test.each(['van', 'hub'])('tell the %s of a write that lost', async (name) => {
    const { mesh, meet, ...pair } = await acquaintances()
    const [loser, winner] = name === 'van' ? [pair.van, pair.hub] : [pair.hub, pair.van]
    const conflicts = [loser, winner].map((db) => record(db, 'conflict'))
    await loser.docs.update(1, { $set: { n: 1 } })
    mesh.skewMs += 1000
    await winner.docs.update(1, { $set: { n: 2 } })
    expect(await meet()).toMatchObject({ comparesRanges: false })
    expect(conflicts).toMatchObject([[{ id: 1, local: 1, remote: 2 }], []])
  })

  describe.each(['van', 'hub'])('tell the %s of a write that lost while it waits for a relay', (name) => {
    test.each([
      ['is listed', 0],
      ['is too large to list', 100_000],
    ])('if the winner %s, and not of a later edit of what was kept', async (_, bytes) => {
      const options = { deliverTo: 'relay' }
      const { mesh, van, hub } = await acquaintances(options)
      await hub.sync.stop().then(() => hub.sync.start({ key, ...options }))
      const [loser, winner] = name === 'van' ? [van, hub] : [hub, van]
      const conflicts = [loser, winner].map((db) => record(db, 'conflict'))
      await loser.docs.update(1, { $set: { n: 1, state: 'open' } })
      await loser.docs.update(2, { $set: { state: 'open' } })
      mesh.skewMs += 1000
      await winner.docs.update(1, { $set: { n: 2, scan: randomBytes(bytes) } })
      await van.sync.connect(hub.address)
      await Promise.all([van.sync.settled(), hub.sync.settled()])
      expect(conflicts).toMatchObject([[{ id: 1, path: 'n', local: 1, remote: 2 }], []])

      mesh.skewMs += 1000
      for (const id of [1, 2]) await winner.docs.update(id, { $set: { state: 'paid' } })
      await expect.poll(() => loser.docs.count({ state: 'paid' })).toBe(2)
      expect(conflicts.flat()).toHaveLength(1)
    })
  })

  test('move a collection with priority first, though only the other fits in a list', async () => {
    const { van, hub, meet } = await acquaintances({ priority: ['alarms'] })
    await hub.collection('alarms').insertMany(rows(300))
    await edit(hub, 10)
    const arrived = arrivals(van)
    await meet()
    expect(arrived()).toEqual([...Array(300).fill('alarms'), ...Array(10).fill('docs')])
  })

  test('move no document before a policy', async () => {
    const { hub, meet } = await acquaintances()
    await edit(hub, 10)
    await hub.schema.setPolicy('docs', { minimum: 1 })
    const requests = watchRequests()
    await meet()
    const order = requests(PUSH).flatMap((deltas) => deltas.map(({ collection }) => collection))
    expect(order.filter((name) => name !== '$fleet')).toEqual(['$policy', ...Array(10).fill('docs')])
  })
})

describe('strangers', () => {
  test.each(SIDES)('exchange ten recent changes made at %s in three round trips at most', async (_, atVan, atHub) => {
    const { van, hub, meet } = await strangers()
    await Promise.all([edit(van, atVan), edit(hub, atHub, 1)])
    const { trips, bytes, ...cost } = await meet()
    expect(cost).toEqual({ comparesRanges: false, pushed: 10, pending: [0, 0] })
    expect(trips).toBeLessThanOrEqual(3)
    expect(bytes).toBeLessThan(4000)
    await expectAgreement(van, hub)
  })

  test.each(['van', 'hub'])('send each document of a first sync once, from the %s', async (name) => {
    const mesh = new MemoryMesh()
    const pair = { van: await mesh.device('van'), hub: await mesh.device('hub') }
    await pair[name].docs.insertMany(rows())
    const requests = watchRequests()
    await Promise.all([pair.van.sync.settled(), pair.van.sync.connect(pair.hub.address)])
    const pushed = requests(PUSH).flatMap((deltas) => deltas.filter(({ collection }) => collection === 'docs'))
    expect([pushed.length, requests(COMPARE)]).toEqual([ALL, []])
  })
})

describe('where the lists fall short, they add at most two round trips and 3 kB to a comparison of ranges', () => {
  const CASES = {
    'changes that later ones have buried': async ({ van, hub }) => {
      await edit(hub, 10)
      for (const db of [van, hub]) await db.docs.insertMany(rows(50, ALL), { initial: true })
    },
    'many changes between strangers': ({ van, hub }) => Promise.all([edit(van, 100), edit(hub, 100, 1)]),
    'many changes since they met': async ({ van, hub, meet }) => {
      await meet()
      await Promise.all([edit(van, 200), edit(hub, 200, 1)])
    },
    'a large document': async ({ hub, meet }) => {
      await meet()
      await edit(hub, 10)
      await hub.docs.update(2, { $set: { scan: randomBytes(100_000) } })
    },
    'many new documents': ({ van }) => van.docs.insertMany(rows(500, ALL)),
  }

  async function costOf(prepare) {
    const pair = await strangers()
    await prepare(pair)
    const cost = await pair.meet()
    await expectAgreement(pair.van, pair.hub)
    return cost
  }

  test.each(Object.entries(CASES))('%s', async (_, prepare) => {
    const hinted = await costOf(prepare)
    const others = DIALECT.capabilities.filter((name) => name !== 'hints')
    vi.spyOn(DIALECT, 'capabilities', 'get').mockReturnValue(others)
    const plain = await costOf(prepare)
    expect(hinted).toMatchObject({ comparesRanges: true, pending: [0, 0] })
    expect(hinted.trips - plain.trips).toBeLessThanOrEqual(2)
    expect(hinted.bytes - plain.bytes).toBeLessThan(3000)
  })
})

describe('a cursor', () => {
  async function meet(van, hub) {
    const requests = watchRequests()
    await Promise.all([van.sync.settled(), van.sync.connect(hub.address)])
    await expectAgreement(van, hub)
    return { comparesRanges: requests(COMPARE).length > 0 }
  }

  async function start() {
    const mesh = new MemoryMesh()
    async function open(name, path = scratchDirectory()) {
      const backend = await openDirectory({ path, fsync: false, schemaVersions: '' })
      // With a fixed fingerprint a copy stays the same device, as it does when a virtual machine is rolled back.
      const db = await mesh.device(name, undefined, { backend: Object.assign(backend, { fingerprint: name }) })
      return Object.assign(db, { path })
    }
    const pair = { van: await open('van'), hub: await open('hub') }
    await pair.hub.docs.insertMany(rows())
    await meet(pair.van, pair.hub)
    /** Closes both, runs the task, and opens them again. */
    async function restart(task = () => {}) {
      for (const db of Object.values(pair)) await db.close()
      task()
      for (const name of ['van', 'hub']) pair[name] = await open(name, pair[name].path)
    }
    return { pair, restart }
  }

  test('outlives a restart, and serves whichever end dials next', async () => {
    const { pair, restart } = await start()
    await restart()
    // These are more than a stranger lists.
    await Promise.all([edit(pair.van, 50), edit(pair.hub, 50, 1)])
    expect(await meet(pair.hub, pair.van)).toEqual({ comparesRanges: false })
  })

  test.each(['van', 'hub'])('hides nothing from a %s that was put back to an earlier copy', async (name) => {
    const { pair, restart } = await start()
    const copy = scratchDirectory()
    await restart(() => cpSync(pair[name].path, copy, { recursive: true }))
    await Promise.all([edit(pair.van, 5), edit(pair.hub, 5, 1)])
    await meet(pair.van, pair.hub)
    await restart(() => Object.assign(pair[name], { path: copy }))
    await Promise.all([edit(pair.van, 1, 2), edit(pair.hub, 1, 3)])
    expect(await meet(pair.van, pair.hub)).toEqual({ comparesRanges: true })
    expect(await pair[name].docs.count({ 'site.visits': 1 })).toBe(12)
  })

  test.each(['van', 'hub'])(
    'that the %s has lost makes it list its latest changes, as a stranger does',
    async (name) => {
      const { van, hub, meet } = await acquaintances()
      await Promise.all([edit(van, 5), edit(hub, 5, 1)])
      const peer = (await (name === 'van' ? hub : van).schema.fleet()).find(({ self }) => self)
      const { get } = StoredBookmarks.prototype
      vi.spyOn(StoredBookmarks.prototype, 'get').mockImplementation(function (bookmark) {
        return get.call(this, bookmark).then((value) => (bookmark === peer.id ? undefined : value))
      })
      expect(await meet()).toMatchObject({ trips: 3, comparesRanges: false, pushed: 10, pending: [0, 0] })
      await expectAgreement(van, hub)
    },
  )
})

describe('the lists', () => {
  test.each(['dials', 'is dialled'])('name nothing outside the share of a subscriber that %s', async (role) => {
    const mesh = new MemoryMesh()
    const subscribe = { docs: { 'site.number': 7 }, prices: {} }
    const [van, hub] = [await mesh.device('van', undefined, { subscribe }), await mesh.device('hub')]
    await Promise.all([hub.docs.insertMany(rows()), hub.collection('prices').insertMany(rows(3))])
    const requests = watchRequests()
    const [from, to] = role === 'dials' ? [van, hub] : [hub, van]
    for (const n of [1, 2]) {
      await Promise.all([7, 8].map((id) => hub.docs.update(id, { $set: { n } })))
      await hub.collection('prices').update(1, { $set: { n } })
      await Promise.all([from.sync.settled(), from.sync.connect(to.address)])
      expect([await van.docs.count(), await van.docs.count({ n })]).toEqual([ALL / 100, 1])
      expect(await van.collection('prices').find()).toEqual(await hub.collection('prices').find())
      await from.sync.stop().then(() => from.sync.start({ key, ...(from === van && { subscribe }) }))
    }
    const listed = requests(OPEN_WITH_HINTS).flatMap(({ hints }) => hints.listed)
    expect(listed.filter(({ collection }) => collection === 'docs')).toEqual([])
    expect(requests(COMPARE)).toEqual([])
  })

  test.each(['dials', 'is dialled'])('keep to the rights of an invited device that %s', async (role) => {
    const mesh = new MemoryMesh()
    const hub = await mesh.device('hub')
    const invite = await hub.access.invite({ name: 'van', read: ['prices'], write: ['forms'] })
    const van = await mesh.device('van', undefined, { key: invite.key })
    const [from, to] = role === 'dials' ? [van, hub] : [hub, van]
    const requests = watchRequests()
    const warnings = [van, hub].map((db) => record(db, 'warning'))
    for (const _id of [1, 2]) {
      for (const name of ['prices', 'pay', 'forms']) await hub.collection(name).insert({ _id })
      await van.collection('forms').insert({ _id: -_id })
      await from.sync.connect(to.address)
      await van.sync.settled()
      expect(van.sync.status().pending).toBe(0)
      await from.sync.stop().then(() => from.sync.start({ key: from === van ? invite.key : key }))
    }
    const counts = (db) => Promise.all(['prices', 'pay', 'forms'].map((name) => db.collection(name).count()))
    expect([await counts(van), await counts(hub), warnings]).toEqual([
      [2, 0, 2],
      [2, 2, 4],
      [[], []],
    ])
    expect(requests(OPEN_WITH_HINTS)).toHaveLength(2)
    expect(JSON.stringify(requests(OPEN_WITH_HINTS))).not.toMatch(/"(pay|forms)"/)
  })

  test('are sent once over a series of connections that are each cut short', async () => {
    const [hub, van] = [await openDevice(), await openDevice()]
    await van.collection('forms').insertMany(forms(200))
    const requests = watchRequests()
    const { carried } = await dialOver(van, hub, CUT_SHORT)
    await van.sync.settled()
    await expectAgreement(hub, van)
    expect([carried.connections > 3, requests(OPEN_WITH_HINTS).length]).toEqual([true, 1])
  })

  test.each(['dials', 'is dialled'])('are not sent to a device of release 0.1 that %s', async (role) => {
    const [old, current] = [await openOldDevice(), await openDevice()]
    const pair = role === 'dials' ? [current, old] : [old, current]
    await old.collection('docs').insertMany(rows(200))
    const requests = watchRequests()
    await meetOverTcp(...pair)
    for (const [at, db] of pair.entries()) await db.collection('docs').update(at, { $set: { n: 1 } })
    await meetOverTcp(...pair)
    for (const db of pair) expect(await db.collection('docs').count({ n: 1 })).toBe(2)
    expect(requests(OPEN_WITH_HINTS)).toEqual([])
  })
})
