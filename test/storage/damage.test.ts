import { spawnSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { open, salvage } from 'fieldmesh'
import { expect, onTestFinished, test } from 'vitest'
import {
  expectAgreement,
  failure,
  key,
  meet,
  need,
  openDevice,
  record,
  scratchDirectory,
} from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const CARS = Array.from({ length: 600 }, (_, n) => ({ _id: n, n, note: `note ${n * 7919}` }))
const OWN = { _id: 'own', note: 'only ever on this device' }

/**
 * Two directories with the same cars: one closed, with all in a table, and one as a crash leaves it. That has all in the
 * journal, or in LevelDB's log if release 0.1 wrote it.
 */
async function stores(openWriter = openDevice) {
  const [closed, crashed] = [scratchDirectory(), scratchDirectory()]
  const [db, peer] = [await openWriter({ path: closed }), await openDevice()]
  await db.collection('cars').createIndex({ n: 1 })
  for (let at = 0; at < CARS.length; at += 50) await db.collection('cars').insertMany(CARS.slice(at, at + 50))
  await meet(db, peer)
  await db.collection('notes').insert(OWN)
  await db.collection('cars').update(0, { $set: { n: 0 } })
  cpSync(closed, crashed, { recursive: true })
  await db.close()
  return { closed, crashed, peer }
}

function fileOf(path, ending) {
  const level = join(path, 'level')
  return join(
    level,
    readdirSync(level).find((name) => name.includes(ending)),
  )
}

function flip(file, placeIn, bit = 0) {
  const bytes = readFileSync(file)
  bytes[placeIn(bytes)] ^= 1 << bit
  writeFileSync(file, bytes)
}

async function readAll(path) {
  const db = await open({ path })
  return db.collection('cars').find().finally(db.close)
}

test.each([
  ['a lost log', 'crashed', (path) => rmSync(fileOf(path, '.log'))],
  ['a changed byte in the log', 'crashed', (path) => flip(fileOf(path, '.log'), (bytes) => bytes.indexOf('note 7919'))],
  ['a hole in the log', 'crashed', (path) => writeFileSync(fileOf(path, '.log'), Buffer.alloc(4096), { flag: 'r+' })],
  ['a lost journal', 'crashed', (path) => rmSync(fileOf(path, 'a.journal'))],
  [
    'a changed byte in the journal',
    'crashed',
    (path) => flip(fileOf(path, 'a.journal'), (bytes) => bytes.indexOf('note 7919')),
  ],
  [
    'a hole in the journal',
    'crashed',
    (path) => writeFileSync(fileOf(path, 'a.journal'), Buffer.alloc(4096), { flag: 'r+' }),
  ],
  ['a lost table', 'closed', (path) => rmSync(fileOf(path, '.ldb'))],
  ['a table cut short', 'closed', (path) => truncateSync(fileOf(path, '.ldb'), 20_000)],
  ['an emptied table', 'closed', (path) => truncateSync(fileOf(path, '.ldb'))],
  ['a lost manifest', 'closed', (path) => rmSync(fileOf(path, 'MANIFEST'))],
  ['an emptied manifest', 'closed', (path) => truncateSync(fileOf(path, 'MANIFEST'))],
  [
    'a manifest cut short',
    'closed',
    (path) => truncateSync(fileOf(path, 'MANIFEST'), readFileSync(fileOf(path, 'MANIFEST')).length - 3),
  ],
  ['an emptied format file', 'closed', (path) => truncateSync(join(path, 'fieldmesh.json'))],
  [
    'the loss of both files that say a store is here',
    'closed',
    (path) => ['fieldmesh.json', 'level/CURRENT'].map((name) => rmSync(join(path, name))),
  ],
])('%s is CORRUPT, and a salvage and a sync mend it', async (name, state, damage) => {
  const { [state]: path, peer } = await stores(name.endsWith('the log') ? openOldDevice : openDevice)
  damage(path)
  await expect(readAll(path)).rejects.toMatchObject(failure('CORRUPT', 'fieldmesh salvage'))
  await salvage(path)
  const db = await openDevice({ path })
  await meet(db, peer)
  expect(await db.collection('cars').find()).toEqual(CARS)
  expect(await db.verify()).toMatchObject({ ok: true })
  await expectAgreement(db, peer)
})

test.each([
  ['log', '.log', openOldDevice],
  ['journal', 'a.journal', openDevice],
])('a %s that a power cut tore opens with the writes before the tear', async (_, ending, openWriter) => {
  const { crashed } = await stores(openWriter)
  truncateSync(fileOf(crashed, ending), readFileSync(fileOf(crashed, ending)).length - 10)
  writeFileSync(fileOf(crashed, ending), Buffer.alloc(40_000), { flag: 'a' })
  expect(await readAll(crashed)).toEqual(CARS)
})

test('a changed value reaches no reader, peer or backup, and a salvage keeps all else', async () => {
  const { closed: path } = await stores()
  flip(fileOf(path, '.ldb'), (bytes) => bytes.indexOf('only ever'))
  const before = readFileSync(fileOf(path, '.ldb'))
  const [db, newcomer] = [await openDevice({ path }), await openDevice()]
  await expect(db.collection('notes').get('own')).rejects.toMatchObject(failure('CORRUPT', path))
  await expect(db.backup(join(scratchDirectory(), 'backup'))).rejects.toMatchObject(failure('CORRUPT'))
  expect(await db.verify({ repair: true })).toMatchObject({
    ok: false,
    repaired: false,
    problems: [{ kind: 'storage' }],
  })

  const warnings = record(db, 'warning')
  await newcomer.sync.start({ key })
  await db.sync.start({ key, peers: newcomer.sync.addresses() })
  await expect.poll(() => warnings[0]).toMatchObject({ code: 'LINK_FAILED', error: { code: 'CORRUPT' } })
  expect(await newcomer.collection('notes').count()).toBe(0)
  await expect(salvage(path)).rejects.toMatchObject(failure('LOCKED'))
  await db.close()

  const { keptIn, ...counts } = await salvage(path)
  expect(counts).toEqual({ documents: CARS.length, damaged: 1 })
  expect(readFileSync(fileOf(keptIn, '.ldb'))).toEqual(before)
  const cars = (await openDevice({ path })).collection('cars')
  expect(await cars.find()).toEqual(CARS)
  await expect.poll(() => cars.explain({ n: 7 })).toMatchObject({ index: { n: 1 }, returned: 1 })
})

test('whichever bit of a table, a log or a journal changes, a salvage gives only true documents, and loses few', async () => {
  const { closed, crashed } = await stores()
  const sources = { '.ldb': closed, 'a.journal': crashed, '.log': (await stores(openOldDevice)).crashed }
  const damage = fc.record({
    ending: fc.constantFrom(...Object.keys(sources)),
    place: fc.noBias(fc.nat(9500)),
    bit: fc.nat(7),
  })
  const property = fc.asyncProperty(damage, async ({ ending, place, bit }) => {
    const path = scratchDirectory()
    cpSync(sources[ending], path, { recursive: true })
    flip(fileOf(path, ending), ({ length }) => Math.floor((length * place) / 10_000), bit)
    await salvage(path)
    const cars = await readAll(path)
    expect(cars).toEqual(cars.map(({ _id }) => CARS[_id]))
    expect(cars.length).toBeGreaterThan(CARS.length * 0.6)
  })
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 18) })
})

test('a salvage refuses a directory with no database, and one of a newer format', async () => {
  await expect(salvage(scratchDirectory())).rejects.toMatchObject(failure('NOT_FOUND'))
  const { closed } = await stores()
  writeFileSync(join(closed, 'fieldmesh.json'), '{"format":3}')
  await expect(salvage(closed)).rejects.toMatchObject(failure('INCOMPATIBLE'))
})

test('a read-only directory is refused by name, whether or not it holds a store', async (context) => {
  const { closed: path } = await stores()
  need(
    context,
    spawnSync('mount', ['--bind', '-o', 'ro', path, path]).status === 0,
    'root, to mount a directory read-only',
  )
  onTestFinished(() => void spawnSync('umount', ['--lazy', path]))
  for (const place of [path, join(path, 'new')])
    await expect(open({ path: place })).rejects.toMatchObject(failure('STORAGE_FAILED', 'the right to write there'))
})
