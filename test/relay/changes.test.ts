import { defineCollection, rename } from 'fieldmesh'
import { expect, test } from 'vitest'
import { listen } from './events.fixture.ts'
import { CARS, problem, runRelay } from './relay.fixture.ts'

const PAGE = '/v1/changes/page'

test('every event has a cursor, and a reader that comes back with one gets what it missed and then stays live', async () => {
  const relay = await runRelay()
  const cars = relay.db.collection('cars')
  const first = await listen(relay)
  await cars.insertMany([{ _id: 'a' }, { _id: 'b' }, { _id: 'c' }])
  await Promise.all([1, 2].map((n) => cars.update('c', { $set: { n } })))
  await expect.poll(first.brief).toEqual(['insert a', 'insert b', 'insert c', 'update c', 'update c'])
  first.close()
  const van = await relay.device()
  await van.collection('cars').delete('a')
  await van.sync.settled()

  const [{ cursor }] = first.changes
  const readers = [
    await listen(relay, `?after=${cursor}`),
    await listen(relay, '?after=now', { 'last-event-id': cursor }),
  ]
  await cars.purge('b')
  for (const { brief, changes } of readers) {
    await expect.poll(brief).toEqual(['insert b', 'update c', 'delete a', 'purge b'])
    expect(changes.slice(1, 3)).toMatchObject([{ origin: 'local', doc: { n: 2 } }, { origin: 'remote' }])
  }
})

test('a reader that stops in the middle of a transaction misses none of it', async () => {
  const relay = await runRelay()
  const { changes, brief } = await listen(relay)
  await relay.db.transaction(async (tx) => {
    await tx.collection('cars').insertMany([{ _id: 'a' }, { _id: 'b' }])
    await tx.collection('cars').update('a', { $set: { n: 1 } })
  })
  await expect.poll(brief).toEqual(['insert a', 'insert b'])
  expect((await relay.ask(`${PAGE}?after=${changes[0].cursor}`)).body.changes.map(({ id }) => id)).toContain('b')
})

test('a burst that is too large to keep for a reader reaches it from the feed', async () => {
  const relay = await runRelay()
  const { changes } = await listen(relay, '?docs=false')
  await relay.db.collection('cars').insertMany(Array.from({ length: 10_001 }, (_, _id) => ({ _id })))
  await expect.poll(() => changes.length).toBe(10_001)
  expect(changes.at(-1)).toEqual({
    cursor: expect.any(String),
    collection: 'cars',
    id: 10_000,
    type: 'insert',
    origin: 'local',
  })
})

test('pages link to the next, in the version that the client speaks', async () => {
  const { ask } = await runRelay({
    definitions: { cars: defineCollection({ version: 2, migrations: { 2: [rename('colour', 'color')] } }) },
  })
  for (const _id of ['a', 'b']) await ask(CARS, { json: { _id, color: 'red' } })
  await ask('/v1/collections/other/docs', { json: {} })
  const { body } = await ask(`${PAGE}?collection=cars&schema_version=1&limit=1`)
  expect(body).toMatchObject({ changes: [{ id: 'a', type: 'write', doc: { colour: 'red' } }], hasMore: true })
  expect((await ask(body._links.next)).body).toMatchObject({
    changes: [{ id: 'b', doc: { colour: 'red' } }],
    hasMore: false,
  })
})

test.each([PAGE, '/v1/changes'])('%s refuses a cursor that is none, or is lost', async (path) => {
  const [relay, other] = [await runRelay(), await runRelay()]
  await other.ask(CARS, { json: {} })
  expect(await relay.ask(`${path}?after=7`)).toMatchObject(problem(400, 'INVALID_QUERY'))
  expect(await relay.ask(`${path}?after=${(await other.ask(PAGE)).body.cursor}`)).toMatchObject(
    problem(410, 'CURSOR_LOST'),
  )
})
