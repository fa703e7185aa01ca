import { checkRecord, encodeRecord, list } from '@fieldmesh/core'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { add, derive, each, migrateCells, remove, rename, scale } from '../index.ts'
import { Apps, meet, relayView, viewOf } from './apps.fixture.ts'

// The rule of all nested data: when an old app and a new app edit different entries while apart, the result is what two
// new apps would have got.

const RANKS = ['open', 'sent', 'paid']
const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]))
const toCents = ({ price, ...line }) => (price === undefined ? line : { ...line, cents: Math.round(price * 100) })
const toPrice = ({ cents, ...line }) => (cents === undefined ? line : { ...line, price: cents / 100 })

/** For each migration: its steps inside a line, and the new name and factor of each field that it changes. */
const IN_ENTRY = {
  rename: { steps: [rename('qty', 'quantity')], names: { qty: 'quantity' } },
  'rename into an object': { steps: [rename('qty', 'amount.n')], names: { qty: 'amount.n' } },
  add: { steps: [add('course', 1), add('box.sealed', true, { createParents: false })] },
  remove: { steps: [remove('legacy')] },
  scale: { steps: [scale('price', 'cents', 100, { decimals: 0 })], names: { price: 'cents' }, factor: 100 },
  derive: {
    steps: [derive({ from: ['price'], to: ['cents'], up: toCents, down: toPrice })],
    names: { price: 'cents' },
    factor: 100,
  },
  'each inside each': {
    steps: [each('extras', [rename('n', 'count'), add('free', false)])],
    names: { 'extras.e.n': 'extras.e.count' },
  },
  'all at once': {
    steps: [
      rename('qty', 'quantity'),
      add('course', 1),
      scale('price', 'cents', 100),
      remove('legacy'),
      rename('tags', 'labels'),
      rename('status', 'stage'),
    ],
    names: { qty: 'quantity', price: 'cents', tags: 'labels', status: 'stage' },
    factor: 100,
  },
}
const WHOLE = {
  migration: [
    derive({
      from: ['lines'],
      to: ['lines'],
      up: ({ lines }) => ({ lines: mapValues(lines, toCents) }),
      down: ({ lines }) => ({ lines: mapValues(lines, toPrice) }),
    }),
  ],
  names: { price: 'cents' },
  factor: 100,
}
const CASES = [
  ...Object.entries(IN_ENTRY).flatMap(([name, { steps, ...rest }]) =>
    ['map', 'list'].map((kind) => [`each with ${name}`, kind, { migration: [each('lines', steps)], ...rest }]),
  ),
  ['a derive of the whole', 'map', WHOLE],
]

const lineOf = (id) => ({
  id,
  qty: 1,
  price: 19.99,
  legacy: 'x',
  status: 'open',
  tags: ['t', 'u'],
  box: { size: 1 },
  extras: { e: { n: 1 } },
})

/** Each gives an update of the line at `at`, by an app that names a field `name(field)` and counts money in `unit`s. */
const FIELD_EDITS = [
  ({ at }, n) => ({ $set: { [at('qty')]: n } }),
  ({ at }, n) => ({ $inc: { [at('qty')]: n } }),
  ({ at }, n) => ({ $max: { [at('qty')]: n } }),
  ({ at }, n) => ({ $min: { [at('qty')]: -n } }),
  ({ at, unit }, n) => ({ $set: { [at('price')]: (n * 7 * unit) / 100 } }),
  ({ at, unit }, n) => ({ $inc: { [at('price')]: n * unit } }),
  ({ at, unit }, n) => ({ $max: { [at('price')]: n * 10 * unit } }),
  ({ at }, n) => ({ $max: { [at('status')]: RANKS[n % 3] } }),
  ({ at }) => ({ $unset: { [at('box')]: true } }),
  ({ at }, n) => ({ $inc: { [at('extras.e.n')]: n } }),
  ({ at }, n) => ({ $push: { [at('tags')]: n } }),
  ({ at }, n) => ({ $addToSet: { [at('tags')]: n % 2 } }),
  ({ at }) => ({ $pull: { [at('tags')]: 'u' } }),
  ({ at }) => ({ $pop: { [at('tags')]: -1 } }),
  ({ at, line, name }) => line[name('tags')].length > 1 && { $move: { [at('tags')]: { from: 0, to: 1 } } },
]

function expectSameWithoutFastPath(cells, shape) {
  const slow = (stage) => ({ ...stage, plainName: undefined, stages: stage.stages?.map(slow) })
  expect(migrateCells(cells, shape)).toEqual(migrateCells(cells, { ...shape, stages: shape.stages.map(slow) }))
}

describe.each(CASES)('%s, over a %s', (_, kind, { migration, names = {}, factor = 1 }) => {
  const isList = kind === 'list'
  const viewAt = (version) => {
    const name = (field) => (version === 2 && names[field]) || field
    const lists = migration === WHOLE.migration ? [] : [`lines.$[].${name('tags')}`]
    return viewOf({ 2: migration }, version, {
      lists: isList ? ['lines', ...lists] : lists,
      ranks: { [`lines.$[].${name('status')}`]: RANKS },
    })
  }
  const [older, newer] = [viewAt(1), viewAt(2)]
  const linesOf = (ids) => (isList ? ids.map(lineOf) : Object.fromEntries(ids.map((id) => [id, lineOf(id)])))
  const newLine = (view, id) => {
    const apps = new Apps()
    return Object.values(apps.device(view).hear(apps.device(older).insert({ lines: linesOf([id]) })).fields.lines)[0]
  }

  function perform(device, side, { type, entry, n }) {
    const { lines } = device.fields
    const isNew = device.view === newer
    const id = `${side}${entry}`
    const key = Object.keys(lines).find((one) => lines[one].id === id)
    const name = (field) => (isNew && names[field]) || field
    const at = (field) => `lines.${n % 2 ? key : '$[l]'}.${name(field)}`
    if (type === 'migrate') return device.migrate()
    if (key === undefined)
      return device.update(
        isList
          ? { $push: { lines: { $each: [newLine(device.view, id)], $position: n } } }
          : { $set: { [`lines.${id}`]: newLine(device.view, id) } },
      )
    if (type === 'remove')
      return device.update(isList ? { $pull: { lines: { id } } } : { $unset: { [`lines.${key}`]: true } })
    if (type === 'replace') return device.update({ $set: { [`lines.${key}`]: newLine(device.view, id) } })
    if (type === 'move')
      return isList && device.update({ $move: { lines: { from: Number(key), to: n % lines.length } } })
    if (type === 'whole')
      return isList && device.update({ $set: { lines: lines.with(key, { ...lines[key], note: n }) } })
    const changes = FIELD_EDITS[type]({ at, name, line: lines[key], unit: isNew ? factor : 1 }, n)
    if (changes) device.update(changes, n % 2 ? [] : [{ 'l.id': id }])
  }

  /** Device `a` runs `view`, and edits only the lines whose ids start with its name. So does `b`, which is new. */
  function outcome(view, inserter, history) {
    const apps = new Apps()
    const sides = { a: apps.device(view), b: apps.device(newer) }
    const ids = ['a0', 'b0', 'a1', 'b1']
    const lines = inserter === 1 ? linesOf(ids) : ids.map((id) => [id, newLine(newer, id)])
    const first = apps
      .device(inserter === 1 ? older : newer)
      .insert({ lines: inserter === 1 ? lines : isList ? lines.map(([, line]) => line) : Object.fromEntries(lines) })
    meet(first, sides.a, sides.b)
    for (const [side, action] of history) {
      if (action.type !== 'migrate' || side === 'b') perform(sides[side], side, action)
    }
    meet(sides.a, sides.b)
    checkRecord(encodeRecord(sides.b.state))
    return sides
  }

  const action = fc.record({
    type: fc.oneof(
      { weight: 2, arbitrary: fc.nat(FIELD_EDITS.length - 1) },
      fc.constantFrom('remove', 'replace', 'move', 'whole', 'migrate'),
    ),
    entry: fc.nat(2),
    n: fc.nat(5),
  })
  const histories = fc.array(fc.tuple(fc.constantFrom('a', 'b'), action), { maxLength: 8, size: 'max' })
  const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns / 5)

  test('an old app and a new app on different lines get what two new apps get', () => {
    fc.assert(
      fc.property(fc.constantFrom(1, 2), histories, (inserter, history) => {
        const mixed = outcome(older, inserter, history)
        expect(mixed.b.fields).toEqual(outcome(newer, inserter, history).b.fields)
        const idsOf = (device) => Object.values(device.fields.lines).map(({ id }) => id)
        expect(idsOf(mixed.a)).toEqual(idsOf(mixed.b))
        expectSameWithoutFastPath(mixed.b.state.cells, newer.schema.chain.shapeAt(2))
        const { fields } = mixed.b
        expect(mixed.b.migrate().fields).toEqual(fields)
        expect(new Apps().device(relayView({ 2: migration }, 2)).hear(mixed.b).fields).toEqual(fields)
      }),
      { numRuns },
    )
  })
})

describe('a derive of a whole map', () => {
  const migrations = { 2: WHOLE.migration }
  const start = () => {
    const apps = new Apps()
    const [old, current, other] = [1, 2, 2].map((version) => apps.device(viewOf(migrations, version)))
    old.insert({ lines: { x: { qty: 1, price: 1 }, y: { qty: 1, price: 2 } } })
    meet(old, current, other)
    return { old, current, other }
  }

  test("shows an old app's edit that arrives after later ones were stored", () => {
    const { old, current, other } = start()
    const couch = { ...old.update({ $set: { 'lines.y.qty': 7 } }).state }
    old.state = other.state
    current
      .hear(old.update({ $set: { 'lines.x.qty': 2 } }))
      .migrate()
      .update({ $set: { 'lines.x.qty': 3 } })
    expect(current.hear(couch).fields.lines).toEqual({ x: { qty: 3, cents: 100 }, y: { qty: 7, cents: 200 } })
  })

  test.each([
    [{ $set: { 'lines.y.cents': 200 } }],
    [{ $set: { 'lines.y': { qty: 1, cents: 200 } } }],
    [{ $inc: { 'lines.y.qty': 1 } }],
  ])('leaves nothing of a line that an old app removes after %j', (changes) => {
    const { old, current } = start()
    old.hear(current.update(changes)).update({ $unset: { 'lines.y': true } })
    expect(current.hear(old).fields.lines).toEqual({ x: { qty: 1, cents: 100 } })
  })

  test.each([
    [{ $unset: { 'lines.y': true } }, {}],
    [{ $set: { 'lines.y.qty': 7 } }, { y: { qty: 7, cents: 200 } }],
  ])("keeps a new app's %j when another overwrites the only edit that an old app made", (changes, rest) => {
    const apps = new Apps()
    const [old, current, other] = [1, 2, 2].map((version) => apps.device(viewOf(migrations, version)))
    meet(current.insert({ lines: { x: { qty: 1, cents: 100 }, y: { qty: 1, cents: 200 } } }), old, other)
    other.update(changes)
    current.hear(old.update({ $set: { 'lines.x.qty': 2 } })).update({ $set: { 'lines.x.qty': 3 } })
    meet(old, current, other)
    const lines = { x: { qty: 3, cents: 100 }, ...rest }
    expect(old.fields.lines).toEqual(mapValues(lines, toPrice))
    expect([current.fields, current.migrate().fields]).toEqual([{ lines }, { lines }])
  })

  test('is not held for a remnant that its function cannot convert', () => {
    const up = ({ lines }) => ({ lines: mapValues(lines, ({ price, ...line }) => ({ ...line, cents: price * 100 })) })
    const apps = new Apps()
    const [first, second, current] = [1, 1, 2].map((version) =>
      apps.device(viewOf({ 2: [{ ...WHOLE.migration[0], up }] }, version)),
    )
    second.hear(first.insert({ lines: { x: { qty: 1, price: 1 }, y: { qty: 1, price: 2 } } }))
    first.update({ $unset: { 'lines.y': true } })
    second.update({ $set: { 'lines.y.qty': 2 } })
    expect(current.hear(first).hear(second).fields).toEqual({ lines: { x: { qty: 1, cents: 100 } } })
  })
})

test('a derive inside each is not held for what is left of a removed entry', () => {
  const total = derive({ from: ['qty', 'price'], to: ['total'], up: ({ qty, price }) => ({ total: qty * price }) })
  for (const [lines, removal, edit] of [
    [{ x: { qty: 1, price: 1 } }, { $unset: { 'lines.x': true } }, { $set: { 'lines.x.qty': 2 } }],
    [list([{ qty: 1, price: 1 }]), { $pop: { lines: 1 } }, { $set: { 'lines.0.qty': 2 } }],
  ]) {
    const apps = new Apps()
    const [first, second, current] = [1, 1, 2].map((version) =>
      apps.device(viewOf({ 2: [each('lines', [total])] }, version)),
    )
    second.hear(first.insert({ lines }))
    expect(Object.keys(current.hear(first.update(removal)).hear(second.update(edit)).fields.lines)).toEqual([])
  }
})

describe('an array that a step makes, and that is declared as a list', () => {
  const split = derive({
    from: ['tags'],
    to: ['tags'],
    up: ({ tags }) => ({ tags: tags.split(',') }),
    down: ({ tags }) => ({ tags: tags.join(',') }),
  })

  test.each([
    ['a default', add('tags', ['a', 'b']), {}],
    ['a derive', split, { tags: 'a,b' }],
    ['a derive with no down', { ...split, down: undefined }, { tags: 'a,b' }],
  ])('merges when it is %s', (_, step, fields) => {
    const apps = new Apps()
    const [first, second] = [1, 2].map(() => apps.device(viewOf({ 2: [step] }, 2, { lists: ['tags'] })))
    meet(apps.device(viewOf({}, 1)).insert(fields), first, second)
    first.update({ $pull: { tags: 'a' } })
    second.update({ $push: { tags: 'c' } })
    meet(first, second)
    expect([first.fields.tags, first.migrate().fields.tags]).toEqual([
      ['b', 'c'],
      ['b', 'c'],
    ])
  })
})

test('$max holds on a field whose default stands in for a removed value', () => {
  const device = new Apps().device(viewOf({ 2: [add('n', 0), each('lines', [add('best', 0)])] }, 2))
  device.insert({ n: 3, lines: { a: { best: 3 } } }).update({ $unset: { n: true }, $set: { 'lines.a': {} } })
  for (const n of [5, 6, 7])
    expect(device.update({ $max: { n, 'lines.a.best': n } }).fields).toEqual({ n, lines: { a: { best: n } } })
})

test('a scale with no decimals gives exact sums of increments', () => {
  const apps = new Apps()
  const view = viewOf({ 2: [scale('total', 'cents', 100)] }, 2)
  const amount = fc.integer({ min: -10_000_000, max: 10_000_000 })
  fc.assert(
    fc.property(amount, amount, fc.integer({ min: -50, max: 50 }), (start, first, left) => {
      const [a, b] = [apps.device(view), apps.device(view)]
      b.hear(a.insert({ cents: start })).update({ $inc: { cents: first } })
      expect(a.update({ $inc: { cents: left - start - first } }).hear(b).fields).toEqual({ cents: left })
    }),
    { numRuns: 100 },
  )
})

test('a scale by a small factor keeps the small increments of a counter', () => {
  const migrations = { 2: [scale('bytes', 'gigabytes', 1e-9)] }
  const apps = new Apps()
  const [old, current] = [1, 2].map((version) => apps.device(viewOf(migrations, version)))
  current.hear(old.insert({ bytes: 0 }).update({ $inc: { bytes: 50 } }))
  expect(current.fields).toEqual({ gigabytes: 5e-8 })
  expect(current.update({ $inc: { gigabytes: 1 } }).fields).toEqual({ gigabytes: 1.00000005 })
})

test('an edit of an item of a plain array keeps the fields that its version hides', () => {
  const migrations = {
    2: [each('lines', [remove('note'), rename('qty', 'quantity'), scale('price', 'cents', 100, { decimals: 0 })])],
  }
  const apps = new Apps()
  const [old, current] = [1, 2].map((version) => apps.device(viewOf(migrations, version)))
  current
    .hear(old.insert({ lines: [{ qty: 1, note: 'hot', price: 1.004 }] }))
    .update({ $set: { 'lines.0.quantity': 2 } })
  expect(old.hear(current).fields).toEqual({ lines: [{ qty: 2, note: 'hot', price: 1.004 }] })
})

test("an increment inside a list that a derive makes outlives an old app's edit of another item", () => {
  const convert =
    (how) =>
    ({ lines }) => ({ lines: lines.map(how) })
  const migrations = { 2: [derive({ from: ['lines'], to: ['lines'], up: convert(toCents), down: convert(toPrice) })] }
  const apps = new Apps()
  const [old, current] = [1, 2].map((version) => apps.device(viewOf(migrations, version, { lists: ['lines'] })))
  current.hear(old.insert({ lines: [{ qty: 1 }, { qty: 1 }] })).update({ $inc: { 'lines.0.qty': 10 } })
  expect(current.hear(old.hear(current).update({ $set: { 'lines.1.qty': 2 } })).fields).toEqual({
    lines: [{ qty: 11 }, { qty: 2 }],
  })
})

test('a plain array replaces an older item that was edited later, whether or not it has been migrated', () => {
  const apps = new Apps()
  const [old, a, b] = [viewOf({}, 1), ...[2, 2].map((version) => viewOf({}, version, { lists: ['steps'] }))].map(
    (view) => apps.device(view),
  )
  meet(old.insert({ steps: ['x'] }), a, b)
  a.update({ $push: { steps: { n: 1 } } })
  old.update({ $push: { steps: 'old' } })
  a.update({ $set: { 'steps.1.n': 2 } })
  meet(old, a, b.update({ $unset: { steps: true } }))
  expect([a.fields, a.migrate().fields]).toEqual([{ steps: ['x', 'old'] }, { steps: ['x', 'old'] }])
})

test('ranks that still name a field by the name that this version takes from it are refused', () => {
  const ranked = (name) => () => viewOf({ 2: [rename('st', 'status')] }, 2, { ranks: { [name]: RANKS } })
  expect(ranked('st')).toThrow('names "st", which version 2 has renamed to "status"')
  expect(ranked('status')).not.toThrow()
})
