import { cpSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { ALL_KEYS, decodeRecord, Kind } from '@fieldmesh/core'
import { nodeCrypto, nodeEnvironment, openDirectory } from '@fieldmesh/platform-node'
import { Store, StoreReplica } from '@fieldmesh/store'
import { restore } from 'fieldmesh'
import { describe, expect, onTestFinished, test } from 'vitest'
import { failure, openDevice, key as otherKey, scratchDirectory } from '../support/databases.fixture.ts'
import facts from './1/facts.json' with { type: 'json' }
import { IDS, NEW_APP, NOW_MS, OLD_APP, PHOTO, POLICY, VALUES } from './sample.fixture.ts'

const sample = (name) => fileURLToPath(new URL(`1/${name}`, import.meta.url))

describe.each([
  ['a store', (path) => cpSync(sample('store'), path, { recursive: true })],
  ['a backup', (path) => restore(sample('sample.fmbackup'), path)],
])('%s of format 1', (_, putIn) => {
  async function openSample(collections = NEW_APP) {
    const path = scratchDirectory()
    await putIn(path)
    return openDevice({ path, collections, name: 'copy' })
  }

  test('is sound, and has every value', async () => {
    const db = await openSample()
    const things = db.collection('things')
    expect(await db.verify()).toMatchObject({ ok: true, attachments: 1 })
    expect(await db.hash()).toBe(facts.hash)
    const photo = { $attachment: expect.any(String), size: PHOTO.length, metadata: { name: 'roof.raw' } }
    expect(await things.find()).toEqual([
      { _id: 'initial', n: 0 },
      { _id: 'photo', photo },
      { _id: 'shared', count: 3.5, reset: 1, notes: 'hello, world' },
      { _id: 'values', ...VALUES },
    ])
    expect(await things.find({}, { deleted: true })).toEqual([{ _id: 'deleted', n: 1 }])
    expect(await things.meta('values')).toMatchObject({ createdAt: new Date(NOW_MS), pending: true })
    expect(await db.collection('ids').find()).toEqual(IDS.map((_id) => ({ _id })))
    expect(await db.collection('rows').find()).toEqual(
      Array.from({ length: 300 }, (_, _id) => ({ _id, tags: [_id % 100, 'row'] })),
    )
    const file = await db.attachments.fetch((await things.get('photo')).photo)
    expect(Buffer.compare(await file.bytes(), PHOTO)).toBe(0)
  })

  test('has its indexes', async () => {
    const db = await openSample()
    expect(await db.collection('rows').explain({ tags: 7 })).toMatchObject({
      index: { tags: 1 },
      examined: 3,
      returned: 3,
    })
    const query = [{ color: 'red' }, { sort: { km: -1 } }]
    expect(await db.collection('cars').explain(...query)).toMatchObject({ index: { color: 1, km: -1 } })
    expect(await db.collection('cars').find(...query)).toEqual([
      { _id: 'van-2', schema_version: 2, color: 'red', doors: 4, km: 50 },
      { _id: 'van-1', schema_version: 2, color: 'red', doors: 4, km: 20 },
    ])
  })

  test('has its held document, policy, fleet, invites and mesh', async () => {
    const db = await openSample()
    expect(await db.collection('jobs').find()).toEqual([])
    expect(await db.schema.quarantine('jobs')).toMatchObject([{ id: 'held', version: 1 }])
    expect(await db.schema.release('jobs', 'held')).toEqual({
      _id: 'held',
      schema_version: 2,
      task: 'oil',
      urgent: false,
    })
    expect(db.schema.policy('cars')).toEqual(POLICY)
    expect((await db.schema.fleet()).map(({ name }) => name).sort()).toEqual(['copy', 'office', 'old van'])
    expect((await db.access.list()).map(({ name, revoked }) => [name, revoked]).sort()).toEqual([
      ['lost tablet', true],
      ['van', false],
    ])
    await expect(db.sync.start({ key: otherKey })).rejects.toMatchObject(failure('UNAUTHORIZED', 'another mesh'))
  })

  test('reads in the names of the older app', async () => {
    const db = await openSample(OLD_APP)
    expect(await db.collection('cars').get('van-2')).toMatchObject({ colour: 'red', miles: 25 })
  })

  test('takes writes, and fills a new device', async () => {
    const [db, peer] = [await openSample(), await openDevice({ collections: NEW_APP })]
    await db.collection('things').update('shared', { $inc: { count: 1 }, $set: { notes: 'hello, wide world' } })
    await peer.collection('things').insert({ _id: 'purged' })
    await db.sync.start({ key: facts.key })
    await peer.sync.start({ key: facts.key, peers: db.sync.addresses() })
    await peer.sync.settled()
    expect(await peer.hash()).toBe(await db.hash())
    expect(await peer.collection('things').get('shared')).toMatchObject({ count: 4.5, notes: 'hello, wide world' })
    expect(await peer.collection('things').get('purged')).toBeUndefined()
  })
})

test('the samples hold every kind of cell', async () => {
  const path = scratchDirectory()
  cpSync(sample('store'), path, { recursive: true })
  const backend = await openDirectory({ path, fsync: false, schemaVersions: '' })
  const store = await Store.open(backend, { crypto: nodeCrypto, environment: nodeEnvironment() })
  onTestFinished(() => store.close())
  const cells = []
  for (const collection of ['cars', 'things']) {
    for await (const documents of new StoreReplica(store).scan(collection, ALL_KEYS))
      cells.push(...documents.flatMap(({ record }) => decodeRecord(record).cells))
  }
  expect(new Set(cells.map(({ kind }) => kind))).toEqual(new Set(Object.values(Kind)))
  expect([cells.some(({ removed }) => removed), cells.some(({ mirror }) => mirror)]).toEqual([true, true])
})
