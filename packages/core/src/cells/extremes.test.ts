import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checkRecord, encodeRecord } from '../index.ts'
import { clock, meet, synced } from './devices.fixture.ts'

/** Each update is made by a device of its own that has seen none of the others, one second after the one before. */
function apart(fields, ...updates) {
  const devices = synced(fields, updates.length)
  for (const [at, changes] of updates.entries()) devices[at].at(2000 + 1000 * at).update(changes)
  meet(...devices)
  return devices[0].fields.n
}

const [max, min, set] = ['$max', '$min', '$set'].map((operator) => (n) => ({ [operator]: { n } }))

test.each([
  [5, [max(9), max(7)], 9],
  [5, [min(1), min(3)], 1],
  [undefined, [max(9), max(7)], 9],
  [null, [min(1), min(3)], 1],
  ['b', [max('é'), max('z')], 'é'],
  [new Date(5), [max(new Date(9)), max(new Date(7))], new Date(9)],
  [5, [max(9), set(0)], 0],
  [5, [set(20), max(7)], 20],
  [5, [set(0), max(7)], 7],
  [5, [max(9), set(0), max(7)], 7],
  [5, [set('many'), max(7)], 7],
  [5, [{ $unset: { n: true } }, max(7)], 7],
  [5, [max(9), { $inc: { n: 1 } }], 10],
  [5, [max(9), min(1)], 1],
])('from %j, %j made apart and in this order give %j', (n, updates, wanted) => {
  expect(apart({ n }, ...updates)).toEqual(wanted)
})

test('a value that does not pass the present one writes nothing', () => {
  const [device] = synced({ n: 5 })
  expect([max(5), max(4), min(6)].flatMap((changes) => device.update(changes).cells)).toEqual([])
})

test('a reset stays, though a $max from before it arrives after the next one', () => {
  const [couch, office] = synced({ n: 5 })
  couch.at(2000).update(max(100))
  office.at(3000).update(set(0))
  office.update(max(1))
  meet(couch, office)
  expect(office.fields).toEqual({ n: 1 })
})

test.each([
  [{ n: 'x' }, max(1), '"n" holds a string, which $max cannot compare with 1'],
  [{ n: { a: 1 } }, min(1), '"n" holds an object'],
  [{}, max(true), '"n" has a $max of true'],
  [{}, max([1]), '"n" has a $max of an array'],
  [{}, max(null), '"n" has a $max of null'],
  [{}, min(Number.NaN), '"n" is NaN'],
])('on %j, %j is refused', (fields, changes, words) => {
  expect(() => synced(fields)[0].update(changes)).toThrow(words)
})

test('under any clocks, each device reads the highest value that it has heard of', () => {
  const steps = fc.array(fc.tuple(fc.nat(2), clock, fc.boolean(), fc.nat(20)), { maxLength: 30, size: 'max' })
  fc.assert(
    fc.property(steps, fc.constantFrom({}, { n: 0 }), (history, fields) => {
      const devices = synced(fields, 3)
      const highest = devices.map(() => fields.n)
      for (const [who, nowMs, hears, n] of history) {
        if (hears) devices[who].receive(checkRecord(encodeRecord(devices[n % 3].state)))
        else devices[who].at(nowMs).update(max(n))
        const known = [highest[who], hears ? highest[n % 3] : n].filter((value) => value !== undefined)
        highest[who] = known.length > 0 ? Math.max(...known) : undefined
        expect(devices[who].fields.n).toBe(highest[who])
      }
      expect(devices).toHaveLength(3)
    }),
  )
})
