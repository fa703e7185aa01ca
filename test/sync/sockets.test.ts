import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { startLibp2p } from '@fieldmesh/platform-node'
import { createMeshKey } from 'fieldmesh'
import { expect, onTestFinished, test } from 'vitest'
import {
  expectAgreement,
  failure,
  key,
  LOOPBACK,
  link,
  openDevice,
  record,
  scratchDirectory,
} from '../support/databases.fixture.ts'
import { startProgram } from '../support/processes.fixture.ts'

const portOf = (address) => Number(address.split('/')[4])

test('with the LAN off, a device listens on loopback alone, at an address with no peer id', async () => {
  const db = await openDevice()
  expect(db.sync.addresses()).toEqual([])
  await db.sync.start({ key })
  expect(db.sync.addresses()).toEqual([expect.stringMatching(/^\/ip4\/127\.0\.0\.1\/tcp\/\d+$/)])
})

test('there is no syncing without a key', async () => {
  const db = await openDevice()
  await expect(db.sync.start({})).rejects.toMatchObject(failure('UNAUTHORIZED', 'createMeshKey'))
  await expect(db.sync.start()).rejects.toMatchObject(failure('UNAUTHORIZED', 'createMeshKey'))
})

test('a wrong key is refused on both sides, nothing crosses, and other links carry on', async () => {
  const [office, van, stranger] = [await openDevice(), await openDevice(), await openDevice()]
  await link(office, van)
  const warnings = record(office, 'warning')
  await office.collection('c').insert({ _id: 'ours' })
  await stranger.collection('c').insert({ _id: 'theirs' })
  await stranger.sync.start({ key: createMeshKey() })
  const refused = stranger.sync.connect(office.sync.addresses()[0])
  await expect(refused).rejects.toMatchObject(failure('UNAUTHORIZED', 'same mesh key'))
  await expect.poll(() => warnings).toMatchObject([{ code: 'LINK_FAILED', error: { code: 'UNAUTHORIZED' } }])
  await office.sync.settled()
  expect(await van.collection('c').find({})).toEqual([{ _id: 'ours' }])
  expect(await stranger.collection('c').find({})).toEqual([{ _id: 'theirs' }])
})

test("a store refuses another mesh's key until told to move, and its changes are then pending again", async () => {
  const path = scratchDirectory()
  const first = await openDevice({ path })
  await first.collection('c').insert({})
  await link(first, await openDevice())
  await first.close()

  const db = await openDevice({ path })
  expect(db.sync.status().pending).toBe(0)
  const other = createMeshKey()
  await expect(db.sync.start({ key: other })).rejects.toMatchObject(failure('UNAUTHORIZED', 'moveMesh'))
  await db.sync.start({ key: other, moveMesh: true })
  expect(db.sync.status().pending).toBe(1)
  await db.sync.stop()
  await expect(db.sync.start({ key })).rejects.toMatchObject(failure('UNAUTHORIZED', 'another mesh'))
})

test('a device starts with its peer down, and syncs each time that the peer comes up', async () => {
  const path = scratchDirectory()
  const startOffice = async (listen) => {
    const office = await openDevice({ path })
    await office.sync.start({ key, listen })
    return office
  }
  const down = await startOffice(LOOPBACK)
  const [address] = down.sync.addresses()
  await down.close()

  const van = await openDevice()
  await van.sync.start({ key, peers: [address] })
  await expect
    .poll(() => van.sync.status().peers)
    .toMatchObject([{ state: 'connecting', error: { code: 'UNAVAILABLE' } }])
  for (const count of [1, 2]) {
    await van.collection('c').insert({})
    const office = await startOffice(address)
    await office.sync.settled()
    expect(await office.collection('c').count()).toBe(count)
    await office.close()
  }
})

test('bad addresses and a port in use are named, and the start can be tried again', async () => {
  const [a, b] = [await openDevice(), await openDevice()]
  await a.sync.start({ key })
  const [taken] = a.sync.addresses()
  const otherKey = createMeshKey()
  await expect(b.sync.start({ key: otherKey, listen: taken })).rejects.toMatchObject(
    failure('UNAVAILABLE', 'EADDRINUSE'),
  )
  await expect(b.sync.start({ key: otherKey, peers: ['office:port'] })).rejects.toMatchObject(
    failure('INVALID_OPTION', '"office:port"'),
  )
  await b.sync.start({ key })
  await expect(a.sync.connect(taken)).rejects.toMatchObject(failure('INVALID_OPTION', 'own address'))
  await a.sync.stop()
  await expect(b.sync.connect(taken)).rejects.toMatchObject(failure('UNAVAILABLE', taken))
  expect(b.sync.status().peers).toEqual([])
})

test('two devices that each settle and then close both finish, with no warning', async () => {
  for (let run = 0; run < 10; run++) {
    const [a, b] = [await openDevice(), await openDevice()]
    const warnings = record(b, 'warning')
    for (const db of [a, b]) await db.collection('c').insert({})
    await b.sync.start({ key })
    await a.sync.start({ key, peers: b.sync.addresses() })
    const finish = async (db) => {
      await db.sync.settled()
      const count = await db.collection('c').count()
      await db.close()
      return count
    }
    expect([await Promise.all([a, b].map(finish)), warnings]).toEqual([[2, 2], []])
  }
})

test('bytes that are not libp2p at all harm nothing', async () => {
  const [a, b] = [await openDevice(), await openDevice()]
  await link(a, b)
  const socket = connect(portOf(a.sync.addresses()[0]), '127.0.0.1').on('error', () => {})
  await new Promise((resolve) => socket.end('GET / HTTP/1.1\r\n\r\n'.repeat(100)).resume().on('close', resolve))
  await a.collection('c').insert({})
  await a.sync.settled()
  await expectAgreement(a, b)
})

test('20 devices join and leave, then join at once from one address, and all sync', async () => {
  const [hub, ...devices] = await Promise.all(Array.from({ length: 21 }, () => openDevice({ path: ':memory:' })))
  await hub.sync.start({ key, relay: true })
  for (const db of devices) {
    await db.sync.start({ key, peers: hub.sync.addresses() })
    await db.sync.settled()
    await db.sync.stop()
  }
  await Promise.all(devices.map((db) => db.sync.start({ key })))
  await Promise.all(devices.map((db) => db.collection('c').insert({})))
  await Promise.all(devices.map((db) => db.sync.connect(hub.sync.addresses()[0])))
  await hub.sync.settled()
  expect(await hub.collection('c').count()).toBe(20)
  await expectAgreement(hub, ...devices)
})

test('a process that closes while dialling a listener that never answers exits by itself', async () => {
  const server = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  const program = startProgram(`
    const db = await open({ path: ':memory:' })
    await db.sync.start({ key: createMeshKey() })
    db.sync.connect('/ip4/127.0.0.1/tcp/${server.address().port}').catch((error) => console.log(error.code))
    for await (const _ of process.stdin);
    await db.close()
    // libp2p's last one-millisecond timers are due before this one.
    await new Promise((resolve) => setTimeout(() => setImmediate(resolve), 20))
    console.log(process.getActiveResourcesInfo().filter((kind) => /Timeout|TCP/.test(kind)).join() || 'idle')`)
  await once(server, 'connection')
  program.child.stdin.end()
  expect(await program.exitCode).toBe(0)
  expect(program.lines).toEqual(['CLOSED', 'idle'])
})

test('a relay carries circuits for 20 members, and none for a stranger', async () => {
  const [relay, ...devices] = await Promise.all(Array.from({ length: 21 }, () => openDevice({ path: ':memory:' })))
  await relay.sync.start({ key, relay: true, subscribe: {} })
  const [address] = relay.sync.addresses()
  for (const db of devices) await db.collection('c').insert({})
  await Promise.all(devices.map((db) => db.sync.start({ key, listen: [], peers: address })))
  await expect.poll(() => Promise.all(devices.map((db) => db.collection('c').count()))).toEqual(Array(20).fill(20))
  expect(await relay.collection('c').count()).toBe(0)

  const dialled = devices
    .flatMap((db) => db.sync.status().peers)
    .find((peer) => peer.address.startsWith(`${address}/p2p/`))
  const stranger = await startLibp2p({ listen: [], relay: false, isLinked: () => false }, () => {})
  onTestFinished(() => stranger.stop())
  const [, relayId] = /\/p2p\/(\w+)\/p2p-circuit/.exec(dialled.address)
  await stranger.dial(address, new AbortController().signal)
  await expect(stranger.reserve(relayId)).rejects.toThrow('PERMISSION_DENIED')
})
