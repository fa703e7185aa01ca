import { type Cell, type DocumentState, Kind } from '../cells/cell.ts'
import { WRITER_BYTES, type Writer, ZERO_STAMP } from '../cells/stamp.ts'
import { ByteReader } from '../encoding/byte-reader.ts'
import { type ByteWriter, makeBytes } from '../encoding/byte-writer.ts'
import { malformed } from '../errors.ts'
import { readValue, writeValue } from '../values/value-encoding.ts'
import { type Origin, readOutline, sharesOrigin, writeOutline } from './outline.ts'

// A record is a state or a delta as bytes, the same on disk and on the wire. Equal states have equal records, but for
// the bytes of their texts.

export function encodeRecord(state: DocumentState): Uint8Array {
  return makeBytes((writer) => writeRecord(writer, state))
}

export function writeRecord(writer: ByteWriter, { generation, cells }: DocumentState): void {
  writer.uint(generation)
  writeOutline(writer, cells)
  const origins = new Origins()
  let previous: Cell | undefined
  for (const cell of cells) {
    if (cell.kind === Kind.text) writer.uint(cell.version)
    else if (!sharesOrigin(previous, cell)) origins.write(writer, cell)
    if (hasValue(cell.kind, cell.removed)) writeValue(writer, cell.value)
    previous = cell
  }
}

/** Throws `MALFORMED` unless `writeRecord` would give these very bytes. Whether the cells make sense is not checked. */
export function decodeRecord(record: Uint8Array): DocumentState {
  const reader = new ByteReader(record, true)
  const generation = reader.uint()
  const origins = new Origins()
  const cells: Cell[] = []
  let previous: Cell | undefined
  for (const { path, kind, removed, mirror, sameOrigin } of readOutline(reader)) {
    const { stamp, version } =
      kind === Kind.text
        ? { stamp: ZERO_STAMP, version: reader.uint() }
        : sameOrigin
          ? (previous as Origin)
          : origins.read(reader)
    const isRegister = kind === Kind.register
    const value = hasValue(kind, removed) ? readValue(reader, isRegister ? path.length : 0, isRegister) : null
    const cell = { path, kind, stamp, version, removed, mirror, value }
    if (!sameOrigin && sharesOrigin(previous, cell)) throw malformed('a cell repeats the stamp before it')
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
const FEW_ORIGINS = 8

/** The origins of one record. They are numbered as they first appear, and spelt out only then. */
class Origins {
  readonly #list: Origin[] = []
  #beyondFew: Map<string, number> | undefined

  write(writer: ByteWriter, origin: Origin): void {
    const count = this.#list.length
    const number = this.#numberOf(origin)
    writer.uint(number)
    if (number < count) return
    writer.uint(origin.stamp.time)
    writer.rawString(origin.stamp.writer)
    writer.uint(origin.version)
  }

  read(reader: ByteReader): Origin {
    const number = reader.uint()
    if (number === this.#list.length) {
      const stamp = { time: reader.uint(), writer: reader.rawString(WRITER_BYTES) as Writer }
      if (this.#numberOf({ stamp, version: reader.uint() }) !== number) throw malformed('a stamp is spelt twice')
    }
    const origin = this.#list[number]
    if (!origin) throw malformed('a cell has a stamp that the record does not hold')
    return origin
  }

  /** Adds it if it is new. */
  #numberOf(origin: Origin): number {
    const list = this.#list
    const { stamp, version } = origin
    for (let number = 0; number < list.length && number < FEW_ORIGINS; number++) {
      const other = list[number] as Origin
      if (other.stamp.time === stamp.time && other.stamp.writer === stamp.writer && other.version === version)
        return number
    }
    if (list.length >= FEW_ORIGINS) {
      const name = `${stamp.writer}${stamp.time}/${version}`
      this.#beyondFew ??= new Map()
      const number = this.#beyondFew.get(name)
      if (number !== undefined) return number
      this.#beyondFew.set(name, list.length)
    }
    return list.push(origin) - 1
  }
}
