import * as Y from 'yjs'
import { type ByteWriter, makeBytes } from '../encoding/byte-writer.ts'

/** Names one character for good: the Yjs client that wrote it, and how many that client had written before. */
export interface CharacterId {
  readonly client: number
  readonly clock: number
}

/** A format or an embed, as Yjs encodes it. It takes one id, and adds nothing to the string. */
interface Opaque {
  readonly type: number
  readonly bytes: Uint8Array
}

/** Characters with consecutive ids that also stand side by side. Yjs calls this an item. */
export interface Run extends CharacterId {
  length: number
  /** The characters that stood to its left and to its right when it was written. `null` is an end of the text. */
  readonly origin: CharacterId | null
  readonly rightOrigin: CharacterId | null
  /** `undefined` once it is deleted. */
  content: string | Opaque | undefined
  /** Its neighbours now, deleted ones included. */
  left: Run | undefined
  right: Run | undefined
  piece: Piece | undefined
}

/** Some neighbouring runs, and the string that they spell unless one has changed since. */
export interface Piece {
  first: Run
  count: number
  string: string | undefined
}

// The numbers of Yjs's encoding 1.
const DELETED = 1
const STRING = 4
const HAS_ORIGIN = 0x80
const HAS_RIGHT_ORIGIN = 0x40
const PARENT_IS_NAMED = 1

export function makeRun(
  { client, clock }: CharacterId,
  length: number,
  origin: CharacterId | null,
  rightOrigin: CharacterId | null,
  content: Run['content'],
): Run {
  return { client, clock, length, origin, rightOrigin, content, left: undefined, right: undefined, piece: undefined }
}

/** The item must be of an update that `checkTextUpdate` accepts. */
export function runOf({ id, length, origin, rightOrigin, content }: Y.Item): Run {
  if (content instanceof Y.ContentString) return makeRun(id, length, origin, rightOrigin, content.str)
  if (content instanceof Y.ContentDeleted) return makeRun(id, length, origin, rightOrigin, undefined)
  const encoder = new Y.UpdateEncoderV1()
  content.write(encoder, 0)
  return makeRun(id, length, origin, rightOrigin, { type: content.getRef(), bytes: encoder.toUint8Array() })
}

/** The order in which Yjs encodes characters: by falling client, and then by rising clock. */
export function compareIds(a: CharacterId, b: CharacterId): number {
  return b.client - a.client || a.clock - b.clock
}

export function sameId(a: CharacterId | null, b: CharacterId | null): boolean {
  return a?.client === b?.client && a?.clock === b?.clock
}

export function lastIdOf({ client, clock, length }: Run): CharacterId {
  return { client, clock: clock + length - 1 }
}

export function stringOf({ content }: Run): string {
  return typeof content === 'string' ? content : ''
}

/** Whether Yjs would hold these two neighbours as one item. */
export function continues(left: Run, right: Run): boolean {
  return (
    left.client === right.client &&
    left.clock + left.length === right.clock &&
    typeof left.content === typeof right.content &&
    typeof left.content !== 'object' &&
    sameId(right.origin, lastIdOf(left)) &&
    sameId(left.rightOrigin, right.rightOrigin)
  )
}

/** Writes what Yjs does for an item of the root text. */
export function writeRun(writer: ByteWriter, { origin, rightOrigin, content, length }: Run): void {
  const type = content === undefined ? DELETED : typeof content === 'string' ? STRING : content.type
  writer.byte(type | (origin ? HAS_ORIGIN : 0) | (rightOrigin ? HAS_RIGHT_ORIGIN : 0))
  if (origin) writeId(writer, origin)
  if (rightOrigin) writeId(writer, rightOrigin)
  if (!origin && !rightOrigin) {
    writer.uint(PARENT_IS_NAMED)
    writer.text('')
  }
  if (content === undefined) writer.uint(length)
  else if (typeof content === 'string') writer.text(content)
  else writer.raw(content.bytes)
}

export function writeId(writer: ByteWriter, { client, clock }: CharacterId): void {
  writer.uint(client)
  writer.uint(clock)
}

export function encodeCount(count: number): Uint8Array {
  return makeBytes((writer) => writer.uint(count))
}
