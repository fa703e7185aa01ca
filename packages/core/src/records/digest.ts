import type { Cell, DocumentState } from '../cells/cell.ts'
import { isTextCell } from '../cells/text-cells.ts'
import type { ByteReader } from '../encoding/byte-reader.ts'
import { type ByteWriter, hashOf } from '../encoding/byte-writer.ts'
import { fromLatin1 } from '../encoding/bytes.ts'
import { snapshotOf } from '../text/text-update.ts'
import type { DocumentKey } from '../values/id.ts'
import { encodeRecord } from './record.ts'

/** Sixteen bytes, one in each character. Equal where a document's key and cells are equal. */
export type Digest = string & { readonly brand: 'Digest' }

export const DIGEST_BYTES = 16

/** `record` is the state as bytes, where the caller has that. */
export function digestOf(key: DocumentKey, state: DocumentState, record?: Uint8Array): Digest {
  const bytes = state.cells.some(isTextCell)
    ? encodeRecord({ ...state, cells: state.cells.map(withSnapshotForText) })
    : (record ?? encodeRecord(state))
  return hashOf((writer) => {
    writer.byteString(key)
    writer.raw(bytes)
  }).slice(0, DIGEST_BYTES) as Digest
}

function withSnapshotForText(cell: Cell): Cell {
  return isTextCell(cell) ? { ...cell, value: fromLatin1(snapshotOf([cell.value as Uint8Array])) } : cell
}

/**
 * The count and the sum of a set of digests. The tally of a union is the sum of the tallies, however the set is cut.
 * The sum is kept as four 32-bit words, each modulo 2^32.
 */
export class Tally {
  count = 0
  readonly #words = [0, 0, 0, 0]

  static read(reader: ByteReader): Tally {
    const count = reader.uint()
    const tally = new Tally().addDigest(reader.rawString(DIGEST_BYTES) as Digest)
    tally.count = count
    return tally
  }

  addDigest(digest: Digest, sign: 1 | -1 = 1): this {
    for (let word = 0; word < 4; word++) {
      const at = 4 * word
      const high = (digest.charCodeAt(at) << 24) | (digest.charCodeAt(at + 1) << 16)
      this.#addWord(word, sign * (high | (digest.charCodeAt(at + 2) << 8) | digest.charCodeAt(at + 3)))
    }
    this.count += sign
    return this
  }

  add(other: Tally, sign: 1 | -1 = 1): this {
    for (let word = 0; word < 4; word++) this.#addWord(word, sign * (other.#words[word] as number))
    this.count += sign * other.count
    return this
  }

  equals(other: Tally): boolean {
    return this.count === other.count && this.#words.every((word, at) => word === other.#words[at])
  }

  copy(): Tally {
    return new Tally().add(this)
  }

  write(writer: ByteWriter): void {
    writer.uint(this.count)
    for (let at = 0; at < DIGEST_BYTES; at++)
      writer.byte(((this.#words[at >> 2] as number) >>> (24 - 8 * (at & 3))) & 0xff)
  }

  #addWord(word: number, value: number): void {
    this.#words[word] = ((this.#words[word] as number) + value) | 0
  }
}

/** One hash for the contents of many collections. Their order does not matter, and empty ones do not count. */
export function hashOfCollections(tallies: ReadonlyMap<string, Tally>): string {
  return hashOf((writer) => {
    for (const name of [...tallies.keys()].sort()) {
      const tally = tallies.get(name) as Tally
      if (tally.count === 0) continue
      writer.text(name)
      tally.write(writer)
    }
  })
}
