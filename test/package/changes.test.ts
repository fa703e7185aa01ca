import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { copyFileSync, existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import sqlite from 'node-sqlite3-wasm'
import { expect, onTestFinished, test } from 'vitest'
import { failure, key, LOOPBACK, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { ROOT } from '../support/processes.fixture.ts'
import { commandsIn, inApp } from './installed.fixture.ts'
import { startHost } from './interfaces.fixture.ts'

const linesOf = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))

test('fieldmesh changes prints the feed, goes on from a cursor, and follows it through a relay', async () => {
  const cwd = scratchDirectory()
  const { fieldmesh, start, startRelay } = commandsIn(cwd)
  const db = await openDevice({ path: join(cwd, 'fieldmesh-data') })
  await db.collection('cars').insertMany([{ _id: 1, at: new Date(0) }, { _id: 2 }])
  await db.close()
  const [first, second] = linesOf((await fieldmesh(['changes'])).stdout)
  expect(first).toMatchObject({
    collection: 'cars',
    id: 1,
    type: 'write',
    doc: { at: { $date: '1970-01-01T00:00:00.000Z' } },
  })
  expect(linesOf((await fieldmesh(['changes', '--after', first.cursor])).stdout)).toMatchObject([{ id: 2 }])
  expect(await fieldmesh(['changes', '--after', 'yesterday'])).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('not a cursor'),
  })

  const relay = await startRelay()
  const following = start(['changes', '--after', second.cursor, '--follow'])
  const van = await openDevice()
  await van.sync.start({ key: relay.key, listen: [], peers: relay.addresses })
  await van.sync.settled()
  await van.collection('cars').delete(1)
  await expect.poll(() => linesOf(following.stdout)).toMatchObject([{ id: 1, type: 'delete' }])
})

test('a window reads and follows the changes of the collections that it may read, and no others', async () => {
  const host = await startHost()
  const [owner, guest] = [await host.window(), await host.window({ read: ['cars'] })]
  const stop = new AbortController()
  const changes = guest.follow({ signal: stop.signal })[Symbol.asyncIterator]()
  await owner.collection('sites').insert({ _id: 'yard' })
  await owner.collection('cars').insert({ _id: 'van' })
  expect((await changes.next()).value).toMatchObject({ collection: 'cars', id: 'van' })
  expect((await guest.changes()).changes).toMatchObject([{ id: 'van' }])
  await expect(guest.changes({ collections: ['sites'] })).rejects.toMatchObject(failure('UNAUTHORIZED'))
  const waiting = changes.next()
  stop.abort()
  await expect(waiting).rejects.toMatchObject(failure('CANCELLED'))
})

test('the SQLite example mirrors a mesh, goes on after a restart, and starts again when its cursor is lost', async () => {
  mkdirSync(inApp('mirror/node_modules'), { recursive: true })
  const [program, driver] = [inApp('mirror/mirror.mjs'), inApp('mirror/node_modules/node-sqlite3-wasm')]
  copyFileSync(join(ROOT, 'apps/sqlite-mirror/mirror.mjs'), program)
  if (!existsSync(driver)) symlinkSync(join(ROOT, 'node_modules/node-sqlite3-wasm'), driver)
  const [office, cwd] = [await openDevice(), scratchDirectory()]
  const orders = office.collection('orders')
  await office.sync.start({ key, listen: LOOPBACK })

  /** Runs it until it has stored this many changes, and gives the table. */
  async function mirrored(directory, count) {
    const child = spawn(process.execPath, [program, directory, 'mirror.sqlite', ...office.sync.addresses()], {
      cwd,
      env: { ...process.env, FIELDMESH_KEY: key },
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    onTestFinished(() => void child.kill('SIGKILL'))
    let said = ''
    child.stdout.on('data', (text) => (said += text))
    await expect.poll(() => (said.match(/\d+/g) ?? []).reduce((sum, stored) => sum + Number(stored), 0)).toBe(count)
    child.kill()
    expect(await once(child, 'exit')).toEqual([0, null])
    const sql = new sqlite.Database(join(cwd, 'mirror.sqlite'))
    const rows = sql.all('SELECT doc FROM documents ORDER BY id')
    sql.close()
    return rows.map(({ doc }) => JSON.parse(doc))
  }

  await orders.insertMany([1, 2, 3].map((_id) => ({ _id, lines: { a: { sku: "'); DROP TABLE documents; --" } } })))
  expect(await mirrored('first', 3)).toEqual(await orders.find())
  await orders.update(1, { $set: { 'lines.a.qty': 2 } })
  await orders.delete(2)
  expect(await mirrored('first', 2)).toEqual(await orders.find())
  await orders.purge(3)
  expect(await mirrored('second', 3)).toEqual(await orders.find())
})
