import { defineCollection, rename } from 'fieldmesh'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { DefinedView } from '../packages/schema-guard/src/views/defined-view.ts'
import { meet, openDevice, record } from './support/databases.fixture.ts'

const orders = defineCollection({
  version: 2,
  schema: z.object({ table: z.number(), lines: z.record(z.string(), z.object({ qty: z.number() })) }),
  migrations: { 2: [rename('seat', 'table')] },
  indexes: [{ table: 1 }],
})

async function watched(collection) {
  const results = collection.observe({})[Symbol.asyncIterator]()
  await results.next()
  return async () => (await results.next()).value.docs
}

test('an update builds its document once as it was and once as it is, however many need to read it', async () => {
  const db = await openDevice({ collections: { orders } })
  await db.collection('orders').insert({ _id: 1, table: 4, lines: { soup: { qty: 1 } } })
  const nextResult = await watched(db.collection('orders'))
  const [events, moreEvents] = [record(db, 'change'), record(db, 'change')]
  const read = vi.spyOn(DefinedView.prototype, 'read')
  const updated = await db.collection('orders').update(1, { $set: { table: 5 }, $inc: { 'lines.soup.qty': 1 } })
  expect(read).toHaveBeenCalledTimes(2)
  expect(updated).toMatchObject({ table: 5, lines: { soup: { qty: 2 } } })
  expect([events[0].doc, moreEvents[0].doc, ...(await nextResult())]).toEqual([updated, updated, updated])
  expect(await db.collection('orders').find({ table: 5 })).toEqual([updated])
})

test('what the app does to a document that it was given reaches no other reader of the same write', async () => {
  const db = await openDevice()
  await db.collection('jobs').insert({ _id: 1, site: { steps: [{ done: false }] } })
  const nextResult = await watched(db.collection('jobs'))
  db.on('change', ({ doc, previous }) => {
    for (const given of [doc, previous]) given.site.steps.length = 0
  })
  const events = record(db, 'change')
  await db.transaction(async (tx) => {
    const given = await tx.collection('jobs').update(1, { $set: { 'site.steps.0.done': true } })
    given.site.steps.push('scribble')
  })
  const [was, is] = [false, true].map((done) => ({ _id: 1, site: { steps: [{ done }] } }))
  expect(events.map(({ previous, doc }) => [previous, doc])).toEqual([[was, is]])
  expect(await nextResult()).toEqual([is])
})

test('listeners are given a document exactly as it is read back from the disk, on both devices', async () => {
  const [van, office] = [await openDevice(), await openDevice()]
  const events = [van, office].map((db) => record(db, 'change'))
  await van.collection('jobs').insert({ _id: 1, z: { b: 1, a: -0 }, list: [{ y: 1, x: [{ 2: 0, b: 1, a: -0 }] }] })
  await meet(van, office)
  const stored = await van.collection('jobs').get(1)
  for (const [{ doc }] of events) expect([doc, JSON.stringify(doc)]).toEqual([stored, JSON.stringify(stored)])
})

test('a batch too large to stay decoded tells its listeners the same as a small one', async () => {
  const db = await openDevice()
  const jobs = Array.from({ length: 300 }, (_, _id) => ({ _id, notes: { text: 'x'.repeat(1000) }, visits: [_id] }))
  await db.collection('jobs').createIndex({ visits: 1 })
  await db.collection('jobs').insertMany(jobs)
  const events = record(db, 'change')
  await db.collection('jobs').updateMany({}, { $set: { 'visits.0': -1 } })
  expect(events.map(({ previous }) => previous)).toEqual(jobs)
  expect(events.map(({ doc }) => doc)).toEqual(jobs.map((job) => ({ ...job, visits: [-1] })))
  expect(await db.verify()).toMatchObject({ ok: true })
})

test('a schema that changes what it is given changes neither what is read nor what is indexed', async () => {
  const shout = (who) => Object.assign(who, { mail: who.mail.toUpperCase() })
  const schema = z.object({ who: z.preprocess(shout, z.object({ mail: z.string() })) })
  const db = await openDevice({ collections: { people: defineCollection({ schema, indexes: [{ 'who.mail': 1 }] }) } })
  await db.collection('people').insert({ _id: 1, who: { mail: 'a@x' } })
  expect(await db.collection('people').find({ 'who.mail': 'a@x' })).toEqual([{ _id: 1, who: { mail: 'a@x' } }])
  expect(await db.verify()).toMatchObject({ ok: true })
})
