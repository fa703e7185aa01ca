import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { checkRecord, EMPTY_STATE, encodeRecord, list, merge, plainView, text } from '../index.ts'
import { clock, Device, meet, synced } from './devices.fixture.ts'

const namesOf = (device) => device.fields.steps.map((step) => step.name ?? step).join('')
const steps = (names) => list([...names].map((name) => ({ name, done: false })))

/** Two devices share the fields, make their updates apart, and meet. It gives what both then read. */
function apart(fields, first, second) {
  const devices = synced(fields)
  for (const changes of first) devices[0].at(2000).update(changes)
  for (const changes of second) devices[1].at(3000).update(changes)
  meet(...devices)
  expect(devices[0].fields).toEqual(devices[1].fields)
  return devices[0].fields
}

const inEitherOrder = (fields, first, second) => [apart(fields, first, second), apart(fields, second, first)]

describe('while apart', () => {
  const [a, b, c] = [...'abc'].map((name) => ({ name, done: false }))
  const tick = (at) => ({ $set: { [`steps.${at}.done`]: true } })
  const move = (from, to) => ({ $move: { steps: { from, to } } })
  const pull = (name) => ({ $pull: { steps: { name } } })
  const done = (step) => ({ ...step, done: true })

  test.each([
    ['a move and a tick of the same item both hold', move(2, 0), tick(2), [done(c), a, b]],
    ['a reorder by $set and a tick both hold', { $set: { steps: [c, b, a] } }, tick(0), [c, b, done(a)]],
    [
      'two ticks by $set both hold',
      { $set: { steps: [done(a), b, c] } },
      { $set: { steps: [a, done(b), c] } },
      [done(a), done(b), c],
    ],
    [
      'one tick by two $sets leaves one item',
      { $set: { steps: [done(a), b, c] } },
      { $set: { steps: [done(a), b, c] } },
      [done(a), b, c],
    ],
    ['an index means the item that its author saw', pull('a'), tick(1), [done(b), c]],
    ['a removal wins over an edit', pull('b'), tick(1), [a, c]],
    ['a removal wins over a replacement', pull('b'), { $set: { 'steps.1': { name: 'x' } } }, [a, c]],
    ['a removal wins over a move', pull('b'), move(1, 0), [a, c]],
    ['two pops take one item', { $pop: { steps: 1 } }, { $pop: { steps: 1 } }, [a, b]],
    ['removing the list leaves what was added', { $unset: { steps: true } }, { $push: { steps: 'x' } }, ['x']],
    ['removing the list wins over an edit', { $unset: { steps: true } }, tick(0), undefined],
    ['an item that becomes a string shows no half object', { $set: { 'steps.0': 'x' } }, tick(0), ['x', b, c]],
    [
      '$[] ticks the items that were there',
      { $set: { 'steps.$[].done': true } },
      { $push: { steps: a } },
      [done(a), done(b), done(c), a],
    ],
  ])('%s', (_, first, second, wanted) => {
    expect(inEitherOrder({ steps: steps('abc') }, [first], [second]).map((fields) => fields.steps)).toEqual([
      wanted,
      wanted,
    ])
  })

  test('two moves of one item leave one copy, where the later put it', () => {
    expect(inEitherOrder({ steps: steps('abc') }, [move(1, 0)], [move(1, 2)])).toEqual([
      { steps: [a, c, b] },
      { steps: [b, a, c] },
    ])
  })

  test('counters, texts, extremes and lists inside an item merge as they do anywhere', () => {
    const item = { n: 1, best: 1, note: text('mid'), photos: list(['p']) }
    const edit = (n, note, photo) => ({
      $inc: { 'steps.0.n': n },
      $max: { 'steps.0.best': n },
      $set: { 'steps.0.note': note },
      $push: { 'steps.0.photos': photo },
    })
    expect(apart({ steps: list([item]) }, [edit(5, 'a mid', 'q')], [edit(2, 'mid z', 'r')])).toEqual({
      steps: [{ n: 8, best: 5, note: 'a mid z', photos: ['p', 'q', 'r'] }],
    })
  })

  test('setting the object around a list applies the difference to the list', () => {
    const fields = apart(
      { job: { by: 'al', steps: steps('ab') } },
      [{ $set: { 'job.steps.0.done': true } }],
      [{ $set: { job: { by: 'bo', steps: [b, a, c] } } }],
    )
    expect(fields).toEqual({ job: { by: 'bo', steps: [b, done(a), c] } })
  })

  test('a value that both add to a set is there once, and can be removed and added again', () => {
    const add = (...values) => ({ $addToSet: { tags: { $each: values } } })
    const again = [{ $pull: { tags: 'x' } }, add('x')]
    expect(apart({ tags: list(['x']) }, [add('y', 'z')], [add('y')]).tags.toSorted()).toEqual(['x', 'y', 'z'])
    expect(apart({ tags: list() }, [add('x'), ...again], [add('x'), ...again]).tags).toEqual(['x'])
  })

  test('a member that one device edits and removes is not left in half by another that added it too', () => {
    const add = { $addToSet: { steps: a } }
    const [first, second] = synced({ steps: list() })
    first.at(2000).update(add)
    second.at(3000).update(add)
    first.at(4000).update(tick(0))
    first.update(pull('a'))
    meet(first, second)
    expect(second.fields).toEqual({ steps: [] })
  })

  test.each(
    [0, 1, 2].flatMap((place) => [
      [place, 'forwards'],
      [place, 'backwards'],
    ]),
  )('items added in a row at %i, %s, stay together', (place, way) => {
    const row = (names) =>
      way === 'forwards'
        ? [...names].map((name, at) => ({ $push: { steps: { $each: [name], $position: place + at } } }))
        : [...names].reverse().map((name) => ({ $push: { steps: { $each: [name], $position: place } } }))
    for (const fields of inEitherOrder({ steps: list(['.', '.']) }, row('abc'), row('xyz')))
      expect(fields.steps.join('')).toMatch(new RegExp(`^\\.{${place}}(abcxyz|xyzabc)\\.*$`))
  })
})

test.each([
  [{ $unset: { 'steps.0.done': true } }, { name: 'c', n: 1 }],
  [{ $max: { 'steps.0.n': 5 } }, { name: 'c', n: 5, done: false }],
  [{ $set: { 'steps.0.done': true } }, { name: 'c', n: 1, done: true }],
])('an item that outlived the removal of its list takes %j, and the list stays one', (changes, item) => {
  for (const removal of [{ $unset: { steps: true } }, { $set: { steps: null } }]) {
    const [first, second] = synced({ steps: steps('ab') })
    first.at(2000).update(removal)
    second.at(3000).update({ $push: { steps: { name: 'c', n: 1, done: false } } })
    meet(first, second)
    first.at(4000).update(changes)
    expect(first.fields).toEqual({ steps: [item] })
    second.at(5000).update({ $push: { steps: 'd' } })
    meet(first, second)
    expect(second.fields).toEqual({ steps: [item, 'd'] })
  }
})

describe('a field that two devices gave different types', () => {
  test.each([
    ['an object', { $set: { x: { a: 1 } } }],
    ['a $max', { $max: { x: 5 } }],
    ['a counter', { $inc: { x: 5 } }],
  ])('stays a list, and not %s, when its latest item is removed', (_, rival) => {
    const [first, second] = synced({ x: 0 })
    first.at(2000).update({ $set: { x: list(['a']) } })
    second.at(3000).update(rival)
    first.at(4000).update({ $push: { x: 'b' } })
    meet(first, second)
    first.at(5000).update({ $pop: { x: 1 } })
    expect(first.fields).toEqual({ x: ['a'] })
  })

  test.each([
    ['a list', { $set: { x: list(['a']) } }],
    ['a $max', { $max: { x: 5 } }],
  ])('stays an object, and not %s, when its latest field is removed', (_, rival) => {
    const [first, second] = synced({ x: 0 })
    first.at(2000).update({ $set: { x: { a: 1 } } })
    second.at(3000).update(rival)
    first.at(4000).update({ $set: { 'x.b': 2 } })
    meet(first, second)
    first.at(5000).update({ $unset: { 'x.b': true } })
    expect(first.fields).toEqual({ x: { a: 1 } })
  })
})

test('two devices that insert the same document have each of its items once', () => {
  const devices = [1, 2].map((number) => new Device(number))
  for (const device of devices) device.insert({ steps: list(['a', { name: 'b' }, 'a']) })
  meet(...devices)
  expect(namesOf(devices[0])).toBe('aba')
})

describe('a plain array', () => {
  const convert = (device) => device.update({ $set: { steps: list(device.fields.steps) } })

  test('that two devices convert is one list, and the later conversion undoes no edit', () => {
    const [first, second] = synced({ steps: [{ name: 'a' }, { name: 'b' }] })
    convert(first.at(2000))
    first.update({ $set: { 'steps.0.name': 'A' } })
    first.update({ $pop: { steps: 1 } })
    convert(second.at(9000))
    second.update({ $push: { steps: { name: 'c' } } })
    meet(first, second)
    expect(namesOf(first)).toBe('Ac')
  })

  test('from a device that had not seen the conversion replaces the older items, and joins the later ones', () => {
    const [first, second] = synced({ steps: ['a', 'b'] })
    convert(first.at(2000))
    first.update({ $push: { steps: 'c' } })
    second.at(3000).update({ $push: { steps: 'x' } })
    first.at(4000).update({ $push: { steps: 'd' } })
    meet(first, second)
    expect([...namesOf(first)].sort().join('')).toBe('abdx')
    first.update({ $pull: { steps: 'a' } })
    second.update({ $push: { steps: 'e' } })
    meet(first, second)
    expect([...namesOf(first)].sort().join('')).toBe('bdex')
  })

  test.each([[{ $unset: { steps: true } }], [{ $set: { steps: null } }]])(
    'that has gone by %j is not brought into a new list by a late conversion',
    (changes) => {
      const [first, second, third] = synced({ steps: ['a', 'b'] }, 3)
      first.at(2000).update(changes)
      meet(first, third)
      first.at(3000).update({ $set: { steps: list(['x']) } })
      third.at(4000).update({ $set: { steps: list(['y']) } })
      convert(second.at(9000))
      meet(first, second, third)
      expect([...namesOf(second)].sort().join('')).toBe('xy')
    },
  )

  test('stays plain in a document that is inserted again', () => {
    const [device] = synced({ steps: list(['a']) })
    device.delete()
    device.insert({ steps: ['b'] })
    expect(device.update({ $push: { steps: 'c' } }).cells.at(-1).value).toEqual(['b', 'c'])
  })
})

test('a list that a faulty peer has given equal or senseless positions can still be edited anywhere', () => {
  const [device] = synced({ steps: list([...'abc']) })
  const isPosition = ({ path }) => path.length === 3
  device.state = {
    generation: 0,
    cells: device.state.cells.map((cell) => (isPosition(cell) ? { ...cell, value: 'nonsense' } : cell)),
  }
  const before = device.fields.steps
  device.update({ $push: { steps: { $each: ['x'], $position: 1 } } })
  expect(device.fields.steps).toEqual(before.toSpliced(1, 0, 'x'))
})

test('positions stay short when devices push in turn, and when one item is moved again and again', () => {
  const devices = synced({ steps: list() }, 3)
  for (let n = 0; n < 60; n++) {
    devices[n % 3].update({ $push: { steps: n } })
    meet(...devices)
  }
  const size = encodeRecord(devices[0].state).length
  for (let n = 0; n < 300; n++) {
    devices[n % 3].update({ $move: { steps: { from: devices[0].fields.steps.indexOf(7), to: (n * 37) % 60 } } })
    meet(...devices)
  }
  expect(size).toBeLessThan(60 * 80)
  expect(encodeRecord(devices[0].state).length).toBeLessThan(size + 100)
})

describe('against a model', () => {
  const spot = fc.nat(50)
  const action = fc.oneof(
    { weight: 3, arbitrary: fc.record({ type: fc.constant('add'), spot, count: fc.integer({ min: 1, max: 3 }) }) },
    fc.record({ type: fc.constantFrom('pull', 'pop', 'move', 'move', 'edit', 'replace', 'set'), spot, other: spot }),
    { weight: 2, arbitrary: fc.record({ type: fc.constant('hear'), spot }) },
  )
  const histories = fc.array(fc.tuple(fc.nat(2), clock, action), { maxLength: 40, size: 'max' })

  /** The update for an action, and the array that it should give. Each item has an id of its own. */
  function updateOf({ type, spot, other, count }, items, newItem) {
    if (type === 'add') {
      const [at, added] = [spot % (items.length + 1), Array.from({ length: count }, newItem)]
      return [{ $push: { steps: { $each: added, $position: at } } }, items.toSpliced(at, 0, ...added)]
    }
    if (items.length === 0) return []
    const [at, to] = [spot % items.length, other % items.length]
    const [moved, edited] = [items.toSpliced(at, 1).toSpliced(to, 0, items[at]), { ...items[at], box: { n: other } }]
    if (type === 'pull') return [{ $pull: { steps: { id: items[at].id } } }, items.toSpliced(at, 1)]
    if (type === 'pop') return [{ $pop: { steps: -1 } }, items.slice(1)]
    if (type === 'move') return [{ $move: { steps: { from: at, to } } }, moved]
    if (type === 'edit') return [{ $set: { [`steps.${at}.box.n`]: other } }, items.with(at, edited)]
    if (type === 'replace') return [{ $set: { [`steps.${at}`]: edited } }, items.with(at, edited)]
    const whole = [newItem(), ...moved.with(to, edited).slice(other % 2)]
    return [{ $set: { steps: whole } }, whole]
  }

  /** Each device also keeps the ids that it knows to have been added, removed and moved, and the orders that it has seen. */
  function run(history) {
    let ids = 0
    const newItem = () => ({ id: ids++, name: 'step', box: { n: 0 } })
    const devices = synced({ steps: list([newItem(), newItem()]) }, 3)
    const known = devices.map(() => ({ added: new Set([0, 1]), removed: new Set() }))
    const [orders, mayHaveMoved] = [[], new Set()]
    const idsOf = (items) => items.map(({ id }) => id)
    for (const [who, nowMs, step] of history) {
      const [device, own] = [devices[who].at(nowMs), known[who]]
      const before = device.fields.steps
      if (step.type === 'hear') {
        device.receive(devices[step.spot % 3].state)
        for (const what of ['added', 'removed']) for (const id of known[step.spot % 3][what]) own[what].add(id)
      } else {
        const [changes, wanted] = updateOf(step, before, newItem)
        if (!changes) continue
        device.update(changes)
        expect(device.fields.steps).toEqual(wanted)
        for (const id of idsOf(wanted)) own.added.add(id)
        for (const id of idsOf(before)) if (!idsOf(wanted).includes(id)) own.removed.add(id)
        if (step.type === 'move') mayHaveMoved.add(before[step.spot % before.length].id)
        if (step.type === 'set') for (const id of idsOf(before)) mayHaveMoved.add(id)
      }
      const items = device.fields.steps
      expect(idsOf(items).toSorted()).toEqual([...own.added].filter((id) => !own.removed.has(id)).sort())
      for (const item of items) expect(item).toEqual({ id: item.id, name: 'step', box: { n: expect.any(Number) } })
      orders.push(idsOf(items))
    }
    return { devices, orders, mayHaveMoved }
  }

  test('a write reads back, and a device has each item that it knows was added and not removed, whole and once', () => {
    fc.assert(fc.property(histories, (history) => void expect(run(history).devices).toHaveLength(3)))
  })

  test('items that nobody moved keep the order in which any device ever saw them', () => {
    fc.assert(
      fc.property(histories, (history) => {
        const { devices, orders, mayHaveMoved } = run(history)
        meet(...devices)
        const last = devices[0].fields.steps.map(({ id }) => id).filter((id) => !mayHaveMoved.has(id))
        for (const order of [last, ...orders])
          expect(last.filter((id) => order.includes(id))).toEqual(order.filter((id) => last.includes(id)))
      }),
    )
  })

  test('deltas give the same list in any order, and a peer accepts each', () => {
    fc.assert(
      fc.property(histories, (history) => {
        const { devices } = run(history)
        const deltas = devices
          .flatMap(({ made }) => made.filter(({ cells }) => cells.length > 0))
          .map((delta) => checkRecord(encodeRecord(delta)))
        meet(...devices)
        expect(plainView.read('id', deltas.reduceRight(merge, EMPTY_STATE))).toEqual(devices[0].reading)
      }),
    )
  })
})

test.each([
  [{ a: [{ b: list() }] }, '"a.0.b" is a list(), which cannot be inside a plain array'],
  [{ a: list([[text('x')]]) }, '"a.$[].0" is a text(), which cannot be inside a plain array'],
])('%j is refused with its path', (fields, words) => {
  expect(() => new Device(1).insert(fields)).toThrow(words)
})
