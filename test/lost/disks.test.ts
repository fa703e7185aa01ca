import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { openDirectory } from '@fieldmesh/platform-node'
import { defineCollection, open } from 'fieldmesh'
import { describe, expect, test } from 'vitest'
import { expectAgreement, failure, meet, openDevice, record, scratchDirectory } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { dialOver } from '../weak-links/weak-link.fixture.ts'

const GONE = failure('STORAGE_FAILED', 'removed, moved or replaced')

describe.each([
  ['removed', (path) => rmSync(path, { recursive: true })],
  ['emptied', (path) => readdirSync(join(path, 'level')).map((name) => rmSync(join(path, 'level', name)))],
  [
    'replaced by a copy',
    (path) => {
      renameSync(path, `${path}-moved`)
      cpSync(`${path}-moved`, path, { recursive: true })
    },
  ],
])('when the directory is %s', (_, lose) => {
  async function openAndLose(durability) {
    const path = join(scratchDirectory(), 'db')
    const db = await open({ path, durability })
    await db.collection('jobs').insert({ visit: { n: 0 } })
    lose(path)
    return db
  }

  test("the next write fails under 'power'", async () => {
    const db = await openAndLose('power')
    await expect(db.collection('jobs').insert({})).rejects.toMatchObject(GONE)
    await expect(db.close()).rejects.toMatchObject(GONE)
  })

  test('otherwise the app is warned though it writes no more, and later writes and close fail', async () => {
    const db = await openAndLose()
    const warnings = record(db, 'warning')
    await expect.poll(() => warnings).toMatchObject([{ code: 'BACKGROUND_FAILED', error: GONE }])
    await expect(db.collection('jobs').insert({})).rejects.toMatchObject(GONE)
    await expect(db.close()).rejects.toMatchObject(GONE)
  })
})

test('writes go on once a moved directory is back', async () => {
  const path = join(scratchDirectory(), 'db')
  const db = await openDevice({ path, durability: 'power' })
  renameSync(path, `${path}-moved`)
  await expect(db.collection('jobs').insert({ _id: 1 })).rejects.toMatchObject(GONE)
  await expect(db.attachments.put(new Uint8Array(1))).rejects.toMatchObject(failure('STORAGE_FAILED'))
  renameSync(`${path}-moved`, path)
  await db.collection('jobs').insert({ _id: 2 })
  expect(await db.collection('jobs').find()).toEqual([{ _id: 2 }])
})

test('a device whose directory has gone does not let a peer evict the only other copy', async () => {
  const path = join(scratchDirectory(), 'db')
  const [hub, van] = [await open({ path }), await openDevice()]
  await van.collection('jobs').insert({ visit: { n: 1 } })
  await dialOver(van, hub, {}, { subscribe: {} })
  await van.sync.settled()
  rmSync(path, { recursive: true })
  await expect(van.collection('jobs').evict({})).rejects.toMatchObject(failure('STILL_NEEDED'))
  await expect(hub.close()).rejects.toMatchObject(GONE)
})

describe('after a power cut while release 0.1 switched LevelDB logs', () => {
  const collections = { jobs: defineCollection({ indexes: [{ 'visit.n': 1 }] }) }

  /** A copy of a store of nine jobs, whose log is cut in two after the sixth. The first part keeps only `kept` of them. */
  async function afterCut(kept) {
    const [source, path] = [scratchDirectory(), scratchDirectory()]
    const db = await openOldDevice({ path: source })
    await db.collection('jobs').createIndex({ 'visit.n': 1 })
    const name = readdirSync(join(source, 'level')).find((file) => file.endsWith('.log'))
    const readLog = () => readFileSync(join(source, 'level', name))
    const ends = []
    for (let n = 0; n < 9; n++) {
      await db.collection('jobs').insert({ _id: n, visit: { n } })
      ends.push(readLog().length)
    }
    cpSync(source, path, { recursive: true })
    rmSync(join(path, 'holder.json'))
    writeFileSync(join(path, 'level', name), readLog().subarray(0, ends[kept - 1]))
    writeFileSync(join(path, 'level', '000100.log'), readLog().subarray(ends[5]))
    return { db, path }
  }

  test.each([
    ['a peer', openDevice],
    ['a 0.1 peer', openOldDevice],
  ])('opening notices the gap, and %s fills it', async (_, openPeer) => {
    const { db, path } = await afterCut(3)
    const [peer, cut] = [await openPeer(), await openDevice({ path, collections })]
    const warnings = record(cut, 'warning')
    await expect.poll(() => warnings).toMatchObject([{ code: 'DATA_GAP' }])
    expect([await cut.collection('jobs').count(), (await cut.verify()).problems]).toEqual([6, []])
    await meet(db, peer)
    await meet(cut, peer)
    expect(await cut.collection('jobs').count({ 'visit.n': { $gte: 0 } })).toBe(9)
    await expectAgreement(db, cut)
  })

  test('a gap is still repaired if the first open was cut short', async () => {
    const { path } = await afterCut(3)
    await (await openDirectory({ path, fsync: false, schemaVersions: '' })).close()
    const cut = await openDevice({ path, collections })
    expect([(await cut.verify()).problems, existsSync(join(path, 'gap'))]).toEqual([[], false])
  })

  test('two logs with nothing missing between them are no gap', async () => {
    const backend = await openDirectory({ path: (await afterCut(6)).path, fsync: false, schemaVersions: '' })
    await backend.close()
    expect(backend.gap).toBeUndefined()
  })
})
