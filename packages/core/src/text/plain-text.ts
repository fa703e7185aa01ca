import * as Y from 'yjs'
import { hashOf } from '../encoding/byte-writer.ts'
import { fromLatin1, readUint } from '../encoding/bytes.ts'
import { FieldmeshError, malformed, messageOf } from '../errors.ts'
import { type Splice, splicesBetween } from './splices.ts'

// What a text means, worked out by Yjs from all of its history. `IndexedText` must give the same results.

/** Wider than Yjs's own, since a long-lived text gains a client with each edit and two must never share an id. */
export const CLIENT_ID_BYTES = 6

/** Stands for an embed, which takes a position and has no characters. No stored string can hold it. */
const EMBED = '\ud800'

export function toClientId(bytes: Uint8Array): number {
  return readUint(bytes, 0, CLIENT_ID_BYTES)
}

/** A hash of the text and the change, so that devices which make the same change to the same text make the same characters. */
export function clientOfChange(snapshot: string, splices: readonly Splice[]): number {
  const change = hashOf((writer) => {
    writer.rawString(snapshot)
    writer.text(JSON.stringify(splices))
  })
  return toClientId(fromLatin1(change))
}

/** Edits the doc to read as `wanted`, and gives the update that did so, or `undefined` if none was needed. */
export function editTowards(doc: Y.Doc, snapshot: string, wanted: string): Uint8Array | undefined {
  const text = doc.getText()
  if (wanted === '' ? text.length === 0 : wanted === text.toString()) return undefined
  const parts: { insert: unknown }[] = text.toDelta()
  const splices = splicesBetween(
    parts.map(({ insert }) => (typeof insert === 'string' ? insert : EMBED)).join(''),
    wanted,
  )
  doc.clientID = clientOfChange(snapshot, splices)
  let update: Uint8Array | undefined
  doc.once('update', (made) => {
    update = made
  })
  doc.transact(() => {
    for (const { at, removed, inserted } of splices.toReversed()) {
      text.delete(at, removed)
      text.insert(at, inserted)
    }
  })
  return update
}

/** The text is not asked for until the updates are in, since Yjs would then tidy formats with edits of its own. */
export function load(updates: readonly Uint8Array[]): Y.Doc {
  const doc = new Y.Doc({ guid: 'text' })
  if (updates.length > 0) asMalformed(() => Y.applyUpdate(doc, Y.mergeUpdates([...updates])))
  return doc
}

export function asMalformed<T>(run: () => T): T {
  try {
    return run()
  } catch (error) {
    if (error instanceof FieldmeshError) throw error
    throw malformed(`a text cannot be read: ${messageOf(error)}`)
  }
}
