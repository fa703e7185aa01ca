import { cellsOfEdit, markTexts, parseUpdate, withoutPaths } from '@fieldmesh/core'
import { expect, test } from 'vitest'
import { Device } from '../../packages/core/src/cells/devices.fixture.ts'
import { range } from './probing.fixture.ts'

/** How many times more often `work` reads what it watches, for ten times the size. Quadratic work gives 100. */
function growth(work) {
  const [small, large] = [100, 1000].map((size) => {
    let reads = 0
    const get = (target, name) => {
      reads++
      return target[name]
    }
    const fields = Object.fromEntries(range(size).map((n) => [`field${n}`, 'old']))
    work(fields, (watched) => new Proxy(watched, { get }))
    return reads
  })
  return large / small
}

test.each(['$set', '$unset', '$inc'])(
  'a write that makes one %s of each field does not scan the cells for each',
  (type) => {
    const work = (fields, watch) => {
      const device = new Device(1)
      const numbers = Object.fromEntries(Object.keys(fields).map((name) => [name, 1]))
      const operations = parseUpdate({ [type]: numbers })
      const { cells } = device.insert(numbers)
      cellsOfEdit(
        watch(cells),
        { type: 'update', document: device.reading.document, operations },
        { time: 2000, writer: device.writer },
        0,
      )
    }
    expect(growth(work)).toBeLessThan(20)
  },
)

test('marking texts finds each at its path, and passes over what is no string', () => {
  const marked = markTexts({ a: 'x', b: { c: 'y', d: 'z' }, e: 1 }, [['a'], ['b', 'c'], ['e'], ['f'], ['b', 'd', 'g']])
  expect(marked).toEqual({ a: { $text: 'x' }, b: { c: { $text: 'y' }, d: 'z' }, e: 1 })
})

test('hiding many remnants does not scan the cells for each', () => {
  const work = (fields, watch) => {
    const paths = Object.keys(fields).map((name) => [name])
    withoutPaths(new Device(1).insert(fields).cells, watch(paths))
  }
  expect(growth(work)).toBeLessThan(20)
})
