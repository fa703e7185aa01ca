import { expect, test } from 'vitest'
import { synced } from '../cells/devices.fixture.ts'
import { editsOfUpsert } from './field-edits.ts'

test.each([
  [{}, { $set: { 'a.b.c': 1 } }, { a: { b: { c: 1 } } }],
  [{ a: { b: 1 } }, { $set: { a: { c: 1 } } }, { a: { c: 1 } }],
  [{}, { $set: { 'a\\.b': 1, skipped: undefined } }, { 'a.b': 1 }],
  [{}, { $inc: { constructor: 2 } }, { constructor: 2 }],
  [{ a: 1 }, { $unset: { 'a.b': true, 'x.y': true } }, { a: 1 }],
  [{ a: [{ n: 1 }] }, { $inc: { 'a.0.n': 2 }, $set: { 'a.1.x': 1 } }, { a: [{ n: 3 }, { x: 1 }] }],
  [{ a: [1, { x: 1 }] }, { $unset: { 'a.0': true, 'a.1.x': true } }, { a: [null, {}] }],
  [{ a: 1 }, { $set: { _id: 'id', a: 2 } }, { a: 2 }],
  [{}, { $push: { a: [1] } }, { a: [[1]] }],
  [{ a: [1, 2] }, { $push: { a: { $each: [3, 4], $slice: -3 } } }, { a: [2, 3, 4] }],
  [{ a: [1] }, { $push: { a: { $each: [0], $position: 0 } } }, { a: [0, 1] }],
  [{ a: [1, 2, 1, [1]] }, { $pull: { a: 1, missing: 1 } }, { a: [2, [1]] }],
  [{ a: [1, 5] }, { $pull: { a: { $gt: 2 } } }, { a: [1] }],
  [{ a: [{ id: 1, x: 1 }, { id: 2 }] }, { $pull: { a: { id: 1 } } }, { a: [{ id: 2 }] }],
])('%j with %j gives %j', (before, changes, after) => {
  const [device] = synced(before)
  device.update(changes)
  expect(device.fields).toEqual(after)
})

test.each([
  [{ color: 'blue' }, 'INVALID_QUERY', '"color" is not an update operator'],
  [{ $set: { 'a..b': 1 } }, 'INVALID_QUERY', 'empty name'],
  [{ $set: 5 }, 'INVALID_QUERY', '$set takes an object'],
  [{ $set: { o: {} }, $inc: { 'o.n': 1 } }, 'INVALID_QUERY', '"o.n" overlaps "o"'],
  [{ $inc: { text: 1 } }, 'INVALID_VALUE', '"text" holds a string'],
  [{ $inc: { n: '1' } }, 'INVALID_VALUE', '"n" cannot be increased by a string'],
  [{ $set: { 'text.x': 1 } }, 'INVALID_VALUE', '"text" holds a string, not an object'],
  [{ $set: { 'list.5': 1 } }, 'INVALID_VALUE', '"list" is an array with positions 0 to 1'],
  [{ $set: { 'list.length': 0 } }, 'INVALID_VALUE', '"list" is an array'],
  [{ $set: { _id: 'other' } }, 'INVALID_VALUE', '"_id" is reserved'],
  [{ $inc: { schema_version: 1 } }, 'INVALID_VALUE', '"schema_version" is reserved'],
  [{ $set: { '__proto__.polluted': 1 } }, 'INVALID_VALUE', '"__proto__"'],
  [{ $push: { text: 1 } }, 'INVALID_VALUE', '$push needs an array'],
  [{ $push: { list: { $each: [1], $sort: 1 } } }, 'INVALID_QUERY', '$sort'],
  [{ $pull: { list: { $where: '1' } } }, 'INVALID_QUERY', '$where'],
  [{ $set: { 'list.$': 1 } }, 'INVALID_QUERY', 'positional'],
])('%j is refused', (changes, code, words) => {
  const [device] = synced({ text: 'x', list: [1] })
  const refusal = expect.objectContaining({ code, message: expect.stringContaining(words) })
  expect(() => device.update(changes)).toThrow(refusal)
})

test('an upsert edits only what differs, at any depth', () => {
  const current = { same: [new Date(1)], kept: 1, box: { same: 1, other: 1, kept: 1 } }
  expect(editsOfUpsert(current, { same: [new Date(1)], box: { same: 1, other: 2 } })).toEqual([
    { type: 'set', path: ['box', 'other'], value: 2 },
  ])
})
