import { equalValues, keyOf, parseOrder } from '@fieldmesh/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ShownResult } from './shown-result.ts'
import { Window } from './window.ts'

/** The changes between two whole results, by their ids. */
function plainChanges(before, now) {
  const [was, is] = [before, now].map((docs) => new Map(docs.map((doc) => [doc._id, doc])))
  const standings = (docs, other) => {
    const places = new Map()
    let still = 0
    for (const { _id, n } of docs.filter(({ _id }) => other.has(_id))) {
      if (other.get(_id).n === n) still++
      else places.set(_id, `${still} ${places.size}`)
    }
    return places
  }
  const [stood, stands] = [standings(before, is), standings(now, was)]
  return {
    added: ids(now.filter(({ _id }) => !was.has(_id))),
    changed: ids(now.filter((doc) => was.has(doc._id) && !equalValues(was.get(doc._id), doc))),
    moved: ids(now.filter(({ _id }) => stood.get(_id) !== stands.get(_id))),
    removed: ids(before.filter(({ _id }) => !is.has(_id))),
  }
}

const ids = (docs) => docs.map(({ _id }) => _id)
const rowOf = (document) => ({ key: keyOf(document._id), document })

test('a result that is kept up by stretches has the rows and the changes of one that is made whole', async () => {
  const write = fc.tuple(fc.nat(1500), fc.constantFrom('move', 'nudge', 'edit', 'same', 'remove', 'cut'), fc.nat(400))
  const rounds = fc.array(fc.tuple(fc.array(write, { maxLength: 12 }), fc.nat(5)), { minLength: 1, maxLength: 8 })
  const limits = fc.constantFrom(undefined, undefined, 5, 700)
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(3, 1200),
      fc.constantFrom(0, 2, 300),
      limits,
      rounds,
      async (count, skip, limit, rounds) => {
        const stored = new Map(Array.from({ length: count }, (_, _id) => [_id, { _id, n: (_id * 7) % 400, note: 0 }]))
        const sorted = () => [...stored.values()].sort((a, b) => a.n - b.n || a._id - b._id)
        const window = new Window(parseOrder({ n: 1 }, 'A sort'), limit)
        const shown = new ShownResult()
        const put = (_id, document) => {
          if (document) stored.set(_id, document)
          else stored.delete(_id)
          window.apply(keyOf(_id), document)
        }
        // With all of the rows in it, the window needs no reading.
        window.extend(sorted().map(rowOf), undefined)
        let before = []
        for (const [writes, chance] of [[[], 1], ...rounds]) {
          for (const [number, action, n] of writes) {
            const _id = number % (count + 2)
            const old = stored.get(_id) ?? { _id, n, note: 0 }
            const next = {
              move: { ...old, n },
              nudge: { ...old, n: old.n + 0.5 },
              edit: { ...old, note: n },
              same: { ...old },
            }
            if (action === 'cut') for (const doc of sorted().slice(n, 2 * n)) put(doc._id, undefined)
            else put(_id, next[action])
          }
          if (window.shortfall) return
          const present = async (rows) => rows.map(({ document }) => ({ ...document }))
          const changes = await shown.advance(window.visible(skip), chance === 0, present)
          const now = shown.documents()
          expect(JSON.stringify(now)).toBe(JSON.stringify(sorted().slice(skip, limit)))
          const told = Object.fromEntries(Object.entries(changes).map(([kind, docs]) => [kind, ids(docs)]))
          expect(told).toEqual(plainChanges(before, now))
          const [known, current] = [new Set(before), new Set(now)]
          expect(now.filter((doc) => !known.has(doc)).length).toBe(changes.added.length + changes.changed.length)
          expect([...changes.added, ...changes.changed, ...changes.moved].every((doc) => current.has(doc))).toBe(true)
          expect(changes.removed.every((doc) => known.has(doc))).toBe(true)
          before = now
        }
      },
    ),
  )
})
