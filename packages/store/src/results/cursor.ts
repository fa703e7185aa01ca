import {
  ByteReader,
  checkKey,
  concatBytes,
  equalBytes,
  fromBase64,
  fromLatin1,
  hashOf,
  invalidQuery,
  isPlainObject,
  isRegExp,
  makeBytes,
  type Place,
  sortKey,
  toBase64Url,
  type Value,
} from '@fieldmesh/core'
import type { Query } from './queries.ts'

const CHECK_BYTES = 8

/** Cursors name a place in an order and not a row, so they stay good while rows come and go. */
export class Cursors {
  readonly #identity: string
  readonly #fields: number

  /** `filter` is as the caller gave it, and already checked. */
  constructor({ collection, order, deleted }: Query, filter: unknown) {
    this.#identity = JSON.stringify([collection, order, deleted]) + canonicalText(filter ?? {})
    this.#fields = order.fields.length
  }

  /** With no place, it stands beyond the first or the last row, whichever way it is then used. */
  encode(place: Place | undefined): string {
    const body = makeBytes((writer) => {
      for (const part of place ? [...place.values, place.key] : []) writer.byteString(part)
    })
    return toBase64Url(concatBytes([this.#check(body), body]))
  }

  decode(cursor: string): Place | undefined {
    const bytes = fromBase64(cursor)
    const body = bytes.subarray(CHECK_BYTES)
    if (!equalBytes(this.#check(body), bytes.subarray(0, CHECK_BYTES))) throw unusable()
    if (body.length === 0) return undefined
    // The check has no secret in it, so passing it proves nothing about the rest.
    try {
      const reader = new ByteReader(body)
      const values = Array.from({ length: this.#fields }, () => reader.byteString())
      const key = checkKey(reader.byteString())
      reader.end()
      return { values, key }
    } catch {
      throw unusable()
    }
  }

  #check(body: Uint8Array): Uint8Array {
    const hash = hashOf((writer) => {
      writer.text(this.#identity)
      writer.raw(body)
    })
    return fromLatin1(hash.slice(0, CHECK_BYTES))
  }
}

function unusable(): Error {
  return invalidQuery(
    'The cursor is damaged, or belongs to another collection, filter or sort. Start from the first page.',
  )
}

/** Equal for filters that differ only in the order of their keys. */
function canonicalText(filter: unknown): string {
  if (isRegExp(filter)) return sortKey(['regex', String(filter)])
  if (Array.isArray(filter)) return `[${filter.map(canonicalText).join()}]`
  if (!isPlainObject(filter)) return sortKey(filter as Value)
  const names = Object.keys(filter).sort()
  return `{${names.map((name) => sortKey(name) + canonicalText(filter[name])).join()}}`
}
