import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { open, text } from 'fieldmesh'
import { expect, onTestFinished, test } from 'vitest'
import { weakLink } from '../../apps/demo/src/weak-link.ts'
import { scratchDirectory } from '../support/databases.fixture.ts'
import { ROOT } from '../support/processes.fixture.ts'
import { attach, SLOW } from '../weak-links/weak-link.fixture.ts'
import { commandsIn, inApp } from './installed.fixture.ts'

const ZIPCODES = join(ROOT, 'node_modules/vega-datasets/data/zipcodes.csv')

test('sync waits for the photos that a relay is taking, and reports those that it is not', async () => {
  const cwd = scratchDirectory()
  const { fieldmesh, json, startRelay } = commandsIn(cwd)
  const relay = await startRelay(['--max-attachment', '200000'])
  const van = await open({ path: join(cwd, 'van') })
  for (const size of [100_000, 100_000, 100_000, 300_000]) await attach(van, size)
  await van.close()
  const link = await weakLink(relay.addresses[0], SLOW)
  onTestFinished(link.close)
  const [sync, options] = [['sync', '--dir', 'van', '--peer', link.address], { env: { FIELDMESH_KEY: relay.key } }]
  expect(await json(sync, options)).toMatchObject({ pending: 0, pendingAttachments: { count: 1, bytes: 300_000 } })
  expect(await fieldmesh(sync, options)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 attachment pending'),
  })
})

test('a file imported into a running relay syncs, and an edit by HTTP arrives under --watch', async () => {
  const cwd = scratchDirectory()
  const { fieldmesh, json, start, startRelay } = commandsIn(cwd)
  const relay = await startRelay()
  expect(await json(['import', ZIPCODES, '--collection', 'zips', '--id', 'zip_code'])).toMatchObject({
    inserted: 42_049,
  })
  const env = { FIELDMESH_KEY: (await fieldmesh(['key'])).stdout.trim() }
  const there = ['--dir', 'second']
  expect(await json(['sync', ...there, '--peer', relay.addresses[0]], { env })).toMatchObject({
    documents: 42_049,
    pending: 0,
  })
  expect((await fieldmesh(['query', 'zips', '{"city": "Holtsville"}', ...there])).stdout).toMatch(/^00501 +Holtsville/m)

  const watching = start(['query', 'zips', '{"_id": "00501"}', '--watch', ...there], { env })
  await expect.poll(() => watching.stdout).toContain('Watching 1 document')
  await fetch(`${relay.http}/v1/collections/zips/docs/00501`, {
    method: 'PATCH',
    // As curl -d sends it.
    headers: { authorization: `Bearer ${relay.token}`, 'content-type': 'application/x-www-form-urlencoded' },
    body: '{"$set": {"city": "Elsewhere"}}',
  })
  await expect.poll(() => watching.stdout).toMatch(/^changed .*"city":"Elsewhere"/m)
  expect([await watching.stop(), await relay.stop()]).toEqual([0, 0])

  for (const secret of ['key', 'token']) expect(statSync(join(cwd, 'fieldmesh-data', secret)).mode & 0o777).toBe(0o600)
  for (const secret of [env.FIELDMESH_KEY, relay.token]) expect(relay.stdout + relay.stderr).not.toContain(secret)
  expect(
    relay.stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg),
  ).toContain('The relay has stopped.')
})

test.each([
  ['a relay holds', true],
  ['nothing holds', false],
])('every command works on a directory that %s', async (_, isHeld) => {
  const { fieldmesh, json, startRelay } = commandsIn(scratchDirectory())
  await (isHeld ? startRelay() : json(['key']))
  await json(['import', '-', '--collection', 'cars'], { input: '{"_id": 1, "n": 1}\n{"_id": 2, "n": 2}\n' })
  expect(await json(['query', 'cars', '--sort=-n', '--limit', '1'])).toEqual([{ _id: 2, n: 2 }])
  const { id } = await json(['invite', 'tablet', '--write', 'cars', '--expires', '30d'])
  expect(await json(['revoke', 'tablet'])).toEqual({ id, revoked: true })
  expect(await json(['schema', 'policy', 'cars', '--minimum', '2'])).toEqual({ minimum: 2 })
  expect(await json(['verify'])).toMatchObject({ ok: true })
  const { hash, collections } = await json(['status'])
  expect(collections).toEqual([{ name: 'cars', count: 2 }])
  await json(['backup', 'monday'])
  expect(await fieldmesh(['restore', 'monday'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(isHeld ? /process \d+/ : /--force/),
  })
  await json(['restore', 'monday', '--dir', 'copy'])
  expect(await fieldmesh(['key', '--dir', 'copy'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('belongs to a mesh'),
  })
  expect(await json(['status', '--dir', 'copy'])).toMatchObject({ hash })
})

test('NDJSON imports back exactly, and CSV has no cell that would run', async () => {
  const cwd = scratchDirectory()
  const { fieldmesh } = commandsIn(cwd)
  const db = await open({ path: join(cwd, 'fieldmesh-data') })
  const photo = await db.attachments.put(Uint8Array.of(1), { metadata: { at: new Date(5) } })
  await db.collection('all').insertMany([
    {
      _id: { a: 1 },
      at: new Date(-1),
      raw: Uint8Array.of(0, 255),
      photo,
      notes: text('hi'),
      empty: {},
      big: 2 ** 60,
      'a.b': [null],
    },
    { _id: '1', line: 'a\r\nb\u2028' },
    { _id: 1 },
  ])
  await db.collection('risky').insert({ _id: 1, '=name': '=1+1', b: ' @x', c: -1, d: 'a;=2' })
  await db.close()
  const { stdout: input } = await fieldmesh(['export', '--collection', 'all'])
  expect(input).toContain('"notes":{"$text":"hi"}')
  await fieldmesh(['import', '-', '--collection', 'all', '--dir', 'copy'], { input })
  expect((await fieldmesh(['export', '--collection', 'all', '--dir', 'copy'])).stdout).toBe(input)
  expect((await fieldmesh(['export', '--collection', 'risky', '--format', 'csv'])).stdout).toBe(
    `_id,'=name,b,c,d\r\n1,'=1+1,' @x,-1,"a;=2"\r\n`,
  )
})

test('a flag outranks the environment, which outranks the config file', async () => {
  const cwd = scratchDirectory()
  const { json, startRelay } = commandsIn(cwd)
  writeFileSync(join(cwd, 'relay.json'), JSON.stringify({ name: 'file', logLevel: 'silent' }))
  for (const [name, flags, env] of [
    ['file', []],
    ['env', [], { FIELDMESH_NAME: 'env' }],
    ['flag', ['--name', 'flag'], { FIELDMESH_NAME: 'env' }],
  ]) {
    const relay = await startRelay(['--config', 'relay.json', ...flags], { env })
    expect((await json(['status'])).fleet).toMatchObject([{ name }])
    await relay.stop()
    expect(relay.stderr).toBe('')
  }
})

test('schema check fails on a change to a released step', async () => {
  const { fieldmesh } = commandsIn(inApp())
  const release = (to) =>
    writeFileSync(
      inApp('schema.mjs'),
      `import { defineCollection, rename } from 'fieldmesh'
      export default { cars: defineCollection({ version: 1, migrations: { 1: [rename('colour', '${to}')] } }) }
      export const fixtures = { cars: [{ version: 0, doc: { colour: 'red' } }] }`,
    )
  release('color')
  expect((await fieldmesh(['schema', 'check', 'schema.mjs', '--save', 'released.json'])).code).toBe(0)
  expect(readFileSync(inApp('released.json'), 'utf8')).toContain('colour')
  release('paint')
  expect(await fieldmesh(['schema', 'check', 'schema.mjs', '--against', 'released.json'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('cars: '),
  })
})

test('schema check follows a collection through its renames, and other commands take both names', async () => {
  const { fieldmesh } = commandsIn(inApp())
  const check = (name, formerly, to, ...flags) => {
    writeFileSync(
      inApp('renamed.mjs'),
      `import { defineCollection, rename } from 'fieldmesh'
      const migrations = { 1: [rename('colour', '${to}')] }
      export default { ${name}: defineCollection({ formerly: ${JSON.stringify(formerly)}, version: 1, migrations }) }
      export const fixtures = { ${name}: [{ version: 0, doc: { colour: 'red' } }] }`,
    )
    return fieldmesh(['schema', 'check', 'renamed.mjs', ...flags])
  }
  const [save, against] = ['--save', '--against'].map((flag) => [flag, 'renamed.json'])
  const failing = (words) => ({ code: 1, stderr: expect.stringContaining(words) })
  expect((await check('tickets', undefined, 'color', ...save)).code).toBe(0)
  expect((await check('orders', 'tickets', 'color', ...against, ...save)).code).toBe(0)
  expect(await check('sales', 'orders', 'color', ...against)).toMatchObject(failing('tickets: it was released'))
  expect(await check('sales', 'tickets', 'paint', ...against)).toMatchObject(failing('a released step was altered'))
  expect((await check('sales', 'tickets', 'color', ...against)).code).toBe(0)

  writeFileSync(inApp('sales.ndjson'), '{"_id":1,"color":"red"}\n')
  await fieldmesh(['import', 'sales.ndjson', '--collection', 'sales', '--schema', 'renamed.mjs', '--dir', 'renamed'])
  for (const name of ['sales', 'tickets']) {
    const { stdout, stderr } = await fieldmesh(['query', name, '--dir', 'renamed'])
    expect([stdout, stderr]).toEqual([expect.stringContaining('red'), expect.not.stringContaining('no collection')])
  }
})

test.each([
  [['frobnicate'], 2, 'unknown command'],
  [['import', 'cars.csv'], 2, '--collection'],
  [['query', 'cars', '{color: red}'], 2, 'not JSON'],
  [['relay', '--key', 'fmkey1_secret'], 2, 'unknown option'],
  [['import', 'missing.csv', '--collection', 'cars'], 1, 'missing.csv does not exist'],
  [['status'], 1, 'no database in ./fieldmesh-data'],
  [['sync'], 1, 'FIELDMESH_KEY'],
])('%j exits with %i, and says why with no stack', async (args, code, words) => {
  const result = await commandsIn(scratchDirectory()).fieldmesh(args)
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining(words) })
  expect(result.stderr).not.toMatch(/^\s+at |fmkey1_/m)
})
