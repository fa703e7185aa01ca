import { openDirectory } from '@fieldmesh/platform-node'
import { StoreReplica } from '@fieldmesh/store'
import { expect, test } from 'vitest'
import { openStore } from '../../packages/store/src/store.fixture.ts'
import { scratchDirectory } from '../support/databases.fixture.ts'

test('increments of 1, 2 and 3 make 6, though each delta comes twice before a restart and twice after', async () => {
  const paths = [scratchDirectory(), scratchDirectory(), scratchDirectory()]
  const openAll = () =>
    Promise.all(paths.map(async (path) => openStore(await openDirectory({ path, fsync: false, schemaVersions: '' }))))
  const counts = (stores) => Promise.all(stores.map(async (store) => (await store.collection('c').get(1)).n))
  const sent = []
  const deliverTwice = async (stores) => {
    for (const store of stores)
      for (const { collection, key, record } of [...sent, ...sent])
        expect(await new StoreReplica(store).merge([{ collection, key, record, whole: false }], {})).toEqual(['stored'])
  }

  const stores = await openAll()
  for (const [at, store] of stores.entries()) {
    await store.collection('c').insert({ _id: 1, n: 0 }, { initial: true })
    const stop = new StoreReplica(store).onCommit(({ deltas }) => sent.push(...deltas))
    await store.collection('c').update(1, { $inc: { n: at + 1 } })
    stop()
  }
  await deliverTwice(stores)
  await Promise.all(stores.map((store) => store.close()))
  const restarted = await openAll()
  expect(await counts(restarted)).toEqual([6, 6, 6])
  await deliverTwice(restarted)
  expect(await counts(restarted)).toEqual([6, 6, 6])
})
