import { nodeCrypto, openMemory } from '@fieldmesh/platform-node'
import { Store } from '@fieldmesh/store'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { assemble } from '../../packages/sdk/src/assemble.ts'
import { compileDefinitions } from '../../packages/sdk/src/definitions.ts'
import { nodePlatform } from '../../packages/sdk/src/node-platform.ts'
import { failure, key, link, openDevice, record } from '../support/databases.fixture.ts'
import { MemoryMesh } from '../support/memory-mesh.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

async function observed(collection, filter) {
  const shown = { ids: undefined }
  collection.observe(filter, (docs) => {
    shown.ids = docs.map(({ _id }) => _id)
  })
  await expect.poll(() => shown.ids).toEqual([])
  return shown
}

test.each([
  ['a peer', openDevice],
  ['a 0.1 peer', openOldDevice],
])('a live query whose pattern throws fails alone, and the write reaches %s', async (_, openPeer) => {
  const [db, peer] = [await openDevice(), await openPeer()]
  await link(db, peer)
  const warnings = record(db, 'warning')
  const notes = db.collection('notes')
  await observed(notes, { 'page.text': /^(\w|\s|(-))*$/ })
  const other = await observed(notes, {})
  await notes.insert({ _id: 1, page: { text: 'a'.repeat(3_500_000) } })
  await expect.poll(() => other.ids).toEqual([1])
  await expect.poll(() => peer.collection('notes').count()).toBe(1)
  expect(warnings).toContainEqual(expect.objectContaining({ code: 'BACKGROUND_FAILED', collection: 'notes' }))
})

test('on a headless device, a slow pattern ends its live query and not the write', async () => {
  const notes = (await openDevice({ headless: true })).collection('notes')
  const results = notes.observe({ 'page.text': /^(a+)+$/ })[Symbol.asyncIterator]()
  await results.next()
  await notes.insert({ _id: 1, page: { text: `${'a'.repeat(60)}!` } })
  await expect(results.next()).rejects.toMatchObject(failure('INVALID_QUERY'))
  expect(await notes.count()).toBe(1)
})

test('a commit listener that throws affects neither the write nor the listeners after it', async () => {
  const [warnings, heard] = [[], []]
  const { environment } = new MemoryMesh()
  const store = await Store.open(await openMemory(), {
    crypto: nodeCrypto,
    environment,
    warn: (warning) => warnings.push(warning),
  })
  onTestFinished(() => store.close())
  store.committer.onCommit(() => {
    throw new Error('A fault in a listener')
  })
  store.committer.onCommit(({ changes }) => heard.push(...changes))
  await store.collection('docs').insert({ page: { n: 1 } })
  expect([heard.length, warnings]).toMatchObject([1, [{ code: 'BACKGROUND_FAILED' }]])
})

describe('a write that lands and then fails', () => {
  async function linkedDevice(reopen) {
    const mesh = new MemoryMesh()
    const peer = await mesh.device('peer')
    const backend = await openMemory()
    const { level } = backend
    if (reopen) backend.reopen = () => reopen(level)
    const startTransport = mesh.network.transportFor('db')
    const { environment } = mesh
    const db = await assemble({
      name: 'db',
      backend,
      definitions: compileDefinitions({}),
      platform: nodePlatform,
      environment,
      startTransport,
    })
    onTestFinished(() => db.close())
    await db.sync.start({ key, peers: peer.address })
    await db.sync.settled()
    const failing = level.batch()
    const write = failing.write.bind(failing)
    failing.write = (options) => write(options).then(() => Promise.reject(new Error('Input/output error')))
    return { mesh, db, peer, failing: vi.spyOn(level, 'batch').mockReturnValueOnce(failing) }
  }

  test('counts as made, and is sent, if the disk recovers at once', async () => {
    const { mesh, db, peer, failing } = await linkedDevice()
    const shown = await observed(db.collection('docs'), {})
    await db.collection('docs').insert({ _id: 1, page: { n: 1 } })
    await expect.poll(() => peer.docs.get(1)).toEqual({ _id: 1, page: { n: 1 } })
    await mesh.advance(1000)
    expect(shown.ids).toEqual([1])
    expect([failing.mock.calls.length > 0, (await db.verify()).problems]).toEqual([true, []])
  })

  test('is counted and sent once a later read has recovered the disk', async () => {
    let failures = 1
    const { db, peer } = await linkedDevice(async (level) => {
      await level.close()
      if (failures-- > 0) throw new Error('Input/output error')
      await level.open()
    })
    const docs = db.collection('docs')
    await expect(docs.insert({ _id: 1, page: { n: 1 } })).rejects.toMatchObject(failure('STORAGE_FAILED'))
    expect(await docs.get(1)).toBeDefined()
    await expect.poll(() => peer.docs.get(1)).toEqual({ _id: 1, page: { n: 1 } })
    expect(await docs.count()).toBe(1)
  })
})
