import fc from 'fast-check'
import { expect, test } from 'vitest'
import { chooseNeighbours } from './neighbours.ts'

test('any number of devices stay connected with at most six links each, even with one of them gone', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.string(), { minLength: 2, maxLength: 60, size: 'max' }), (ids) => {
      const links = new Map(ids.map((id) => [id, new Set()]))
      for (const id of ids) {
        for (const other of chooseNeighbours(
          id,
          ids.filter((one) => one !== id),
        )) {
          links.get(id).add(other)
          links.get(other).add(id)
        }
      }
      expect(Math.max(...[...links.values()].map(({ size }) => size))).toBeLessThanOrEqual(6)
      const [gone, first] = ids
      const reached = new Set([first])
      for (const id of reached) for (const other of links.get(id)) if (other !== gone) reached.add(other)
      expect(reached.size).toBe(ids.length - 1)
    }),
  )
})
