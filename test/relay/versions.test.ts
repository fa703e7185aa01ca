import { defineCollection } from 'fieldmesh'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { app, carsAt, NEW_VAN, OLD_VAN } from '../schema/cars.fixture.ts'
import { CARS, problem, runRelay } from './relay.fixture.ts'

const speaking = (version, more) => ({ headers: { 'schema-version': String(version) }, ...more })
const media = (version) => `application/vnd.fieldmesh.v${version}+json`
const atVersion3 = (options) => runRelay({ definitions: { cars: carsAt(3, options) } })
const setPolicy = (ask, json) => ask('/v1/collections/cars/policy', { method: 'PUT', json })

test('a client reads and writes in the names of its own version', async () => {
  const { ask, device } = await atVersion3()
  await ask(CARS, speaking(1, { json: OLD_VAN }))
  expect((await ask(`${CARS}/van`)).body.doc).toEqual(NEW_VAN)
  await ask(`${CARS}/van`, speaking(3, { method: 'PATCH', json: { $set: { km: 32, color: 'blue' } } }))
  const { body } = await ask(`${CARS}?filter={"colour":"blue"}`, speaking(1))
  expect(body.docs).toMatchObject([{ colour: 'blue', miles: 20 }])
  expect(await (await device(app(3))).collection('cars').get('van')).toEqual({ ...NEW_VAN, km: 32, color: 'blue' })
})

test('with no schema file, it learns the names from devices and is never forced to upgrade', async () => {
  const { ask, device, db } = await runRelay()
  const van = await device(app(2))
  await van.collection('cars').insert({ _id: 'van', color: 'red' })
  await van.sync.settled()
  await setPolicy(ask, { minimum: 1 })
  await ask(`${CARS}/van`, speaking(1, { method: 'PATCH', json: { $set: { colour: 'blue' } } }))
  await expect.poll(() => van.collection('cars').get('van')).toMatchObject({ color: 'blue' })
  expect(db.schema.status().state).toBe('current')
})

test('a relay with an old schema file still carries newer documents', async () => {
  const { device } = await atVersion3()
  const first = await device(app(4))
  await first.collection('cars').insert({ _id: 'van', paint: { color: 'red' } })
  await first.sync.settled()
  await first.close()
  expect(await (await device(app(4))).collection('cars').get('van')).toMatchObject({ paint: { color: 'red' } })
})

test('the query outranks the header, which outranks the media type', async () => {
  const { ask } = await atVersion3()
  const spoken = async (query, headers) => (await ask(CARS + query, { headers })).headers
  const all = { 'schema-version': '2', accept: media(3) }
  expect((await spoken('?schema_version=1', all))['schema-version']).toBe('1')
  expect((await spoken('', all))['schema-version']).toBe('2')
  expect(await spoken('', { accept: media(3) })).toMatchObject({
    'schema-version': '3',
    'content-type': expect.stringContaining(media(3)),
  })
})

test('a malformed version is 400, an unknown one 406 and one that has gone 410, each with those supported', async () => {
  const { ask } = await atVersion3()
  await setPolicy(ask, { minimum: 1, deprecated: [1], sunset: '2001-01-01' })
  const supported = [2, 3]
  expect(await ask(CARS, speaking('two'))).toMatchObject(problem(400, 'INVALID_VERSION', { supported }))
  expect(await ask(CARS, speaking(9))).toMatchObject(problem(406, 'UNKNOWN_VERSION', { supported }))
  for (const version of [0, 1])
    expect(await ask(CARS, speaking(version))).toMatchObject(problem(410, 'VERSION_GONE', { supported }))
})

test('a deprecated version is served with Deprecation, Sunset and Link', async () => {
  const { ask } = await atVersion3()
  await setPolicy(ask, { deprecated: [2], sunset: '2999-06-30T00:00:00Z', message: 'a\r\nx-evil: 1' })
  const { status, headers } = await ask(CARS, speaking(2))
  expect(status).toBe(200)
  expect(headers).toMatchObject({
    deprecation: expect.stringMatching(/^@\d{10}$/),
    sunset: 'Sun, 30 Jun 2999 00:00:00 GMT',
    link: expect.stringContaining('</v1/collections/cars/policy>; rel="deprecation"'),
  })
  expect((await ask(CARS, speaking(3))).headers.deprecation).toBeUndefined()
})

test('use is counted by version and client, across a restart', async () => {
  const first = await atVersion3()
  for (const version of [1, 1, 3])
    await first.ask(CARS, { headers: { 'schema-version': String(version), 'fieldmesh-client': 'billing' } })
  await first.stop()
  const { ask } = await runRelay({ dir: first.dir })
  expect((await ask('/v1/usage')).body.usage).toMatchObject([
    { version: 1, client: 'billing', requests: 2 },
    { version: 3, client: 'billing', requests: 1 },
  ])
  expect(String((await ask('/metrics')).body)).toContain('{collection="cars",version="1",client="billing"} 2')
})

test('the schema file validates what clients write', async () => {
  const { ask } = await atVersion3({ schema: z.object({ color: z.string(), km: z.number(), doors: z.number() }) })
  const issues = [expect.objectContaining({ path: 'color' })]
  expect(await ask(CARS, { json: { color: 1, km: 1, doors: 2 } })).toMatchObject(
    problem(422, 'VALIDATION_FAILED', { issues }),
  )
  expect(await ask(CARS, speaking(1, { json: { ...OLD_VAN, colour: 1 } }))).toMatchObject(
    problem(422, 'VALIDATION_FAILED', { issues }),
  )
})

test('a held document offers release, and no longer once it is released', async () => {
  const { ask, device } = await atVersion3({ older: 'reject' })
  const couch = await device(app(1))
  await couch.collection('cars').insert(OLD_VAN)
  await couch.sync.settled()
  const { held } = (await ask('/v1/collections/cars/quarantine')).body
  expect(held).toMatchObject([{ id: 'van', version: 1 }])
  expect((await ask(`${CARS}/van`)).body._links).toEqual(held[0]._links)
  const { doc, _links } = (await ask(held[0]._links.release)).body
  expect([doc, _links.release]).toEqual([NEW_VAN, undefined])
})

test('the feed tells a held document from a deleted one, and a release takes the operators on arrays', async () => {
  const cars = defineCollection({ schema: z.object({ tags: z.array(z.string()) }) })
  const { ask, device, http, authorization } = await runRelay({ definitions: { cars } })
  await ask(CARS, { json: { _id: 'van', tags: ['a'] } })
  const van = await device()
  const feed = await fetch(`${http}/v1/changes`, { headers: { authorization } })
  await van.collection('cars').update('van', { $push: { tags: 5 } })
  let heard = ''
  for await (const piece of feed.body.pipeThrough(new TextDecoderStream())) {
    heard += piece
    if (/event: change\n.*\n\n/.test(heard)) break
  }
  expect(heard).toContain('"type":"delete","origin":"remote","held":true')
  expect((await ask(`${CARS}/van/release`, { json: { $pop: { tags: 1 } } })).body.doc.tags).toEqual(['a'])
})

test('with no function for a step, it gives a document at the version before, never with a stale value', async () => {
  const { ask, device } = await runRelay()
  const van = await device(app(3))
  await van.collection('cars').insert(NEW_VAN)
  await van.sync.settled()
  const bothWays = () => Promise.all([{}, speaking(3)].map(async (how) => (await ask(`${CARS}/van`, how)).body.doc))
  expect(await bothWays()).toEqual([NEW_VAN, NEW_VAN])
  await ask(`${CARS}/van`, speaking(1, { method: 'PATCH', json: { $set: { miles: 20 } } }))
  const atVersion2 = { _id: 'van', schema_version: 2, color: 'red', miles: 20, doors: 4 }
  expect(await bothWays()).toEqual([atVersion2, atVersion2])
  await ask(`${CARS}/van`, { method: 'PATCH', json: { $set: { miles: 30 } } })
  await van.sync.settled()
  await van.collection('cars').update('van', { $set: { doors: 2 } })
  await van.sync.settled()
  expect((await bothWays())[0]).toEqual({ ...NEW_VAN, km: 48, doors: 2 })
  expect((await ask(`${CARS}/van`, { method: 'PATCH', json: { $set: { km: 1 } } })).body.detail).toContain('--schema')
})

test('a feed ends once its version is no longer served', async () => {
  const { ask, http, authorization } = await atVersion3()
  const feed = await fetch(`${http}/v1/changes?collection=cars&schema_version=1`, { headers: { authorization } })
  await setPolicy(ask, { minimum: 2 })
  await ask(CARS, { json: {} })
  expect(await feed.text()).not.toContain('change')
})
