import { ALL_KEYS } from '@fieldmesh/core'
import { memoryDisk, nodeCrypto, nodeEnvironment, openDirectory, openMemory } from '@fieldmesh/platform-node'
import { Store, verify } from '@fieldmesh/store'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import { failure, scratchDirectory } from '../support/databases.fixture.ts'
import { loadedInMemory, slowDisk } from './loaded-in-memory.fixture.ts'

const environment = nodeEnvironment()

/** Each makes an empty place, and gives a function that opens it. */
const IMPLEMENTATIONS = {
  async 'LevelDB in a directory'() {
    const path = scratchDirectory()
    return async () => (await openDirectory({ path, fsync: false, schemaVersions: '' })).keyValue(environment)
  },
  async 'LevelDB behind a journal that is full after every few writes'() {
    const options = { path: scratchDirectory(), fsync: true, schemaVersions: '', journalFileBytes: 400 }
    return async () => (await openDirectory(options)).keyValue(environment)
  },
  async 'Level in memory'() {
    const open = await memoryDisk()
    return async () => (await open()).keyValue(environment)
  },
  async 'a backend that reads only asynchronously'() {
    const disk = slowDisk()
    return () => loadedInMemory(disk)
  },
}

const bytes = (...values) => Uint8Array.from(values)
const plain = (value) => value && [...value]

async function contents(source, range = ALL_KEYS, options = undefined) {
  const found = []
  for await (const batch of source.scan(range, options)) {
    expect(batch).not.toEqual([])
    found.push(...batch.map(([key, value]) => [key, plain(value)]))
  }
  return found
}

describe.each(Object.entries(IMPLEMENTATIONS))('%s', (_, makePlace) => {
  async function opened(open) {
    const keyValue = await (open ?? (await makePlace()))()
    onTestFinished(() => keyValue.close().catch(() => {}))
    return keyValue
  }

  test('reads back what was written, in the order of the bytes of its keys, whichever bytes those are', async () => {
    const keyValue = await opened()
    const key = fc.string({
      unit: fc.constantFrom('\0', '\x01', 'a', '\x7f', '\x80', '\xc3', '\xfe'),
      minLength: 1,
      maxLength: 4,
    })
    const writes = fc.array(fc.tuple(key, fc.option(fc.uint8Array({ maxLength: 5 }))), { minLength: 1 })
    const model = new Map()
    await fc.assert(
      fc.asyncProperty(writes, key, key, fc.boolean(), async (batch, start, end, reverse) => {
        await keyValue.write(batch)
        for (const [name, value] of batch) value ? model.set(name, plain(value)) : model.delete(name)
        for (const [name] of batch) expect(plain(keyValue.get(name))).toEqual(model.get(name))
        const within = [...model].filter(([name]) => start <= name && name < end).sort(([a], [b]) => (a < b ? -1 : 1))
        expect(await contents(keyValue, { start, end }, { reverse, expected: 1 })).toEqual(
          reverse ? within.reverse() : within,
        )
      }),
    )
  })

  test('a snapshot, and a scan that has begun, see no later write', async () => {
    const keyValue = await opened()
    const keys = Array.from({ length: 3000 }, (_, at) => `k${1000 + at}`)
    await keyValue.write(keys.map((key) => [key, bytes(1)]))
    const snapshot = keyValue.snapshot()
    const scanned = []
    for await (const batch of keyValue.scan(ALL_KEYS)) {
      expect(batch.length).toBeLessThan(keys.length)
      if (scanned.length === 0)
        await keyValue.write([
          [keys.at(-1), null],
          ['z', bytes(2)],
        ])
      scanned.push(...batch.map(([key]) => key))
    }
    expect(scanned).toEqual(keys)
    expect([plain(snapshot.get(keys.at(-1))), snapshot.get('z')]).toEqual([[1], undefined])
    expect((await contents(snapshot)).map(([key]) => key)).toEqual(keys)
    await snapshot.close()
  })

  test('no reader finds only a part of a write', async () => {
    const keyValue = await opened()
    const keys = Array.from({ length: 2000 }, (_, at) => `k${at}`)
    let isWritten = false
    const writing = keyValue.write(keys.map((key) => [key, bytes(1)])).finally(() => {
      isWritten = true
    })
    do {
      const snapshot = keyValue.snapshot()
      expect(plain(snapshot.get(keys[0]))).toEqual(plain(snapshot.get(keys.at(-1))))
      await snapshot.close()
      await environment.nextTurn()
    } while (!isWritten)
    await writing
    expect(await contents(keyValue)).toHaveLength(keys.length)
  })

  test('what was written is there after a recovery and after a restart, and a closed backend says that it is', async () => {
    const open = await makePlace()
    const keyValue = await opened(open)
    await keyValue.write([
      ['kept', bytes(1)],
      ['gone', bytes(2)],
    ])
    await keyValue.write([['gone', null]])
    await keyValue.recover()
    keyValue.checkInPlace()
    expect([keyValue.needsRecovery, keyValue.readable, await contents(keyValue)]).toEqual([
      false,
      true,
      [['kept', [1]]],
    ])
    await keyValue.close()
    expect(() => keyValue.get('kept')).toThrow(expect.objectContaining(failure('CLOSED')))
    await expect(keyValue.write([['late', bytes(3)]])).rejects.toMatchObject(failure('CLOSED'))
    expect(await contents(await opened(open))).toEqual([['kept', [1]]])
  })

  test('a whole store runs on it, with an index and a transaction on nested data', async () => {
    const [open, rest] = [await makePlace(), await openMemory()]
    const openStore = async () => {
      const keyValue = await opened(open)
      return Store.open({ ...rest, keyValue: () => keyValue }, { environment, crypto: nodeCrypto })
    }
    const store = await openStore()
    await store.collection('orders').createIndex({ 'lines.soup.qty': 1 })
    await store.collection('orders').insertMany([1, 2].map((_id) => ({ _id, lines: { soup: { qty: _id } } })))
    await store.scope.transaction((scope) =>
      store.collectionIn(scope, 'orders').update(1, { $inc: { 'lines.soup.qty': 5 } }),
    )
    await store.close()
    const again = await openStore()
    expect(await again.collection('orders').find({ 'lines.soup.qty': 6 })).toEqual([
      { _id: 1, lines: { soup: { qty: 6 } } },
    ])
    expect(await verify(again)).toMatchObject({ ok: true, documents: 2 })
    await again.close()
  })
})
