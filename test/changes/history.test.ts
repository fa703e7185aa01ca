import { createHash } from 'node:crypto'
import { cpSync } from 'node:fs'
import { add, defineCollection, derive, each, hasMany, list, remove, rename, scale, text } from 'fieldmesh'
import { connect, serve } from 'fieldmesh/electron'
import { createTestMesh } from 'fieldmesh/testing'
import { describe, expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { CARS, problem, runRelay } from '../relay/relay.fixture.ts'
import {
  expectAgreement,
  failure,
  key,
  LOOPBACK,
  link,
  meet,
  openDevice,
  record,
  scratchDirectory,
} from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'

const carsWith = (more) => ({ cars: defineCollection({ history: true, ...more }) })
const withCars = (db) => Object.assign(db, { cars: db.collection('cars') })
const open = async (options) => withCars(await openDevice({ name: 'office', collections: carsWith(), ...options }))
const triples = ({ changes }) => changes.map(({ path, from, to }) => [path, from, to])
const changesOf = async (cars, id = 'van') => (await cars.history(id)).map(triples)
const lastChanges = async (cars) => (await changesOf(cars)).at(-1)
const set = (cars, fields) => cars.update('van', { $set: fields })

function startMesh() {
  const mesh = createTestMesh()
  onTestFinished(() => mesh.close())
  const device = async (name, collections = carsWith(), more = {}) =>
    withCars(await mesh.device(name, { collections, ...more }))
  return { mesh, device }
}

describe('what it records', () => {
  test('every write, delete and restore, with its time, device, actor and values', async () => {
    let now = 1000
    const db = await open({ actor: 'ann', now: () => now })
    await db.cars.insert({ _id: 'van', color: 'red', km: 5 })
    now = 2000
    await db.transaction((tx) => tx.collection('cars').update('van', { $inc: { km: 2 }, $unset: { color: '' } }), {
      actor: 'bob',
    })
    now = 3000
    await db.cars.delete('van')
    now = 4000
    await db.cars.restore('van')
    const entry = (at, actor, type, ...changes) => ({ at: new Date(at), device: 'office', actor, type, changes })
    expect(await db.cars.history('van')).toEqual([
      entry(1000, 'ann', 'write', { path: 'color', to: 'red' }, { path: 'km', to: 5 }),
      entry(2000, 'bob', 'write', { path: 'color', from: 'red' }, { path: 'km', from: 5, to: 7 }),
      entry(3000, 'ann', 'delete'),
      entry(4000, 'ann', 'restore'),
    ])
    expect(await db.cars.history('none')).toEqual([])
  })

  test('a transaction reads its own entries, and leaves none if it fails', async () => {
    const db = await open()
    await db.cars.insert({ _id: 'van', km: 0 })
    const failing = db.transaction(async (tx) => {
      await set(tx.collection('cars'), { km: 1 })
      expect(await lastChanges(tx.collection('cars'))).toEqual([['km', 0, 1]])
      throw new Error('undone')
    })
    await expect(failing).rejects.toThrow('undone')
    await db.cars.upsert({ _id: 'van', km: 0 })
    await db.cars.restore('van')
    expect(await db.cars.history('van')).toHaveLength(1)
  })

  test('each of several edits made apart, on every device, even those that lost', async () => {
    const { mesh, device } = startMesh()
    const [office, van] = [await device('office'), await device('van', {}, { actor: 'driver' })]
    await office.cars.insert({ _id: 'van', km: 0 })
    await mesh.settle()
    mesh.partition()
    for (const [db, km] of [
      [van, 1],
      [office, 2],
      [van, 3],
    ]) {
      mesh.clock.advance(1000)
      await set(db.cars, { km })
    }
    mesh.heal()
    await mesh.settle()
    const history = await office.cars.history('van')
    expect(history.slice(1).map((entry) => [entry.device, entry.actor, ...triples(entry)])).toEqual([
      ['van', 'driver', ['km', 0, 1]],
      ['office', undefined, ['km', 0, 2]],
      ['van', 'driver', ['km', 1, 3]],
    ])
    expect(await van.cars.history('van')).toEqual(history)
  })

  test('a cascaded delete and restore, but not the touch that keeps a parent alive', async () => {
    const relations = { jobs: hasMany('jobs', 'car', { onDelete: 'cascade' }) }
    const db = await open({ collections: { ...carsWith({ relations }), jobs: defineCollection({ history: true }) } })
    await db.cars.insert({ _id: 'van' })
    await db.collection('jobs').insert({ _id: 'van', car: 'van' })
    await db.transaction((tx) => tx.collection('cars').delete('van'), { actor: 'bob' })
    await db.cars.restore('van')
    for (const name of ['cars', 'jobs']) {
      const history = await db.collection(name).history('van')
      expect(history.map(({ type, actor }) => `${type} ${actor}`)).toEqual([
        'write undefined',
        'delete bob',
        'restore undefined',
      ])
    }
  })

  test('nested fields one by one, and the items of a list by position', async () => {
    const { cars } = await open()
    await cars.insert({ _id: 'van', at: { city: 'Leeds' }, steps: list([{ name: 'a' }, { name: 'b' }]), tags: ['x'] })
    await cars.update('van', { $set: { 'steps.1.done': true, at: { city: 'Leeds', zip: 'LS1' } } })
    await cars.update('van', { $pop: { steps: -1 } })
    await cars.update('van', { $push: { steps: 'c', tags: 'y' } })
    await cars.update('van', { $move: { steps: { from: 1, to: 0 } } })
    await cars.update('van', { $set: { tags: list(['x', 'y', 'z']), at: 5, empty: {} }, $max: { km: 9 } })
    expect((await changesOf(cars)).slice(1)).toEqual([
      [
        ['at.zip', undefined, 'LS1'],
        ['steps.1.done', undefined, true],
      ],
      [['steps.0.name', 'a', undefined]],
      [
        ['steps.1', undefined, 'c'],
        ['tags', ['x'], ['x', 'y']],
      ],
      [
        ['steps.1', 'c', undefined],
        ['steps.0', undefined, 'c'],
      ],
      [
        ['at', undefined, 5],
        ['at.city', 'Leeds', undefined],
        ['at.zip', 'LS1', undefined],
        ['empty', undefined, {}],
        ['km', undefined, 9],
        ['tags.2', undefined, 'z'],
      ],
    ])
  })

  test('typing in one text is one entry for each device, until a pause or another write', async () => {
    const { mesh, device } = startMesh()
    const [office, van] = [await device('office'), await device('van')]
    await office.cars.insert({ _id: 'van', notes: text('') })
    await mesh.settle()
    const type = async (db, letters) => {
      for (const letter of letters) {
        mesh.clock.advance(1000)
        await using editor = await db.cars.editText('van', 'notes')
        editor.text.insert(editor.text.length, letter)
      }
      await mesh.settle()
    }
    await type(office, 'ab')
    await type(van, 'c')
    await type(office, 'de')
    mesh.clock.advance(6 * 60_000)
    await type(office, 'fg')
    await set(van.cars, { km: 1 })
    await mesh.settle()
    await type(office, 'h')
    expect((await changesOf(van.cars)).slice(1).flat()).toEqual([
      ['notes', 'ab', 'abc'],
      ['notes', '', 'abcde'],
      ['notes', 'abcde', 'abcdefg'],
      ['km', undefined, 1],
      ['notes', 'abcdefg', 'abcdefgh'],
    ])
  })

  test('a large value and a token are a hash and a size, and keep no attachment alive', async () => {
    const { mesh, device } = startMesh()
    const [db, peer] = [await device('office'), await device('van')]
    const photo = await db.attachments.put(new Uint8Array(5000))
    const notes = 'x'.repeat(1001)
    await db.cars.insert({ _id: 'van', notes, photo, photos: [{ photo }] })
    await mesh.settle()
    await peer.attachments.fetch(photo)
    await peer.cars.update('van', { $unset: { photo: '', photos: '' } })
    const hash = expect.stringMatching(/^[0-9a-f]{64}$/)
    expect((await changesOf(db.cars))[0]).toEqual([
      ['notes', undefined, { hash: createHash('sha256').update(notes).digest('hex'), size: 1001 }],
      ['photo', undefined, { hash, size: 5000 }],
      ['photos', undefined, { hash, size: expect.any(Number) }],
    ])
    expect(JSON.stringify(await db.cars.history('van'))).not.toContain(photo.$attachment)
    await peer.attachments.gc({ grace: 0 })
    expect(await peer.attachments.has(photo)).toBe(false)
  })

  test('initial data has none, and is the same on a device without history', async () => {
    const [office, plain] = [await open({ actor: 'ann' }), await open({ collections: {} })]
    for (const db of [office, plain]) await db.cars.insert({ _id: 'van', km: 0 }, { initial: true })
    await expectAgreement(office, plain)
    for (const db of [office, plain]) await set(db.cars, { km: 1 })
    expect([await changesOf(office.cars), await changesOf(plain.cars)]).toEqual([[[['km', 0, 1]]], []])
  })

  test.each([
    [{ collections: carsWith({ history: 5 }) }, '"history" must be true, false or an object'],
    [{ collections: carsWith({ history: { keep: 0 } }) }, '"keep" must be a whole number from 1'],
    [{ collections: carsWith({ history: { kept: 5 } }) }, 'no option "kept"'],
    [{ actor: '' }, '"actor" must be a string'],
  ])('a bad option is refused: %j', async (options, words) => {
    await expect(open(options)).rejects.toMatchObject(failure('INVALID_OPTION', words))
  })

  test('an actor that is no string is refused for a transaction', async () => {
    const refusal = failure('INVALID_OPTION', '"actor" must be a string')
    await expect((await open()).transaction(() => {}, { actor: 7 })).rejects.toMatchObject(refusal)
  })
})

describe('its size and its life', () => {
  test('each device keeps its latest entries across restarts, with or without a definition', async () => {
    const { mesh, device } = startMesh()
    const collections = carsWith({ history: { keep: 3 } })
    await (await device('office', collections)).cars.insert({ _id: 'van', km: 0 })
    const relay = await device('relay', {})
    for (let km = 1; km <= 10; km++) {
      await mesh.settle()
      await set((km % 2 ? relay : await device('office', collections)).cars, { km })
    }
    await mesh.settle()
    expect((await changesOf(relay.cars)).map(([[, , to]]) => to)).toEqual([5, 6, 7, 8, 9, 10])
  })

  test('the greatest keep holds, whichever app writes', async () => {
    const { device } = startMesh()
    await (await device('office', carsWith({ history: { keep: 2 } }))).cars.insert({ _id: 'van' })
    await set((await device('office', carsWith({ history: { keep: 4 } }))).cars, { km: 0 })
    const { cars } = await device('office', carsWith({ history: { keep: 2 } }))
    for (let km = 1; km < 9; km++) await set(cars, { km })
    expect(await cars.history('van')).toHaveLength(4)
  })

  test('a wide write says how much is missing, and a long history brings no size warning', async () => {
    const db = await open()
    const warnings = record(db, 'warning')
    const wide = (letter) => Object.fromEntries(Array.from({ length: 20 }, (_, at) => [at, letter.repeat(900)]))
    await db.cars.insert({ _id: 'van' })
    for (const letter of 'abcdefghijklmnopqrstuvwxyz') await set(db.cars, wide(letter))
    const { changes, omitted } = (await db.cars.history('van')).at(-1)
    expect([changes.length, omitted, warnings]).toEqual([8, 12, []])
  })

  test.each([{}, { version: 1 }])('a new insert of the id keeps it, and a purge erases it: %j', async (more) => {
    const { cars } = await open({ collections: carsWith(more) })
    await cars.insert({ _id: 'van', km: 1, color: 'red' })
    await cars.delete('van')
    await cars.insert({ _id: 'van', km: 1 })
    expect((await changesOf(cars)).slice(1)).toEqual([[], [['km', undefined, 1]]])
    await cars.purge('van')
    expect(await cars.history('van')).toEqual([])
  })

  test('a device that keeps a part gets it and evicts it with the document, and overwrites none of it', async () => {
    const [office, till] = [await open(), await open({ name: 'till' })]
    await office.cars.insert({ _id: 'van', site: 'leeds' })
    await office.sync.start({ key, listen: LOOPBACK })
    await till.sync.start({ key, listen: [], peers: office.sync.addresses(), subscribe: { cars: { site: 'leeds' } } })
    await till.sync.settled()
    await set(till.cars, { site: 'york' })
    await till.sync.settled()
    expect(await till.cars.history('van')).toHaveLength(2)
    await till.cars.evict({})
    expect(await till.cars.history('van')).toEqual([])
    await till.cars.upsert({ _id: 'van', site: 'hull' })
    await till.sync.settled()
    expect((await changesOf(office.cars)).map(([[, , to]]) => to)).toEqual(['leeds', 'york', 'hull'])
  })

  test('a copy of a store has a ring of its own, and each entry has the name of its time', async () => {
    const [path, copied] = [scratchDirectory(), scratchDirectory()]
    const collections = carsWith({ history: { keep: 1 } })
    const first = await open({ path, collections })
    await first.cars.insert({ _id: 'van' })
    await first.close()
    cpSync(path, copied, { recursive: true })
    const [original, copy] = [
      await open({ path, name: 'renamed' }),
      await open({ path: copied, name: 'copy', collections }),
    ]
    await set(original.cars, { a: 1 })
    await set(copy.cars, { b: 1 })
    await meet(original, copy)
    expect((await copy.cars.history('van')).map(({ device }) => device).sort()).toEqual(['copy', 'office', 'renamed'])
  })

  test.each([{}, { version: 1 }])('nothing else shows it: %j', async (more) => {
    const { mesh, device } = startMesh()
    const schema = z.strictObject({ _id: z.string(), km: z.number(), schema_version: z.number().optional() })
    const [office, relay] = [await device('office', carsWith({ ...more, schema })), await device('relay', {})]
    const [events, conflicts] = [record(relay, 'change'), record(office, 'conflict')]
    await office.cars.insert({ _id: 'van', km: 0 })
    await mesh.settle()
    mesh.partition()
    await set(office.cars, { km: 1 })
    mesh.clock.advance(1000)
    await set(relay.cars, { km: 2 })
    mesh.heal()
    await mesh.settle()
    const doc = (km) => ({ _id: 'van', km, ...(more.version && { schema_version: 1 }) })
    for (const db of [office, relay]) {
      expect(await db.cars.find()).toStrictEqual([doc(2)])
      expect((await db.cars.provenance('van')).map(({ path }) => path)).toEqual(['km'])
      expect((await db.verify()).problems).toEqual([])
    }
    expect(events.map((event) => event.doc)).toStrictEqual([doc(0), doc(2)])
    expect(conflicts.map(({ path }) => path)).toEqual(['km'])
  })
})

describe('schema versions', () => {
  const names = {
    from: ['driver'],
    to: ['first', 'last'],
    up: ({ driver }) => ({ first: driver.split(' ')[0], last: driver.split(' ')[1] }),
    down: ({ first, last }) => ({ driver: `${first} ${last}` }),
  }
  const steps = [
    rename('colour', 'paint.color'),
    each('lines', [rename('qty', 'quantity'), scale('price', 'cents', 100)]),
    add('km', 10),
    remove('fax'),
    derive(names),
  ]
  const v1 = carsWith({ version: 1, newer: 'accept' })
  const v2 = (more) => carsWith({ version: 2, migrations: { 2: steps }, ...more })

  test('each reader sees its own names and units, and a migration is no change', async () => {
    const { mesh, device } = startMesh()
    const [old, current, relay] = [await device('old', v1), await device('new', v2()), await device('relay', {})]
    await old.cars.insert({ _id: 'van', colour: 'red', lines: list([{ price: 1.5 }]), fax: 1, driver: 'A B' })
    await mesh.settle()
    await current.cars.update('van', { $inc: { km: 1, 'lines.0.cents': 50 }, $set: { last: 'C' } })
    await current.schema.migrate('cars')
    await mesh.settle()
    const inV2 = await changesOf(current.cars)
    expect(inV2).toEqual([
      [
        ['paint.color', undefined, 'red'],
        ['driver', undefined, 'A B'],
        ['fax', undefined, 1],
        ['lines.0.cents', undefined, 150],
      ],
      [
        ['last', 'B', 'C'],
        ['km', 10, 11],
        ['lines.0.cents', 150, 200],
      ],
    ])
    expect(await changesOf(relay.cars)).toEqual(inV2)
    expect(await lastChanges(old.cars)).toEqual([
      ['driver', 'A B', 'A C'],
      ['km', 10, 11],
      ['lines.0.price', 1.5, 2],
    ])
    expect(await changesOf(relay.schema.at('cars', 1))).toEqual(await changesOf(old.cars))
  })

  test('a write at an older version, a plain array and a moved field are all shown as the reader has them', async () => {
    const db = await open({ collections: v2() })
    await db.cars.insert({ _id: 'van', paint: { color: 'red' }, lines: [{ cents: 150 }], first: 'A', last: 'B' })
    expect((await lastChanges(db.cars)).map(([path]) => path).sort()).toEqual([
      'first',
      'km',
      'last',
      'lines',
      'paint.color',
    ])
    await set(db.schema.at('cars', 1), { lines: [{ qty: 1, price: 2 }] })
    expect(await lastChanges(db.cars)).toEqual([['lines', [{ cents: 150 }], [{ quantity: 1, cents: 200 }]]])
  })

  test('an app that rejects older writes keeps earlier history, and holds none of it in the quarantine', async () => {
    const { mesh, device } = startMesh()
    const old = await device('old', v1)
    await (await device('new', v1)).cars.insert({ _id: 'van', colour: 'red' })
    await mesh.settle()
    const strict = await device('new', v2({ older: 'reject' }))
    expect(await strict.schema.quarantine('cars')).toEqual([])
    await set(old.cars, { colour: 'blue' })
    await mesh.settle()
    expect((await strict.schema.quarantine('cars')).map(({ fields }) => Object.keys(fields))).toEqual([['colour']])
    await strict.schema.release('cars', 'van')
    expect(await strict.schema.quarantine('cars')).toEqual([])
    expect((await changesOf(strict.cars)).flat()).toEqual([
      ['paint.color', undefined, 'red'],
      ['paint.color', 'red', 'blue'],
    ])
  })

  test('a renamed collection has it under both names', async () => {
    const db = await open({ collections: { vans: defineCollection({ formerly: 'cars', history: true }) } })
    await db.transaction((tx) => tx.collection('vans').insert({ _id: 'van' }), { actor: 'bob' })
    expect(await db.collection('vans').history('van')).toMatchObject([{ actor: 'bob' }])
    expect(await db.cars.history('van')).toHaveLength(1)
  })
})

describe('with release 0.1', () => {
  test('it carries history and adds none, shows none with a schema version, and erases it by a new insert', async () => {
    const [office, van] = [await open({ collections: carsWith({ version: 1 }) }), await open({ collections: {} })]
    const old = withCars(await openOldDevice())
    await office.cars.insert({ _id: 'van', km: 0 })
    const warnings = record(office, 'warning')
    await meet(old, office)
    expect(warnings).toMatchObject([{ code: 'OUTDATED_PEER', collection: 'cars' }])
    expect(await set(old.cars, { km: 1 })).toStrictEqual({ _id: 'van', schema_version: 1, km: 1 })
    await meet(old, van)
    await set(van.cars, { km: 2 })
    expect((await changesOf(van.cars)).flat()).toEqual([
      ['km', undefined, 0],
      ['km', 1, 2],
    ])
    await meet(old, van)
    await old.cars.delete('van')
    await old.cars.insert({ _id: 'van', km: 3 })
    await meet(old, office, van)
    await expectAgreement(old, office, van)
    await set(office.cars, { km: 4 })
    expect(await changesOf(office.cars)).toEqual([[['km', 3, 4]]])
  })

  test('with no schema version, it shows one small field for all of it, and none if it has a definition', async () => {
    const office = await open()
    const [old, defined] = [await openOldDevice(), await openOldDevice({ collections: { cars: {} } })]
    await office.cars.insert({ _id: 'van', km: 0 })
    await set(office.cars, { km: 1 })
    await meet(office, old, defined)
    expect(await old.collection('cars').get('van')).toStrictEqual({ _id: 'van', km: 1, '\0h': true })
    const echoed = old.collection('cars').upsert(await old.collection('cars').get('van'))
    await expect(echoed).rejects.toMatchObject({ code: 'INVALID_VALUE' })
    expect(await defined.collection('cars').get('van')).toStrictEqual({ _id: 'van', km: 1 })
  })

  test("a forgotten device's name stays in provenance, and neither release lists it", async () => {
    const path = scratchDirectory()
    const [office, van] = [await open({ path, collections: {} }), await open({ name: 'van', collections: {} })]
    const old = await openOldDevice({ name: 'old' })
    await van.cars.insert({ _id: 'van', km: 0 })
    await meet(office, van)
    await link(office, old)
    await office.schema.forget((await van.schema.fleet())[0].id)
    await office.sync.settled()
    for (const db of [office, old])
      expect((await db.schema.fleet()).map(({ name }) => name).sort()).toEqual(['office', 'old'])
    await office.close()
    const again = await open({ path, collections: {} })
    expect(await again.cars.provenance('van')).toMatchObject([{ path: 'km', device: 'van' }])
  })
})

test('a window reads the history of what it may read, and names the actor of its transaction', async () => {
  const db = await open({ actor: 'ann' })
  const { port1, port2 } = new MessageChannel()
  serve(db, port1, { write: ['cars'] })
  await using remote = await connect(port2)
  await remote.collection('cars').insert({ _id: 'van', km: 0 })
  await remote.transaction((tx) => set(tx.collection('cars'), { km: 1 }), { actor: 'bob' })
  expect(await remote.collection('cars').history('van')).toMatchObject([{ actor: 'ann' }, { actor: 'bob' }])
  await expect(remote.collection('jobs').history('van')).rejects.toMatchObject(failure('UNAUTHORIZED'))
})

describe('over HTTP', () => {
  test('the actor of each kind of write is the Fieldmesh-Client header', async () => {
    const { ask } = await runRelay({ definitions: carsWith({ version: 1 }) })
    const as = (client, more, headers) => ({ headers: { 'fieldmesh-client': client, ...headers }, ...more })
    const km = (to) => ({ $set: { km: to } })
    const { body } = await ask(CARS, as('insert', { json: { _id: 'van', due: { $date: '2030-01-01T00:00:00.000Z' } } }))
    await ask(body._links.update, as('update', { json: km(1) }, { 'schema-version': '1' }))
    await ask(body._links.update, as('if-match', { json: km(2) }, { 'if-match': '*' }))
    await ask('/v1/collections/cars/bulk', as('bulk', { json: { operations: [{ upsert: { _id: 'van', km: 3 } }] } }))
    await ask(`${CARS}/van/release`, as('release', { json: km(4) }))
    await ask(body._links.update, { json: km(5) })
    const deleted = await ask(body._links.delete, as('delete'))
    expect((await ask((await ask(body._links.history)).body._links.document)).body.doc.km).toBe(5)
    await ask(deleted.body._links.restore, as('restore'))
    const { entries } = (await ask(body._links.history)).body
    expect(entries.map(({ actor }) => actor).join()).toBe('insert,update,if-match,bulk,release,,delete,restore')
    expect(entries[0]).toEqual({
      at: { $date: expect.any(String) },
      device: 'relay',
      actor: 'insert',
      type: 'write',
      changes: [{ path: 'due', to: { $date: '2030-01-01T00:00:00.000Z' } }],
    })
    expect(await ask(`${CARS}/none/history`)).toMatchObject(problem(404, 'NOT_FOUND'))
  })

  test.each(['utf8', 'latin1'])('an actor that is sent as %s is stored as it was meant', async (encoding) => {
    const { ask } = await runRelay({ definitions: carsWith() })
    const headers = { 'fieldmesh-client': Buffer.from('Zoë', encoding).toString('latin1') }
    const { body } = await ask(CARS, { headers, json: { _id: 'van' } })
    expect((await ask(body._links.history)).body.entries).toMatchObject([{ actor: 'Zoë' }])
  })

  test("a forgotten device's name stays in history and in provenance", async () => {
    const { ask, device } = await runRelay()
    const van = await device({ name: 'van', collections: carsWith() })
    for (const name of ['cars', 'plain']) await van.collection(name).insert({ _id: 'van', km: 0 })
    await van.sync.settled()
    const [{ id }] = await van.schema.fleet()
    await van.close()
    expect((await ask(`/v1/fleet/${id}`, { method: 'DELETE' })).status).toBeLessThan(300)
    expect((await ask(`${CARS}/van/history`)).body.entries).toMatchObject([{ device: 'van' }])
    expect((await ask('/v1/collections/plain/docs/van/provenance')).body.fields).toMatchObject([{ device: 'van' }])
  })
})

test('a write that changes no value has no entry, and so pushes none out', async () => {
  const { cars } = await open({ collections: carsWith({ history: { keep: 2 } }) })
  await cars.insert({ _id: 'van' })
  for (let times = 0; times < 4; times++) await set(cars, { color: 'red' })
  expect(await changesOf(cars)).toEqual([[], [['color', undefined, 'red']]])
})

test('a small change is recorded after larger ones that do not fit', async () => {
  const { cars } = await open()
  await cars.insert({ _id: 'van', price: 1 })
  const notes = Array.from({ length: 30 }, (_, at) => [`note${at}`, 'n'.repeat(900)])
  await set(cars, { ...Object.fromEntries(notes), price: 2 })
  expect(await lastChanges(cars)).toContainEqual(['price', 1, 2])
  expect((await cars.history('van')).at(-1).omitted).toBeGreaterThan(0)
})

test('an actor that is too long is refused with its length', async () => {
  await expect(open({ actor: 'a'.repeat(201) })).rejects.toMatchObject(failure('INVALID_OPTION', 'has 201 characters'))
})
