import { add, defineCollection, hasMany, rename } from 'fieldmesh'
import { describe, expect, test } from 'vitest'
import { key, meet, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { CUT_SHORT, dialOver } from '../weak-links/weak-link.fixture.ts'

const migrations = { 2: [rename('addr.town', 'addr.city'), add('plan.rank', 1)] }
const current = { jobs: defineCollection({ version: 2, older: 'reject', migrations }) }
const older = { jobs: defineCollection({ version: 1, newer: 'accept' }) }
const ids = async (db, filter) => (await db.collection('jobs').find(filter)).map(({ _id }) => _id)

describe.each([
  ['the office', (office) => office],
  ['a relay with no definitions', () => openDevice({ headless: true })],
  ['a 0.1 relay', () => openOldDevice({ headless: true })],
])('a subscriber of %s finds what the office does', (_, openHub) => {
  test.each([
    ['an object with a renamed field', { addr: { city: 'Oslo' } }, ['moved']],
    ['a renamed field', { 'addr.city': { $in: ['Oslo'] } }, ['moved']],
    ['a default that shows after $unset', { 'plan.rank': 1 }, ['unset']],
    ['a field whose last edit was rejected', { site: 'north' }, ['edited']],
  ])('by %s', async (_, filter, found) => {
    const [office, couch] = [await openDevice({ collections: current }), await openDevice({ collections: older })]
    const jobs = office.collection('jobs')
    const plan = { rank: 5 }
    await jobs.insertMany([
      { _id: 'moved', plan, addr: { city: 'Oslo' } },
      { _id: 'unset', plan },
      { _id: 'edited', plan, site: 'north' },
    ])
    await jobs.update('unset', { $unset: { 'plan.rank': true } })
    await meet(office, couch)
    await couch.collection('jobs').update('edited', { $set: { site: 'south' } })
    await meet(office, couch)
    const hub = await openHub(office)
    if (hub !== office) await meet(office, hub)
    const tablet = await openDevice({ collections: current })
    await dialOver(tablet, hub, CUT_SHORT, { subscribe: { jobs: filter } })
    await tablet.sync.settled()
    expect([await ids(office, filter), await ids(tablet, filter)]).toEqual([found, found])
  })
})

describe('a delete lists as unchecked', () => {
  const collections = {
    jobs: defineCollection({
      relations: {
        bills: hasMany('bills', 'for.job', { onDelete: 'restrict' }),
        visits: hasMany('visits', 'job', { onDelete: 'cascade' }),
        notes: hasMany('notes', 'job'),
      },
    }),
    visits: defineCollection({ relations: { parts: hasMany('parts', 'visit', { onDelete: 'cascade' }) } }),
  }

  async function unchecked(db) {
    await db.collection('jobs').insert({ _id: 1 })
    await db.collection('visits').insert({ job: 1 })
    return (await db.collection('jobs').delete(1)).unchecked
  }

  test.each([
    ['nothing, on a device that keeps everything', undefined, []],
    [
      'each related collection that it keeps in part or not at all',
      { jobs: {}, visits: { job: 1 } },
      ['bills', 'parts', 'visits'],
    ],
    ['none that it keeps whole', { bills: {}, visits: {} }, ['parts']],
  ])('%s, even after a restart with sync off', async (_, subscribe, expected) => {
    const path = scratchDirectory()
    const before = await openDevice({ path, collections })
    await before.sync.start({ key, listen: [], subscribe })
    await before.close()
    expect(await unchecked(await openDevice({ path, collections }))).toEqual(expected)
  })

  test('a collection that its invite may not read', async () => {
    const [hub, van] = [await openDevice(), await openDevice({ collections })]
    await hub.sync.start({ key, listen: [] })
    const allowed = ['jobs', 'visits', 'parts']
    await van.sync.start({
      key: (await hub.access.invite({ name: 'van', read: allowed, write: allowed })).key,
      listen: [],
    })
    expect(await unchecked(van)).toEqual(['bills'])
  })
})
