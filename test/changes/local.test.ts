import { belongsTo, defineCollection, list, rename } from 'fieldmesh'
import { expect, test } from 'vitest'
import { withNats } from '../cluster/nats.fixture.ts'
import {
  expectAgreement,
  failure,
  key,
  link,
  meet,
  openDevice,
  record,
  scratchDirectory,
} from '../support/databases.fixture.ts'
import { MemoryMesh } from '../support/memory-mesh.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const LOCAL = { drafts: defineCollection({ local: true }) }
const renamed = (local) => ({
  drafts: defineCollection({ local, version: 2, formerly: 'jottings', migrations: { 2: [rename('txt', 'body')] } }),
})

test.each([
  ['keeps everything', {}],
  ['keeps a part', { subscribe: { docs: { _id: 'shared-1' } } }],
])('neither its documents, its names, its steps nor its cursors leave a device that %s', async (_, options) => {
  const mesh = new MemoryMesh()
  // What is compressed could not be searched, so the test reads each frame before that.
  const sent = []
  const { deflate } = mesh.environment
  mesh.environment.deflate = (bytes) => sent.push(Buffer.from(bytes)) && deflate(bytes)
  const tap = (stream) => ({ ...stream, send: (bytes) => sent.push(Buffer.from(bytes)) && stream.send(bytes) })
  const [office, till] = [
    await mesh.device('office'),
    await mesh.device('till', tap, { collections: renamed(true), priority: ['drafts'], ...options }),
  ]
  const drafts = till.collection('drafts')
  await drafts.insert({ _id: 'secret-1', body: 'secret', steps: list([{ a: 1 }]) })
  await till.sync.connect(office.address)
  await till.transaction(async (tx) => {
    await tx.collection('drafts').insert({ _id: 'secret-2' })
    await tx.collection('docs').insert({ _id: 'shared-1' })
  })
  const [editor, twin] = [await drafts.editText('secret-2', 'note'), await drafts.editText('secret-2', 'note')]
  editor.awareness.setLocalState({ user: 'secret' })
  expect([...twin.awareness.getStates().values()]).toContainEqual({ user: 'secret' })
  await mesh.advance(2000)
  await till.sync.settled()

  const wire = Buffer.concat(sent).toString('latin1')
  expect(wire).toContain('shared-1')
  expect(wire).not.toMatch(/secret|drafts|jottings|txt/)
  expect(await office.collections()).toEqual([{ name: 'docs', count: 1 }])
  expect((await office.schema.fleet()).map(({ versions }) => versions)).toEqual([{}, {}])
  expect(till.sync.status().pending).toBe(0)
  expect(await drafts.meta('secret-1')).toMatchObject({ pending: false })
  await expectAgreement(office, till)
})

test.each([
  ['a peer', openDevice],
  ['a 0.1 peer', openOldDevice],
])('it takes nothing from %s that has a collection of that name, and the rest syncs', async (_, openPeer) => {
  for (const tillDials of [true, false]) {
    const [peer, till] = [await openPeer(), await openDevice({ collections: LOCAL })]
    await peer.collection('drafts').insertMany([{ _id: 1, by: 'peer' }, { _id: 2 }])
    await till.collection('drafts').insert({ _id: 1, by: 'till' })
    await peer.collection('docs').insert({ _id: 'theirs' })
    await till.collection('docs').insert({ _id: 'mine' })
    await (tillDials ? link(peer, till) : link(till, peer))
    await peer.collection('drafts').purge(1)
    await Promise.all([till.sync.settled(), peer.sync.settled()])

    expect(await till.collection('drafts').find()).toMatchObject([{ _id: 1, by: 'till' }])
    expect(await peer.collection('drafts').find()).toMatchObject([{ _id: 2 }])
    for (const db of [peer, till]) expect(await db.collection('docs').count()).toBe(2)
    await expect.poll(() => [till, peer].map((db) => db.sync.status().pending)).toEqual([0, 3])
  }
})

test('a peer’s newer version and policy for that name do not ask it to upgrade', async () => {
  const drafts = defineCollection({ version: 2, migrations: { 2: [rename('a', 'b')] } })
  const peer = await openDevice({ collections: { drafts } })
  const till = await openDevice({ collections: { drafts: defineCollection({ version: 1, local: true }) } })
  await peer.collection('drafts').insert({ b: 1 })
  await link(peer, till)
  await peer.schema.setPolicy('drafts', { minimum: 2 })
  await till.sync.settled()
  expect(till.schema.status()).toMatchObject({ state: 'current' })
  await expect(till.schema.setPolicy('drafts', {})).rejects.toMatchObject(failure('INVALID_OPTION', 'is local'))
})

test('it stays local without its definition, and local: false shares it, with its layout and attachments', async () => {
  const [path, relay] = [scratchDirectory(), await openDevice({ headless: true })]
  relay.attachments.prefetch()
  const app = await openDevice({ path, collections: renamed(true) })
  const [photo, lost] = [await app.attachments.put(new Uint8Array(10)), await app.attachments.put(new Uint8Array(20))]
  await app.collection('drafts').insertMany([
    { _id: 1, body: 'hello', photo },
    { _id: 2, lost },
  ])
  await app.collection('drafts').evict({ _id: 2 }, { force: true })
  await app.close()

  for (const options of [{ headless: true }, { collections: renamed(undefined) }]) {
    const db = await openDevice({ path, ...options })
    expect(await db.collection('drafts').get(1)).toMatchObject({ body: 'hello' })
    await meet(relay, db)
    expect(await relay.collections()).toEqual([])
    await db.close()
  }

  const shared = await openDevice({ path, collections: renamed(false) })
  expect(shared.sync.status()).toMatchObject({ pending: 2, pendingAttachments: { count: 1 } })
  await link(relay, shared)
  await shared.sync.settled({ attachments: true })
  expect(await relay.collection('drafts').find()).toMatchObject([{ body: 'hello' }])
  expect((await shared.verify()).problems).toEqual([])
  await expectAgreement(relay, shared)
})

test('it is refused for a collection with undelivered writes or attachments, until they are delivered', async () => {
  const [path, office] = [scratchDirectory(), await openDevice()]
  const refused = () =>
    expect(openDevice({ path, collections: LOCAL })).rejects.toMatchObject(failure('INVALID_SCHEMA', 'sync first'))
  const using = async (work) => {
    const db = await openDevice({ path })
    await work(db)
    await Promise.all([db.close(), office.sync.stop()])
  }
  await using(async (db) => db.collection('drafts').insert({ _id: 1, a: await db.attachments.put(new Uint8Array(9)) }))
  await refused()
  await using((db) => link(office, db).then(() => db.sync.settled()))
  await refused()
  office.attachments.prefetch()
  await using((db) => link(office, db).then(() => db.sync.settled({ attachments: true })))

  const till = await openDevice({ path, collections: LOCAL })
  await till.collection('drafts').delete(1)
  await link(office, till)
  expect(await office.collection('drafts').count()).toBe(1)
})

test('an attachment that only it refers to is neither pending nor served', async () => {
  const [office, till] = [await openDevice(), await openDevice({ collections: LOCAL })]
  const photo = await till.attachments.put(new Uint8Array(1000))
  await till.collection('drafts').insert({ _id: 1, photo })
  await link(office, till)
  await till.sync.settled({ attachments: true })
  await expect(office.attachments.fetch(photo, { timeout: 500 })).rejects.toMatchObject(failure('TIMEOUT'))

  await till.collection('docs').insert({ photo })
  expect(till.sync.status().pendingAttachments.count).toBe(1)
  expect((await office.attachments.fetch(photo)).size).toBe(1000)
})

test('evicting from it takes force, and frees its attachments as a purge does', async () => {
  const till = await openDevice({ collections: LOCAL })
  const drafts = till.collection('drafts')
  for (const n of [1, 2, 3]) await drafts.insert({ _id: n, photo: await till.attachments.put(new Uint8Array(n)) })
  await till.sync.start({ key })
  await expect(drafts.evict({ _id: 1 })).rejects.toMatchObject(failure('STILL_NEEDED', 'only copy'))
  expect(await drafts.evict({ _id: 1 }, { force: true })).toBe(1)
  await drafts.purge(2)
  expect(await till.attachments.gc()).toEqual({ removed: 2, bytes: 3 })
  expect(till.sync.status()).toMatchObject({ pending: 0, pendingAttachments: { count: 0 } })
})

test('a write to it leaves a shared parent untouched', async () => {
  const relations = { customer: belongsTo('customers', 'customerId', { onDelete: 'cascade' }) }
  const till = await openDevice({ collections: { drafts: defineCollection({ local: true, relations }) } })
  await till.collection('customers').insert({ _id: 1 })
  const hash = await till.hash()
  await till.collection('drafts').insert({ customerId: 1 })
  expect([await till.hash(), till.sync.status().pending]).toEqual([hash, 1])
  await till.collection('customers').delete(1)
  expect(await till.collection('drafts').count()).toBe(0)
})

test('an invite does not limit it, and it cannot be subscribed to', async () => {
  const [office, till] = [await openDevice(), await openDevice({ collections: renamed(true) })]
  const warnings = record(till, 'warning')
  await office.sync.start({ key })
  const invite = await office.access.invite({ name: 'screen', read: ['docs'], write: [] })
  await till.sync.start({ key: invite.key, peers: office.sync.addresses() })
  await till.collection('drafts').insert({ _id: 1 })
  await till.sync.settled()
  expect(till.sync.status()).toMatchObject({ pending: 0, unauthorized: {} })
  expect(warnings).toEqual([])
  const refusal = expect.objectContaining(failure('INVALID_OPTION', 'drafts: It is local'))
  expect(() => till.sync.subscribe('drafts')).toThrow(refusal)
  expect(() => till.sync.retain('drafts', { field: 'at', days: 1 })).toThrow(refusal)
  await expect(openDevice({ collections: { a: { local: 1 } } })).rejects.toMatchObject(failure('INVALID_OPTION'))
})

test('a clustered relay neither writes it to a stream nor follows a stream of that name', async (context) => {
  const { relay } = await withNats(context)
  const [own, other] = [await relay({ definitions: LOCAL }), await relay()]
  const warnings = record(own.db, 'warning')
  await own.db.collection('drafts').insert({ _id: 'private' })
  await other.db.collection('drafts').insert({ _id: 'shared' })
  await own.db.collection('docs').insert({ _id: 1 })
  await other.db.collection('docs').insert({ _id: 2 })
  await expect.poll(() => own.db.collection('docs').count()).toBe(2)
  expect(await (await relay()).db.collection('drafts').find()).toEqual([{ _id: 'shared' }])
  expect(await own.db.collection('drafts').find()).toMatchObject([{ _id: 'private' }])
  expect(warnings).toEqual([])
})

test("a peer's filter finds none of its documents, and builds no index on it", async () => {
  const mesh = new MemoryMesh()
  const office = await mesh.device('office', undefined, { collections: LOCAL, headless: true })
  await office.collection('drafts').insert({ _id: 1, shop: 'north' })
  await office.collection('docs').insert({ _id: 1, shop: 'north' })
  const north = { shop: 'north' }
  const till = await mesh.device('till', undefined, { subscribe: { drafts: north, docs: north } })
  await till.sync.connect(office.address)
  await till.sync.settled()

  expect(await till.collections()).toEqual([{ name: 'docs', count: 1 }])
  expect(await office.collection('docs').indexes()).toHaveLength(1)
  expect(await office.collection('drafts').indexes()).toEqual([])
})
