import { type Cell, type DocumentState, Kind } from '../cells/cell.ts'
import { WRITER_BYTES, type Writer, ZERO_STAMP } from '../cells/stamp.ts'
import { ByteReader } from '../encoding/byte-reader.ts'
import { type ByteWriter, makeBytes } from '../encoding/byte-writer.ts'
import { malformed } from '../errors.ts'
import { readValue, writeValue } from '../values/value-encoding.ts'
import { readOutline, type Slot, sharesStamp, type VersionedStamp, writeOutline } from './outline.ts'

// A record is a state or a delta as bytes, the same on disk and on the wire. Equal states have equal records, but for
// the bytes of their texts.

export function encodeRecord(state: DocumentState): Uint8Array {
  return makeBytes((writer) => writeRecord(writer, state))
}

export function writeRecord(writer: ByteWriter, { generation, cells }: DocumentState): void {
  writer.uint(generation)
  writeOutline(writer, cells)
  const stamps = new StampTable()
  let previous: Cell | undefined
  for (const cell of cells) {
    if (cell.kind === Kind.text) writer.uint(cell.version)
    else if (!sharesStamp(previous, cell)) stamps.write(writer, cell)
    if (hasValue(cell.kind, cell.removed)) writeValue(writer, cell.value)
    previous = cell
  }
}

/** Throws `MALFORMED` unless `writeRecord` would give these very bytes. Whether the cells make sense is not checked. */
export function decodeRecord(record: Uint8Array): DocumentState {
  const reader = new ByteReader(record, true)
  const generation = reader.uint()
  const stamps = new StampTable()
  const cells: Cell[] = []
  let previous: Cell | undefined
  const slots = readOutline(reader)
  for (let at = 0; at < slots.length; at++) {
    const { path, kind, removed, mirror, sameStamp } = slots[at] as Slot
    const { stamp, version } =
      kind === Kind.text
        ? { stamp: ZERO_STAMP, version: reader.uint() }
        : sameStamp
          ? (previous as VersionedStamp)
          : stamps.read(reader)
    const isRegister = kind === Kind.register
    const value = hasValue(kind, removed) ? readValue(reader, isRegister ? path.length : 0, isRegister) : null
    const cell = { path, kind, stamp, version, removed, mirror, value }
    if (!sameStamp && sharesStamp(previous, cell)) throw malformed('a cell repeats the stamp before it')
    cells.push(cell)
    previous = cell
  }
  reader.end()
  return { generation, cells }
}

/** Without decoding its cells. */
export function generationOf(record: Uint8Array): number {
  return new ByteReader(record).uint()
}

function hasValue(kind: Kind, removed: boolean): boolean {
  return !removed && kind !== Kind.touch
}

/** Up to this many are looked through, and any more are looked up. */
const FEW_STAMPS = 8

/** The versioned stamps of one record. They are numbered as they first appear, and spelt out only then. */
class StampTable {
  readonly #list: VersionedStamp[] = []
  #beyondFew: Map<string, number> | undefined

  write(writer: ByteWriter, entry: VersionedStamp): void {
    const count = this.#list.length
    const number = this.#numberOf(entry)
    writer.uint(number)
    if (number < count) return
    writer.uint(entry.stamp.time)
    writer.rawString(entry.stamp.writer)
    writer.uint(entry.version)
  }

  read(reader: ByteReader): VersionedStamp {
    const number = reader.uint()
    if (number === this.#list.length) {
      const stamp = { time: reader.uint(), writer: reader.rawString(WRITER_BYTES) as Writer }
      if (this.#numberOf({ stamp, version: reader.uint() }) !== number) throw malformed('a stamp is spelt twice')
    }
    const entry = this.#list[number]
    if (!entry) throw malformed('a cell has a stamp that the record does not hold')
    return entry
  }

  /** Adds it if it is new. */
  #numberOf(entry: VersionedStamp): number {
    const list = this.#list
    const { stamp, version } = entry
    for (let number = 0; number < list.length && number < FEW_STAMPS; number++) {
      const other = list[number] as VersionedStamp
      if (other.stamp.time === stamp.time && other.stamp.writer === stamp.writer && other.version === version)
        return number
    }
    if (list.length >= FEW_STAMPS) {
      const name = `${stamp.writer}${stamp.time}/${version}`
      this.#beyondFew ??= new Map()
      const number = this.#beyondFew.get(name)
      if (number !== undefined) return number
      this.#beyondFew.set(name, list.length)
    }
    return list.push(entry) - 1
  }
}
