import { cellsOfEdit, EMPTY_STATE, merge, parseUpdate, text, toWriter, ZERO_STAMP } from '@fieldmesh/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Chain } from '../layout/chain.ts'
import { SchemalessView } from '../views/schemaless-view.ts'
import { writeEdit } from './write-edit.ts'

const name = fc.constantFrom('a', 'b', 'c')
const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('.'))
const leaf = fc.oneof(fc.nat(9), fc.array(fc.nat(9), { maxLength: 2 }), name, name.map(text))
const objectOf = (value) => fc.dictionary(name, value, { noNullPrototype: true })
const value = fc.oneof(leaf, objectOf(fc.oneof(leaf, objectOf(leaf))))

const action = fc.oneof(
  fc.record({ type: fc.constantFrom('insert', 'upsert'), fields: objectOf(value) }),
  fc.constantFrom({ type: 'delete', note: null }, { type: 'touch' }),
  fc.tuple(path, value).map(([at, given]) => ({ changes: { $set: { [at]: given } } })),
  path.map((at) => ({ changes: { $unset: { [at]: true } } })),
  path.map((at) => ({ changes: { $inc: { [at]: 1 } } })),
)

/** `undefined` for an update that does not apply to the document, such as an increment of a string. */
function editOf(action, document) {
  if (!action.changes) return action
  try {
    const edit = document && { type: 'update', document, operations: parseUpdate(action.changes) }
    if (edit) cellsOfEdit([], edit, ZERO_STAMP, 0)
    return edit
  } catch (error) {
    if (error.code !== 'INVALID_VALUE') throw error
  }
}

test('the fast path for a collection with no versions makes the same cells as the whole pipeline', () => {
  const view = new SchemalessView()
  const chain = new Chain(0, new Map())
  const history = fc.array(fc.tuple(fc.nat(1), fc.boolean(), action), { maxLength: 20, size: 'max' })
  fc.assert(
    fc.property(history, (steps) => {
      const states = [EMPTY_STATE, EMPTY_STATE]
      for (const [nowMs, [device, syncsFirst, action]] of steps.entries()) {
        const state = syncsFirst ? states.reduce(merge) : states[device]
        const edit = editOf(action, view.read('id', state)?.document)
        if (!edit) continue
        const author = { writer: toWriter(new Uint8Array(8).fill(device + 1)), nowMs }
        const delta = view.write('id', state, edit, author)
        expect(delta).toEqual(writeEdit(state, edit, author, { shape: chain.shapeAt(0), chain, seen: state.cells }))
        states[device] = merge(state, delta)
      }
    }),
  )
})
