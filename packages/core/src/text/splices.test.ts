import fc from 'fast-check'
import { expect, test } from 'vitest'
import { splicesBetween } from './splices.ts'

const apply = (old, splices) =>
  splices.reduceRight((text, { at, removed, inserted }) => text.slice(0, at) + inserted + text.slice(at + removed), old)

test('the splices turn any string into any other, and none cuts an emoji', () => {
  const string = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\n', '😀', '😁', '𝒜', '漢', '\u0301') })
  fc.assert(
    fc.property(string, string, (old, wanted) => {
      const splices = splicesBetween(old, wanted)
      expect(apply(old, splices)).toBe(wanted)
      for (const { at, removed, inserted } of splices) {
        expect([old.slice(0, at), old.slice(at, at + removed), inserted].every((part) => part.isWellFormed())).toBe(
          true,
        )
      }
    }),
  )
})

test('an insertion into a long string is found as late as it can be, wherever it is', () => {
  const old = Array.from({ length: 150 }, (_, n) => `${n} `).join('')
  for (let at = 0; at <= old.length; at++) {
    const wanted = `${old.slice(0, at)}!${old.slice(at)}`
    expect(splicesBetween(old, wanted)).toEqual([{ at, removed: 0, inserted: '!' }])
    expect(splicesBetween(wanted, old)).toEqual([{ at, removed: 1, inserted: '' }])
  }
  expect(splicesBetween('a'.repeat(300), 'a'.repeat(600))).toEqual([{ at: 300, removed: 0, inserted: 'a'.repeat(300) }])
})

test('changes at both ends leave the middle alone', () => {
  expect(splicesBetween('the cat sat on the mat', 'The cat sat on the map')).toEqual([
    { at: 0, removed: 1, inserted: 'T' },
    { at: 21, removed: 1, inserted: 'p' },
  ])
})

test('two long texts with nothing in common are replaced whole', () => {
  const words = (letter) => Array.from({ length: 50_000 }, (_, n) => `${letter}${n}${letter}`).join('\n')
  expect(splicesBetween(words('a'), words('b'))).toMatchObject([{ at: 0, removed: words('a').length }])
})
