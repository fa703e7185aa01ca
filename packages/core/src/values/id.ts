import { copyBytes, toHex, utf8Length } from '../encoding/bytes.ts'
import { FieldmeshError, malformed } from '../errors.ts'
import { formatBytes, MAX_COLLECTION_NAME_BYTES, MAX_ID_BYTES } from '../limits.ts'
import type { Environment } from '../ports/environment.ts'
import { checkValue, fieldError } from './check-value.ts'
import { decodeSortKey, sortKey } from './sort-key.ts'
import { describe, isMap, type Value } from './value.ts'

/** One field of a composite id. */
export type IdPart = string | number | boolean | null

/** A string, a number, or a flat object whose key order does not matter. */
export type Id = string | number | { [part: string]: IdPart }

/** An id as bytes, one in each character. Keys order as their ids do, and equal ids have equal keys. */
export type DocumentKey = string & { readonly brand: 'DocumentKey' }

export function checkId(input: unknown): Id {
  const id = input === undefined ? undefined : checkValue(input, ['_id'])
  if (typeof id !== 'string' && typeof id !== 'number') {
    if (!isMap(id)) {
      throw fieldError('INVALID_VALUE', ['_id'], `is ${describe(id)}. Use a string, a number or a flat object.`)
    }
    if (Object.keys(id).length === 0) throw fieldError('INVALID_VALUE', ['_id'], 'is an object with no fields.')
    for (const [name, part] of Object.entries(id)) {
      if (typeof part !== 'object' || part === null) continue
      const fault = `is ${describe(part)}. The parts of an id are strings, numbers, booleans or null.`
      throw fieldError('INVALID_VALUE', ['_id', name], fault)
    }
  }
  const bytes = utf8Length(typeof id === 'string' ? id : JSON.stringify(id))
  if (bytes > MAX_ID_BYTES) {
    throw fieldError('TOO_LARGE', ['_id'], `takes ${formatBytes(bytes)}; the limit is ${formatBytes(MAX_ID_BYTES)}.`)
  }
  return id as Id
}

export function keyOf(id: Id): DocumentKey {
  return sortKey(id) as DocumentKey
}

export function idOf(key: DocumentKey): Id {
  return decodeSortKey(key) as Id
}

/** For a key from outside: accepts only what `keyOf` makes from a valid id. */
export function checkKey(key: string): DocumentKey {
  if (keyOf(checkId(decodeSortKey(key))) !== key) throw malformed('an id is not in its canonical form')
  return key as DocumentKey
}

/** Names a document in a message: `cars/van-7`. */
export function nameDocument(collection: string, id: Value): string {
  return `${collection}/${typeof id === 'string' ? id : JSON.stringify(id)}`
}

/** System collections hold what devices tell each other about themselves. They sync first, and always. */
export function isSystemCollection(name: string): boolean {
  return name[0] === '$'
}

export function checkCollectionName(name: unknown): string {
  const refuse = (fault: string): FieldmeshError => new FieldmeshError('INVALID_VALUE', `A collection's name ${fault}.`)
  if (typeof name !== 'string' || name === '') throw refuse(`must be a non-empty string, but it is ${describe(name)}`)
  if (!name.isWellFormed()) throw refuse('cannot hold half of a surrogate pair')
  if (isSystemCollection(name)) throw refuse('cannot start with "$", which is reserved')
  if (name === '__proto__') throw refuse('cannot be "__proto__"')
  if (utf8Length(name) > MAX_COLLECTION_NAME_BYTES) {
    throw refuse(`can take at most ${MAX_COLLECTION_NAME_BYTES} bytes`)
  }
  return name
}

/** Makes version 7 UUIDs. Each sorts after the last, even within a millisecond or when the clock steps back. */
export function idGenerator(environment: Pick<Environment, 'now' | 'randomBytes'>): () => string {
  const PER_MS = 0x1000
  let timeMs = -1
  let count = 0
  let head = ''
  let tail = ''
  return () => {
    const nowMs = Math.min(environment.now(), 2 ** 47)
    if (nowMs > timeMs || ++count === PER_MS) {
      timeMs = Math.max(nowMs, timeMs + 1)
      count = 0
      const time = timeMs.toString(16).padStart(12, '0')
      const random = copyBytes(environment.randomBytes(8))
      random[0] = ((random[0] as number) & 0x3f) | 0x80
      head = `${time.slice(0, 8)}-${time.slice(8)}-7`
      tail = `-${toHex(random.subarray(0, 2))}-${toHex(random.subarray(2))}`
    }
    return head + count.toString(16).padStart(3, '0') + tail
  }
}
