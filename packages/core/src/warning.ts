import type { Id } from './values/id.ts'

/** Something that an app should know of, though no call failed. */
export interface Warning {
  code:
    | 'BACKGROUND_FAILED'
    | 'CLOCK_SKEW'
    | 'DAMAGED_ATTACHMENT'
    | 'DATA_GAP'
    | 'INVALID_DOCUMENT'
    | 'LARGE_DOCUMENT'
    | 'LINK_FAILED'
    | 'LISTENER_FAILED'
    | 'OUTDATED_PEER'
    | 'REFUSED'
    | 'SCHEMA_MISMATCH'
    | 'SLOW_TRANSACTION'
    | 'STILL_SUBSCRIBED'
    | 'SUSPECT_STEP'
  message: string
  /** The name of the peer concerned, or its address if it never gave one. */
  peer?: string
  /** How far the peer's clock is ahead of this device's. Negative if it is behind. */
  skewMs?: number
  collection?: string
  id?: Id
  error?: unknown
}
