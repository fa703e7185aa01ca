import { ByteReader, lendBytes, type Writes } from '@fieldmesh/core'
import { crcOf } from '../level/checksum.ts'
import { asBuffer } from '../machine/fast-paths.ts'

// A record is one commit: a header, and then its writes. The header's own checksum covers the record's place in the file.
// So a document that holds the bytes of another journal is never taken for a part of this one.

const MARK = Uint8Array.of(0xfa, 0x4a)
const NUMBER_BYTES = 6
const NUMBER_AT = MARK.length
const LENGTH_AT = NUMBER_AT + NUMBER_BYTES
const BODY_CHECKSUM_AT = LENGTH_AT + 4
const HEADER_CHECKSUM_AT = BODY_CHECKSUM_AT + 4
const HEADER_BYTES = HEADER_CHECKSUM_AT + 4
const BLANK_HEADER = Uint8Array.of(...MARK, ...new Uint8Array(HEADER_BYTES - MARK.length))
/** The lengths of a key and of its value take no more than this in a record that fits a journal. */
const LENGTHS_BYTES = 8

export interface JournalRecord {
  /** Commits are numbered from 1, with no gaps. */
  readonly number: number
  readonly writes: Writes
}

// The loops over writes take each pair apart by its indexes. Until they are compiled, `[key, value]` is several times as slow.

/** No less than the record would take. */
export function sizeOfRecord(writes: Writes): number {
  let size = HEADER_BYTES
  for (const { 0: key, 1: value } of writes) size += LENGTHS_BYTES + key.length + (value?.length ?? 0)
  return size
}

/** The bytes are lent, and must be written to the file before anything else is encoded. */
export function encodeJournalRecord({ number, writes }: JournalRecord, position: number): Uint8Array {
  const record = asBuffer(
    lendBytes((writer) => {
      writer.raw(BLANK_HEADER)
      for (const { 0: key, 1: value } of writes) {
        writer.byteString(key)
        writer.uint(value ? value.length + 1 : 0)
        if (value) writer.raw(value)
      }
    }),
  )
  record.writeUIntBE(number, NUMBER_AT, NUMBER_BYTES)
  record.writeUInt32BE(record.length - HEADER_BYTES, LENGTH_AT)
  record.writeUInt32BE(crcOf(record, HEADER_BYTES, record.length), BODY_CHECKSUM_AT)
  record.writeUInt32BE(crcOf(record, 0, HEADER_CHECKSUM_AT, position), HEADER_CHECKSUM_AT)
  return record
}

/** The intact records of one file, in order, with `undefined` in the place of each stretch that cannot be read. */
export function recordsIn(bytes: Uint8Array): (JournalRecord | undefined)[] {
  const file = asBuffer(bytes)
  const found: (JournalRecord | undefined)[] = []
  const noteUnreadable = (): void => {
    if (found.length === 0 || found.at(-1)) found.push(undefined)
  }
  for (let at = 0; at >= 0 && at < file.length; ) {
    const header = file.subarray(at, at + HEADER_BYTES)
    const hasHeader =
      header.length === HEADER_BYTES &&
      header.readUInt32BE(HEADER_CHECKSUM_AT) === crcOf(header, 0, HEADER_CHECKSUM_AT, at)
    if (!hasHeader) {
      noteUnreadable()
      at = file.indexOf(MARK, at + 1)
      continue
    }
    const end = at + HEADER_BYTES + header.readUInt32BE(LENGTH_AT)
    const body = file.subarray(at + HEADER_BYTES, end)
    if (end > file.length || crcOf(body, 0, body.length) !== header.readUInt32BE(BODY_CHECKSUM_AT)) noteUnreadable()
    else found.push({ number: header.readUIntBE(NUMBER_AT, NUMBER_BYTES), writes: writesIn(body) })
    at = end
  }
  return found
}

function writesIn(body: Uint8Array): Writes {
  const reader = new ByteReader(body)
  const writes: [string, Uint8Array | null][] = []
  while (reader.remaining > 0) {
    const [key, length] = [reader.byteString(), reader.uint()]
    writes.push([key, length === 0 ? null : reader.raw(length - 1)])
  }
  return writes
}
