import {
  cursorLost,
  fromBase64,
  fromLatin1,
  type Source,
  sealCursor,
  toBase64Url,
  toLatin1,
  unsealCursor,
} from '@fieldmesh/core'
import {
  EVICTIONS_KEPT_DAYS,
  type Head,
  hasPassedThrough,
  readDroppedEvictions,
  readFloor,
} from '../derivations/feed.ts'

/** How far a reader of the change feed has got. */
export interface FeedCursor {
  /**
   * The feed's head when the cursor was made. The reader has not been given an entry that a later change had replaced by
   * then, so the cursor is good only in a store that has had all of those changes.
   */
  readonly horizon: Head
  /** The head's number when the reader began. What was evicted or read differently before then does not concern it. */
  readonly since: number
  /** It has been given every entry up to this number. */
  readonly position: number
  /** If it has had only a part of the entry at `position`, which restates a collection: the last key that it was given. */
  readonly key?: string | undefined
}

const FORM = /^([0-9a-f]{16})-([0-9a-z]{1,10})-([0-9a-z]{1,10})-([0-9a-z]{1,10})(?:\.([\w-]+))?$/

export function formatCursor({ horizon, since, position, key }: FeedCursor): string {
  const numbers = `${horizon.epoch}-${horizon.number.toString(36)}-${since.toString(36)}-${position.toString(36)}`
  return sealCursor(key ? `${numbers}.${toBase64Url(fromLatin1(key))}` : numbers)
}

/** Throws `INVALID_QUERY` if the text is no cursor, and `CURSOR_LOST` if it is a cluster's. */
export function parseCursor(text: string): FeedCursor {
  const [, epoch, horizon, since, position, key] = FORM.exec(unsealCursor(text)) ?? []
  if (!epoch) throw cursorLost('is from a cluster, and this database is not in one')
  const numberOf = (digits = ''): number => Number.parseInt(digits, 36)
  return {
    horizon: { epoch, number: numberOf(horizon) },
    since: numberOf(since),
    position: numberOf(position),
    key: key && toLatin1(fromBase64(key)),
  }
}

/** Why a reader could miss a change by going on from the cursor, or `undefined` if it cannot. */
export function faultOfCursor(
  source: Source,
  { horizon, since, position }: FeedCursor,
  collections: ReadonlySet<string> | undefined,
): string | undefined {
  if (!hasPassedThrough(source, horizon))
    return 'is from another database, or from changes that this one has lost in a restore or a power cut'
  const reached = Math.max(since, position)
  if (reached < readFloor(source)) return 'is from before a repair'
  const isMissed = [...readDroppedEvictions(source)].some(
    ([name, last]) => reached < last && (collections?.has(name) ?? true),
  )
  return isMissed ? `is from before an eviction that is more than ${EVICTIONS_KEPT_DAYS} days old` : undefined
}
