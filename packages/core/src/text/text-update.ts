import * as Y from 'yjs'
import { hashOf } from '../encoding/byte-writer.ts'
import { fromLatin1, readUint } from '../encoding/bytes.ts'
import { FieldmeshError, malformed, messageOf } from '../errors.ts'
import { MAX_DEPTH } from '../limits.ts'
import { isNestedBeyond } from '../values/nesting.ts'
import { splicesBetween } from './splices.ts'
import { covers, snapshotOf } from './text-snapshot.ts'

/** Wider than Yjs's own, since a long-lived text gains a client with each edit and two must never share an id. */
export const CLIENT_ID_BYTES = 6

/** Stands for an embed, which takes a position and has no characters. No stored string can hold it. */
const EMBED = '\ud800'
const TEXT_CONTENT = [Y.ContentString, Y.ContentDeleted, Y.ContentFormat, Y.ContentEmbed]
/** Yjs adds and multiplies clocks as floats, and loses its place among characters once they are inexact. */
const MAX_CLOCK = 2 ** 48

export function toClientId(bytes: Uint8Array): number {
  return readUint(bytes, 0, CLIENT_ID_BYTES)
}

/** Returns `known` itself if `update` adds nothing to it. Deleted characters are dropped, and only their places kept. */
export function mergeText(known: Uint8Array, update: Uint8Array): Uint8Array {
  return covers([known], update) ? known : asMalformed(() => Y.encodeStateAsUpdate(load([known, update])))
}

export function readText(updates: readonly Uint8Array[]): string {
  return updates.length === 0 ? '' : load(updates).getText().toString()
}

/**
 * The update that makes a text read as `wanted`, or `undefined` if it does. Its client id is a hash of the text and the
 * change, so devices that make the same change to the same text make the same characters, and nothing is doubled.
 */
export function updateTowards(updates: readonly Uint8Array[], wanted: string): Uint8Array | undefined {
  const doc = load(updates)
  const text = doc.getText()
  if (wanted === '' ? text.length === 0 : wanted === text.toString()) return undefined
  const parts: { insert: unknown }[] = text.toDelta()
  const splices = splicesBetween(
    parts.map(({ insert }) => (typeof insert === 'string' ? insert : EMBED)).join(''),
    wanted,
  )
  const snapshot = snapshotOf(updates)
  const change = hashOf((writer) => {
    writer.rawString(snapshot)
    writer.text(JSON.stringify(splices))
  })
  doc.clientID = toClientId(fromLatin1(change))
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

/** Throws `MALFORMED` unless the update is of one `Y.Text` and nothing else. */
export function checkTextUpdate(update: Uint8Array): void {
  const { structs } = asMalformed(() => Y.decodeUpdate(update))
  for (const [at, struct] of structs.entries()) {
    if (!follows(structs[at - 1], struct)) throw malformed('the characters of a text are out of order')
    if (struct instanceof Y.Skip) continue
    if (!(struct instanceof Y.Item && isOfText(struct))) throw malformed('a text holds something that is not text')
  }
  asMalformed(() => snapshotOf([update]))
  load([update])
}

/** Yjs reads an update in any order, but merges it as if it were in this one, and would then drop characters. */
function follows(previous: Y.AbstractStruct | undefined, { id, length }: Y.AbstractStruct): boolean {
  if (!Number.isSafeInteger(id.client) || !(id.clock + length <= MAX_CLOCK)) return false
  if (previous?.id.client !== id.client) return !previous || previous.id.client > id.client
  return previous.id.clock + previous.length === id.clock
}

function isOfText({ id, origin, rightOrigin, parent, parentSub, content, length }: Y.Item): boolean {
  const isEarlier = (other: Y.ID | null): boolean => other?.client !== id.client || other.clock < id.clock
  return (
    TEXT_CONTENT.some((kind) => content instanceof kind) &&
    !isNestedBeyond(
      content instanceof Y.ContentFormat ? content.value : (content as Y.ContentEmbed).embed,
      MAX_DEPTH,
    ) &&
    length > 0 &&
    (parent === null || (parent as unknown) === '') &&
    parentSub === null &&
    isEarlier(origin) &&
    isEarlier(rightOrigin)
  )
}

/** The text is not asked for until the updates are in, since Yjs would then tidy formats with edits of its own. */
function load(updates: readonly Uint8Array[]): Y.Doc {
  const doc = new Y.Doc({ guid: 'text' })
  if (updates.length > 0) asMalformed(() => Y.applyUpdate(doc, Y.mergeUpdates([...updates])))
  return doc
}

function asMalformed<T>(run: () => T): T {
  try {
    return run()
  } catch (error) {
    if (error instanceof FieldmeshError) throw error
    throw malformed(`a text cannot be read: ${messageOf(error)}`)
  }
}
