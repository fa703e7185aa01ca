import { randomBytes } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { failure, key, LOOPBACK, record } from '../support/databases.fixture.ts'
import { load } from './installed.fixture.ts'
import { INTERFACES, startPeer } from './interfaces.fixture.ts'

async function gather(items) {
  const all = []
  for await (const item of items) all.push(item)
  return all
}

describe.each(INTERFACES)('through %s', (_, start) => {
  const withCars = async (count = 0) => {
    const { db, address } = await start()
    const cars = db.collection('cars')
    await cars.insertMany(Array.from({ length: count }, (_, n) => ({ _id: n, n })))
    return { db, address, cars }
  }

  test('every kind of value comes back equal, and can be found', async () => {
    const { cars } = await withCars()
    const doc = { _id: { a: 1 }, at: new Date(5), raw: Uint8Array.of(1), deep: { list: [null] }, name: 'van' }
    await cars.insert(doc)
    expect(await cars.find({ name: /^v/, at: { $gt: new Date(4) } })).toEqual([{ ...doc, schema_version: 1 }])
    expect(await cars.update(doc._id, { $inc: { n: 2 } })).toMatchObject({ n: 2 })
  })

  test('errors keep their codes and paths', async () => {
    const { cars } = await withCars(1)
    await expect(cars.insert({ _id: 0 })).rejects.toMatchObject(failure('DUPLICATE_ID'))
    await expect(cars.find({ $where: '1' })).rejects.toMatchObject(failure('INVALID_QUERY'))
    for (const b of [Number.NaN, new Map(), new URL('a:b'), () => {}])
      await expect(cars.insert({ a: { b } })).rejects.toMatchObject({ ...failure('INVALID_VALUE'), path: 'a.b' })
  })

  test('pages and iteration give every document once', async () => {
    const { cars } = await withCars(250)
    const first = await cars.page({}, { sort: { n: -1 }, limit: 200 })
    const second = await cars.page({}, { sort: { n: -1 }, limit: 200, after: first.pageInfo.endCursor })
    expect(second.docs).toHaveLength(50)
    expect([...first.docs, ...second.docs].reverse()).toEqual(await gather(cars.iterate()))
  })

  test("a live query follows a peer's edits, and keeps the rows that did not change", async () => {
    const { cars, address } = await withCars(3)
    const results = cars.observe({}, { sort: { n: 1 } })[Symbol.asyncIterator]()
    const { docs: before } = (await results.next()).value
    await (await startPeer(address)).collection('cars').update(0, { $set: { n: 9 } })
    const { docs, changes } = (await results.next()).value
    expect(docs[0]).toBe(before[1])
    expect(changes).toEqual({ added: [], removed: [], changed: [docs[2]], moved: [docs[2]] })
    const waiting = results.next()
    await results.return()
    expect((await waiting).done).toBe(true)
  })

  test('a transaction is all or nothing, and passes on what it returns or throws', async () => {
    const { db, cars } = await withCars(1)
    const mine = new RangeError('mine')
    const add = (tx) => tx.collection('cars').update(0, { $inc: { n: 1 } })
    await expect(db.transaction((tx) => add(tx).then(() => Promise.reject(mine)))).rejects.toBe(mine)
    expect(await db.transaction((tx) => tx.at('cars', 1).count())).toBe(1)
    expect((await db.transaction(add)).n).toBe(1)
    expect((await cars.get(0)).n).toBe(1)
  })

  test('a list takes every operator, in a transaction too, and merges with what a peer did meanwhile', async () => {
    const { db, cars, address } = await withCars()
    const { list, text } = await load('electron')
    await cars.insert({ _id: 1, top: 1, stops: list([{ town: 'a', note: text('x') }, { town: 'b' }, { town: 'c' }]) })
    const peer = await startPeer(address)
    await peer.sync.stop()
    await peer.collection('cars').update(1, { $push: { stops: { town: 'd' } }, $max: { top: 9 } })
    await db.transaction(async (tx) => {
      const inside = tx.collection('cars')
      await inside.update(1, { $pop: { stops: 1 }, $max: { top: 5 }, $min: { low: 2 }, $addToSet: { tags: 'x' } })
      await inside.update(1, { $move: { stops: { from: 1, to: 0 } } })
      await inside.update(1, { $set: { 'stops.$[s].done': true } }, { arrayFilters: [{ 's.town': /^a/ }] })
    })
    const { signal } = new AbortController()
    await cars.updateMany({}, { $inc: { 'stops.$[s].n': 1 } }, { arrayFilters: [{ 's.town': 'b' }], signal })
    await peer.sync.start({ key, listen: LOOPBACK })
    await peer.sync.connect(address)
    const stops = [{ town: 'b', n: 1 }, { town: 'a', note: 'x', done: true }, { town: 'd' }]
    await expect.poll(() => cars.get(1)).toEqual({ _id: 1, schema_version: 1, top: 9, low: 2, tags: ['x'], stops })
    await expect(cars.update(1, { $move: { stops: { from: 3, to: 0 } } })).rejects.toMatchObject({
      ...failure('INVALID_VALUE'),
      path: 'stops',
    })
  })

  test('a held document is announced, and a release can repair it with a list', async () => {
    const { db, address } = await start()
    const { list, text } = await load('electron')
    const [held, changes] = [record(db, 'held'), record(db, 'change')]
    await db.collection('jobs').insert({ _id: 1, steps: [] })
    await (await startPeer(address)).collection('jobs').update(1, { $set: { steps: 'none' } })
    await expect
      .poll(() => held)
      .toMatchObject([{ collection: 'jobs', id: 1, reason: expect.stringContaining('array') }])
    expect(changes.at(-1)).toMatchObject({ type: 'delete', held: true })
    const changed = { $set: { steps: list([{ name: text('drain') }]) }, $max: { top: 1 } }
    expect(await db.schema.release('jobs', 1, changed)).toEqual({ _id: 1, steps: [{ name: 'drain' }], top: 1 })
  })

  test('a delete cascades, is told as events, and can be undone', async () => {
    const { db, cars } = await withCars(1)
    await db.collection('trips').insert({ carId: 0 })
    const events = record(db, 'change')
    expect((await cars.delete(0)).deleted).toEqual({ cars: 1, trips: 1 })
    await cars.restore(0)
    expect((await cars.findOne({}, { include: ['trips'] })).trips).toHaveLength(1)
    expect(events.map(({ type }) => type)).toEqual(['delete', 'delete', 'insert', 'insert'])
  })

  test("an editor's text and cursor meet a peer's", async () => {
    const { cars, address } = await withCars(1)
    const editor = await cars.editText(0, 'notes')
    editor.text.insert(0, 'worn')
    editor.awareness.setLocalState({ user: 'window' })
    const peer = (await startPeer(address)).collection('cars')
    await expect.poll(async () => (await peer.get(0)).notes).toBe('worn')
    const other = await peer.editText(0, 'notes')
    other.text.insert(0, 'tyres ')
    await expect.poll(() => editor.text.toString()).toBe('tyres worn')
    await expect.poll(() => [...other.awareness.getStates().values()]).toContainEqual({ user: 'window' })
    editor.text.insert(10, '!')
    await editor.close()
    expect((await cars.get(0)).notes).toBe('tyres worn!')
  })

  test('attachments go both ways, with progress, and a fetch can be cancelled', async () => {
    const { db, address } = await withCars()
    const [mine, theirs] = [randomBytes(700_000), randomBytes(3_000_000)]
    const peer = await startPeer(address)
    const [own, far] = [await db.attachments.put(new Blob([mine]).stream()), await peer.attachments.put(theirs)]
    await peer.collection('photos').insert({ own, far })
    await peer.sync.settled()
    expect(mine.equals(await (await peer.attachments.fetch(own)).bytes())).toBe(true)
    const progress = []
    const file = await db.attachments.fetch(far, { onProgress: (step) => progress.push(step) })
    expect(progress.at(-1)).toEqual({ received: 3_000_000, total: 3_000_000 })
    expect(theirs.equals(await file.bytes())).toBe(true)
    expect(Buffer.concat(await gather(file.stream({ start: 5, end: 9 })))).toEqual(theirs.subarray(5, 10))
    const stop = new AbortController()
    const waiting = db.attachments.fetch({ ...far, $attachment: '0'.repeat(64) }, { signal: stop.signal })
    stop.abort()
    await expect(waiting).rejects.toMatchObject(failure('CANCELLED'))
  })

  test('the status shows a write as pending at once, and then the peer that took it', async () => {
    const { db, address } = await withCars(1)
    expect(db.sync.status()).toMatchObject({ state: 'offline', pending: 1 })
    const peer = await startPeer(address)
    await db.sync.settled()
    expect(db.sync.status()).toMatchObject({ pending: 0, peers: [{ name: 'peer' }] })
    db.presence.set({ at: 'gate' })
    await expect.poll(() => peer.presence.peers()).toMatchObject([{ state: { at: 'gate' } }])
    await expect.poll(() => db.presence.peers()).toMatchObject([{ name: 'peer' }])
  })

  test('a newer document forces an upgrade', async () => {
    const { db, address } = await withCars()
    const events = record(db, 'upgrade-required')
    await (await startPeer(address, { versions: { cars: 2 } })).collection('cars').insert({})
    await expect.poll(() => events).toMatchObject([{ collection: 'cars', have: 1, need: 2 }])
    expect(db.schema.status().state).toBe('upgrade-required')
  })

  test('after close, calls fail with CLOSED', async () => {
    const { db, cars } = await withCars()
    await db.close()
    await expect(cars.count()).rejects.toMatchObject(failure('CLOSED'))
  })
})
