import { add, defineCollection, each, rename, scale } from 'fieldmesh'
import { createTestMesh } from 'fieldmesh/testing'
import { onTestFinished } from 'vitest'

export const STATUSES = ['open', 'sent', 'ready', 'paid']

export const TO_VERSION_2 = [
  each('lines', [rename('qty', 'quantity'), add('course', 1), scale('price', 'cents', 100, { decimals: 0 })]),
  scale('total', 'totalCents', 100, { decimals: 0 }),
  add('address.country', 'UK', { createParents: false }),
]

export const v1 = (options) => ({ orders: defineCollection({ version: 1, newer: 'accept', ...options }) })

export const v2 = (options) => ({
  orders: defineCollection({
    version: 2,
    lists: ['steps', 'steps.$[].photos'],
    ranks: { status: STATUSES },
    migrations: { 2: TO_VERSION_2 },
    ...options,
  }),
})

export const withOrders = (db) => Object.assign(db, { orders: db.collection('orders') })

/** A test mesh whose devices have `orders`. `apart` parts them, runs each write a second after the last, and joins them. */
export function startMesh() {
  const mesh = createTestMesh()
  onTestFinished(() => mesh.close())
  const apps = new Set()
  return {
    ...mesh,
    async device(name, collections) {
      if (name !== 'relay') apps.add(name)
      return withOrders(await mesh.device(name, { collections }))
    },
    async apart(...writes) {
      await mesh.settle()
      mesh.partition()
      for (const write of writes) {
        mesh.clock.advance(1000)
        await write()
      }
      // A write that the relay had taken first would count as sent, and its author would hear of no conflict.
      mesh.partition([...apps])
      await mesh.settle()
      mesh.heal()
      await mesh.settle()
    },
  }
}
