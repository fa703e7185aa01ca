import {
  FieldmeshError,
  fromBase64,
  fromLatin1,
  invalidQuery,
  type Source,
  toBase64Url,
  toLatin1,
} from '@fieldmesh/core'
import { EVICTIONS_KEPT_DAYS, type Head, isInHistory, readFloor } from '../derivations/feed.ts'

/** How far a reader of the change feed has got. */
export interface FeedCursor {
  /**
   * The feed's head when the cursor was made. The reader has not been given an entry that a later change had replaced by
   * then, so the cursor is good only in a store whose history has all of those.
   */
  readonly horizon: Head
  /** The head's number when the reader began. What was evicted or read differently before then does not concern it. */
  readonly since: number
  /** It has been given every entry up to this number. */
  readonly position: number
  /** If it has had only a part of the entry at `position`, which restates a collection: the last key that it was given. */
  readonly key?: string | undefined
}

const FORM = /^([0-9a-f]{16})-(\w{1,11})-(\w{1,11})-(\w{1,11})(?:\.([\w-]+))?\.(\w+)$/

export function formatCursor({ horizon, since, position, key }: FeedCursor): string {
  const numbers = `${horizon.epoch}-${horizon.number.toString(36)}-${since.toString(36)}-${position.toString(36)}`
  const text = key ? `${numbers}.${toBase64Url(fromLatin1(key))}` : numbers
  return `${text}.${checksumOf(text)}`
}

/** Throws `INVALID_QUERY` unless the text is exactly one that `formatCursor` gave. */
export function parseCursor(text: string): FeedCursor {
  const [, epoch, horizon, since, position, key, checksum] = FORM.exec(text) ?? []
  const numbers = [horizon, since, position].map((digits) => Number.parseInt(digits ?? '', 36)) as [
    number,
    number,
    number,
  ]
  if (!epoch || checksum !== checksumOf(text.slice(0, text.lastIndexOf('.'))) || !numbers.every(Number.isSafeInteger))
    throw invalidQuery('"after" is not a cursor of the change feed. Pass one exactly as it was given, or "now".')
  return {
    horizon: { epoch, number: numbers[0] },
    since: numbers[1],
    position: numbers[2],
    key: key && toLatin1(fromBase64(key)),
  }
}

/** Why a reader could miss a change by going on from the cursor, or `undefined` if it cannot. */
export function faultOfCursor(source: Source, { horizon, since, position }: FeedCursor): string | undefined {
  if (!isInHistory(source, horizon))
    return 'is from another database, or from changes that this one has lost in a restore or a power cut'
  if (Math.max(since, position) >= readFloor(source)) return undefined
  return `is from before a repair, or before an eviction that is more than ${EVICTIONS_KEPT_DAYS} days old`
}

export function cursorLost(fault: string): FieldmeshError {
  return new FieldmeshError(
    'CURSOR_LOST',
    `The cursor ${fault}. Empty your copy, and read the feed again from the beginning.`,
  )
}

/** FNV-1a. A cursor that was cut short or mistyped must fail, and not name another place. */
function checksumOf(text: string): string {
  let hash = 0x811c9dc5
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return (hash >>> 0).toString(36)
}
