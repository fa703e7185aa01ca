// A keystroke is all TCP payload, with the acknowledgement, over 500 that are each awaited. The document has a
// generated id.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import { fieldmesh } from '../built.ts'
import { countingProxy, key } from '../counting-proxy.ts'
import { inScratch, type Result, timeMs, whole } from '../measure.ts'

const KEYSTROKES = 500

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => {
    await using typist = await fieldmesh.open({ path: join(directory, 'typist') })
    await using reader = await fieldmesh.open({ path: join(directory, 'reader') })
    const id = await typist.collection('notes').insert({ body: fieldmesh.text('ten bytes '.repeat(10_000)) })
    for (const db of [typist, reader]) await db.sync.start({ key, lan: false })
    const proxy = await countingProxy(reader.sync.addresses()[0] as string)
    await typist.sync.connect(proxy.address)
    await typist.sync.settled()
    await using editor = await typist.collection('notes').editText(id, 'body')
    let arrived = (): void => {}
    reader.on('change', () => arrived())

    const before = proxy.bytes()
    const ms = await timeMs(async () => {
      for (let n = 0; n < KEYSTROKES; n++) {
        // Each is awaited, so that none shares a message with the next. Every tenth moves elsewhere.
        await new Promise<void>((resolve) => {
          arrived = resolve
          editor.text.insert(Math.floor(n / 10) * 1999 + (n % 10), 'x')
        })
      }
    })
    const bytes = (proxy.bytes() - before) / KEYSTROKES
    assert.equal((await reader.collection('notes').get(id))?.body, editor.text.toString())
    proxy.close()
    const found = `${whole(bytes)} bytes, both ways together (${(ms / KEYSTROKES).toFixed(1)} ms to arrive)`
    return [{ measure: 'a keystroke in a 100 kB text', found, budget: 'under 200 bytes', met: bytes < 200 }]
  })
}
