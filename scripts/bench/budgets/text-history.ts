// A keystroke is awaited until its `change` event, and the two texts hold the same characters. The `$set`s are the 100
// around each count. Times are medians of five interleaved runs, on disk.

import assert from 'node:assert/strict'
import type { Collection, Database } from 'fieldmesh'
import { fieldmesh } from '../built.ts'
import { inScratch, medians, type Result, timeMs, whole } from '../measure.ts'

const EDITS = 10_000
const KEYSTROKES = 100
const [FEW_SETS, MANY_SETS] = [200, 2000]
const SETS = 100
const RUNS = 5

export function run(): Promise<Result[]> {
  return inScratch(async (path) => {
    await using db = await fieldmesh.open({ path })
    // The edited text is large enough to be warned of.
    db.on('warning', () => {})
    return [await keystrokes(db), await sets(db.collection('sets'))]
  })
}

/** Each earlier edit inserts two characters at a random place, so that no two share a run. */
async function keystrokes(db: Database): Promise<Result> {
  const notes = db.collection('notes')
  await notes.insert({ _id: 'edited', body: fieldmesh.text() })
  const earlier = await notes.editText('edited', 'body')
  earlier.text.doc?.transact(() => {
    for (let [edit, seed] = [0, 1]; edit < EDITS; edit++) {
      seed = (seed * 48_271) % 2_147_483_647
      earlier.text.insert(seed % (earlier.text.length + 1), 'ab')
    }
  })
  await earlier.close()
  await notes.insert({ _id: 'fresh', body: fieldmesh.text(earlier.text.toString()) })

  let stored = (): void => {}
  const stop = db.on('change', () => stored())
  const typing = (id: string) => async (): Promise<number> => {
    await using editor = await notes.editText(id, 'body')
    return await timeMs(async () => {
      for (let n = 0; n < KEYSTROKES; n++) {
        await new Promise<void>((resolve) => {
          stored = resolve
          editor.text.insert(5 + n, 'x')
        })
      }
    })
  }
  const { edited, fresh } = await medians(RUNS, { edited: typing('edited'), fresh: typing('fresh') })
  stop()
  assert.equal((await notes.get('edited'))?.body, (await notes.get('fresh'))?.body)
  const measure = `a stored keystroke after ${whole(EDITS)} scattered edits, against a fresh text`
  return ratio(measure, edited / KEYSTROKES, fresh / KEYSTROKES, 3)
}

/** Each `$set` adds one character. Every run has texts of its own, so that none is measured with a longer history. */
async function sets(notes: Collection): Promise<Result> {
  const after = (earlier: number) => async (): Promise<number> => {
    const id = await notes.insert({ body: fieldmesh.text() })
    let body = ''
    const set = async (count: number): Promise<void> => {
      for (let n = 0; n < count; n++) {
        body += 'abcdefg '[body.length % 8]
        await notes.update(id, { $set: { body } })
      }
    }
    await set(earlier - SETS / 2)
    return (await timeMs(() => set(SETS))) / SETS
  }
  const { many, few } = await medians(RUNS, { many: after(MANY_SETS), few: after(FEW_SETS) })
  return ratio(`\`$set\` on a text after ${whole(MANY_SETS)} earlier ones, against ${FEW_SETS}`, many, few, 2)
}

function ratio(measure: string, ms: number, baseMs: number, most: number): Result {
  const found = `${(ms / baseMs).toFixed(2)}× the time (${ms.toFixed(2)} and ${baseMs.toFixed(2)} ms)`
  return { measure, found, budget: `under ${most}×`, met: ms < baseMs * most }
}
