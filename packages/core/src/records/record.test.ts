import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Device, history } from '../cells/devices.fixture.ts'
import { checkRecord, checkValue, encodeRecord, Kind, makeCell, plainView } from '../index.ts'
import { fields } from '../values/values.fixture.ts'

test('every accepted value comes back equal', () => {
  fc.assert(
    fc.property(fields, (written) => {
      const record = encodeRecord(new Device(1).insert(checkValue(written, [])))
      const { _id, ...read } = plainView.read('id', checkRecord(record)).document
      expect(read).toEqual(written)
    }),
  )
})

test('the order in which fields were given does not change the record', () => {
  const record = (written) => encodeRecord(new Device(1).insert(written))
  expect(record({ a: 1, b: [{ x: 1, y: 2 }] })).toEqual(record({ b: [{ y: 2, x: 1 }], a: 1 }))
})

test('a damaged record is refused as MALFORMED, or is exactly the record of some readable state', () => {
  const records = fc.oneof(
    history.map(([a]) => encodeRecord(a.state)),
    fields.map((written) => encodeRecord(new Device(1).insert(written))),
  )
  const outcomes = new Set()
  fc.assert(
    fc.property(records, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 }), (record, hits) => {
      for (const [at, byte] of hits) record[at % record.length] = byte
      let state
      try {
        state = checkRecord(record)
      } catch (error) {
        outcomes.add(error.code)
        return
      }
      outcomes.add('accepted')
      expect(encodeRecord(state)).toEqual(record)
      const { _id, schema_version, ...read } = plainView.read('id', state)?.document ?? {}
      expect(checkValue(read, [])).toEqual(read)
    }),
  )
  expect(outcomes).toEqual(new Set(['MALFORMED', 'accepted']))
})

const stamp = { time: 1, writer: new Device(1).writer }
const register = (path, value) => makeCell(path, Kind.register, stamp, 0, value)

test.each([
  ['a field named __proto__', [register(['__proto__', 'polluted'], 1)]],
  ['a second _id', [register(['_id'], 'other')]],
  ['cells out of order', [register(['b'], 1), register(['a'], 1)]],
  ['a repeated cell', [register(['a'], 1), register(['a'], 1)]],
  ['an object in a register', [register(['a'], { b: 1 })]],
  ['NaN', [register(['a'], Number.NaN)]],
  ['a total that is not numbers', [makeCell(['a'], Kind.total, stamp, 0, ['1'])]],
  ['an unknown kind', [makeCell(['a'], 9, stamp, 0, 1)]],
  ['65 levels', [register(Array(64).fill('a'), [1])]],
  ['no cells', []],
])('a record with %s is refused', (_, cells) => {
  expect(() => checkRecord(encodeRecord({ generation: 0, cells }))).toThrow(
    expect.objectContaining({ code: 'MALFORMED' }),
  )
})
