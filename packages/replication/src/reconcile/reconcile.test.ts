import { createHash } from 'node:crypto'
import { ALL_KEYS, Tally } from '@fieldmesh/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { answerQuestions } from './answer-questions.ts'
import { findDifferences } from './find-differences.ts'
import { fingerprintOf, MAX_RANGES, shortDigest } from './ranges.ts'

const salt = 'salt'
const keyAt = (n) => String(n).padStart(6, '0')
const documents = (count) => new Map(Array.from({ length: count }, (_, n) => [keyAt(n), 0]))

/** One collection as a plain sorted list, from a map of each key to a version of its document. */
function endOf(versions) {
  const all = [...versions.keys()].sort().map((key) => {
    const digest = createHash('sha256')
      .update(`${key} ${versions.get(key)}`)
      .digest()
    return { key, digest: digest.toString('latin1', 0, 16) }
  })
  const list = async ({ start, end }) => all.filter(({ key }) => start <= key && key < end)
  const tally = async (range) => (await list(range)).reduce((sum, { digest }) => sum.addDigest(digest), new Tally())
  const cut = async (range, parts) => {
    const keys = (await list(range)).map(({ key }) => key)
    return keys.filter((_, at) => at > 0 && at % Math.ceil(keys.length / parts) === 0)
  }
  return { list, tally, digests: async () => ({ list, tally, cut }) }
}

/** The keys that the leader finds to differ, each as often as it is found, and what that cost. */
async function reconcile(
  leader,
  follower,
  { mostBytes = Infinity, questions = MAX_RANGES, listsEverything, ask } = {},
) {
  const [mine, theirs] = [endOf(leader), endOf(follower)]
  const result = { keys: [], roundTrips: 0, listed: 0 }
  const comparison = {
    ...{ mine, salt, mostQuestions: () => questions, listsEverything: () => listsEverything },
    ask(asked) {
      result.roundTrips++
      return ask?.(asked) ?? answerQuestions(theirs, asked, salt, mostBytes)
    },
  }
  const fingerprint = fingerprintOf(await theirs.tally(ALL_KEYS), salt)
  const claim = { collection: 'c', ...ALL_KEYS, count: follower.size, fingerprint }
  for await (const { listings, onlyTheirs } of findDifferences(comparison, [claim])) {
    for (const range of onlyTheirs) result.keys.push(...(await theirs.list(range)).map(({ key }) => key))
    for (const listing of listings) {
      const own = new Map((await mine.list(listing)).map(({ key, digest }) => [key, shortDigest(digest)]))
      const keys = new Set([...own.keys(), ...listing.theirs.keys()])
      result.keys.push(...[...keys].filter((key) => own.get(key) !== listing.theirs.get(key)))
      result.listed += listing.theirs.size
    }
  }
  result.keys.sort()
  return result
}

test('each document that differs is found exactly once, however short the messages are', async () => {
  const run = fc.record({ from: fc.nat(2500), length: fc.constantFrom(1, 1, 30, 900), version: fc.option(fc.nat(2)) })
  const end = fc.record({ count: fc.constantFrom(0, 40, 2000), runs: fc.array(run, { maxLength: 5 }) })
  const options = fc.record({
    mostBytes: fc.constantFrom(1, 2000, Infinity),
    questions: fc.constantFrom(1, 4, MAX_RANGES),
    listsEverything: fc.boolean(),
  })
  const versionsOf = ({ count, runs }) => {
    const versions = documents(count)
    for (const { from, length, version } of runs)
      for (let n = from; n < from + length; n++)
        version === null ? versions.delete(keyAt(n)) : versions.set(keyAt(n), version)
    return versions
  }
  const property = fc.asyncProperty(end.map(versionsOf), end.map(versionsOf), options, async (a, b, given) => {
    const differing = [...new Set([...a.keys(), ...b.keys()])].filter((key) => a.get(key) !== b.get(key))
    expect((await reconcile(a, b, given)).keys).toEqual(differing.sort())
  })
  await fc.assert(property, { numRuns: 40 })
})

test('equal ends ask nothing, and nor does one that is empty', async () => {
  expect(await reconcile(documents(500), documents(500))).toEqual({ keys: [], roundTrips: 0, listed: 0 })
  expect(await reconcile(documents(0), documents(500))).toMatchObject({ roundTrips: 0, listed: 0 })
})

test('one edit among 20,000 documents takes two round trips, and a list of a few', async () => {
  const { keys, roundTrips, listed } = await reconcile(documents(20_000), documents(20_000).set(keyAt(777), 1))
  expect([keys, roundTrips, listed < 20]).toEqual([[keyAt(777)], 2, true])
})

test.each([
  ['answers nothing', () => [], 'unanswered'],
  [
    'never narrows a range',
    (asked) => asked.map(({ start }) => ({ parts: [{ start, count: 1, fingerprint: '' }] })),
    'never get smaller',
  ],
])('a peer that %s is refused', async (_, ask, words) => {
  await expect(reconcile(documents(5), documents(6), { ask })).rejects.toThrow(words)
})
