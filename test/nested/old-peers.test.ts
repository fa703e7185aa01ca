import { add, defineCollection, each, rename, scale } from 'fieldmesh'
import { expect, test } from 'vitest'
import { key, LOOPBACK, link, meet, openDevice, record } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const withSteps = (...steps) => defineCollection({ version: 2, migrations: { 2: steps } })
const collections = {
  lists: defineCollection({ version: 1, lists: ['steps'] }),
  ranks: defineCollection({ version: 1, ranks: { status: ['open', 'paid'] } }),
  each: withSteps(each('lines', [rename('qty', 'quantity')])),
  scale: withSteps(scale('price', 'cents', 100)),
  parents: withSteps(add('address.country', 'UK', { createParents: false })),
  plain: withSteps(rename('colour', 'color'), add('address.country', 'UK', { createParents: true })),
}
const UNREADABLE = ['each', 'lists', 'parents', 'ranks', 'scale']

const outdated = (warnings) => warnings.filter(({ code }) => code === 'OUTDATED_PEER')
const collectionsIn = (warnings) =>
  outdated(warnings)
    .map(({ collection }) => collection)
    .sort()

test('an app warns once of each collection that each 0.1 device cannot read, and of no later device', async () => {
  const app = await openDevice({ collections })
  const warnings = record(app, 'warning')
  const [van, shop] = [await openOldDevice({ name: 'van' }), await openOldDevice({ name: 'shop' })]
  await meet(app, van, await openDevice())
  await app.collection('lists').insert({ steps: [{ name: 'drain' }] })
  await meet(van, app)
  expect(collectionsIn(warnings)).toEqual(UNREADABLE)
  expect(outdated(warnings)[0]).toMatchObject({ peer: 'van', message: expect.stringContaining('release 0.1') })

  await meet(app, shop)
  expect(collectionsIn(warnings.filter(({ peer }) => peer === 'shop'))).toEqual(UNREADABLE)
})

test('a relay with no definition warns when the layouts reach it', async () => {
  const relay = await openDevice()
  const warnings = record(relay, 'warning')
  await link(relay, await openOldDevice())
  expect(outdated(warnings)).toEqual([])

  const app = await openDevice({ collections })
  await app.sync.start({ key, listen: [], peers: relay.sync.addresses() })
  await app.sync.settled()
  await relay.sync.settled()
  expect(collectionsIn(warnings)).toEqual(UNREADABLE)
})

test('only what a 0.1 device subscribes to, and may read, is warned of', async () => {
  const [app, van] = [await openDevice({ collections }), await openOldDevice()]
  const warnings = record(app, 'warning')
  await app.sync.start({ key, listen: LOOPBACK })
  const invite = await app.access.invite({ name: 'van', read: ['lists', 'ranks', 'plain'], write: ['each'] })
  const subscribe = { lists: { van: 7 }, each: {}, scale: {}, plain: {} }
  await van.sync.start({ key: invite.key, listen: [], peers: app.sync.addresses(), subscribe })
  await app.sync.settled()
  expect(collectionsIn(warnings)).toEqual(['lists'])

  van.sync.subscribe('ranks')
  await van.sync.settled()
  await app.sync.settled()
  expect(collectionsIn(warnings)).toEqual(['lists', 'ranks'])
})

test('a 0.1 app that has stopped taking documents is not warned of', async () => {
  const app = await openDevice({ collections: { each: collections.each } })
  const warnings = record(app, 'warning')
  await app.collection('each').insert({ lines: { a: { quantity: 1 } } })
  const van = await openOldDevice({ collections: { each: { version: 1 } } })
  await link(app, van)
  expect([van.schema.status().state, outdated(warnings)]).toEqual(['upgrade-required', []])
})

test('a 0.1 relay carries lists unharmed, shows an object for each, and shows the plain value of $max', async () => {
  const orders = defineCollection({ version: 1, lists: ['steps'], ranks: { status: ['open', 'paid'] } })
  const [till, office] = [await openDevice({ collections: { orders } }), await openDevice({ collections: { orders } })]
  const relay = await openOldDevice()
  await till.collection('orders').insert({ _id: 1, steps: ['drain'], status: 'open' })
  await till.collection('orders').update(1, { $max: { status: 'paid' } })
  await meet(relay, till)
  await meet(relay, office)
  expect(await relay.collection('orders').get(1)).toEqual({ _id: 1, schema_version: 1, steps: {}, status: 'paid' })
  expect(await office.collection('orders').get(1)).toMatchObject({ steps: ['drain'], status: 'paid' })
})
