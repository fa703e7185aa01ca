import { randomBytes } from 'node:crypto'
import { defineCollection, hasMany, list, toJson } from 'fieldmesh'
import { expect, test } from 'vitest'
import { CARS, problem, runRelay } from './relay.fixture.ts'

const patch = (json, headers) => ({ method: 'PATCH', json, headers })

test('everything under /v1, and the metrics, need the token; health does not', async () => {
  const { ask } = await runRelay()
  for (const path of [CARS, '/v1/nothing', '/metrics'])
    expect(await ask(path, { headers: { authorization: 'Bearer no' } })).toMatchObject(problem(401, 'UNAUTHORIZED'))
  expect(await ask('/health', { headers: { authorization: '' } })).toMatchObject({
    status: 200,
    body: { status: 'ok' },
  })
  expect(String((await ask('/metrics')).body)).toContain('fieldmesh_peers 0')
})

test('a document written over HTTP reaches a device with its dates and bytes, and edits come back', async () => {
  const { ask, device } = await runRelay()
  const json = { _id: 'van', at: { $date: '2030-01-02T03:04:05.006Z' }, raw: { $bytes: 'AQI=' }, miles: 1 }
  const { status, body } = await ask(CARS, { json })
  expect([status, body.doc]).toEqual([201, json])
  const van = await device()
  expect(await van.collection('cars').update('van', { $inc: { miles: 2 } })).toMatchObject({
    at: new Date(json.at.$date),
    raw: Uint8Array.of(1, 2),
  })
  await van.sync.settled()
  expect((await ask(body._links.update, { json: { $inc: { miles: 4 } } })).body.doc.miles).toBe(7)
})

test.each(['a/b?c#d', '..', '~x', '42', 42, -1.5, { site: 'a/b', n: 1 }, 'a\r\nb: c', '%20é'])(
  'the id %j has an address',
  async (_id) => {
    const { ask } = await runRelay()
    await ask(CARS, { json: { _id: typeof _id === 'number' ? String(_id) : 42 } })
    const { headers, body } = await ask(CARS, { json: { _id, mine: true } })
    expect(headers.location).toBe(body._links.self.href)
    expect((await ask(headers.location)).body.doc).toEqual({ _id, mine: true })
  },
)

test('pages go by cursor and by offset, and offer next only while there is more', async () => {
  const { ask, db } = await runRelay()
  await db.collection('cars').insertMany([1, 2, 3, 4, 5, 6].map((_id) => ({ _id, n: _id })))
  const pages = []
  for (let next = `${CARS}?filter={"n":{"$gt":1}}&sort=-n&limit=2`; next; ) {
    const { body } = await ask(next)
    pages.push(body.docs.map(({ n }) => n))
    next = body._links.next
  }
  expect(pages).toEqual([[6, 5], [4, 3], [2]])
  const { body } = await ask(`${CARS}?offset=4&limit=2&count=true`)
  expect([body.docs.map(({ n }) => n), body.total, body._links.next]).toEqual([[5, 6], 6, undefined])
  expect((await ask(body._links.prev)).body.docs.map(({ n }) => n)).toEqual([3, 4])
  expect((await ask(`${CARS}/3`)).body.doc._id).toBe(3)
})

test('a page of large documents ends early, and the next goes on from there', async () => {
  const { ask, db } = await runRelay()
  for (let _id = 0; _id < 8; _id++) await db.collection('cars').insert({ _id, scan: 'x'.repeat(3_500_000) })
  const first = (await ask(CARS)).body
  const second = (await ask(first._links.next)).body
  expect(first.docs.length).toBeLessThan(8)
  expect([...first.docs, ...second.docs].map(({ _id }) => _id)).toEqual([0, 1, 2, 3, 4, 5, 6, 7])
})

test('a delete can be tried first, and a deleted document offers restore', async () => {
  const relations = { trips: hasMany('trips', 'carId', { onDelete: 'cascade' }) }
  const { ask, db } = await runRelay({ definitions: { cars: defineCollection({ relations }) } })
  await db.collection('trips').insert({ carId: await db.collection('cars').insert({ _id: 'van' }) })
  const tried = await ask(`${CARS}/van?dry_run=true`, { method: 'DELETE' })
  expect(tried.body.deleted).toEqual({ cars: 1, trips: 1 })
  expect((await ask(`${CARS}/van`)).body._links.restore).toBeUndefined()
  await ask(tried.body._links.delete)
  const gone = await ask(`${CARS}/van`)
  expect(gone).toMatchObject(problem(404, 'NOT_FOUND'))
  expect((await ask(gone.body._links.restore)).body.doc).toEqual({ _id: 'van' })
  expect(await db.collection('trips').count()).toBe(1)
})

test('of writes that name the same ETag, exactly one is made', async () => {
  const { ask } = await runRelay()
  const { etag } = (await ask(CARS, { json: { _id: 'van', n: 0 } })).headers
  expect((await ask(`${CARS}/van`, { headers: { 'if-none-match': etag } })).status).toBe(304)
  const answers = await Promise.all(
    [1, 2, 3].map(() => ask(`${CARS}/van`, patch({ $inc: { n: 1 } }, { 'if-match': etag }))),
  )
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 412, 412])
  expect(await ask(`${CARS}/van`, { method: 'DELETE', headers: { 'if-match': etag } })).toMatchObject(
    problem(412, 'CHANGED'),
  )
  expect((await ask(`${CARS}/van`)).body.doc.n).toBe(1)
})

test('a bulk write is all or nothing, and names the operation that failed', async () => {
  const { ask, db } = await runRelay()
  const bulk = (...operations) => ask('/v1/collections/cars/bulk', { json: { operations } })
  const good = [
    { insert: { _id: 1 } },
    { upsert: { _id: 2 } },
    { update: { id: 1, changes: { $inc: { n: 1 } } } },
    { delete: { id: 2 } },
  ]
  expect(await bulk(...good, { insert: { _id: 1 } })).toMatchObject(problem(409, 'DUPLICATE_ID', { position: 4 }))
  expect(await db.collection('cars').count()).toBe(0)
  expect(await bulk({ delete: { id: 1 } })).toMatchObject(problem(404, 'NOT_FOUND'))
  await bulk(...good)
  expect(await db.collection('cars').find()).toEqual([{ _id: 1, n: 1 }])
})

test('PATCH and bulk take arrayFilters, whose values are in JSON form', async () => {
  const { ask } = await runRelay()
  const [early, late] = [{ $date: '2030-01-01T00:00:00.000Z' }, { $date: '2031-01-01T00:00:00.000Z' }]
  await ask(CARS, { json: { _id: 'van', stops: [{ at: early }, { at: late }] } })
  const changes = { $inc: { 'stops.$[s].n': 1 } }
  const arrayFilters = [{ 's.at': { $gt: early } }]
  const { headers } = await ask(`${CARS}/van`, patch({ ...changes, arrayFilters }))
  await ask(`${CARS}/van`, patch({ ...changes, arrayFilters }, { 'if-match': headers.etag }))
  await ask('/v1/collections/cars/bulk', { json: { operations: [{ update: { id: 'van', changes, arrayFilters } }] } })
  expect(await ask(`${CARS}/van`, patch(changes))).toMatchObject(problem(400, 'INVALID_QUERY'))
  expect(await ask(`${CARS}/van`, patch({ ...changes, arrayFilters: 's' }))).toMatchObject(
    problem(400, 'INVALID_REQUEST'),
  )
  expect((await ask(`${CARS}/van`)).body.doc.stops).toEqual([{ at: early }, { at: late, n: 3 }])
})

test('a list made over HTTP takes the operators, and merges with what a device did meanwhile', async () => {
  const { ask, device } = await runRelay()
  const json = { _id: 'van', tags: { '\0list': ['a', 'b', 'c'] }, plain: { $list: [1] } }
  expect(toJson({ ...json, tags: list(['a', 'b', 'c']) })).toEqual(json)
  expect((await ask(CARS, { json })).body.doc).toEqual({ ...json, tags: ['a', 'b', 'c'] })
  const van = await device()
  // The device takes no remote write until its transaction ends, so these edits are concurrent.
  await van.transaction(async (tx) => {
    await ask(`${CARS}/van`, patch({ $pop: { tags: 1 }, $max: { top: 9 }, $min: { low: 1 } }))
    await ask(`${CARS}/van`, patch({ $move: { tags: { from: 1, to: 0 } }, $addToSet: { seen: { $each: [1, 1] } } }))
    await tx.collection('cars').update('van', { $push: { tags: 'd' }, $max: { top: 5 } })
  })
  await van.sync.settled()
  expect((await ask(`${CARS}/van`)).body.doc).toMatchObject({ tags: ['b', 'a', 'd'], top: 9, low: 1, seen: [1] })
  expect(await ask(`${CARS}/van`, patch({ $move: { tags: { from: 3, to: 0 } } }))).toMatchObject(
    problem(400, 'INVALID_VALUE', { path: 'tags' }),
  )
})

test('an attachment is streamed in and out, in ranges too, and never as something to run', async () => {
  const { ask } = await runRelay()
  const bytes = randomBytes(9_000_000)
  const { body } = await ask('/v1/attachments?name=a%0D%0A.html', {
    body: bytes,
    headers: { 'content-type': 'text/html' },
  })
  const whole = await ask(body._links.self)
  expect(whole.body.equals(bytes)).toBe(true)
  expect(whole.headers).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': 'attachment',
    'x-content-type-options': 'nosniff',
  })
  expect(await ask(body._links.self, { headers: { range: 'bytes=-5' } })).toMatchObject({
    status: 206,
    headers: { 'content-range': 'bytes 8999995-8999999/9000000' },
    body: bytes.subarray(-5),
  })
  expect((await ask(body._links.self, { headers: { range: 'bytes=-9000001' } })).body.length).toBe(9_000_000)
  expect(await ask(body._links.self, { headers: { range: 'bytes=9000000-' } })).toMatchObject(
    problem(416, 'INVALID_RANGE'),
  )
})

test("the relay keeps a device's attachment for one that comes later", async () => {
  const { device, db } = await runRelay()
  const first = await device()
  const photo = await first.attachments.put(Buffer.from('roof'))
  await first.collection('cars').insert({ photo })
  await expect.poll(() => db.attachments.has(photo)).toBe(true)
  await first.close()
  expect(Buffer.from(await (await (await device()).attachments.fetch(photo)).bytes()).toString()).toBe('roof')
})

test('the feed tells of changes from devices, and ends when the relay stops', async () => {
  const { http, authorization, device, stop } = await runRelay()
  const response = await fetch(`${http}/v1/changes?collection=cars`, { headers: { authorization } })
  const van = await device()
  await van.collection('other').insert({})
  await van.collection('cars').insert({ _id: 'van', note: 'a\n\nevent: b' })
  await van.sync.settled()
  await stop()
  const change = {
    collection: 'cars',
    id: 'van',
    type: 'insert',
    origin: 'remote',
    doc: { _id: 'van', note: 'a\n\nevent: b' },
  }
  expect((await response.text()).replace(/^id: \S+$/gm, 'id: CURSOR')).toBe(
    `id: CURSOR\nevent: ready\ndata: {}\n\nid: CURSOR\nevent: change\ndata: ${JSON.stringify(change)}\n\n`,
  )
})

test('a request that is too large or malformed is refused with its cause', async () => {
  const { ask } = await runRelay()
  expect(await ask(CARS, { json: { big: 'x'.repeat(9_000_000) } })).toMatchObject(problem(413, 'TOO_LARGE'))
  expect(await ask(CARS, { json: { big: 'x'.repeat(5_000_000) } })).toMatchObject(problem(413, 'TOO_LARGE'))
  expect(await ask(CARS, { json: { at: { $date: '2030-02-30' } } })).toMatchObject(
    problem(400, 'INVALID_VALUE', { path: 'at' }),
  )
  for (const body of [Buffer.from('{"n": 12345678901234567890}'), Buffer.from('{"s": "café"}', 'latin1')])
    expect(await ask(CARS, { body, headers: { 'content-type': 'application/json' } })).toMatchObject(
      problem(400, 'INVALID_VALUE'),
    )
  expect(await ask('/v1/attachments', { body: new FormData() })).toMatchObject(problem(415, 'UNSUPPORTED_TYPE'))
  for (const query of ['limit=1001', 'limt=1', 'filter={', 'filter={"$where":"1"}', 'after=x'])
    expect((await ask(`${CARS}?${query}`)).status, query).toBe(400)
})

test('requests beyond the rate are 429, with the time to wait', async () => {
  const { ask } = await runRelay({ rateLimit: 2 })
  await expect.poll(() => ask(CARS)).toMatchObject({ ...problem(429, 'RATE_LIMITED'), headers: { 'retry-after': '1' } })
})

test('a regular expression that would never end is stopped', async () => {
  const { ask, db } = await runRelay()
  await db.collection('cars').insert({ name: `${'a'.repeat(80)}!` })
  const find = ($regex) => ask(`${CARS}?filter=${encodeURIComponent(JSON.stringify({ name: { $regex } }))}`)
  expect(await find('^(a+)+$')).toMatchObject(problem(400, 'INVALID_QUERY'))
  expect((await find('^a+!$')).body.docs).toHaveLength(1)
})

test('an invite made over HTTP admits a device until it is revoked', async () => {
  const { ask, device } = await runRelay()
  const { body } = await ask('/v1/invites', { json: { name: 'tablet', read: ['cars'] } })
  await device({ name: 'tablet' }, { key: body.key })
  const peers = async () => (await ask('/v1/peers')).body.peers.map(({ name }) => name)
  expect(await peers()).toEqual(['tablet'])
  expect((await ask(body._links.revoke)).body).toMatchObject({ revoked: true })
  await expect.poll(peers).toEqual([])
  expect((await ask('/v1/invites')).body.invites[0]._links).toEqual({})
})
