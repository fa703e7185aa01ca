import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { add, defineCollection, list, remove, rename } from 'fieldmesh'
import { connect, serve } from 'fieldmesh/electron'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { failure, key, LOOPBACK, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { bytesMoved } from '../support/memory-mesh.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { CUT_SHORT, dialOver } from '../weak-links/weak-link.fixture.ts'
import { CountedMesh } from './counted.fixture.ts'

const ALL = 2000
/** Far more than a share of 20 takes, and far less than a scan. */
const FEW = 300
const SEVEN = { docs: { 'at.site': 7 } }

const rows = (count = ALL) => Array.from({ length: count }, (_, _id) => ({ _id, at: { site: _id % 100 }, n: 0 }))
const ids = async (db, filter = {}, options = {}) =>
  (await db.collection('docs').find(filter, options)).map(({ _id }) => _id)
const until = (condition) => vi.waitFor(condition, { timeout: 20_000 })

async function meet(van, hub) {
  await van.sync.connect(hub.sync.addresses()[0])
  await van.sync.settled()
}

async function restart(db, subscribe) {
  await db.sync.stop()
  await db.sync.start({ key, subscribe })
}

async function expectShare(van, hub, filter = SEVEN.docs) {
  expect(await van.docs.find(filter)).toEqual(await hub.docs.find(filter))
}

function copyOf(path) {
  const copy = scratchDirectory()
  cpSync(path, copy, { recursive: true })
  return copy
}

async function start(options = {}) {
  const mesh = new CountedMesh()
  const hub = await mesh.open('hub', options)
  await hub.docs.insertMany(rows())
  return { mesh, hub, van: await mesh.open('van', { subscribe: SEVEN }) }
}

describe('a returning subscriber', () => {
  test.each([
    ['dials', meet],
    ['is dialled', (van, hub) => meet(hub, van)],
  ])('that %s costs only its share and what changed, though both ends have restarted', async (_, meet) => {
    let { mesh, hub, van } = await start()
    expect(await hub.reads(() => meet(van, hub))).toBeGreaterThanOrEqual(ALL)
    await van.close()
    await hub.docs.update(7, { $set: { 'at.site': 8 } })
    await hub.docs.update(8, { $set: { 'at.site': 7, steps: list([{ done: false }]) } })
    await hub.docs.insert({ _id: 'gone', at: { site: 7 } })
    await Promise.all([hub.docs.delete(107), hub.docs.purge(207), hub.docs.delete('gone')])
    await hub.close()
    hub = await mesh.open('hub', { path: hub.path })
    van = await mesh.open('van', { path: van.path, subscribe: SEVEN })
    await van.docs.update(307, { $inc: { n: 1 } })

    expect(await hub.reads(() => meet(van, hub))).toBeLessThan(FEW)
    await expectShare(van, hub)
    expect([(await van.docs.get(7)).at.site, (await hub.docs.get(307)).n]).toEqual([8, 1])
    expect(await ids(van, {}, { deleted: true })).toEqual([107, 'gone'])
  })

  test('does not pay again for what changed while it was linked', async () => {
    const { hub, van } = await start()
    await meet(van, hub)
    await hub.docs.updateMany({}, { $inc: { n: 1 } })
    await van.sync.settled()
    await restart(van, SEVEN)
    expect(await hub.reads(() => meet(van, hub))).toBeLessThan(FEW)
  })

  test('need not list its documents to a restarted peer that has an index', async () => {
    let { mesh, hub } = await start()
    await hub.docs.createIndex({ n: 1 })
    const van = await mesh.open('lorry', { subscribe: { docs: { n: 0 } } })
    await meet(van, hub)
    await Promise.all([restart(van, { docs: { n: 0 } }), hub.close()])
    hub = await mesh.open('hub', { path: hub.path })
    await meet(van, hub)
    expect(bytesMoved(van)).toBeLessThan(2 * ALL)
  })

  test('misses nothing when its peer is put back to an earlier copy, and numbers other changes alike', async () => {
    let { mesh, hub, van } = await start()
    await hub.close()
    const earlier = copyOf(hub.path)
    hub = await mesh.open('hub', { path: hub.path })
    await hub.docs.updateMany({ 'at.site': 1 }, { $inc: { n: 1 } })
    await meet(van, hub)
    const [{ id }] = van.sync.status().peers
    await Promise.all([restart(van, SEVEN), hub.close()])
    // The directory stays the same, so that this is the same device, as after a lost tail.
    rmSync(join(hub.path, 'level'), { recursive: true })
    cpSync(join(earlier, 'level'), join(hub.path, 'level'), { recursive: true })
    hub = await mesh.open('hub', { path: hub.path })
    await hub.docs.updateMany({ 'at.site': 2 }, { $set: { 'at.site': 7 } })
    await hub.docs.updateMany({ 'at.site': 3 }, { $inc: { n: 1 } })
    await meet(van, hub)
    expect(van.sync.status().peers).toMatchObject([{ id }])
    await expectShare(van, hub)
  })

  test('misses nothing when it is put back to an earlier copy itself', async () => {
    let { mesh, hub, van } = await start()
    await meet(van, hub)
    await van.close()
    const earlier = copyOf(van.path)
    van = await mesh.open('van', { path: van.path, subscribe: SEVEN })
    await hub.docs.update(1, { $set: { 'at.site': 7 } })
    await meet(van, hub)
    await van.close()
    van = await mesh.open('van', { path: earlier, subscribe: SEVEN })
    await meet(van, hub)
    await expectShare(van, hub)
  })

  test.each([
    ['a few', SEVEN.docs],
    ['more than it can name', { n: 0 }],
  ])('gets back what it evicted while it had another filter: %s', async (_, filter) => {
    const { hub, van } = await start()
    await restart(van, { docs: filter })
    await meet(van, hub)
    await restart(van, {})
    await van.docs.evict({}, { force: true })
    await restart(van, { docs: filter })
    await meet(van, hub)
    await expectShare(van, hub, filter)
  })

  test('gets back what it evicted between ending a subscription and making it again', async () => {
    const { hub, van } = await start()
    await restart(van, {})
    const end = van.sync.subscribe('docs', SEVEN.docs)
    await meet(van, hub)
    end()
    await van.docs.evict({}, { force: true })
    van.sync.subscribe('docs', SEVEN.docs)
    await van.sync.settled()
    await expectShare(van, hub)
  })

  test('gets the old documents that a wider filter matches', async () => {
    const { hub, van } = await start()
    await meet(van, hub)
    const wider = { 'at.site': { $in: [7, 8] } }
    await restart(van, { docs: wider })
    await meet(van, hub)
    await expectShare(van, hub, wider)
  })

  test('gets the old documents that the same filter matches in its upgraded app', async () => {
    const { mesh, hub, van } = await start()
    const subscribe = { docs: { 'at.floor': 1, _id: { $lt: 5 } } }
    await restart(van, subscribe)
    await meet(van, hub)
    await van.close()
    const docs = defineCollection({ version: 1, migrations: { 1: [add('at.floor', 1)] } })
    const upgraded = await mesh.open('van', { path: van.path, collections: { docs }, subscribe })
    await meet(upgraded, hub)
    expect(await ids(upgraded)).toEqual([0, 1, 2, 3, 4])
  })

  test.each(['pause', 'upgrade'])('gets what it declined under newer: %j, once it accepts that', async (newer) => {
    const mesh = new CountedMesh()
    const app = (version, newer) => ({ docs: defineCollection({ version, newer }) })
    const hub = await mesh.open('hub')
    let van = await mesh.open('van', { collections: app(1, newer), subscribe: SEVEN })
    await hub.docs.insert({ _id: 0, at: { site: 7 } })
    await meet(van, hub)
    const office = await mesh.open('office', { collections: app(2) })
    await office.docs.insertMany(rows(200).slice(1))
    await meet(office, hub)
    await van.sync.settled()
    expect(await ids(van)).toEqual([0])
    await van.close()
    van = await mesh.open('van', { path: van.path, collections: app(1, 'accept'), subscribe: SEVEN })
    await meet(van, hub)
    expect(await ids(van)).toEqual([0, 7, 107])
  })

  test('gets all that changed over a link that keeps being cut', async () => {
    const [hub, van] = [await openDevice({ headless: true }), await openDevice()]
    const docs = hub.collection('docs')
    await docs.insertMany(rows(600))
    await van.sync.start({ key, listen: LOOPBACK, subscribe: SEVEN })
    await hub.sync.start({ key, listen: LOOPBACK })
    await van.sync.connect(hub.sync.addresses()[0])
    await van.sync.settled()
    await Promise.all([van.sync.stop(), hub.sync.stop()])
    for (let _id = 0; _id < 60; _id++)
      await docs.update(_id, { $set: { 'at.site': 7, pad: crypto.getRandomValues(new Uint8Array(500)) } })
    await dialOver(van, hub, CUT_SHORT, { subscribe: SEVEN })
    await van.sync.settled()
    expect(await ids(van)).toEqual(await ids(hub, SEVEN.docs))
  })
})

describe('a new subscriber', () => {
  async function costOf(mesh, hub, filter, collections = {}) {
    const van = await mesh.open(`van ${Math.random()}`, { collections, subscribe: { docs: filter } })
    const reads = await hub.reads(() => meet(van, hub))
    await van.sync.stop()
    return { van, reads }
  }

  test.each([
    ['an index', SEVEN.docs],
    ['an index, with other conditions', { 'at.site': { $gte: 7, $lt: 8 }, n: { $ne: 1 } }],
    ['an index for each branch of $or', { $or: [{ 'at.site': 7 }, { _id: 1 }] }],
    ['ids', { _id: { $in: [1, 107, 'none'] } }],
    ['a range of ids', { _id: { $gte: 100, $lt: 120 } }],
  ])('has its share found by %s, deleted documents included', async (_, filter) => {
    const { mesh, hub } = await start()
    await hub.docs.createIndex({ 'at.site': 1, n: -1 })
    await hub.docs.delete(107)
    const { van, reads } = await costOf(mesh, hub, filter)
    expect(reads).toBeLessThan(FEW)
    expect([await ids(van), await ids(van, {}, { deleted: true })]).toEqual([await ids(hub, filter), [107]])
  })

  test('has it found by an index though both apps have a schema, and name the field differently', async () => {
    const schema = z.looseObject({})
    const newer = defineCollection({ version: 2, schema, migrations: { 2: [rename('at', 'place')] } })
    const mesh = new CountedMesh()
    const hub = await mesh.open('hub', { collections: { docs: newer } })
    await hub.docs.insertMany(rows().map(({ _id, at }) => ({ _id, place: at })))
    await hub.docs.createIndex({ 'place.site': 1 })
    const older = defineCollection({ version: 1, schema, newer: 'accept' })
    const { van, reads } = await costOf(mesh, hub, SEVEN.docs, { docs: older })
    expect([await van.docs.count(SEVEN.docs), reads < FEW]).toEqual([20, true])
  })

  test.each([
    ['gives the field a default', { version: 1, migrations: { 1: [add('zone', 7)] } }, 3],
    ['reads another field by that name', { version: 1, migrations: { 1: [rename('n', 'zone')] } }, 1],
  ])('is not misled by an index when its own app %s', async (_, definition, count) => {
    const mesh = new CountedMesh()
    const hub = await mesh.open('hub')
    await hub.docs.insertMany([{ n: 7 }, { n: 1 }, {}])
    await hub.docs.createIndex({ zone: 1 })
    const { van } = await costOf(mesh, hub, { zone: 7 }, { docs: defineCollection(definition) })
    expect(await van.docs.count({ zone: 7 })).toBe(count)
  })

  test.each([
    ['removed', remove('at'), false],
    ['renamed', rename('at', 'place'), false],
    ['renamed, at a relay with the definition', rename('at', 'place'), true],
  ])('gets its share by a field that has the name of one that was %s', async (_, step, isDefined) => {
    const mesh = new CountedMesh()
    const collections = { docs: defineCollection({ version: 2, migrations: { 2: [step] } }) }
    const hub = await mesh.open('hub', { headless: true, ...(isDefined && { collections }) })
    const office = await mesh.open('office', { collections })
    await office.docs.insertMany(rows(10))
    await meet(office, hub)
    expect(await ids((await costOf(mesh, hub, SEVEN.docs, collections)).van)).toEqual([7])
    expect(await hub.docs.indexes()).toEqual([])
  })

  test('is not misled by the index of a peer that hides newer documents', async () => {
    const mesh = new CountedMesh()
    const newer = { docs: defineCollection({ version: 2 }) }
    const office = await mesh.open('office', { collections: newer })
    const hub = await mesh.open('hub', { collections: { docs: defineCollection({ version: 1, newer: 'ignore' }) } })
    await hub.docs.createIndex({ 'at.site': 1 })
    await office.docs.insertMany(rows(10))
    await meet(office, hub)
    expect(await ids((await costOf(mesh, hub, SEVEN.docs, newer)).van)).toEqual([7])
  })

  test('is sent a document that an older app deleted, which is not kept with the other deleted ones', async () => {
    const mesh = new CountedMesh()
    const app = (version) => ({ docs: defineCollection({ version, newer: 'accept' }) })
    const [office, couch] = [
      await mesh.open('office', { collections: app(2) }),
      await mesh.open('couch', { collections: app(1) }),
    ]
    await office.docs.createIndex({ 'at.site': 1 })
    await office.docs.insertMany(rows(10))
    await meet(couch, office)
    await couch.docs.delete(7)
    await couch.sync.settled()
    const { van } = await costOf(mesh, office, SEVEN.docs, app(2))
    expect([await ids(van, {}, { deleted: true }), await ids(office, SEVEN.docs)]).toEqual([[7], []])
    expect((await office.verify()).problems).toEqual([])
  })

  test('makes a relay, and no other device, index the fields that it asks about, up to eight', async () => {
    const { mesh, hub, van } = await start({ headless: true })
    await meet(van, hub)
    await expectShare(van, hub)
    expect(await hub.docs.indexes()).toEqual([{ index: { 'at.site': 1 }, ready: true }])
    expect((await costOf(mesh, hub, { 'at.site': 8 })).reads).toBeLessThan(FEW)

    const many = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`field${at}`, 1]))
    await costOf(mesh, hub, many)
    expect(await hub.docs.indexes()).toHaveLength(8)
    await costOf(mesh, van, many)
    expect(await van.docs.indexes()).toEqual([])
  })

  test('that runs release 0.1 has its share found by an index too', async () => {
    const [hub, van] = [await openDevice(), await openOldDevice()]
    await hub.collection('docs').insertMany(rows())
    await hub.collection('docs').createIndex({ n: 1 })
    await hub.sync.start({ key, listen: LOOPBACK })
    await hub.collection('docs').updateMany({ _id: { $lt: 300 } }, { $set: { n: 1 } })
    for (const count of [300, 301]) {
      await van.sync.start({ key, listen: LOOPBACK, peers: hub.sync.addresses(), subscribe: { docs: { n: 1 } } })
      await van.sync.settled()
      expect(await van.collection('docs').count()).toBe(count)
      await van.sync.stop()
      await hub.collection('docs').update(1000, { $set: { n: 1 } })
    }
  })
})

describe('while linked', () => {
  test.each([
    ['everything', undefined],
    ['a part', { docs: { n: 0 } }],
  ])(
    'with a peer that keeps %s, neither a round nor another subscription reads the collection',
    async (_, subscribe) => {
      const { mesh, hub, van } = await start({ subscribe })
      await hub.collection('notes').insert({ job: 1 })
      await meet(van, hub)
      const idle = async () => {
        van.sync.subscribe('notes', { job: 1 })
        await van.sync.settled()
        await mesh.advance(130_000)
        await van.sync.settled()
      }
      expect(await hub.reads(async () => expect(await van.reads(idle)).toBeLessThan(10))).toBeLessThan(10)
      expect(await van.collection('notes').count()).toBe(1)
    },
  )

  test('a collection that it does not subscribe to is never read', async () => {
    const { hub, van } = await start()
    await restart(van, { notes: { job: 1 } })
    expect(await hub.reads(() => meet(van, hub))).toBe(0)
  })

  test('a change crosses at once between two subscribers that hold a document and do not subscribe to it', async () => {
    const mesh = new CountedMesh()
    const [a, b] = [await mesh.open('a', { subscribe: SEVEN }), await mesh.open('b', { subscribe: SEVEN })]
    await meet(a, b)
    await a.docs.insert({ _id: 1, at: { site: 1 } })
    await b.docs.insert({ _id: 1, at: { floor: 2 } })
    await a.docs.insert({ _id: 2, at: { site: 1 } })
    // Time stands still, so there is no periodic round.
    const expectBoth = (at) =>
      until(async () => expect([await a.docs.get(1), await b.docs.get(1)]).toMatchObject([{ at }, { at }]))
    await expectBoth({ site: 1, floor: 2 })
    await a.docs.update(1, { $set: { 'at.room': 3 } })
    await b.docs.update(1, { $set: { 'at.desk': 4 } })
    await expectBoth({ room: 3, desk: 4 })
    expect(await ids(b)).toEqual([1])
  })

  test.each([
    ['this release', openDevice],
    ['release 0.1', openOldDevice],
  ])('a read-only subscriber hears from a peer of %s about documents that came from another', async (_, openPeer) => {
    const [first, second, reader] = [await openDevice(), await openPeer(), await openDevice()]
    for (const db of [first, second]) await db.sync.start({ key, listen: LOOPBACK })
    const invite = await first.access.invite({ name: 'reader', read: ['docs'] })
    await first.collection('docs').insertMany([1, 2].map((_id) => ({ _id, at: { site: 1 } })))
    await meet(first, second)
    await second.sync.stop()
    await first.sync.stop()
    await first.collection('docs').updateMany({}, { $set: { 'at.site': 7 } })
    await second.collection('docs').update(1, { $set: { 'at.floor': 1 } })
    for (const db of [first, second]) await db.sync.start({ key, listen: LOOPBACK })
    await reader.sync.start({ key: invite.key, listen: LOOPBACK, subscribe: SEVEN })
    await meet(reader, second)
    await meet(reader, first)

    const docs = reader.collection('docs')
    await until(async () => expect((await docs.get(1)).at).toEqual({ site: 7, floor: 1 }))
    await second.collection('docs').purge(2)
    await until(async () => expect(await ids(reader)).toEqual([1]))
  })
})

describe('{ deleted: false }', () => {
  test.each([[{}], [SEVEN.docs]])('with %j brings no deleted document, but does bring deletes', async (filter) => {
    const { hub, van } = await start()
    await hub.docs.deleteMany({ _id: { $gte: 108 } })
    await hub.docs.deleteMany({ _id: { $gte: 10, $lt: 107 } })
    await restart(van, {})
    van.sync.subscribe('docs', filter, { deleted: false })
    expect(await hub.reads(() => meet(van, hub))).toBeLessThan(FEW)
    expect(await ids(van, {}, { deleted: true })).toEqual([])

    await hub.docs.delete(7)
    await hub.docs.restore(207)
    await van.sync.settled()
    await restart(van, {})
    await hub.docs.insert({ _id: 'brief', at: { site: 7 } })
    await Promise.all([hub.docs.delete(107), hub.docs.delete('brief')])
    await meet(van, hub)
    await expectShare(van, hub, filter)
    expect(await ids(van, {}, { deleted: true })).toEqual([7, 107])
    expect(await van.docs.evict({}, { deleted: true })).toBe(2)

    van.sync.subscribe('docs', { _id: { $in: [307, 'brief'] } })
    await van.sync.settled()
    expect(await ids(van, {}, { deleted: true })).toEqual([307, 'brief'])
  })

  test('brings every live document from a 0.1 peer', async () => {
    const [hub, van] = [await openOldDevice(), await openDevice()]
    await hub.collection('docs').insertMany(rows(3))
    await hub.collection('docs').delete(1)
    await hub.sync.start({ key, listen: LOOPBACK })
    van.sync.subscribe('docs', {}, { deleted: false })
    await van.sync.start({ key, listen: LOOPBACK, subscribe: {} })
    await meet(van, hub)
    expect(await ids(van)).toEqual([0, 2])
  })

  test('applies to a collection under its new name', async () => {
    const mesh = new CountedMesh()
    const hub = await mesh.open('hub')
    await hub.docs.insertMany(rows(2))
    await hub.docs.delete(1)
    const van = await mesh.open('van', {
      collections: { jobs: defineCollection({ version: 1, formerly: 'docs' }) },
      subscribe: {},
    })
    van.sync.subscribe('jobs', {}, { deleted: false })
    await meet(van, hub)
    const jobs = van.collection('jobs')
    expect([await jobs.count(), await jobs.find({}, { deleted: true })]).toEqual([1, []])
  })

  test('can be asked for by an Electron window', async () => {
    const { hub, van } = await start()
    await hub.docs.delete(7)
    await restart(van, {})
    const { port1, port2 } = new MessageChannel()
    onTestFinished(serve(van, port1, { read: ['docs'] }).close)
    const window = await connect(port2)
    window.sync.subscribe('docs', { _id: { $in: [7, 8] } }, { deleted: false })
    await van.sync.connect(hub.address)
    await window.sync.settled()
    expect([await ids(van), await ids(van, {}, { deleted: true })]).toEqual([[8], []])
  })

  test('is checked', async () => {
    const db = await openDevice()
    expect(() => db.sync.subscribe('docs', {}, { deleted: 'no' })).toThrow(
      expect.objectContaining(failure('INVALID_OPTION', 'deleted')),
    )
  })
})
