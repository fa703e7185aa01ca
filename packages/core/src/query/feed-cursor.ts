import { FieldmeshError } from '../errors.ts'
import { invalidQuery } from './query-error.ts'

// A store and a cluster each have their own cursors of the change feed. Both end in a checksum, so that one which was cut
// short or mistyped fails, and never names another place.

export function sealCursor(place: string): string {
  return `${place}.${checksumOf(place)}`
}

/** Gives back what `sealCursor` was given, or throws `INVALID_QUERY`. */
export function unsealCursor(cursor: string): string {
  const place = cursor.slice(0, Math.max(0, cursor.lastIndexOf('.')))
  if (sealCursor(place) === cursor) return place
  throw invalidQuery('"after" is not a cursor of the change feed. Pass one exactly as it was given, or "now".')
}

export function cursorLost(fault: string): FieldmeshError {
  return new FieldmeshError(
    'CURSOR_LOST',
    `The cursor ${fault}. Empty your copy, and read the feed again from the beginning.`,
  )
}

/** FNV-1a, which is quick enough to be made for every change. */
export function checksumOf(text: string): string {
  let hash = 0x811c9dc5
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return (hash >>> 0).toString(36)
}
