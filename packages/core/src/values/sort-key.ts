import { decodeUtf8, encodeUtf8, fromLatin1, readFloat, toLatin1, writeFloat } from '../encoding/bytes.ts'
import { malformed } from '../errors.ts'
import type { Fields, Value } from './value.ts'

/** The first byte of a sort key. Types are in MongoDB's order, with a missing field before `null`. */
export const SORT_TAG = {
  missing: '\x10',
  null: '\x20',
  number: '\x30',
  string: '\x40',
  object: '\x50',
  array: '\x60',
  bytes: '\x70',
  boolean: '\x80',
  date: '\x90',
} as const

const END = '\0'
const ESCAPE = '\x01'
const PRINTABLE_ASCII = /^[ -~]*$/
const float = new Uint8Array(8)

/**
 * A value as bytes, one in each character, such that comparing the bytes orders the values. Strings go by code
 * point. No key is the start of another, so keys can be joined, and inverted for a descending order.
 */
export function sortKey(value: Value | undefined): string {
  if (typeof value === 'string') return SORT_TAG.string + textKey(value)
  if (typeof value === 'number') return SORT_TAG.number + numberKey(value)
  if (typeof value === 'boolean') return SORT_TAG.boolean + (value ? '\x01' : '\0')
  if (value === null) return SORT_TAG.null
  if (value === undefined) return SORT_TAG.missing
  if (Array.isArray(value)) return SORT_TAG.array + value.map(sortKey).join('') + END
  if (value instanceof Date) return SORT_TAG.date + numberKey(value.getTime())
  if (value instanceof Uint8Array) {
    return SORT_TAG.bytes + numberKey(value.length) + toLatin1(value)
  }
  const names = Object.keys(value).sort()
  return SORT_TAG.object + names.map((name) => sortKey(name) + sortKey(value[name])).join('') + END
}

function textKey(text: string): string {
  if (PRINTABLE_ASCII.test(text)) return text + END
  const bytes = toLatin1(encodeUtf8(text))
  return bytes.replaceAll(ESCAPE, `${ESCAPE}\x02`).replaceAll(END, `${ESCAPE}\x01`) + END
}

/** IEEE 754 orders as bytes once the sign is flipped, and with it every other bit of a negative number. */
function numberKey(value: number): string {
  writeFloat(value === 0 ? 0 : value, float, 0)
  flipFloat(value < 0)
  return String.fromCharCode.apply(null, float as unknown as number[])
}

function flipFloat(negative: boolean): void {
  if (!negative) float[0] = (float[0] as number) ^ 0x80
  else for (let at = 0; at < 8; at++) float[at] = ~(float[at] as number)
}

/** The inverse of `sortKey` for the kinds of value that ids and names are made of. */
export function decodeSortKey(key: string): Value {
  const cursor = { key, at: 0 }
  if (key[0] !== SORT_TAG.object) return decodeScalar(cursor)
  const parts: [string, Value][] = []
  for (cursor.at = 1; key[cursor.at] !== END; ) parts.push([String(decodeScalar(cursor)), decodeScalar(cursor)])
  return Object.fromEntries(parts) as Fields
}

function decodeScalar(cursor: { readonly key: string; at: number }): Value {
  const { key } = cursor
  const tag = key[cursor.at++]
  const start = cursor.at
  if (tag === SORT_TAG.null) return null
  if (tag === SORT_TAG.boolean) return key[cursor.at++] !== '\0'
  if (tag === SORT_TAG.number && start + 8 <= key.length) {
    for (let at = 0; at < 8; at++) float[at] = key.charCodeAt(cursor.at++)
    flipFloat((float[0] as number) < 0x80)
    return readFloat(float, 0)
  }
  const end = key.indexOf(END, start)
  if (tag !== SORT_TAG.string || end < 0) throw malformed('a key does not hold an id')
  cursor.at = end + 1
  const bytes = key.slice(start, end)
  if (PRINTABLE_ASCII.test(bytes)) return bytes
  return decodeUtf8(fromLatin1(bytes.replaceAll(`${ESCAPE}\x01`, END).replaceAll(`${ESCAPE}\x02`, ESCAPE)))
}
