import { Buffer } from 'node:buffer'
import { ByteReader } from '@fieldmesh/core'
import { uncompress } from 'snappyjs'
import { entriesOfLog } from '../directory/level-log.ts'

// LevelDB's own repair cannot serve: one damaged key hides all that sort below it, or ends the process. So its files are
// read here, as its doc/table_format.md and doc/log_format.md describe them.

/** One write of a key. The one with the highest sequence is current. */
export interface Version {
  readonly key: Buffer
  readonly sequence: number
  /** Empty for a deletion. */
  readonly stored: Buffer
}

/** A block or a batch. Reading it throws where it is damaged. */
export type Piece = () => Iterable<Version>

const FOOTER_BYTES = 48
/** After each key of a table: a type, and a sequence in seven bytes. */
const TAG_BYTES = 8
const SNAPPY = 1
/** Snappy cannot shrink anything by more. */
const MAX_EXPANSION = 32

/** Throws if the list of blocks cannot be read. */
export function piecesOfTable(table: Buffer): Piece[] {
  const footer = new ByteReader(table.subarray(-FOOTER_BYTES))
  for (const _ of ['offset of the filters', 'their length']) footer.uint()
  return Array.from(
    entriesOfBlock(table, footer),
    ([, place]) =>
      function* () {
        for (const [tagged, stored] of entriesOfBlock(table, new ByteReader(place))) {
          const key = tagged.subarray(0, -TAG_BYTES)
          yield { key, sequence: tagged.readUIntLE(key.length + 1, 6), stored }
        }
      },
  )
}

function* entriesOfBlock(table: Buffer, place: ByteReader): Generator<[key: Buffer, value: Buffer]> {
  const [offset, length] = [place.uint(), place.uint()]
  const raw = table.subarray(offset, offset + length)
  const block = table[offset + length] === SNAPPY ? Buffer.from(uncompress(raw, MAX_EXPANSION * raw.length)) : raw
  const restarts = block.readUInt32LE(block.length - 4)
  const reader = new ByteReader(block.subarray(0, block.length - 4 * (restarts + 1)))
  let key = Buffer.alloc(0)
  do {
    const [shared, added, valueLength] = [reader.uint(), reader.uint(), reader.uint()]
    key = Buffer.concat([key.subarray(0, shared), reader.raw(added)])
    yield [key, reader.raw(valueLength) as Buffer]
  } while (reader.remaining > 0)
}

export function piecesOfLog(log: Buffer): Piece[] {
  return entriesOfLog(log).map(({ bytes }) => versionsInBatch.bind(undefined, bytes))
}

function* versionsInBatch(batch: Buffer): Generator<Version> {
  const reader = new ByteReader(batch.subarray(12))
  for (let sequence = batch.readUIntLE(0, 6), left = batch.readUInt32LE(8); left > 0; sequence++, left--) {
    const isPut = reader.byte() === 1
    yield { key: reader.bytes() as Buffer, sequence, stored: isPut ? (reader.bytes() as Buffer) : Buffer.alloc(0) }
  }
}
