import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import * as Y from 'yjs'
import { makeBytes } from '../encoding/byte-writer.ts'
import { toHex } from '../encoding/bytes.ts'
import { IndexedText } from './indexed-text.ts'
import { editTowards, load } from './plain-text.ts'
import { RecentTexts } from './recent-texts.ts'
import { makeRun, writeRun } from './run.ts'
import { coversSpans, hashSpans } from './text-snapshot.ts'
import { covers, mergeText, readText, snapshotOf, updateTowards } from './text-update.ts'

const plainMerge = (known, update) =>
  coversSpans([known], update) ? known : Y.encodeStateAsUpdate(load([known, update]))
const plainRead = (updates) => load(updates).getText().toString()
const plainTowards = (updates, wanted) => editTowards(load(updates), hashSpans(updates), wanted)
const hex = (bytes) => bytes && toHex(bytes)
const EMPTY = Y.encodeStateAsUpdate(new Y.Doc())

/** The updates of three editors who hear from each other now and then, in the order in which they were made. */
function typed(steps) {
  const updates = []
  const docs = [2 ** 47 + 5, 3, 2 ** 33].map((clientID) => Object.assign(new Y.Doc(), { clientID }))
  for (const doc of docs) doc.on('update', (update, _, __, { local }) => local && updates.push(update))
  for (const [who, action, n, characters] of steps) {
    const body = docs[who].getText()
    const at = n % (body.length + 1)
    const some = Math.min(1 + (n % 7), body.length - at)
    if (action === 'type') body.insert(at, characters)
    else if (action === 'append') body.insert(body.length, characters)
    else if (action === 'cut') body.delete(at, some)
    else if (action === 'format') body.format(at, some, { bold: n % 2 === 0 || null })
    else if (action === 'embed') body.insertEmbed(at, { photo: n })
    else if (action === 'hear') Y.applyUpdate(docs[who], Y.encodeStateAsUpdate(docs[n % 3]))
    else {
      docs[who].transact(() => {
        body.insert(at, characters)
        body.delete(at, 1)
      })
    }
  }
  return updates
}

const ACTIONS = ['type', 'type', 'type', 'append', 'cut', 'hear', 'type and cut']
const stepsOf = (actions, characters, size) =>
  fc.array(fc.tuple(fc.nat(2), fc.constantFrom(...actions), fc.nat(1000), fc.constantFrom(...characters)), size)
const anySteps = fc.oneof(
  stepsOf(ACTIONS, ['a', 'two words ', '😀'], { maxLength: 40, size: 'max' }),
  stepsOf([...ACTIONS, 'format', 'embed'], ['a', 'é漢'], { maxLength: 40, size: 'max' }),
)

function expectPlain(index, updates) {
  const doc = load(updates)
  expect(hex(index.encode())).toBe(hex(Y.encodeStateAsUpdate(doc)))
  expect(index.toString()).toBe(doc.getText().toString())
  expect(index.snapshot()).toBe(hashSpans(updates))
}

describe('an indexed text', () => {
  test('takes every edit of concurrent editors, and has the bytes, string and snapshot that Yjs gives', () => {
    const steps = stepsOf([...ACTIONS, 'format', 'embed'], ['a', 'é漢 b'], { maxLength: 40, size: 'max' })
    fc.assert(
      fc.property(steps, (steps) => {
        const [index, updates] = [new IndexedText(), typed(steps)]
        for (const [at, update] of updates.entries()) {
          expect(index.apply(Y.decodeUpdate(update))).toBe(true)
          expect(index.covers(Y.decodeUpdate(update))).toBe(true)
          expectPlain(index, updates.slice(0, at + 1))
        }
        expect(IndexedText.of(load(updates))).toBeDefined()
      }),
    )
  })

  test('does so too with a history that fills many chunks, and from any point at which it is loaded', () => {
    const steps = stepsOf([...ACTIONS, 'cut'], ['a', 'several words '], { minLength: 1500, maxLength: 1500 })
    fc.assert(
      fc.property(fc.noBias(fc.noShrink(steps)), fc.nat(500), (steps, start) => {
        const updates = typed(steps)
        const index = IndexedText.of(load(updates.slice(0, start)))
        let known = index.encode()
        for (let at = start; at < updates.length; at += 100) {
          const some = updates.slice(at, at + 100)
          for (const update of some) {
            expect(index.apply(Y.decodeUpdate(update))).toBe(true)
            // This fills the caches, which the next edit must then empty in the right places.
            for (const read of ['encode', 'toString', 'snapshot']) index[read]()
          }
          expectPlain(index, [known, ...some])
          known = index.encode()
        }
      }),
      { numRuns: 3 },
    )
  })
})

describe('the recent texts change no result', () => {
  test('when updates come late, twice or joined, into the cells of two versions', () => {
    const arrivals = fc.array(fc.constantFrom('next', 'next', 'next', 'next', 'late', 'again', 'joined', 'newer'))
    fc.assert(
      fc.property(anySteps, arrivals, (steps, arrivals) => {
        const updates = typed(steps)
        const cells = []
        for (const [at, next] of updates.entries()) {
          const how = arrivals[at]
          const odd = {
            late: updates[at + 1],
            again: updates[at >> 1],
            joined: Y.mergeUpdates(updates.slice(at, at + 3)),
          }
          if (cells.length === 0 || (how === 'newer' && cells.length === 1)) cells.push(EMPTY)
          for (const update of [odd[how] ?? next, next]) {
            const known = new Uint8Array(cells.pop())
            const [merged, expected] = [mergeText(known, update), plainMerge(known, update)]
            expect([hex(merged), merged === known]).toEqual([hex(expected), expected === known])
            expect(hex(mergeText(known, update))).toBe(hex(expected))
            cells.push(merged)
            expect([readText(cells), snapshotOf(cells)]).toEqual([plainRead(cells), hashSpans(cells)])
            for (const cell of cells) expect(snapshotOf([cell])).toBe(hashSpans([cell]))
            expect(covers([merged], cells[0])).toBe(coversSpans([merged], cells[0]))
            expect(hex(updateTowards(cells, 'a two'))).toBe(hex(plainTowards(cells, 'a two')))
          }
        }
      }),
    )
  })

  test('when runs are forged, with any characters as their origins', () => {
    const run = fc.tuple(fc.nat(5), fc.nat(), fc.nat(), fc.integer({ min: 1, max: 2 }))
    fc.assert(
      fc.property(fc.noBias(fc.array(run, { maxLength: 8, size: 'max' })), (runs) => {
        const ids = []
        let known = EMPTY
        for (const [at, [client, left, right, length]] of runs.entries()) {
          const [origin, rightOrigin] = [left, right].map((n) => ids[n % (ids.length + 1)] ?? null)
          const clock = ids.filter((id) => id.client === client).length
          const update = makeBytes((writer) => {
            for (const number of [1, 1, client, clock]) writer.uint(number)
            const string = String.fromCharCode(65 + at, 97 + at).slice(0, length)
            writeRun(writer, makeRun({ client, clock }, length, origin, rightOrigin, string))
            writer.uint(0)
          })
          for (let n = 0; n < length; n++) ids.push({ client, clock: clock + n })
          const expected = plainMerge(known, update)
          known = mergeText(known, update)
          expect([hex(known), readText([known])]).toEqual([hex(expected), plainRead([expected])])
        }
      }),
    )
  })

  test('when strings are set, so a device that loads the text afresh makes the very same update', () => {
    const change = fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom('', 'x', ' new words ', '😀', '😁')), {
      maxLength: 3,
    })
    fc.assert(
      fc.property(anySteps, fc.array(change), (steps, changes) => {
        let known = typed(steps).reduce(mergeText, EMPTY)
        for (const splices of changes) {
          const characters = [...readText([known])]
          for (const [at, removed, inserted] of splices)
            characters.splice(at % (characters.length + 1), removed, inserted)
          const wanted = characters.join('')
          const update = updateTowards([known], wanted)
          expect(hex(update)).toBe(hex(plainTowards([known], wanted)))
          known = update ? mergeText(known, update) : known
          expect(plainRead([known])).toBe(wanted)
        }
      }),
    )
  })
})

describe('the recent texts', () => {
  function remembered(recent, string) {
    const update = plainTowards([], string)
    recent.remember([update], load([update]))
    return update
  }

  test('merge an edit without Yjs, and still know the text as it was before', () => {
    const recent = new RecentTexts(4, 1e6)
    const known = remembered(recent, 'pump')
    const update = plainTowards([known], 'pumps')
    const merged = recent.merge(new Uint8Array(known), update)
    expect([recent.stateOf([known]).string, recent.stateOf([merged]).string]).toEqual(['pump', 'pumps'])
    expect(recent.merge(known, update)).toBe(merged)
    expect(recent.merge(known, plainTowards([known], 'another edit'))).toBeUndefined()
  })

  test('keep to their number and their size, by forgetting the text that was edited longest ago', () => {
    const recent = new RecentTexts(2, 100_000)
    const known = (...texts) => texts.map((update) => recent.stateOf([update]) !== undefined)
    const [a, b] = [remembered(recent, 'a'), remembered(recent, 'b')]
    recent.merge(a, plainTowards([a], 'a!'))
    const c = remembered(recent, 'c')
    expect(known(a, b, c)).toEqual([true, false, true])
    const [large, second, huge] = [10_000, 10_001, 20_000].map((length) => remembered(recent, 'x'.repeat(length)))
    expect(known(large, second, huge)).toEqual([false, true, false])
  })
})
