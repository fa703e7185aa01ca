import { resolveObjectURL } from 'node:buffer'
import { JSDOM } from 'jsdom'
import { createElement as h, memo, StrictMode } from 'react'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { failure } from '../support/databases.fixture.ts'
import { load } from './installed.fixture.ts'
import { INTERFACES, startPeer } from './interfaces.fixture.ts'

let [hooks, createRoot] = []
beforeAll(async () => {
  hooks = await load('react')
  const { window } = new JSDOM()
  for (const name of ['window', 'document', 'navigator']) vi.stubGlobal(name, window[name])
  ;({ createRoot } = await import('react-dom/client'))
  // libp2p would take these for a browser.
  vi.unstubAllGlobals()
  globalThis.window = { document: window.document, HTMLIFrameElement: window.HTMLIFrameElement }
})

/** Renders in StrictMode. `observers` counts the live queries that were started, and those that still run. */
function mount(db, use, view = () => null) {
  const observers = { started: 0, running: 0 }
  const observe = (name, ...args) => {
    const results = db
      .collection(name)
      .observe(...args)
      [Symbol.asyncIterator]()
    observers.started++
    observers.running++
    return {
      [Symbol.asyncIterator]: () => ({
        next: () => results.next(),
        return: () => observers.running-- && results.return(),
      }),
    }
  }
  const counting = { ...db, collection: (name) => ({ observe: (...args) => observe(name, ...args) }) }
  const root = createRoot(window.document.createElement('div'))
  const mounted = {
    observers,
    renders: [],
    unmount: () => root.unmount(),
    render: (props = {}) =>
      root.render(h(StrictMode, {}, h(hooks.FieldmeshProvider, { db: counting }, h(Probe, props)))),
  }
  function Probe(props) {
    mounted.value = use(props)
    mounted.renders.push({ ...props, ...mounted.value })
    return view(mounted.value)
  }
  onTestFinished(mounted.unmount)
  mounted.render()
  return mounted
}

const numbers = ({ value }) => value?.docs.map(({ n }) => n)

describe.each(INTERFACES)('on %s', (_, start) => {
  const withCars = async (count) => {
    const { db, address } = await start()
    await db
      .collection('cars')
      .insertMany(Array.from({ length: count }, (_, n) => ({ _id: n, n, at: new Date(n), name: 'van' })))
    return { db, address, cars: db.collection('cars') }
  }

  test('useQuery renders only the row that changed, and stops at unmount', async () => {
    const { db, cars } = await withCars(3)
    const rendered = new Set()
    const Row = memo(({ doc }) => void rendered.add(doc._id))
    const list = mount(
      db,
      () => hooks.useQuery('cars'),
      ({ docs }) => docs.map((doc) => h(Row, { key: doc._id, doc })),
    )
    await expect.poll(() => rendered.size).toBe(3)
    expect(list.renders[0]).toEqual({ docs: [], loading: true })
    rendered.clear()
    await cars.update(1, { $inc: { n: 10 } })
    await expect.poll(() => [...rendered]).toEqual([1])
    expect(list.observers.running).toBe(1)
    list.unmount()
    expect(list.observers.running).toBe(0)
  })

  test('an equal inline filter is not observed again, and another never shows the old rows', async () => {
    const { db } = await withCars(3)
    const list = mount(db, ({ from = 1, name = /^v/ }) =>
      hooks.useQuery('cars', { at: { $gte: new Date(from) }, name }, { sort: { n: -1 } }),
    )
    await expect.poll(() => numbers(list)).toEqual([2, 1])
    const { started } = list.observers
    list.render({ again: true })
    await expect.poll(() => list.renders.at(-1).again).toBe(true)
    list.render({ from: 2 })
    await expect.poll(() => numbers(list)).toEqual([2])
    expect(list.renders.find(({ from }) => from === 2)).toMatchObject({ docs: [], loading: true })
    expect(list.observers).toEqual({ started: started + 1, running: 1 })
    list.render({ from: 2, name: /^x/ })
    await expect.poll(() => list.value).toEqual({ docs: [], loading: false })
  })

  test('a bad filter, and a database that closes, are errors in the state', async () => {
    const { db } = await withCars(1)
    const [bad, good] = [{ $where: '1' }, {}].map((filter) => mount(db, () => hooks.useQuery('cars', filter)))
    await expect.poll(() => bad.value?.error).toMatchObject(failure('INVALID_QUERY'))
    await expect.poll(() => numbers(good)).toEqual([0])
    await db.close()
    await expect.poll(() => good.value.error).toMatchObject(failure('CLOSED'))
  })

  test('a filter that differs at each render is reported', async () => {
    const complaint = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => complaint.mockRestore())
    let now = 0
    mount((await withCars(1)).db, () => hooks.useQuery('cars', { at: { $lt: new Date(now++) } }))
    await expect.poll(() => complaint.mock.calls[0]?.[0] ?? '').toContain('in state')
  })

  test('useDocument follows one document as it comes and goes', async () => {
    const { db, cars } = await withCars(1)
    const one = mount(db, ({ id }) => hooks.useDocument('cars', id))
    await expect.poll(() => one.value).toEqual({ loading: false })
    one.render({ id: 0 })
    await expect.poll(() => one.value.doc?.n).toBe(0)
    await cars.delete(0)
    await expect.poll(() => one.value).toEqual({ loading: false })
  })

  test('useInfiniteQuery grows a page at a time, keeps its rows, and stays live', async () => {
    const { db, cars } = await withCars(5)
    const list = mount(db, () => hooks.useInfiniteQuery('cars', {}, { sort: { n: 1 }, pageSize: 2 }))
    await expect.poll(() => numbers(list)).toEqual([0, 1])
    const [, second] = list.value.docs
    for (const _ of 'twice') list.value.loadMore()
    await expect.poll(() => numbers(list)).toEqual([0, 1, 2, 3])
    await cars.update(0, { $set: { n: 9 } })
    await expect.poll(() => numbers(list)).toEqual([1, 2, 3, 4])
    list.value.loadMore()
    await expect.poll(() => [numbers(list), list.value.hasMore]).toEqual([[1, 2, 3, 4, 9], false])
    expect(list.value.docs[0]).toBe(second)
    expect(list.observers.running).toBe(1)
  })

  test('useInfiniteQuery raises the limit of its one query, and ends on a full page or on one row more', async () => {
    for (const count of [6, 7]) {
      const { db } = await withCars(count)
      const list = mount(db, () => hooks.useInfiniteQuery('cars', {}, { sort: { n: 1 }, pageSize: 2 }))
      await expect.poll(() => list.value?.hasMore).toBe(true)
      const { started } = list.observers
      for (let shown = 2; shown < count; shown += 2) {
        list.value.loadMore()
        const expected = [Math.min(shown + 2, count), shown + 2 < count, false]
        await expect.poll(() => [list.value.docs.length, list.value.hasMore, list.value.loadingMore]).toEqual(expected)
      }
      expect(list.observers.started).toBe(started)
    }
  })

  test("useAttachment fetches a peer's bytes as a blob that cannot run, and frees it", async () => {
    const { db, address } = await withCars(0)
    const peer = await startPeer(address)
    const token = await peer.attachments.put(Buffer.from('<svg/>'), { metadata: { type: 'image/svg+xml' } })
    await peer.collection('photos').insert({ token })
    await peer.sync.settled()
    const photo = mount(db, () => hooks.useAttachment({ ...token }))
    await expect.poll(() => photo.value?.url).toBeDefined()
    const blob = resolveObjectURL(photo.value.url)
    expect([await blob.text(), blob.type]).toEqual(['<svg/>', 'application/octet-stream'])
    photo.unmount()
    expect(resolveObjectURL(photo.value.url)).toBeUndefined()
  })

  test('the status hooks follow sync, the schema and presence', async () => {
    const { db, address } = await withCars(1)
    const status = mount(db, () => ({
      sync: hooks.useSyncStatus(),
      schema: hooks.useSchemaStatus(),
      peers: hooks.usePresence({ at: 'gate' }),
    }))
    await expect
      .poll(() => status.value)
      .toMatchObject({ sync: { pending: 1 }, schema: { state: 'current' }, peers: [] })
    const peer = await startPeer(address, { versions: { cars: 2 } })
    await expect
      .poll(() => status.value)
      .toMatchObject({ sync: { pending: 0 }, schema: { need: 2 }, peers: [{ name: 'peer' }] })
    await expect.poll(() => peer.presence.peers()[0]?.state).toEqual({ at: 'gate' })
    status.unmount()
    await expect.poll(() => peer.presence.peers()[0].state).toBeUndefined()
  })
})
