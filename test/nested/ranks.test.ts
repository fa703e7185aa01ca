import { expect, test } from 'vitest'
import { failure, record } from '../support/databases.fixture.ts'
import { STATUSES, startMesh, v1, v2 } from './orders.fixture.ts'

const raise = (db, status) => () => db.orders.update(1, { $max: { status } })
const statusesOf = (...devices) => Promise.all(devices.map(async ({ orders }) => (await orders.get(1)).status))

async function restaurant(kitchenApp = v2()) {
  const mesh = startMesh()
  const [till, kitchen, relay] = [
    await mesh.device('till', v2()),
    await mesh.device('kitchen', kitchenApp),
    await mesh.device('relay'),
  ]
  await till.orders.insert({ _id: 1, status: 'open' })
  await mesh.settle()
  return { mesh, till, kitchen, relay }
}

test('a paid order does not go back to ready, on any device, and nobody has lost anything', async () => {
  const { mesh, till, kitchen, relay } = await restaurant()
  const old = await mesh.device('old', v1())
  const conflicts = [record(till, 'conflict'), record(kitchen, 'conflict')]
  await mesh.apart(raise(till, 'paid'), raise(kitchen, 'ready'))
  expect(await statusesOf(till, kitchen, relay, old)).toEqual(['paid', 'paid', 'paid', 'paid'])
  expect(conflicts).toEqual([[], []])
})

test('nor if an old app has set it to paid', async () => {
  const { mesh, till, kitchen, relay } = await restaurant(v1())
  await mesh.apart(() => kitchen.orders.update(1, { $set: { status: 'paid' } }), raise(till, 'ready'))
  expect(await statusesOf(till, kitchen, relay)).toEqual(['paid', 'paid', 'paid'])
})

test('a device with no definition compares by the published ranks', async () => {
  const { relay } = await restaurant()
  for (const status of ['sent', 'paid', 'ready']) await raise(relay, status)()
  expect(await statusesOf(relay)).toEqual(['paid'])
})

test('a later $set replaces it, and the author of the $max is told', async () => {
  const { mesh, till, kitchen } = await restaurant()
  const conflicts = record(kitchen, 'conflict')
  await mesh.apart(raise(kitchen, 'ready'), () => till.orders.update(1, { $set: { status: 'void' } }))
  expect(await statusesOf(till, kitchen)).toEqual(['void', 'void'])
  expect(conflicts).toEqual([{ collection: 'orders', id: 1, path: 'status', local: 'ready', remote: 'void' }])
})

test('a rank that a later version puts between two others is compared rightly by both', async () => {
  const ranks = { status: STATUSES.toSpliced(2, 0, 'cooking') }
  const v3 = v2({ version: 3, ranks, migrations: { ...v2().orders.migrations, 3: [] } })
  const mesh = startMesh()
  const [till, kitchen] = [await mesh.device('till', v2({ newer: 'accept' })), await mesh.device('kitchen', v3)]
  await till.orders.insert({ _id: 1, status: 'open' })
  await mesh.apart(raise(kitchen, 'cooking'), raise(till, 'sent'))
  expect(await statusesOf(till, kitchen)).toEqual(['cooking', 'cooking'])
  expect((await raise(till, 'ready')()).status).toBe('ready')
})

test('a value that is not among the ranks is refused with its path', async () => {
  const { till } = await restaurant()
  const refusal = (words) => ({ ...failure('INVALID_VALUE', words), path: 'status' })
  await expect(raise(till, 'payed')()).rejects.toMatchObject(
    refusal('not among its ranks, which are "open", "sent", "ready", "paid"'),
  )
  await expect(raise(till, 3)()).rejects.toMatchObject(refusal('not among its ranks'))
  expect(await statusesOf(till)).toEqual(['open'])
  await till.orders.update(1, { $set: { status: 'void' } })
  await expect(raise(till, 'paid')()).rejects.toMatchObject(refusal('holds a value that is not among its ranks'))
})
