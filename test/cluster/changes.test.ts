import { randomBytes } from 'node:crypto'
import { expect, test } from 'vitest'
import { brief, Mirror, rowsOf } from '../changes/mirror.fixture.ts'
import { listen } from '../relay/events.fixture.ts'
import { CARS } from '../relay/relay.fixture.ts'
import { openDevice } from '../support/databases.fixture.ts'
import { streamOf, withNats } from './nats.fixture.ts'

test('a mirror that asks another relay for each page ends equal to the data, also after a rewrite', async (context) => {
  const { nats, relay } = await withNats(context)
  const relays = await Promise.all([relay(), relay()])
  const [first, second] = relays.map(({ db }) => db)
  await first.collection('cars').insertMany([0, 1, 2, 3, 4].map((_id) => ({ _id, box: { n: 0 } })))
  await second.collection('sites').insert({ _id: 'yard', scan: randomBytes(1_000_000) })
  const [mirror, seen] = [new Mirror(), []]
  for (let turn = 0; turn < 4; turn++) seen.push(...(await mirror.read(relays[turn % 2].db, { limit: 2 })))
  expect(brief(seen).sort()).toEqual([0, 1, 2, 3, 4, 'yard'].map((id) => `write ${id}`))

  await second.collection('cars').delete(1)
  await first.collection('cars').purge(2)
  const { streams } = await nats.client()
  await expect
    .poll(async () => (await streams.info(streamOf(relays[0].cluster.prefix, 'cars'))).state.first_seq)
    .toBeGreaterThan(2)
  const third = (await relay()).db
  expect(brief(await mirror.read(third))).toEqual(expect.arrayContaining(['delete 1', 'purge 2']))
  expect(mirror.rows).toEqual(await rowsOf(first))
})

test('events resume on another relay', async (context) => {
  const { relay } = await withNats(context)
  const [first, second] = await Promise.all([relay(), relay()])
  await first.ask(CARS, { json: { _id: 'before' } })
  const here = await listen(first)
  await second.ask(CARS, { json: { _id: 'a' } })
  await expect.poll(here.brief).toEqual(['insert a'])
  here.close()
  await first.ask(CARS, { json: { _id: 'b' } })
  const there = await listen(second, '', { 'last-event-id': here.changes[0].cursor })
  await first.ask(CARS, { json: { _id: 'c' } })
  await expect.poll(() => there.brief().filter((change) => change !== 'insert a')).toEqual(['insert b', 'insert c'])
})

test('a cursor is lost with its stream, and between a cluster and any other database', async (context) => {
  const { nats, relay } = await withNats(context)
  const [{ db, cluster }, alone] = [await relay(), await openDevice()]
  for (const one of [db, alone]) await one.collection('cars').insert({})
  const [{ cursor }, other] = [await db.changes(), await alone.changes()]
  await expect(alone.changes({ after: cursor })).rejects.toMatchObject({ code: 'CURSOR_LOST' })
  await expect(db.changes({ after: other.cursor })).rejects.toMatchObject({ code: 'CURSOR_LOST' })
  await (await nats.client()).streams.delete(streamOf(cluster.prefix, 'cars'))
  await expect(db.changes({ after: cursor })).rejects.toMatchObject({ code: 'CURSOR_LOST' })
})

test('a large record that a relay left unfinished holds back none of the changes after it', async (context) => {
  const { nats, relay } = await withNats(context)
  const { db, cluster } = await relay()
  await db.collection('cars').insert({ _id: 'before' })
  const mirror = new Mirror()
  await mirror.read(db)
  const firstHalf = { id: 'large', type: 'write', cells: 'AAAA', part: ['unfinished', 0, 2] }
  const { js } = await nats.client()
  await js.publish(
    `${cluster.prefix}.changes.cars`,
    JSON.stringify({ format: 1, collection: 'cars', changes: [firstHalf] }),
  )
  await db.collection('cars').insert({ _id: 'after' })
  expect(brief(await mirror.read(db))).toEqual(['write after'])
})

test('a reader that starts again as soon as its stream is lost gets every document', async (context) => {
  const { nats, relay } = await withNats(context)
  const { db, cluster } = await relay()
  await db.collection('cars').insertMany([{ _id: 1 }, { _id: 2 }])
  const { cursor } = await db.changes()
  await (await nats.client()).streams.delete(streamOf(cluster.prefix, 'cars'))
  await expect(db.changes({ after: cursor })).rejects.toMatchObject({ code: 'CURSOR_LOST' })
  expect(brief(await new Mirror().read(db))).toEqual(['write 1', 'write 2'])
})
