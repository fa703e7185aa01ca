import { encodeRecord, fromJson, hashOf, keyOf, matcherOf, subscriptionOf } from '@fieldmesh/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Device } from '../../packages/core/src/cells/devices.fixture.ts'
import { failure, openDevice } from '../support/databases.fixture.ts'
import { damage, hits, Outcomes, runs } from './damage.fixture.ts'

const DOCUMENTS = [{}, { a: 1, b: 'x' }, { a: [1, { b: null }], b: new Date(0) }, { a: { b: Uint8Array.of(1) } }]

const FILTERS = [
  { a: { $gt: 0, $lte: Number.POSITIVE_INFINITY }, b: /^x/i },
  { $or: [{ 'a.b': null }, { a: { $in: [1, /x/] } }], _id: { $ne: 2 } },
  { a: { $elemMatch: { b: { $exists: true } }, $size: 2 } },
  { $nor: [{ b: { $not: { $regex: 'x', $options: 's' } } }], a: { $all: [1], $type: ['array', 1] } },
]

const name = fc.constantFrom(
  ...'a b a.b a.0 _id toString constructor __proto__ . $ $eq $gt $in $not $all $and $or $regex $options'.split(' '),
  ...'$elemMatch $type $size $pattern $infinity $date $bytes $text $attachment'.split(' '),
)
const storable = fc.oneof(name, fc.constantFrom(null, true, 0, -1, 1.5, '', '(', 'g', new Date(0), Uint8Array.of(1)))
const unstorable = fc.constantFrom(undefined, Number.NaN, 1n, Symbol.iterator, () => {}, /x/gy, new Map(), '\ud800')

function nested(leaf) {
  return fc.letrec((tie) => ({
    part: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(tie('part'), { maxLength: 2 }),
      fc.dictionary(name, tie('part'), { maxKeys: 2 }),
    ),
  })).part
}

/** The tree with one of its parts replaced. `route` picks a branch at each level. */
function grafted(tree, [turn, ...route], part) {
  if (turn === undefined || !(Array.isArray(tree) || tree?.constructor === Object)) return part
  const entries = Object.entries(tree)
  const changed = entries.map(([key, inner], at) => [
    key,
    at === turn % entries.length ? grafted(inner, route, part) : inner,
  ])
  return Array.isArray(tree) ? changed.map(([, inner]) => inner) : Object.fromEntries(changed)
}

function altered(valid, leaf) {
  return fc
    .tuple(fc.constantFrom(...valid), fc.array(fc.nat(5), { maxLength: 6 }), nested(leaf))
    .map((parts) => grafted(...parts))
}

async function collections() {
  const db = await openDevice({ path: ':memory:' })
  const [scanned, indexed] = [db.collection('scanned'), db.collection('indexed')]
  for (const docs of [scanned, indexed]) await docs.insertMany(DOCUMENTS.map((fields, _id) => ({ _id, ...fields })))
  for (const index of [{ a: 1 }, { b: -1, a: 1 }]) await indexed.createIndex(index)
  return { scanned, indexed }
}

test('any filter is INVALID_QUERY, or finds the same with an index as without', async () => {
  const [{ scanned, indexed }, outcomes] = [await collections(), new Outcomes()]
  await fc.assert(
    fc.asyncProperty(altered(FILTERS, fc.oneof(storable, storable, unstorable)), async (filter) => {
      const found = await outcomes.of(() => scanned.find(filter))
      if (found) expect((await indexed.page(filter)).docs).toEqual(found)
    }),
    runs(2),
  )
  expect(outcomes.seen).toEqual(['INVALID_QUERY', 'accepted'])
})

test('any JSON, sort, projection or update is refused with a code, or carried out', async () => {
  const [{ indexed }, outcomes] = [await collections(), new Outcomes()]
  const valid = [{ a: 1, b: -1 }, { $set: { 'a.b': { $date: '2030-01-01' } } }, { $pull: { a: { $gt: 0 } } }]
  await fc.assert(
    fc.asyncProperty(altered(valid, fc.oneof(storable, storable, unstorable)), fc.nat(3), async (given, id) => {
      outcomes.of(() => fromJson(given))
      for (const option of ['sort', 'fields']) await outcomes.of(() => indexed.find({}, { [option]: given }))
      await outcomes.of(() => indexed.update(id, given))
    }),
  )
  expect(outcomes.seen).toEqual(expect.arrayContaining(['INVALID_QUERY', 'INVALID_VALUE', 'accepted']))
})

test('any subscription from a peer is INVALID_QUERY, or can be matched', () => {
  const outcomes = new Outcomes()
  const valid = FILTERS.map((filter) => subscriptionOf('docs', filter).filter)
  const records = DOCUMENTS.map((fields) => encodeRecord(new Device(1).insert(fields)))
  fc.assert(
    fc.property(altered(valid, storable), (filter) => {
      const matches = outcomes.of(() => matcherOf([{ collection: 'docs', filter, olderThan: 0 }]))
      for (const record of matches ? records : []) expect(matches(keyOf(1), record)).toBeTypeOf('boolean')
    }),
    runs(5),
  )
  expect(outcomes.seen).toEqual(['INVALID_QUERY', 'accepted'])
})

test('a pattern that is too large to run is INVALID_QUERY', async () => {
  const { scanned } = await collections()
  await expect(scanned.find({ b: { $regex: 'x'.repeat(100_000) } })).rejects.toMatchObject(failure('INVALID_QUERY'))
})

test('a damaged cursor is INVALID_QUERY, and one with its checksum put right can only name another place', async () => {
  const [{ indexed }, outcomes] = [await collections(), new Outcomes()]
  const sort = { b: -1, a: 1 }
  const all = await indexed.find({}, { sort })
  const { endCursor } = (await indexed.page({}, { sort, limit: 2 })).pageInfo
  const bytes = Buffer.from(endCursor, 'base64url')
  // The checksum has no secret in it, so any HTTP client can do this.
  const order = { fields: Object.entries(sort).map(([name, direction]) => ({ path: [name], direction })) }
  const identity = `${JSON.stringify(['indexed', { ...order, idDirection: 1, backwards: false }, false])}{}`
  const forge = (body) => {
    const check = hashOf((writer) => {
      writer.text(identity)
      writer.raw(body)
    })
    return Buffer.concat([Buffer.from(check.slice(0, 8), 'latin1'), body]).toString('base64url')
  }
  expect(forge(bytes.subarray(8))).toBe(endCursor)
  await fc.assert(
    fc.asyncProperty(hits, fc.constantFrom('after', 'before'), async (list, side) => {
      const broken = damage(bytes, list)
      fc.pre(!broken.equals(bytes))
      const page = (cursor) => indexed.page({}, { sort, [side]: cursor })
      if (broken.length > 0)
        await expect(page(broken.toString('base64url'))).rejects.toMatchObject(failure('INVALID_QUERY'))
      const { docs } = (await outcomes.of(() => page(forge(damage(bytes.subarray(8), list))))) ?? { docs: [] }
      expect(docs).toEqual(side === 'after' ? all.slice(all.length - docs.length) : all.slice(0, docs.length))
    }),
  )
  expect(outcomes.seen).toEqual(['INVALID_QUERY', 'accepted'])
})
