import { MessageChannel } from 'node:worker_threads'
import { add, defineCollection, list, rename } from 'fieldmesh'
import { describe, expect, onTestFinished, test } from 'vitest'
import { connectTo } from '../../packages/sdk/src/bridge/client/connect.ts'
import { serveTo } from '../../packages/sdk/src/bridge/host/serve.ts'
import { withNats } from '../cluster/nats.fixture.ts'
import { runRelay } from '../relay/relay.fixture.ts'
import { failure, key, openDevice, record, scratchDirectory } from '../support/databases.fixture.ts'
import { bytesMoved, MemoryMesh } from '../support/memory-mesh.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const DAY = 24 * 3_600_000
const WINDOW = { field: 'at', days: 90 }
const PATIENT = { timeout: 15_000 }
const ago = (days) => new Date(Date.UTC(2030, 0) - days * DAY)
const sale = (_id, days, more) => ({ _id, at: ago(days), ...more })
const idsIn = async (db, options, name = 'docs') => (await db.collection(name).find({}, options)).map(({ _id }) => _id)

const till = (mesh, name = 'till', options = {}) => mesh.device(name, undefined, { subscribe: {}, ...options })
const relayIn = (mesh, name = 'relay') => mesh.device(name, undefined, { headless: true, relay: true })

async function join(db, peer) {
  await db.sync.connect(peer.address)
  await db.sync.settled()
}

/** Moves the clock on until the device holds just these. */
function comesToHold(mesh, db, ids, options) {
  return expect.poll(() => mesh.advance(1000).then(() => idsIn(db, options)), PATIENT).toEqual(ids)
}

describe('the window', () => {
  test('brings what is recent, and evicts what leaves it, whether the time is a date, a number or a string', async () => {
    const mesh = new MemoryMesh()
    const [office, shop] = [await mesh.device('office'), await till(mesh)]
    const forms = { date: (at) => at, ms: (at) => at.getTime(), text: (at) => at.toISOString() }
    for (const [form, write] of Object.entries(forms))
      for (const days of [10, 80, 100])
        await office.docs.insert({ _id: `${form}${days}`, paid: { at: write(ago(days)) }, lines: list([{ sku: 'a' }]) })
    // It is 90 days old to the hour, though its text is of the day before.
    await office.docs.insert({ _id: 'west', paid: { at: '2029-10-02T14:00:00-10:00' } })
    await office.docs.insert({ _id: 'word', paid: { at: 'unknown' } })
    shop.sync.retain('docs', { field: 'paid.at', days: 90 })
    await join(shop, office)
    expect(await idsIn(shop)).toEqual(['date10', 'date80', 'ms10', 'ms80', 'text10', 'text80', 'west'])

    mesh.skewMs = 20 * DAY
    await comesToHold(mesh, shop, ['date10', 'ms10', 'text10'])
    expect(await office.docs.count()).toBe(11)
    expect((await shop.changes()).changes.filter(({ type }) => type === 'evict')).toHaveLength(4)
    expect((await shop.verify()).problems).toEqual([])
  })

  test('keeps a document whose age cannot be told, and evicts an old one that is deleted or outside the filter', async () => {
    const mesh = new MemoryMesh()
    const [office, shop] = [await mesh.device('office'), await till(mesh)]
    await office.docs.insertMany([sale('north', 1, { site: 'n' }), sale('south', 1, { site: 's' }), { site: 'n' }])
    await shop.docs.insertMany([{ _id: 'bare' }, { _id: 'odd', at: '1 May' }, { _id: 'null', at: null }])
    await shop.docs.insertMany([{ _id: 'two', at: [ago(200), ago(1)] }, sale('gone', 100), sale('old', 100)])
    await shop.docs.delete('gone')
    shop.sync.retain('docs', { ...WINDOW, filter: { site: 'n' } })
    await join(shop, office)
    await comesToHold(mesh, shop, ['bare', 'north', 'null', 'odd', 'two'])
    expect(await idsIn(shop, { deleted: true })).toEqual([])
    expect(await idsIn(office, { deleted: true })).toEqual(['gone'])
  })

  test('follows a clock that is set wrong and then corrected, and loses nothing', async () => {
    const mesh = new MemoryMesh()
    const [office, shop] = [await mesh.device('office'), await till(mesh)]
    shop.sync.retain('docs', WINDOW)
    await shop.docs.insert(sale('today', 0))
    await join(shop, office)
    mesh.skewMs = 3650 * DAY
    await comesToHold(mesh, shop, [])
    mesh.skewMs = 0
    await comesToHold(mesh, shop, ['today'])
  })

  test('tells peers of a new filter once a day, and fetches nothing again', async () => {
    const mesh = new MemoryMesh()
    const [office, shop] = [await mesh.device('office'), await till(mesh)]
    await shop.docs.insertMany([sale('new', 1), ...Array.from({ length: 1000 }, (_, n) => sale(n, 100))])
    shop.sync.retain('docs', WINDOW)
    await join(shop, office)
    await comesToHold(mesh, shop, ['new'])
    const changes = record(shop, 'change')
    const rounds = new Set()
    for (const hours of [1, 5, 23, 24.01, 23.99, 30]) {
      mesh.skewMs = hours * 3_600_000
      await mesh.advance(2000)
      await expect.poll(() => shop.sync.status().state).toBe('connected')
      rounds.add(shop.sync.status().lastSyncAt.getTime())
    }
    expect(rounds.size).toBe(2)
    const before = bytesMoved(shop)
    await shop.sync.settled()
    expect(bytesMoved(shop) - before).toBeLessThan(1000)
    expect(changes).toEqual([])
  })

  test('spares what another subscription wants until that ends, and stops when it is itself ended', async () => {
    const mesh = new MemoryMesh()
    const [office, shop] = [await mesh.device('office'), await till(mesh)]
    await shop.docs.insertMany([sale('disputed', 100, { open: true }), sale('new', 1), sale('old', 100)])
    const endDisputes = shop.sync.subscribe('docs', { open: true })
    const end = shop.sync.retain('docs', WINDOW)
    await join(shop, office)
    await comesToHold(mesh, shop, ['disputed', 'new'])
    endDisputes()
    await comesToHold(mesh, shop, ['new'])

    end()
    await office.docs.insert(sale('later', 0))
    mesh.skewMs = 200 * DAY
    await shop.sync.settled()
    await mesh.advance(3000)
    expect(await idsIn(shop)).toEqual(['new'])
  })

  test('warns if the device takes everything anyway', async () => {
    const mesh = new MemoryMesh()
    const shop = await mesh.device('till')
    const warnings = record(shop, 'warning')
    shop.sync.retain('docs', WINDOW)
    await mesh.advance(5000)
    expect(warnings).toMatchObject([{ code: 'STILL_SUBSCRIBED', collection: 'docs' }])
  })

  test('refuses bad options', async () => {
    const db = await openDevice()
    const refuses = (options, code, words) =>
      expect(() => db.sync.retain('docs', options)).toThrow(expect.objectContaining(failure(code, words)))
    refuses(undefined, 'INVALID_OPTION', '"field"')
    refuses({ field: '$or', days: 1 }, 'INVALID_OPTION', '"field"')
    for (const days of [undefined, 0, -1, '90', Number.NaN, Number.POSITIVE_INFINITY])
      refuses({ field: 'at', days }, 'INVALID_OPTION', '"days"')
    refuses({ ...WINDOW, weeks: 1 }, 'INVALID_OPTION', 'weeks')
    refuses({ ...WINDOW, filter: { a: { $nope: 1 } } }, 'INVALID_QUERY')
    await expect(db.sync.start({ key, deliverTo: 'office' })).rejects.toMatchObject(failure('INVALID_OPTION', 'relay'))
    await db.close()
    refuses(WINDOW, 'CLOSED')
  })
})

describe('only what is delivered is evicted', () => {
  test('its own writes and a colleague’s edits wait for a keeper, and the others go while that is away', async () => {
    const mesh = new MemoryMesh()
    const [office, shop, other] = [await mesh.device('office'), await till(mesh), await till(mesh, 'other')]
    await office.docs.insertMany([sale('delivered', 80), sale('mine', 80), sale('theirs', 80)])
    shop.sync.retain('docs', WINDOW)
    other.sync.subscribe('docs', { _id: 'theirs' })
    await join(shop, office)
    await office.sync.stop()
    await join(shop, other)
    await shop.docs.update('mine', { $set: { note: 'mine' } })
    await other.docs.update('theirs', { $set: { note: 'theirs' } })
    await shop.sync.settled()
    await other.close()

    mesh.skewMs = 20 * DAY
    await comesToHold(mesh, shop, ['mine', 'theirs'])
    await office.sync.start({ key })
    await comesToHold(mesh, shop, [])
    expect(await office.docs.count({ note: { $exists: true } })).toBe(2)
  })

  test('a receipt outlives a restart, and so does the time of the last sync', async () => {
    const path = scratchDirectory()
    const office = await openDevice()
    await office.sync.start({ key })
    const before = await openDevice({ path })
    expect(before.sync.status().lastSyncEverAt).toBeUndefined()
    await before.sync.start({ key, subscribe: {}, peers: office.sync.addresses() })
    await before.sync.settled()
    await before.collection('docs').insert({ _id: 'delivered', at: new Date() })
    await expect.poll(() => before.sync.status().pending).toBe(0)
    await office.close()
    await before.collection('docs').insert({ _id: 'pending', at: new Date() })
    const { lastSyncAt } = before.sync.status()
    await before.close()

    const after = await openDevice({ path, now: () => Date.now() + 100 * DAY })
    expect(after.sync.status()).toMatchObject({ lastSyncAt: undefined, lastSyncEverAt: lastSyncAt })
    after.sync.retain('docs', WINDOW)
    await expect.poll(() => idsIn(after), PATIENT).toEqual(['pending'])
  })

  test('two devices that have each kept everything for the other do not both evict it', async () => {
    const mesh = new MemoryMesh()
    const [a, b] = [await till(mesh, 'a'), await mesh.device('b')]
    const restart = (db, options) => db.sync.stop().then(() => db.sync.start({ key, ...options }))
    await a.docs.insert(sale('old', 100))
    await join(a, b)
    await restart(a, {})
    await restart(b, { subscribe: {} })
    await join(a, b)
    await restart(a, { subscribe: {} })
    for (const db of [a, b]) db.sync.retain('docs', WINDOW)
    await comesToHold(mesh, b, [])
    await mesh.advance(3000)
    expect(await idsIn(a)).toEqual(['old'])
  })

  test('a relay and a device that each begin to retain do not both evict it', async () => {
    const mesh = new MemoryMesh()
    const [relay, office] = [await relayIn(mesh), await mesh.device('office')]
    const keepPart = async (db, options) => {
      await db.sync.stop()
      await db.sync.start({ key, subscribe: {}, ...options })
      db.sync.retain('docs', WINDOW)
    }
    await office.docs.insert(sale('old', 100))
    await join(office, relay)
    await keepPart(relay, { relay: true })
    await join(relay, office)
    await comesToHold(mesh, relay, [])
    await keepPart(office)
    await mesh.advance(3000)
    await join(office, relay)
    await mesh.advance(3000)
    expect(await idsIn(office)).toEqual(['old'])
  })

  test('a document waits for its attachment', async () => {
    const mesh = new MemoryMesh()
    const [office, shop] = [await mesh.device('office'), await till(mesh)]
    const photo = await shop.attachments.put(new Uint8Array(1000))
    await shop.docs.insertMany([sale('plain', 100), sale('photo', 100, { lines: [{ photo }] })])
    shop.sync.retain('docs', WINDOW)
    await join(shop, office)
    await comesToHold(mesh, shop, ['photo'])
    office.attachments.prefetch()
    await comesToHold(mesh, shop, [])
    expect(await office.attachments.has(photo)).toBe(true)
    expect(await shop.attachments.gc()).toMatchObject({ removed: 1 })
  })

  test('over a link that is cut again and again, each document is always on one device or the other', async () => {
    const mesh = new MemoryMesh()
    let cuts = 0
    const flaky = (stream) => {
      let budget = 30_000
      const send = (bytes) => {
        budget -= bytes.length
        if (budget < 0 && ++cuts) void stream.close()
        stream.send(bytes)
      }
      return { ...stream, send }
    }
    const office = await mesh.device('office')
    const shop = await mesh.device('till', flaky, { subscribe: {}, peers: office.address })
    shop.sync.retain('docs', WINDOW)
    const noise = () => Buffer.from(mesh.environment.randomBytes(600)).toString('base64')
    for (let made = 10; made <= 200; made += 10) {
      await shop.docs.insertMany(Array.from({ length: 10 }, (_, n) => sale(made + n, 100, { noise: noise() })))
      await mesh.advance(1000)
      expect(new Set([...(await idsIn(shop)), ...(await idsIn(office))]).size).toBe(made)
    }
    await comesToHold(mesh, shop, [])
    expect(await office.docs.count()).toBe(200)
    expect(cuts).toBeGreaterThan(1)
  })

  test.each([
    ['read', { read: ['docs'], write: [] }],
    ['write', { read: [], write: ['docs'] }],
  ])('a device that may only %s evicts too', async (right, rights) => {
    const mesh = new MemoryMesh()
    const office = await mesh.device('office')
    const invite = await office.access.invite({ name: 'screen', ...rights })
    const shop = await till(mesh, 'screen', { key: invite.key })
    shop.sync.retain('docs', WINDOW)
    await (right === 'read' ? office : shop).docs.insertMany([sale('new', 1), sale('old', 80)])
    await join(shop, office)
    expect(await idsIn(shop)).toEqual(['new', 'old'])
    mesh.skewMs = 20 * DAY
    await comesToHold(mesh, shop, ['new'])
    expect(await idsIn(office)).toEqual(['new', 'old'])
  })
})

describe('beside other versions', () => {
  test('a renamed field of a renamed collection is read as the app reads it, through a window', async () => {
    const old = await openDevice({ collections: { tickets: defineCollection({ version: 1 }) } })
    const orders = defineCollection({ version: 2, formerly: 'tickets', migrations: { 2: [rename('time', 'at')] } })
    let days = 0
    const shop = await openDevice({ collections: { orders }, now: () => Date.now() + days * DAY })
    await old.collection('tickets').insertMany([1, 80, 100].map((n) => ({ _id: n, time: Date.now() - n * DAY })))
    const { port1, port2 } = new MessageChannel()
    serveTo(shop, port1, { read: ['notes'], write: ['orders'] })
    const window = await connectTo(port2)
    onTestFinished(() => window.close())
    const warnings = record(window, 'warning')
    window.sync.retain('orders', WINDOW)
    window.sync.retain('notes', WINDOW)
    await expect.poll(() => warnings).toMatchObject([{ message: expect.stringContaining('may not write "notes"') }])

    await old.sync.start({ key })
    await shop.sync.start({ key, subscribe: {}, peers: old.sync.addresses() })
    await window.sync.settled()
    expect(await idsIn(shop, {}, 'orders')).toEqual([1, 80])
    expect(window.sync.status().lastSyncEverAt).toEqual(expect.any(Date))
    days = 20
    await expect.poll(() => idsIn(shop, {}, 'orders'), PATIENT).toEqual([1])
  })

  test('a 0.1 peer is a keeper, and what it would send back is not evicted', async () => {
    const old = await openOldDevice({ headless: true })
    const vague = defineCollection({ version: 2, migrations: { 2: [add('at', 0)] } })
    const shop = await openDevice({ collections: { vague } })
    for (const name of ['vague', 'docs']) {
      await shop.collection(name).insertMany([1, 100].map((n) => ({ _id: n, at: Date.now() - n * DAY })))
      shop.sync.retain(name, WINDOW)
    }
    await old.sync.start({ key })
    await shop.sync.start({ key, subscribe: {}, peers: old.sync.addresses() })
    await expect.poll(() => idsIn(shop), PATIENT).toEqual([1])
    expect(await idsIn(old)).toEqual([1, 100])
    expect(await idsIn(shop, {}, 'vague')).toEqual([1, 100])
  })
})

describe('deliverTo', () => {
  test('only a relay’s receipt clears pending, for attachments too, or allows an eviction', async () => {
    const mesh = new MemoryMesh()
    const [relay, hub] = [await relayIn(mesh), await mesh.device('hub', undefined, { relay: true })]
    const shop = await till(mesh, 'till', { deliverTo: 'relay' })
    hub.attachments.prefetch()
    const photo = await shop.attachments.put(new Uint8Array(1000))
    await shop.docs.insertMany([sale('old', 100), sale('photo', 100, { photo })])
    shop.sync.retain('docs', WINDOW)
    await join(shop, hub)
    await expect.poll(() => hub.attachments.has(photo)).toBe(true)
    await shop.sync.settled({ attachments: 'while-taken' })
    await mesh.advance(3000)
    expect(shop.sync.status()).toMatchObject({ pending: 2, pendingAttachments: { count: 1 } })
    await expect(shop.docs.evict({})).rejects.toMatchObject(failure('STILL_NEEDED', 'connected relay'))

    // A relay that keeps no attachments cannot pass off the hub's promise as its own.
    await join(relay, hub)
    await join(shop, relay)
    await shop.sync.settled({ attachments: 'while-taken' })
    await comesToHold(mesh, shop, ['photo'])
    expect(shop.sync.status()).toMatchObject({ pending: 0, pendingAttachments: { count: 1 } })
    relay.attachments.prefetch()
    await comesToHold(mesh, shop, [])
    expect(shop.sync.status().pendingAttachments.count).toBe(0)
  })

  test('a colleague’s later edit of a write that waits for the relay is no conflict', async () => {
    const mesh = new MemoryMesh()
    const [hub, shop] = [await mesh.device('hub'), await mesh.device('till', undefined, { deliverTo: 'relay' })]
    const conflicts = record(shop, 'conflict')
    await join(shop, hub)
    await shop.docs.insert({ _id: 1, state: 'open' })
    await shop.sync.settled()
    await hub.docs.update(1, { $set: { state: 'paid' } })
    await expect.poll(() => shop.docs.get(1)).toMatchObject({ state: 'paid' })
    expect(conflicts).toEqual([])
  })

  test('switching it on makes pending again what only other peers have had', async () => {
    const mesh = new MemoryMesh()
    const [relay, hub, shop] = [await relayIn(mesh), await mesh.device('hub'), await till(mesh)]
    for (const keeper of [relay, hub]) keeper.attachments.prefetch()
    await shop.docs.insert(sale('first', 100))
    await join(shop, relay)
    await relay.sync.stop()
    await shop.docs.insert(sale('second', 100, { photo: await shop.attachments.put(new Uint8Array(1000)) }))
    await join(shop, hub)
    await shop.sync.settled({ attachments: true })
    expect(shop.sync.status().pending).toBe(0)

    await shop.sync.stop()
    await shop.sync.start({ key, subscribe: {}, deliverTo: 'relay' })
    expect(shop.sync.status()).toMatchObject({ pending: 1, pendingAttachments: { count: 1, bytes: 1000 } })
    shop.sync.retain('docs', WINDOW)
    await comesToHold(mesh, shop, ['second'])
    await relay.sync.start({ key, relay: true })
    await join(shop, relay)
    await comesToHold(mesh, shop, [])
    expect(await idsIn(relay)).toEqual(['first', 'second'])
  })

  test.for([
    ['alone', () => runRelay()],
    ['in a cluster', async (context) => (await withNats(context)).relay()],
  ])('the relay of the command line gives receipts, %s', async ([, start], context) => {
    const [relay, shop] = [await start(context), await openDevice()]
    const photo = await shop.attachments.put(new Uint8Array(1000))
    await shop.collection('docs').insert({ _id: 1, at: new Date(0), photo })
    shop.sync.retain('docs', WINDOW)
    await shop.sync.start({ key: relay.key, subscribe: {}, deliverTo: 'relay', peers: relay.addresses })
    await expect.poll(() => idsIn(shop), PATIENT).toEqual([])
    expect(shop.sync.status()).toMatchObject({ pending: 0, pendingAttachments: { count: 0 } })
    expect(await relay.db.attachments.has(photo)).toBe(true)
  })

  test('a 0.1 relay is sent everything, clears nothing, and is warned of', async () => {
    const [old, shop] = [await openOldDevice({ headless: true, name: 'attic' }), await openDevice()]
    const warnings = record(shop, 'warning')
    await shop.collection('docs').insert({ _id: 1 })
    await old.sync.start({ key, relay: true })
    await shop.sync.start({ key, deliverTo: 'relay', peers: old.sync.addresses() })
    await shop.sync.settled()
    await expect.poll(() => warnings).toMatchObject([{ code: 'OUTDATED_PEER', peer: 'attic' }])
    expect(await idsIn(old)).toEqual([1])
    expect(shop.sync.status().pending).toBe(1)
  })
})
