import { spawnSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { nodeCrypto, openDirectory } from '@fieldmesh/platform-node'
import { Store } from '@fieldmesh/store'
import { open, restore, salvage } from 'fieldmesh'
import { expect, test } from 'vitest'
import { environment } from '../../packages/store/src/store.fixture.ts'
import { failure, need, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { startProgram } from '../support/processes.fixture.ts'

async function identity(path, schemaVersions = '') {
  const store = await Store.open(await openDirectory({ path, fsync: false, schemaVersions }), {
    crypto: nodeCrypto,
    environment,
  })
  await store.close()
  return { device: store.deviceId, writer: store.writers.current }
}

async function closedStore() {
  const path = scratchDirectory()
  const db = await open({ path })
  await db.collection('c').insert({ _id: 1 })
  await db.close()
  return path
}

test('a second open is LOCKED and names the holder, and the first keeps its lock', async () => {
  const path = scratchDirectory()
  const first = await openDevice({ path })
  const alias = join(scratchDirectory(), 'alias')
  symlinkSync(path, alias)
  for (const again of [path, alias]) {
    await expect(open({ path: again })).rejects.toMatchObject(failure('LOCKED', `this process (${process.pid})`))
  }
  const other = startProgram(
    `await open({ path: ${JSON.stringify(path)} }).catch((e) => console.log(e.code, e.message))`,
  )
  await other.exitCode
  expect(other.lines).toEqual([expect.stringMatching(`^LOCKED .* process ${process.pid} on `)])

  await first.collection('c').insert({ _id: 1 })
  await first.close()
  expect(await (await openDevice({ path })).collection('c').count()).toBe(1)
})

test.for([
  ['a copy of the directory', (path) => cpSync(path, scratchDirectory(), { recursive: true })],
  ['a read of the lock file', (path) => readFileSync(join(path, 'level/LOCK'))],
])('the lock outlives %s made by the holder', async ([_, disturb], context) => {
  need(context, process.platform === 'linux', 'Linux')
  const path = scratchDirectory()
  await openDevice({ path })
  disturb(path)
  const other = startProgram(`await open({ path: ${JSON.stringify(path)} }).catch((e) => console.log(e.code))`)
  await other.exitCode
  expect(other.lines).toEqual(['LOCKED'])
})

test('a holder in another network namespace, as in a container, keeps out a restore and a salvage', async (context) => {
  need(context, spawnSync('unshare', ['--net', 'true']).status === 0, 'network namespaces')
  const [path, file] = [await closedStore(), join(scratchDirectory(), 'empty.fmbackup')]
  await (await openDevice()).backup(file)
  const holder = startProgram(
    `await open({ path: ${JSON.stringify(path)} }); console.log('open'); process.stdin.resume()`,
    {
      under: ['unshare', '--net'],
    },
  )
  await expect.poll(() => holder.lines).toEqual(['open'])
  await expect(restore(file, path, { overwrite: true })).rejects.toMatchObject(failure('LOCKED'))
  await expect(salvage(path)).rejects.toMatchObject(failure('LOCKED'))
  await holder.kill()
  expect(await (await openDevice({ path })).collection('c').count()).toBe(1)
})

test('a store of a newer format is refused untouched', async () => {
  const path = await closedStore()
  writeFileSync(join(path, 'fieldmesh.json'), '{"format":3}')
  const listing = () => readdirSync(path, { recursive: true }).map((name) => [name, statSync(join(path, name)).ctimeMs])
  const before = listing()
  await expect(open({ path })).rejects.toMatchObject(failure('INCOMPATIBLE', 'has format 3'))
  expect(listing()).toEqual(before)
})

test.each([
  ['its data', (path) => rmSync(join(path, 'level'), { recursive: true })],
  ['its list of tables', (path) => writeFileSync(join(path, 'level', 'CURRENT'), 'x')],
  ['its format version', (path) => writeFileSync(join(path, 'fieldmesh.json'), '')],
])('a store that lost %s is CORRUPT, never empty', async (_, damage) => {
  const path = await closedStore()
  damage(path)
  await expect(open({ path })).rejects.toMatchObject(failure('CORRUPT', path))
})

test('a path that is a file is refused by name', async () => {
  const path = join(scratchDirectory(), 'notes.txt')
  writeFileSync(path, 'mine')
  await expect(open({ path })).rejects.toMatchObject(failure('STORAGE_FAILED', path))
  expect(readFileSync(path, 'utf8')).toBe('mine')
})

test('a store that was closed cleanly goes on as the same writer and device', async () => {
  const path = scratchDirectory()
  expect(await identity(path)).toEqual(await identity(path))
})

test('a copy is another writer and another device, and the original stays itself', async () => {
  const [path, copy] = [scratchDirectory(), scratchDirectory()]
  const original = await identity(path)
  cpSync(path, copy, { recursive: true, preserveTimestamps: true })
  const copied = await identity(copy)
  expect([copied.writer === original.writer, copied.device === original.device]).toEqual([false, false])
  expect(await identity(path)).toEqual(original)
})

test.each([
  [
    'a crash',
    (path) => startProgram(`await open({ path: ${JSON.stringify(path)} }); process.kill(process.pid, 9)`).exitCode,
    '',
  ],
  ['a change of schema versions', () => {}, 'cars 2'],
  [
    'a file is put back in place',
    (path) => writeFileSync(join(path, 'level/CURRENT'), readFileSync(join(path, 'level/CURRENT'))),
    '',
  ],
])('after %s, the device is the same and the writer is new', async (_, event, schemaVersions) => {
  const path = scratchDirectory()
  const before = await identity(path)
  await event(path)
  const after = await identity(path, schemaVersions)
  expect([after.device === before.device, after.writer === before.writer]).toEqual([true, false])
})

test('ids of every length, in any script, are found again', async () => {
  const ids = Array.from({ length: 300 }, (_, at) => `x${'€'.repeat(at)}`)
  const docs = (await openDevice()).collection('c')
  for (const _id of ids) await docs.insert({ _id })
  expect(await Promise.all(ids.map((id) => docs.get(id)))).toEqual(ids.map((_id) => ({ _id })))
})
