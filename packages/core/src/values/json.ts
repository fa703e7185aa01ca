import { toBase64 } from '../encoding/bytes.ts'
import { FieldmeshError } from '../errors.ts'
import { MAX_DEPTH } from '../limits.ts'
import { isList, LIST_MARK, list } from './list.ts'
import { isPlainObject } from './value.ts'

// Nothing here comes from Node, since Electron's windows use it too.

/** A zone is required, since without one each machine would read another moment. */
const MOMENT = /^([+-]\d\d)?\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,3})?)?(Z|[+-]\d\d:\d\d))?$/
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/

/**
 * A value as `JSON.stringify` can keep it: a date is `{ $date: '…' }`, and bytes are `{ $bytes: '…' }` in base64. A
 * `list()` is `{ '\u0000list': […] }`, since `$list` is a name that an app's own field may have.
 */
export function toJson(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return isList(value) ? { [LIST_MARK]: value.map(toJson) } : value.map(toJson)
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) throw new FieldmeshError('INVALID_VALUE', 'An invalid Date has no JSON form.')
    return { $date: value.toISOString() }
  }
  if (value instanceof Uint8Array) return { $bytes: toBase64(value) }
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, toJson(inner)]))
}

/** The inverse of `toJson`, for documents, filters and changes alike. Tokens and texts are JSON as they are. */
export function fromJson(json: unknown): unknown {
  return revive(json, [])
}

function revive(json: unknown, path: string[]): unknown {
  // Filters have operators between their fields, and so may be deeper than any document.
  if (path.length > 4 * MAX_DEPTH)
    throw new FieldmeshError('TOO_LARGE', `The JSON is nested more than ${4 * MAX_DEPTH} levels deep.`)
  if (Array.isArray(json)) return json.map((item, at) => revive(item, [...path, String(at)]))
  if (!isPlainObject(json)) return json
  const entries = Object.entries(json)
  const [name, text] = (entries.length === 1 && entries[0]) || []
  if (name === LIST_MARK && Array.isArray(text)) return list(revive(text, path) as unknown[])
  if (name === '$date') {
    const date = typeof text === 'string' ? parseMoment(text) : undefined
    if (date) return date
    throw invalid(path, 'a "$date" that is not an ISO 8601 time with a zone, such as "2030-06-30T12:00:00Z"')
  }
  if (name === '$bytes') {
    if (typeof text !== 'string' || !BASE64.test(text) || text.length % 4 !== 0)
      throw invalid(path, '"$bytes" that are not base64')
    return Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0))
  }
  return Object.fromEntries(
    entries.map(([key, inner]) => [key, typeof inner === 'object' ? revive(inner, [...path, key]) : inner]),
  )
}

/** `Date` would read the 30th of February as a day in March. */
function parseMoment(text: string): Date | undefined {
  const [day = ''] = text.split('T')
  const date = new Date(text)
  return MOMENT.test(text) && !Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day)
    ? date
    : undefined
}

function invalid(path: readonly string[], fault: string): FieldmeshError {
  return new FieldmeshError('INVALID_VALUE', `${JSON.stringify(path.join('.'))} has ${fault}.`, {
    path: path.join('.'),
  })
}
