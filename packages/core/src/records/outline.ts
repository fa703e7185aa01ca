import { type Cell, Kind, ROOT } from '../cells/cell.ts'
import { ByteReader } from '../encoding/byte-reader.ts'
import type { ByteWriter } from '../encoding/byte-writer.ts'
import { fromLatin1 } from '../encoding/bytes.ts'
import { malformed } from '../errors.ts'
import { MAX_DEPTH } from '../limits.ts'
import { comparePaths, type Path, sharedDepth } from '../values/path.ts'
import { readPathName } from '../values/value-encoding.ts'

// An outline is all of a record's cells but their stamps and values. Documents of one collection tend to share a few,
// so each is read and checked once, and compresses to almost nothing.

const KIND_BITS = 0x0f
const REMOVED = 0x10
const MIRROR = 0x20
const SAME_STAMP = 0x40
const UNUSED_BITS = 0x80

/** What an outline says of one cell. */
export interface Slot extends Pick<Cell, 'path' | 'kind' | 'removed' | 'mirror'> {
  /** Whether the cell has the stamp and version of the one before it. */
  readonly sameStamp: boolean
}

/** When a cell was written, by whom, and at which schema version. The cells of one write share it. */
export type VersionedStamp = Pick<Cell, 'stamp' | 'version'>

/** Whether a cell has the stamp and version of the one before it, as nearly all cells of an insert do. */
export function sharesStamp(previous: VersionedStamp | undefined, { kind, stamp, version }: Cell): boolean {
  if (!previous || kind === Kind.text || previous.version !== version) return false
  return previous.stamp === stamp || (previous.stamp.time === stamp.time && previous.stamp.writer === stamp.writer)
}

const LONGEST_KNOWN = 4 * 1024

const MOST_WRITTEN = 4
const recentlyWritten: { readonly bytes: Uint8Array; readonly slots: readonly Slot[] }[] = []

export function writeOutline(writer: ByteWriter, cells: readonly Cell[]): void {
  for (const { bytes, slots } of recentlyWritten) {
    if (!fits(cells, slots)) continue
    writer.raw(bytes)
    return
  }
  const start = writer.length
  const slots = cells.map((cell, at): Slot => {
    const { path, kind, removed, mirror } = cell
    return { path, kind, removed, mirror, sameStamp: sharesStamp(at > 0 ? cells[at - 1] : undefined, cell) }
  })
  let previous = ROOT
  for (const { path, kind, removed, mirror, sameStamp } of slots) {
    writer.byte(kind | (removed ? REMOVED : 0) | (mirror ? MIRROR : 0) | (sameStamp ? SAME_STAMP : 0))
    const shared = sharedDepth(previous, path)
    writer.byte(shared)
    writer.byte(path.length - shared)
    for (let depth = shared; depth < path.length; depth++) writer.text(path[depth] as string)
    previous = path
  }
  writer.putLengthBefore(start)
  if (writer.length - start > LONGEST_KNOWN) return
  if (recentlyWritten.unshift({ bytes: writer.copyFrom(start), slots }) > MOST_WRITTEN) recentlyWritten.pop()
}

function fits(cells: readonly Cell[], slots: readonly Slot[]): boolean {
  if (cells.length !== slots.length) return false
  let previous: Cell | undefined
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at] as Cell
    const { path, kind, removed, mirror, sameStamp } = slots[at] as Slot
    if (cell.kind !== kind || cell.removed !== removed || cell.mirror !== mirror) return false
    if (sharesStamp(previous, cell) !== sameStamp || (cell.path !== path && comparePaths(cell.path, path) !== 0))
      return false
    previous = cell
  }
  return true
}

/** Slots take up to fifty times the memory of their spelling. */
const MAX_KNOWN_BYTES = 128 * 1024
const known = new Map<string, readonly Slot[]>()
let knownBytes = 0
/** Comparing with it is quicker than hashing. */
let last: { readonly spelling: string; readonly slots: readonly Slot[] } = { spelling: '', slots: [] }

export function readOutline(reader: ByteReader): readonly Slot[] {
  const length = reader.uint()
  if (length > LONGEST_KNOWN) return parseOutline(reader.raw(length))
  const spelling = reader.rawString(length)
  if (spelling !== last.spelling) last = { spelling, slots: known.get(spelling) ?? learn(spelling) }
  return last.slots
}

function learn(spelling: string): readonly Slot[] {
  const slots = parseOutline(fromLatin1(spelling))
  knownBytes += spelling.length
  if (knownBytes > MAX_KNOWN_BYTES) {
    known.clear()
    knownBytes = spelling.length
  }
  known.set(spelling, slots)
  return slots
}

function parseOutline(bytes: Uint8Array): Slot[] {
  const reader = new ByteReader(bytes)
  const slots: Slot[] = []
  let path = ROOT
  while (reader.remaining > 0) {
    const flags = reader.byte()
    const kind = (flags & KIND_BITS) as Kind
    const sameStamp = (flags & SAME_STAMP) !== 0
    if (flags & UNUSED_BITS || (sameStamp && (kind === Kind.text || slots.length === 0)))
      throw malformed('a cell has impossible flags')
    path = readPath(reader, path)
    slots.push({ path, kind, removed: (flags & REMOVED) !== 0, mirror: (flags & MIRROR) !== 0, sameStamp })
  }
  return slots
}

function readPath(reader: ByteReader, previous: Path): Path {
  const shared = reader.byte()
  const depth = shared + reader.byte()
  if (shared > previous.length || depth > MAX_DEPTH) throw malformed('a cell has an impossible path')
  const path = previous.slice(0, shared)
  while (path.length < depth) path.push(readPathName(reader))
  if (sharedDepth(previous, path) !== shared) throw malformed('a path repeats a name that it could share')
  return path
}
