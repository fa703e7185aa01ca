import type { Stamp } from '@fieldmesh/core'
import { type ByteReader, type ByteWriter, type Cell, newestTime, WRITER_BYTES, type Writer } from '@fieldmesh/core'

/** Picks out the cells that this device has written in a document since a peer last had all of it. */
export interface Unsent {
  /** Where in the collection's count of local changes the latest was made. 0 if none ever was. */
  readonly sequence: number
  /** The cells are those of these writers, from this time on. A store has several writers after crashes. */
  readonly sinceTime: number
  readonly writers: readonly Writer[]
}

export const NOTHING_UNSENT: Unsent = { sequence: 0, sinceTime: 0, writers: [] }

const MAX_WRITERS = 8

/** After a local write. `pending` is what was still unsent before it. */
export function unsentAfter(
  pending: Unsent | undefined,
  sequence: number,
  known: readonly Cell[],
  written: readonly Cell[],
): Unsent {
  const newest = newestTime(known)
  const writer = written.find(({ stamp }) => stamp.time > newest)?.stamp.writer
  const others = pending?.writers.filter((other) => other !== writer) ?? []
  return {
    sequence,
    sinceTime: pending?.sinceTime ?? newest + 1,
    writers: (writer ? [...others, writer] : others).slice(-MAX_WRITERS),
  }
}

export function isUnsent({ sinceTime, writers }: Unsent, stamp: Stamp): boolean {
  return stamp.time >= sinceTime && writers.includes(stamp.writer)
}

export function writeUnsent(writer: ByteWriter, { sequence, sinceTime, writers }: Unsent): void {
  writer.uint(sequence)
  if (sequence === 0) return
  // One past the last possible stamp could not be read back.
  writer.uint(Math.min(sinceTime, Number.MAX_SAFE_INTEGER))
  writer.byteString(writers.join(''))
}

export function readUnsent(reader: ByteReader): Unsent {
  const sequence = reader.uint()
  if (sequence === 0) return NOTHING_UNSENT
  const sinceTime = reader.uint()
  const writers: Writer[] = []
  for (let left = reader.count(); left > 0; left -= WRITER_BYTES) writers.push(reader.rawString(WRITER_BYTES) as Writer)
  return { sequence, sinceTime, writers }
}

export function skipUnsent(reader: ByteReader): void {
  if (reader.uint() === 0) return
  reader.uint()
  reader.skip(reader.uint())
}
