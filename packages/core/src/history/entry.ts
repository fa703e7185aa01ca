import { ByteReader } from '../encoding/byte-reader.ts'
import { type ByteWriter, lendBytes, makeBytes } from '../encoding/byte-writer.ts'
import { encodeUtf8, sha256, toHex } from '../encoding/bytes.ts'
import { FieldmeshError } from '../errors.ts'
import { MAX_HISTORY_CHANGES_BYTES, MAX_HISTORY_VALUE_BYTES } from '../limits.ts'
import { tokensIn } from '../values/attachment-token.ts'
import type { Path } from '../values/path.ts'
import { isMap, isToken, type Value } from '../values/value.ts'
import { readValue, writeValue } from '../values/value-encoding.ts'

// An entry is stored as bytes. So reading a document does not decode its history, and nothing that looks through a
// document's values, for attachments or for arrays, finds anything in it.

/** The positions are part of the stored format. `typing` is a write that later keystrokes may be gathered into. */
const TYPES = ['write', 'delete', 'restore', 'typing'] as const

const HAS_FROM = 1
const HAS_TO = 2

/** What one write did to one field. `undefined` stands for a field that is absent. */
export interface ValueChange {
  readonly path: Path
  readonly from: Value | undefined
  readonly to: Value | undefined
}

export interface StoredEntry {
  readonly type: (typeof TYPES)[number]
  /** The schema version of the write. The cell's own version does not tell, since adoption raises that. */
  readonly version: number
  readonly device: string
  readonly actor: string | undefined
  /** By stored key and in the stored units, which are the same in every version. */
  readonly changes: readonly ValueChange[]
  /** How many more changes there were than the entry has room for. */
  readonly omitted: number
}

/** As much of the changes as one entry may hold. */
export function withinBounds(all: readonly ValueChange[]): Pick<StoredEntry, 'changes' | 'omitted'> {
  const changes: ValueChange[] = []
  let room = MAX_HISTORY_CHANGES_BYTES
  for (const { path, from, to } of all) {
    const change = { path, from: recorded(from), to: recorded(to) }
    const size = lendBytes((writer) => writeChange(writer, change)).length
    if (size > room) continue
    room -= size
    changes.push(change)
  }
  return { changes, omitted: all.length - changes.length }
}

/** A large value, or one with an attachment's token in it, is recorded as its hash and its size. */
function recorded(value: Value | undefined): Value | undefined {
  if (value === undefined) return undefined
  const bytes =
    typeof value === 'string'
      ? encodeUtf8(value)
      : value instanceof Uint8Array
        ? value
        : makeBytes((writer) => writeValue(writer, value))
  if (bytes.length <= MAX_HISTORY_VALUE_BYTES && tokensIn(value).length === 0) return value
  return { hash: toHex(sha256(bytes)), size: isToken(value) ? value.size : bytes.length }
}

/** An app's own objects are recorded field by field, so one that has fields can only be a hash and a size. */
export function isSummary(value: Value | undefined): boolean {
  return isMap(value) && Object.keys(value).length > 0
}

export function encodeEntry({ type, version, device, actor = '', changes, omitted }: StoredEntry): Uint8Array {
  const bytes = lendBytes((writer) => {
    writer.byte(TYPES.indexOf(type))
    writer.uint(version)
    writer.text(device)
    writer.text(actor)
    writer.uint(omitted)
    writer.uint(changes.length)
    for (const change of changes) writeChange(writer, change)
  })
  // A cell's bytes are a plain array on every platform, as they are once decoded.
  return new Uint8Array(bytes)
}

/** Gives `undefined` for a value that is no entry. A faulty peer or a later release may have written it. */
export function decodeEntry(value: Value): StoredEntry | undefined {
  if (!(value instanceof Uint8Array)) return undefined
  try {
    const reader = new ByteReader(value)
    const type = TYPES[reader.byte()]
    const [version, device, actor, omitted] = [reader.uint(), reader.text(), reader.text(), reader.uint()]
    const changes = Array.from({ length: reader.count() }, () => readChange(reader))
    return type && { type, version, device, actor: actor || undefined, changes, omitted }
  } catch (error) {
    if (error instanceof FieldmeshError) return undefined
    throw error
  }
}

function writeChange(writer: ByteWriter, { path, from, to }: ValueChange): void {
  writer.uint(path.length)
  for (const name of path) writer.text(name)
  writer.byte((from === undefined ? 0 : HAS_FROM) | (to === undefined ? 0 : HAS_TO))
  for (const value of [from, to]) if (value !== undefined) writeValue(writer, value)
}

function readChange(reader: ByteReader): ValueChange {
  const path = Array.from({ length: reader.count() }, () => reader.text())
  const flags = reader.byte()
  const from = flags & HAS_FROM ? readValue(reader, 0) : undefined
  return { path, from, to: flags & HAS_TO ? readValue(reader, 0) : undefined }
}
