import { spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { cpSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { nodeEnvironment, openDirectory } from '@fieldmesh/platform-node'
import { defineCollection, open } from 'fieldmesh'
import { describe, expect, onTestFinished, test } from 'vitest'
import { JOURNAL_NAMES } from '../../packages/platform-node/src/journal/journal-files.ts'
import { journalledBackend } from '../../packages/platform-node/src/journal/journalled-backend.ts'
import { encodeJournalRecord, recordsIn } from '../../packages/platform-node/src/journal/records.ts'
import { openStore } from '../../packages/store/src/store.fixture.ts'
import {
  expectAgreement,
  failure,
  meet,
  need,
  openDevice,
  record,
  scratchDirectory,
  smallDisk,
} from '../support/databases.fixture.ts'
import { startProgram } from '../support/processes.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const FILE_BYTES = 2 * 1024 * 1024
const collections = { jobs: defineCollection({ indexes: [{ 'visit.n': 1 }] }) }
const journalsOf = (path) => JOURNAL_NAMES.map((name) => join(path, 'level', name))
const sizeOf = (file) => statSync(file).size

/** The directory as it would be if its process were killed now. */
function crashedCopy(path) {
  const copy = scratchDirectory()
  cpSync(path, copy, { recursive: true })
  return copy
}

/** Nine jobs, all in the first file of the journal. `ends` are its lengths after each. */
async function nineJobs() {
  const path = scratchDirectory()
  const db = await openDevice({ path, collections })
  const ends = []
  for (let n = 0; n < 9; n++) {
    await db.collection('jobs').insert({ _id: n, visit: { n } })
    ends.push(sizeOf(journalsOf(path)[0]))
  }
  return { db, path, ends }
}

async function idsIn(path) {
  await using db = await open({ path, collections })
  expect((await db.verify()).problems).toEqual([])
  return (await db.collection('jobs').find()).map(({ _id }) => _id)
}

test('wherever the last commit is torn, the store opens with those before it, and goes on from there', async () => {
  const { path, ends } = await nineJobs()
  for (const length of [ends[7] + 1, ends[7] + 19, ends[7] + 20, ends[7] + 21, ends[8] - 1]) {
    const torn = crashedCopy(path)
    truncateSync(journalsOf(torn)[0], length)
    const db = await openDevice({ path: torn, collections })
    await db.collection('jobs').insert({ _id: 20, visit: { n: 20 } })
    expect(await idsIn(crashedCopy(torn))).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 20])
  }
})

test('a torn commit that holds the bytes of a journal is not taken for damage', async () => {
  const { path } = await nineJobs()
  const other = scratchDirectory()
  const db = await openDevice({ path: other, collections })
  const start = sizeOf(journalsOf(other)[0])
  await db.collection('jobs').insert({ _id: 1, copy: readFileSync(journalsOf(path)[0]) })
  const torn = crashedCopy(other)
  writeFileSync(journalsOf(torn)[0], readFileSync(journalsOf(torn)[0]).fill(0, start, start + 20))
  expect(await idsIn(torn)).toEqual([])
})

test('commits that LevelDB has already are not replayed over later ones', async () => {
  const { db, path } = await nineJobs()
  const stale = readFileSync(journalsOf(path)[0])
  await db.collection('jobs').delete(3)
  await db.close()
  expect(journalsOf(path).map(sizeOf)).toEqual([0, 0])
  writeFileSync(journalsOf(path)[1], stale)
  expect(await idsIn(path)).toEqual([0, 1, 2, 4, 5, 6, 7, 8])
})

describe('after a power cut just as the journal turned to its other file', () => {
  /** The second file has the first jobs, but only `kept` of six. The first file has the last three. */
  async function afterCut(kept) {
    const { db, path, ends } = await nineJobs()
    const cut = crashedCopy(path)
    const [newer, older] = journalsOf(cut)
    const all = readFileSync(newer)
    writeFileSync(older, all.subarray(0, ends[kept - 1]))
    writeFileSync(newer, '')
    for (const commit of recordsIn(all).slice(recordsIn(all.subarray(0, ends[5])).length))
      writeFileSync(newer, encodeJournalRecord(commit, sizeOf(newer)), { flag: 'a' })
    const device = await openDevice({ path: cut, collections })
    return { db, device, warnings: record(device, 'warning') }
  }

  test.each([
    ['a peer', openDevice],
    ['a 0.1 peer', openOldDevice],
  ])('opening notices the gap, and %s fills it', async (_, openPeer) => {
    const { db, device, warnings } = await afterCut(3)
    await expect.poll(() => warnings).toMatchObject([{ code: 'DATA_GAP' }])
    expect([await device.collection('jobs').count(), (await device.verify()).problems]).toEqual([6, []])
    const peer = await openPeer()
    await meet(db, peer)
    await meet(device, peer)
    expect(await device.collection('jobs').count({ 'visit.n': { $gte: 0 } })).toBe(9)
    await expectAgreement(db, device)
  })

  test('two files with nothing missing between them are replayed in order', async () => {
    const { db, device, warnings } = await afterCut(6)
    expect((await device.verify()).problems).toEqual([])
    await expectAgreement(db, device)
    expect(warnings).toEqual([])
  })
})

test('neither file outgrows its bound, however much is written and however large a commit is', async () => {
  const path = scratchDirectory()
  const db = await openDevice({ path, collections })
  const lengths = [...Array(20).fill(400_000), 3_000_000, 10, 10]
  for (const [n, length] of lengths.entries()) {
    await db.collection('jobs').insert({ _id: n, visit: { n, scan: new Uint8Array(length) } })
    expect(Math.max(...journalsOf(path).map(sizeOf))).toBeLessThanOrEqual(FILE_BYTES)
    expect(await db.collection('jobs').count({ 'visit.n': { $gte: 0 } })).toBe(n + 1)
  }
})

test('a loop of awaited writes lets the event loop run', async () => {
  const jobs = (await openDevice()).collection('jobs')
  await jobs.insert({ _id: 1 })
  for (let turns = 0; turns < 3; turns++) {
    let hasTurned = false
    setImmediate(() => {
      hasTurned = true
    })
    // These would not fill a file, so nothing else makes them wait.
    for (let left = 2000; left > 0 && !hasTurned; left--) await jobs.update(1, { $inc: { 'visit.n': 1 } })
    expect(hasTurned).toBe(true)
  }
})

test('a file is emptied only after LevelDB has synced its commits', async (context) => {
  need(context, spawnSync('strace', ['true']).status === 0, 'strace')
  const [path, trace] = [scratchDirectory(), join(scratchDirectory(), 'trace')]
  await (await openDevice({ path })).close()
  const program = `
    const db = await open(${JSON.stringify({ path })})
    for (let n = 0; n < 12; n++) await db.collection('c').insert({ bytes: new Uint8Array(500_000) })
    await db.close()`
  const under = ['strace', '-f', '-y', '--seccomp-bpf', '-e', 'trace=fsync,fdatasync,ftruncate', '-o', trace]
  expect(await startProgram(program, { under }).exitCode).toBe(0)
  const calls = readFileSync(trace, 'utf8').matchAll(/(sync|truncate)\(\d+<[^>]*\.(log|journal)>/g)
  expect(Array.from(calls, ([, call, file]) => `${call} ${file}`)).toEqual(
    Array(3).fill(['sync log', 'truncate journal']).flat(),
  )
})

test('when the disk has room for the journal but not for LevelDB, nothing acknowledged is lost', async (context) => {
  const disk = smallDisk(context)
  const path = join(disk, 'data')
  const db = await openDevice({ path, collections })
  const warnings = record(db, 'warning')
  const insert = (n) => db.collection('jobs').insert({ _id: n, visit: { n, scan: randomBytes(300_000) } })
  writeFileSync(join(disk, 'filler'), Buffer.alloc(1e6))
  const stored = [0, 1, 2, 3, 4, 5]
  for (const n of stored) await insert(n)
  // This one starts the move, and races it for the last of the room.
  await insert(6).then(
    () => stored.push(6),
    (error) => expect(error).toMatchObject(failure('DISK_FULL')),
  )
  const failedMove = { code: 'BACKGROUND_FAILED', error: expect.objectContaining({ code: 'DISK_FULL' }) }
  await expect.poll(() => warnings).toContainEqual(expect.objectContaining(failedMove))
  await expect(insert(7)).rejects.toMatchObject(failure('DISK_FULL', path))
  expect(await db.collection('jobs').count({ 'visit.n': { $gte: 0 } })).toBe(stored.length)
  expect(await idsIn(crashedCopy(path))).toEqual(stored)

  expect(spawnSync('mount', ['-o', 'remount,size=16m', disk]).status).toBe(0)
  await insert(8)
  await db.close()
  expect(await idsIn(path)).toEqual([...stored, 8])
})

describe('while LevelDB refuses what the journal moves to it', () => {
  const noSpace = () => {
    throw new Error('IO error: No space left on device')
  }

  test('a read that arrives as LevelDB is being reopened gets its answer', async () => {
    const options = { path: scratchDirectory(), fsync: false, schemaVersions: '', journalFileBytes: 4000 }
    const backend = await openDirectory(options)
    const jobs = (await openStore(backend)).collection('jobs')
    await jobs.insert({ _id: 1, scan: new Uint8Array(2500) })
    let read
    backend.level.once('closing', () => {
      read = jobs.get(1).catch((error) => error)
    })
    backend.level.hooks.prewrite.add(noSpace)
    await jobs.insert({ _id: 2, scan: new Uint8Array(2500) }).catch(() => {})
    await expect(jobs.insert({ _id: 3, scan: new Uint8Array(2500) })).rejects.toMatchObject(failure('DISK_FULL'))
    expect(await read).toMatchObject({ _id: 1 })
  })

  test('a commit that could not be synced is cut off, although LevelDB cannot be reopened', async () => {
    const path = scratchDirectory()
    const place = await openDirectory({ path, fsync: true, schemaVersions: '', journalFileBytes: 4000 })
    let isFull = false
    const failingSync = (file) => ({ ...file, sync: async () => (isFull ? noSpace() : file.sync()) })
    const backend = await journalledBackend({
      ...place,
      openJournal: async (isNew) => (await place.openJournal(isNew)).map(failingSync),
      reopen: async () => noSpace(),
    })
    const keyValue = backend.keyValue(nodeEnvironment())
    await keyValue.write([['acknowledged', new Uint8Array(2500)]])
    isFull = true
    place.level.hooks.prewrite.add(noSpace)
    await expect(keyValue.write([['refused', new Uint8Array(2500)]])).rejects.toMatchObject(failure('DISK_FULL'))
    await expect(keyValue.recover()).rejects.toMatchObject(failure('DISK_FULL'))
    await keyValue.close()

    const reopened = (await openDirectory({ path, fsync: true, schemaVersions: '' })).keyValue(nodeEnvironment())
    onTestFinished(() => reopened.close())
    expect([reopened.get('acknowledged')?.length, reopened.get('refused')?.length]).toEqual([2500, undefined])
  })
})
