import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { defineCollection, derive, rename, text } from 'fieldmesh'
import { expect, test } from 'vitest'
import { z } from 'zod'
import {
  expectAgreement,
  failure,
  link,
  meet,
  openDevice,
  record,
  scratchDirectory,
} from './support/databases.fixture.ts'
import { bytesMoved, MemoryMesh } from './support/memory-mesh.fixture.ts'
import { openOldDevice } from './support/releases.fixture.ts'

/** Two devices at the ends of a chain of three. */
async function chain(note) {
  const mesh = new MemoryMesh()
  const [a, middle, b] = [await mesh.device('a'), await mesh.device('middle'), await mesh.device('b')]
  await a.docs.insert({ _id: 1, note })
  for (const db of [a, b]) await db.sync.connect(middle.address)
  await middle.sync.settled()
  return { a, middle, b }
}

const cursors = ({ awareness }) => [...awareness.getStates().values()].flatMap(({ user }) => user ?? []).sort()

test('a text reads as a string, and can be filtered, sorted and indexed, after a restart too', async () => {
  const path = scratchDirectory()
  const first = await openDevice({ path })
  await first.collection('c').createIndex({ note: 1 })
  await first.collection('c').insertMany([
    { _id: 1, note: text('pump leaks') },
    { _id: 2, note: 'plain' },
  ])
  await first.collection('c').update(1, { $set: { note: 'a pump leaks' } })
  await first.close()
  const docs = (await openDevice({ path })).collection('c')
  expect(await docs.find({ note: /pump/ })).toEqual([{ _id: 1, note: 'a pump leaks' }])
  expect(await docs.explain({ note: 'a pump leaks' })).toMatchObject({ index: { note: 1 }, returned: 1 })
  expect((await docs.find({}, { sort: { note: -1 } })).map(({ _id }) => _id)).toEqual([2, 1])
})

test('texts edited apart merge with no conflict, and the devices then agree', async () => {
  const [a, b] = [await openDevice(), await openDevice()]
  await a.collection('c').insert({ _id: 1, note: text('b') })
  await meet(a, b)
  const conflicts = [record(a, 'conflict'), record(b, 'conflict')]
  await a.collection('c').update(1, { $set: { note: 'a b' } })
  await b.collection('c').update(1, { $set: { note: 'b c' } })
  await meet(a, b)
  expect([await a.collection('c').get(1), conflicts]).toEqual([{ _id: 1, note: 'a b c' }, [[], []]])
  await expectAgreement(a, b)
})

test('two editors see each other’s typing and cursors, through a device that has no editor', async () => {
  const { a, middle, b } = await chain(text('middle'))
  const [here, there] = [await a.docs.editText(1, 'note'), await b.docs.editText(1, 'note')]
  const elsewhere = await b.docs.editText(1, 'other')
  here.awareness.setLocalStateField('user', 'ann')
  there.awareness.setLocalStateField('user', 'bo')
  here.text.insert(0, 'start ')
  there.text.insert(6, ' end', { bold: true })
  await expect.poll(() => [here, there].map(({ text }) => text.toString())).toEqual(Array(2).fill('start middle end'))
  await expect.poll(() => [here, there, elsewhere].map(cursors)).toEqual([['ann', 'bo'], ['ann', 'bo'], []])
  expect(cursors(await middle.docs.editText(1, 'note'))).toEqual(['ann', 'bo'])
  expect(here.text.toDelta().at(-1)).toEqual({ insert: ' end', attributes: { bold: true } })

  await there.close()
  await expect.poll(() => cursors(here)).toEqual(['ann'])
  await middle.docs.update(1, { $set: { note: 'start end' } })
  await expect.poll(() => here.text.toString()).toBe('start end')
  expect(await b.docs.get(1)).not.toHaveProperty('other')
})

test('editors on one device, and at two versions of a renamed field, share text and cursors', async () => {
  const mesh = new MemoryMesh()
  const docs = (version, migrations) => ({
    collections: { docs: defineCollection({ version, migrations, newer: 'accept' }) },
  })
  const old = await mesh.device('old', undefined, docs(1))
  const current = await mesh.device('new', undefined, docs(2, { 2: [rename('log', 'diary')] }))
  await old.docs.insert({ _id: 1, log: 'a plain string' })
  const editors = [await old.docs.editText(1, 'log'), await old.docs.editText(1, 'log')]
  await old.sync.connect(current.address)
  await old.sync.settled()
  editors.push(await current.docs.editText(1, 'diary'))
  for (const [at, editor] of editors.entries()) {
    editor.awareness.setLocalStateField('user', at)
    editor.text.insert(2 * at + 1, '*')
  }
  await expect.poll(() => editors.map(cursors)).toEqual(Array(3).fill([0, 1, 2]))
  await expect.poll(() => editors.map(({ text }) => text.toString())).toEqual(Array(3).fill('a* p*la*in string'))
})

test('a keystroke in a long text sends a small update', async () => {
  const { a, b } = await chain(text('0123456789'.repeat(10_000)))
  const editor = await a.docs.editText(1, 'note')
  await a.sync.settled()
  const before = bytesMoved(b)
  editor.text.insert(50_000, 'x')
  await expect.poll(async () => (await b.docs.get(1)).note.length).toBe(100_001)
  expect(bytesMoved(b) - before).toBeLessThan(400)
})

test('closing the database stores what was just typed', async () => {
  const path = scratchDirectory()
  const db = await openDevice({ path })
  await db.collection('c').insert({ _id: 1 })
  const editor = await db.collection('c').editText(1, 'box.note')
  editor.text.insert(0, 'one')
  await null
  editor.text.insert(3, ' two')
  await db.close()
  await editor.close()
  expect(await (await openDevice({ path })).collection('c').get(1)).toEqual({ _id: 1, box: { note: 'one two' } })
})

test('typing that the schema refuses stays in the editor, and is stored once it is valid again', async () => {
  const db = await openDevice({
    collections: { c: defineCollection({ schema: z.object({ note: z.string().max(5) }) }) },
  })
  const warnings = record(db, 'warning')
  await db.collection('c').insert({ _id: 1, note: text('') })
  const [editor, doomed] = [await db.collection('c').editText(1, 'note'), await db.collection('c').editText(1, 'note')]
  editor.text.insert(0, 'too long')
  await expect.poll(() => warnings).toMatchObject([{ code: 'BACKGROUND_FAILED', error: { code: 'VALIDATION_FAILED' } }])
  editor.text.delete(0, 4)
  await editor.close()
  expect(await db.collection('c').get(1)).toMatchObject({ note: 'long' })
  doomed.text.insert(0, 'too ')
  await expect(doomed.close()).rejects.toMatchObject(failure('VALIDATION_FAILED'))
})

test('typing brings back a document that was deleted meanwhile, and never one that was purged', async () => {
  const db = await openDevice()
  const [docs, warnings] = [db.collection('c'), record(db, 'warning')]
  await docs.insertMany([1, 2].map((_id) => ({ _id, note: text('a') })))
  const editors = [await docs.editText(1, 'note'), await docs.editText(2, 'note')]
  await Promise.all([docs.delete(1), docs.purge(2)])
  await docs.insert({ _id: 2 })
  for (const { text } of editors) text.insert(1, 'b')
  await editors[0].close()
  await expect(editors[1].close()).rejects.toMatchObject(failure('NOT_FOUND', 'purged'))
  expect(await docs.find()).toEqual([{ _id: 1, note: 'ab' }, { _id: 2 }])
  expect(warnings).toMatchObject([{ code: 'BACKGROUND_FAILED', id: 2 }])
})

test.each([
  [2, 'note', 'NOT_FOUND', 'does not exist'],
  [1, 'n', 'INVALID_VALUE', 'holds 5, not a text'],
  [1, 'list.0', 'INVALID_VALUE', 'in an array'],
  [1, '_id', 'INVALID_VALUE', 'cannot be a text'],
])('editText(%s, %s) is refused', async (id, path, code, words) => {
  const docs = (await openDevice()).collection('c')
  await docs.insert({ _id: 1, n: 5, list: ['a'] })
  await expect(docs.editText(id, path)).rejects.toMatchObject(failure(code, words))
})

test('a write that follows keystrokes finds them there, even from inside a transaction', async () => {
  const db = await openDevice()
  const docs = db.collection('c')
  await docs.insert({ _id: 1, note: text('a') })
  const editor = await docs.editText(1, 'note')
  for (const letter of 'bc') editor.text.insert(editor.text.length, letter)
  expect(await docs.update(1, { $set: { note: editor.text.toString() } })).toEqual({ _id: 1, note: 'abc' })
  await db.transaction(() => editor.text.insert(3, 'd'))
  expect(await docs.update(1, {})).toEqual({ _id: 1, note: 'abcd' })
})

test('opening an editor on a string writes nothing, and the editor follows the string until someone types', async () => {
  const { a, b } = await chain('first')
  const hash = await a.hash()
  const editor = await a.docs.editText(1, 'note')
  expect([editor.text.toString(), await a.hash()]).toEqual(['first', hash])
  for (const note of ['second', 'first', 'third']) {
    await b.docs.update(1, { $set: { note } })
    await expect.poll(() => editor.text.toString()).toBe(note)
  }
  const other = await b.docs.editText(1, 'note')
  editor.text.insert(0, '<')
  other.text.insert(5, '>')
  const all = async () => [editor.text.toString(), other.text.toString(), (await b.docs.get(1)).note]
  await expect.poll(all).toEqual(Array(3).fill('<third>'))
})

test('an editor on a text that a migration computes follows the old app’s edits without doubling', async () => {
  const step = derive({ from: ['note'], to: ['note'], up: ({ note }) => ({ note: text(note) }), down: (same) => same })
  const docs = await openDevice({
    collections: { c: defineCollection({ version: 2, migrations: { 2: [step] }, older: 'migrate' }) },
  })
  const old = await openDevice({ collections: { c: defineCollection({ version: 1, newer: 'accept' }) } })
  await old.collection('c').insert({ _id: 1, note: 'Pump leaks.' })
  await link(docs, old)
  const editor = await docs.collection('c').editText(1, 'note')
  await old.collection('c').update(1, { $set: { note: 'Pump leaks badly.' } })
  await expect.poll(() => editor.text.toString()).toBe('Pump leaks badly.')
  editor.text.insert(0, '! ')
  await expect.poll(async () => (await old.collection('c').get(1)).note).toBe('! Pump leaks badly.')
})

test('a device of release 0.1 makes the very same change to a much edited text, and it counts once', async () => {
  const [db, old] = [await openDevice(), await openOldDevice()]
  const [docs, oldDocs] = [db.collection('c'), old.collection('c')]
  await docs.insert({ _id: 1, note: text('Pump leaks.') })
  const editor = await docs.editText(1, 'note')
  for (let edit = 0; edit < 200; edit++) {
    const at = (edit * 37) % editor.text.length
    if (edit % 3 === 2) editor.text.delete(at, 1)
    else editor.text.insert(at, 'ab ')
    if (edit % 4 === 0) await docs.update(1, { $set: { note: `${editor.text}${edit}` } })
  }
  await editor.close()
  await meet(db, old)
  await expectAgreement(db, old)

  const note = `First ${(await docs.get(1)).note.slice(9)} last`
  for (const side of [docs, oldDocs]) await side.update(1, { $set: { note } })
  await oldDocs.update(1, { $set: { note: `${note}!` } })
  await meet(db, old)
  await expectAgreement(db, old)
  expect([(await docs.get(1)).note, (await oldDocs.get(1)).note]).toEqual([`${note}!`, `${note}!`])
  expect((await db.verify()).problems).toEqual([])
})

test('a change that is taken back leaves no trace in the text, for a reader, an editor or the next change', async () => {
  const db = await openDevice()
  const docs = db.collection('c')
  await docs.insert({ _id: 1, note: text('one') })
  await docs.update(1, { $set: { note: 'one two' } })
  const editor = await docs.editText(1, 'note')
  const failed = db.transaction(async (tx) => {
    await tx.collection('c').update(1, { $set: { note: 'one two wrong' } })
    throw new Error('No.')
  })
  await expect(failed).rejects.toThrow('No.')
  expect((await docs.get(1)).note).toBe('one two')
  await Promise.all(['one two three', 'two three'].map((note) => docs.update(1, { $set: { note } })))
  expect([(await docs.get(1)).note, editor.text.toString()]).toEqual(['two three', 'two three'])
  expect((await db.verify()).problems).toEqual([])
})

test('an editor is given only what its text has gained, and none of another text’s edits', async () => {
  const db = await openDevice()
  const docs = db.collection('c')
  await docs.insert({ _id: 1, note: text('note'), other: text('other') })
  const editor = await docs.editText(1, 'note')
  await db.transaction(async (tx) => {
    await tx.collection('c').update(1, { $set: { note: 'a note', other: 'another' } })
    await tx.collection('c').update(1, { $set: { note: 'a not' } })
  })
  expect(editor.text.toString()).toBe('a not')
  await docs.update(1, { $unset: { note: true } })
  expect(editor.text.toString()).toBe('')
  await docs.update(1, { $set: { note: text('again') } })
  expect(editor.text.toString()).toBe('again')
})

test('an attachment beside a long text is known to be in use', async () => {
  const db = await openDevice()
  const photo = await db.attachments.put(new Uint8Array(10))
  await db.collection('c').insert({ _id: 1, note: text('word '.repeat(3000)), photo })
  await db.attachments.put(new Uint8Array(20))
  expect([(await db.attachments.gc({ grace: 0 })).removed, await db.attachments.has(photo)]).toEqual([1, true])
})

test('characters that were pasted and then deleted do not stay in memory', async () => {
  setFlagsFromString('--expose-gc')
  const heapBytes = () => {
    runInNewContext('gc')()
    return process.memoryUsage().heapUsed
  }
  const docs = (await openDevice()).collection('c')
  let note = 'Log.'
  await docs.insert({ _id: 1, note: text(note) })
  const before = heapBytes()
  for (let line = 0; line < 150; line++) {
    note += ` Line ${line} of the report is kept.`
    await docs.update(1, { $set: { note: note + '-'.repeat(200_000) } })
    await docs.update(1, { $set: { note } })
  }
  expect(heapBytes() - before).toBeLessThan(10e6)
})
