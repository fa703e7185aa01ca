import {
  compileFilter,
  encodeRecord,
  inStoredKeys,
  keyOf,
  liveDocument,
  matcherOf,
  subscriptionOf,
  text,
} from '@fieldmesh/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { add, derive, remove, rename, subscriberViewOf } from '../index.ts'
import { Apps, meet, relayView, viewOf } from './apps.fixture.ts'

const sum = (...parts) => parts.reduce((total, part) => total + (typeof part === 'number' ? part : 0), 0)

const STEPS = [
  rename('a', 'x'),
  rename('o.p', 'o.r'),
  rename('o.q', 'y'),
  rename('b', 'o.s'),
  rename('o', 'z'),
  remove('c'),
  remove('o.p'),
  add('c', 1),
  add('o.t', 2),
  add('d', { p: 1 }),
  derive({ from: ['a'], to: ['a'], up: ({ a }) => ({ a: sum(a, 1) }), down: ({ a }) => ({ a: sum(a, -1) }) }),
  derive({ from: ['b', 'c'], to: ['w'], up: ({ b, c }) => ({ w: sum(b, c) }) }),
  derive({ from: ['c'], to: ['o.u'], up: ({ c }) => ({ 'o.u': sum(c) === 1 ? undefined : { [`k${sum(c)}`]: 1 } }) }),
]
const PATHS = 'a b c d d.p w x y o o.p o.q o.r o.s o.t o.u o.u.k2 z z.p z.r'.split(' ')

const path = fc.constantFrom(...PATHS)
const number = fc.nat(2)
const object = fc.dictionary(fc.constantFrom('p', 'q', 'r'), number, { noNullPrototype: true })
const value = fc.oneof(
  { arbitrary: number, weight: 4 },
  object,
  object.map((item) => [item]),
  fc.constant('t'),
)
const changes = fc.oneof(
  { arbitrary: fc.tuple(path, value).map(([at, to]) => ({ $set: { [at]: to } })), weight: 3 },
  fc.tuple(path, fc.constantFrom('t', 'tt')).map(([at, to]) => ({ $set: { [at]: text(to) } })),
  path.map((at) => ({ $unset: { [at]: true } })),
  path.map((at) => ({ $inc: { [at]: 1 } })),
)
const history = fc.array(
  fc.oneof(
    { arbitrary: fc.record({ by: fc.nat(4), changes }), weight: 4 },
    fc.record({ by: fc.nat(4), hears: fc.nat(4) }),
    fc.record({ by: fc.nat(4), migrates: fc.constant(true) }),
  ),
  { maxLength: 14, size: 'max' },
)
const migrations = fc.record({
  2: fc.shuffledSubarray(STEPS, { maxLength: 3 }),
  3: fc.shuffledSubarray(STEPS, { maxLength: 3 }),
})
const options = fc.constantFrom({}, { older: 'reject' }, { older: 'accept' }, { minVersion: 2 }, 'no definition')

/** The cells of one document after five apps of three versions have edited it, apart and together. */
function stateAfter(steps, events) {
  const apps = new Apps()
  const devices = [1, 1, 2, 3, 3].map((own) => apps.device(viewOf(steps, own)))
  devices[0].insert({ a: 1, b: 1, c: 2, o: { p: 1, q: 2 } })
  meet(...devices)
  for (const { by, changes, hears } of events) {
    try {
      if (changes) devices[by].update(changes)
      else if (hears === undefined) devices[by].migrate()
      else devices[by].hear(devices[hears])
    } catch (error) {
      if (error.code !== 'INVALID_VALUE') throw error
    }
  }
  meet(...devices)
  return devices[0].state
}

/** Filters that the document matches, as the subscriber reads it: one of each kind for each path. */
function filtersMatching(document) {
  const all = [...PATHS, 'schema_version'].flatMap((at) => {
    const found = at.split('.').reduce((inner, name) => [inner].flat()[0]?.[name], document) ?? null
    const tests = [
      found,
      { $in: [found] },
      { $exists: true },
      { $exists: false },
      { $ne: 1 },
      { $gt: 1 },
      { $type: 'object' },
    ]
    return tests.flatMap((test) => [{ [at]: test }, { $nor: [{ [at]: test }, { _id: 'other' }] }])
  })
  return all.filter((filter) => compileFilter(filter).matches(document))
}

function forAnySubscriber(version, check) {
  fc.assert(
    fc.property(migrations, history, version, options, (steps, events, own, given) => {
      let view
      try {
        viewOf(steps, 3)
        view = given === 'no definition' ? relayView(steps, own) : viewOf(steps, own, given)
      } catch {
        fc.pre(false)
      }
      const state = stateAfter(steps, events)
      const document = liveDocument(view.read('id', state))
      if (document) check(view, encodeRecord(state), filtersMatching(document))
    }),
    { numRuns: Number(process.env.RUNS ?? 300) },
  )
}

const isSent = (subscription, view, record) => matcherOf([subscription], view)(keyOf('id'), record)

test('for any steps, edits and filter, a peer sends each document that the subscriber would find', () => {
  forAnySubscriber(fc.constantFrom(1, 2, 3), (view, record, filters) => {
    const atPeer = subscriberViewOf(view.description.data)
    expect(filters.filter((filter) => !isSent(subscriptionOf('c', filter), atPeer, record))).toEqual([])
  })
})

test('and so does a peer that tests stored keys only, as 0.1 does, for a subscriber that knows every step', () => {
  forAnySubscriber(fc.constant(3), (view, record, filters) => {
    const widened = (filter) => inStoredKeys(subscriptionOf('c', filter), view.description)
    expect(filters.filter((filter) => !isSent(widened(filter), undefined, record))).toEqual([])
  })
})

test('a peer leaves out what it can tell that the subscriber would not find', () => {
  const steps = { 2: [rename('o.p', 'o.r'), add('d', 4), STEPS[10]] }
  const [old, current] = [1, 2].map((own) => new Apps().device(viewOf(steps, own)))
  old.insert({ a: 1, b: 1, o: { p: 1 } })
  const atPeer = subscriberViewOf(current.view.description.data)
  const sent = (filter, { state }) => isSent(subscriptionOf('c', filter), atPeer, encodeRecord(state))
  const filters = [{ o: { r: 2 } }, { d: 5 }, { a: 7, b: 2 }, { a: 7 }]
  expect(filters.map((filter) => sent(filter, old))).toEqual([false, false, false, true])
  expect(sent({ a: 7 }, current.hear(old).migrate())).toBe(false)
})

test('a description that cannot be read gives no view', () => {
  const later = { chain: { version: 2, migrations: { 2: [{ type: 'teleport' }] } }, floor: 0 }
  expect([later, { published: [1] }, null].map(subscriberViewOf)).toEqual([undefined, undefined, undefined])
})
