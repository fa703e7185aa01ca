import { expect, test } from 'vitest'
import { cellsOfEntry, checkRecord, encodeRecord, entriesIn, normalise, toWriter } from '../index.ts'

const writer = toWriter(new Uint8Array(8).fill(1))
const entryAt = (time) => ({ type: 'write', stamp: { time, writer }, version: 0, device: 'a', changes: [], omitted: 0 })
const write = (cells, time) => normalise([...cells, ...cellsOfEntry(cells, 'device', 3, entryAt(time))])
const timesIn = (cells) => entriesIn(cells).map(({ stamp }) => stamp.time)

test('a full ring takes no more cells, and peers accept it', () => {
  const full = [1, 2, 3].reduce(write, [])
  const later = [4, 5, 6, 7].reduce(write, full)
  expect([timesIn(later), later.length]).toEqual([[5, 6, 7], full.length])
  expect(checkRecord(encodeRecord({ generation: 0, cells: later })).cells).toEqual(later)
})

test('entries that a device wrote without seeing its ring all survive, until it cuts the ring back', () => {
  const merged = normalise([...[1, 2, 3].reduce(write, []), ...[4, 5].reduce(write, [])])
  expect(timesIn(merged)).toEqual([1, 2, 3, 4, 5])
  expect(timesIn(write(merged, 6))).toEqual([4, 5, 6])
})

test.each([['text'], [new Uint8Array()], [new Uint8Array([9, 0, 0, 0, 0, 0])], [new Uint8Array([0, 0, 200])]])(
  'a slot that holds %j is skipped',
  (value) => {
    const cells = [1, 2].reduce(write, []).map((cell) => (cell.stamp.time === 1 ? { ...cell, value } : cell))
    expect(timesIn(cells)).toEqual([2])
  },
)
