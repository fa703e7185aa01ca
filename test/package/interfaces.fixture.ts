import { once } from 'node:events'
import { pathToFileURL } from 'node:url'
import { Worker } from 'node:worker_threads'
import { onTestFinished } from 'vitest'
import { key, LOOPBACK, scratchDirectory } from '../support/databases.fixture.ts'
import { inApp, load } from './installed.fixture.ts'

export const EVERYTHING = { write: '*', attachments: true, presence: true }

/** It runs in the host's thread too, and so names nothing outside itself. */
async function openHost({ open, defineCollection, hasMany }, path, key, listen) {
  const relations = { trips: hasMany('trips', 'carId', { onDelete: 'cascade' }) }
  const validate = (value) =>
    Array.isArray(value.steps) ? { value } : { issues: [{ path: ['steps'], message: 'Expected an array' }] }
  const jobs = defineCollection({ schema: { '~standard': { version: 1, vendor: 'test', validate } } })
  const db = await open({
    path,
    name: 'host',
    collections: { cars: defineCollection({ version: 1, relations }), jobs },
  })
  await db.sync.start({ key, listen })
  return db
}

/** A database in another thread. Each `window()` is a port to it. */
export async function startHost() {
  const dist = pathToFileURL(inApp('node_modules/fieldmesh/dist'))
  const program = `import { parentPort, workerData } from 'node:worker_threads'
    import * as fieldmesh from '${dist}/index.js'
    import { serve } from '${dist}/electron.js'
    const db = await (${openHost})(fieldmesh, ...workerData)
    const served = []
    parentPort.on('message', async ({ port, permissions, close }) => {
      if (port) served.push(serve(db, port, permissions))
      else if (close) await db.close().then(() => parentPort.close())
      else parentPort.postMessage(served.map(({ held }) => held))
    })
    parentPort.postMessage(db.sync.addresses()[0])`
  const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(program)}`), {
    workerData: [scratchDirectory(), key, LOOPBACK],
  })
  const exited = once(worker, 'exit')
  const close = () => worker.postMessage({ close: true }) ?? exited
  onTestFinished(close)
  const [address] = await once(worker, 'message')
  const port = (permissions = EVERYTHING) => {
    const { port1, port2 } = new MessageChannel()
    worker.postMessage({ port: port1, permissions }, [port1])
    return port2
  }
  return {
    address,
    close,
    port,
    window: async (permissions) => (await load('electron')).connect(port(permissions)),
    held: async () => worker.postMessage({}) ?? (await once(worker, 'message'))[0],
  }
}

/** Each gives a database, and the address at which it syncs. */
export const INTERFACES = Object.entries({
  async 'the direct interface'() {
    const db = await openHost(await load('index'), scratchDirectory(), key, LOOPBACK)
    onTestFinished(() => db.close())
    return { db, address: db.sync.addresses()[0] }
  },
  async 'a port to another thread'() {
    const host = await startHost()
    return { db: await host.window(), address: host.address }
  },
})

/** A device of the installed package, linked to that address. */
export async function startPeer(address, { versions = {}, key: withKey = key, ...options } = {}) {
  const { open, defineCollection } = await load('index')
  const collections = Object.fromEntries(
    Object.entries(versions).map(([name, version]) => [name, defineCollection({ version })]),
  )
  const db = await open({ path: ':memory:', name: 'peer', collections, ...options })
  onTestFinished(() => db.close())
  await db.sync.start({ key: withKey, listen: LOOPBACK })
  await db.sync.connect(address)
  await db.sync.settled()
  return db
}
