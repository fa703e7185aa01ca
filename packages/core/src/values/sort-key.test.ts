import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checkKey, equalValues, idOf, keyOf, sortKey } from '../index.ts'
import { id, value } from './values.fixture.ts'

test("keys follow MongoDB's order of types, and strings go by code point", () => {
  const rising = [
    ...[undefined, null, -1e300, -1, -5e-324, 0, 0.5, 2, 10, 2 ** 53],
    ...['', '\0', '\0a', '\x01', '\tx', ' x', '1', 'a', 'a\0', 'ab', 'é', '\uffff', '😀'],
    ...[{}, { a: 1 }, { a: 1, b: 1 }, { a: 2 }, [], [1], [1, 1], [2]],
    ...[new Uint8Array([9]), new Uint8Array([0, 0]), false, true, new Date(-1), new Date(0)],
  ]
  expect(rising.map(sortKey)).toEqual([...new Set(rising.map(sortKey))].sort())
})

test('a key starts with another only if their values are equal', () => {
  fc.assert(fc.property(value, value, (a, b) => void expect(sortKey(a).startsWith(sortKey(b))).toBe(equalValues(a, b))))
})

test('every id comes back from its key', () => {
  fc.assert(fc.property(id, (written) => void expect(idOf(checkKey(keyOf(written)))).toEqual(written)))
})

test.each(['', '@a', '@a\0x', '@\xff\0', '0abc', ' ', 'P\0', 'P@b\0 @a\0 \0', 'P@a\0'])('%j is not a key', (key) => {
  expect(() => checkKey(key)).toThrow(expect.objectContaining({ name: 'FieldmeshError' }))
})
