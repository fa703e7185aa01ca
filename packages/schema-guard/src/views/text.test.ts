import { text } from '@fieldmesh/core'
import { expect, test } from 'vitest'
import { add, derive, rename } from '../index.ts'
import { Apps, meet, relayView, viewOf } from './apps.fixture.ts'
import { heldIn } from './quarantine.ts'

function devices(...views) {
  const apps = new Apps()
  return views.map((view) => apps.device(view))
}

test('under reject, an old app’s typing is held and listed, and joins the text when it is released', () => {
  const migrations = { 2: [rename('log', 'diary')] }
  const [old, strict] = devices(viewOf(migrations, 1), viewOf(migrations, 2, { older: 'reject' }))
  strict.hear(old.insert({ log: text('one two') }))
  strict.hear(strict.view.adopt(strict.state, 0))
  expect(heldIn(strict.view, 'id', strict.state)).toBeUndefined()

  old.update({ $set: { log: 'zero one two' } })
  strict.update({ $set: { diary: 'one two three' } })
  meet(old, strict)
  expect(strict.fields).toEqual({ diary: 'one two three' })
  expect(heldIn(strict.view, 'id', strict.state)).toMatchObject({ version: 1, fields: { log: 'zero one two three' } })

  strict.hear(strict.view.adopt(strict.state, 0))
  expect([strict.fields, heldIn(strict.view, 'id', strict.state)]).toEqual([{ diary: 'zero one two three' }, undefined])
})

test('a default can be a text, which an app and a relay can each edit without doubling it', () => {
  const migrations = { 2: [add('note', text('todo'))] }
  const [old, a, b, relay] = devices(
    ...[1, 2, 2].map((version) => viewOf(migrations, version)),
    relayView(migrations, 2),
  )
  meet(old.insert({}), a, b, relay)
  a.update({ $set: { note: 'first todo' } })
  b.update({ $set: { note: 'todo last' } })
  relay.edit({ type: 'upsert', fields: { note: 'to-do' }, version: 2 })
  meet(a, b, relay)
  expect([a.fields, relay.fields]).toEqual([{ note: 'first to-do last' }, { note: 'first to-do last' }])
})

test('a derive can make a string into a text, and both versions go on editing it', () => {
  const step = derive({ from: ['note'], to: ['note'], up: ({ note }) => ({ note: text(note) }), down: (same) => same })
  const [old, a, b] = devices(...[1, 2, 2].map((version) => viewOf({ 2: [step] }, version)))
  meet(old.insert({ note: 'b' }), a, b)
  a.update({ $set: { note: 'a b' } })
  b.migrate().update({ $set: { note: 'b c' } })
  meet(old, a, b)
  expect(a.fields).toEqual({ note: 'a b c' })

  old.update({ $set: { note: 'other words' } })
  meet(old, a, b)
  meet(a.migrate(), b.migrate())
  expect(a.fields).toEqual({ note: 'other words' })
  meet(old, a.update({ $set: { note: 'other words, more' } }))
  expect([old.fields, a.fields]).toEqual([{ note: 'other words, more' }, { note: 'other words, more' }])
})

test('a text can be the input of a derive, and stays a text for the old app', () => {
  const step = derive({
    from: ['note'],
    to: ['loud'],
    up: ({ note }) => ({ loud: note.toUpperCase() }),
    down: ({ loud }) => ({ note: loud.toLowerCase() }),
  })
  const [old, current] = devices(viewOf({ 2: [step] }, 1), viewOf({ 2: [step] }, 2))
  meet(old.insert({ note: text('b') }), current)
  current.update({ $set: { loud: 'A B' } })
  old.update({ $set: { note: 'b c' } })
  meet(old, current)
  expect([old.fields, current.fields]).toEqual([{ note: 'a b c' }, { loud: 'A B C' }])
})
