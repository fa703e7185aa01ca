import { DIGEST_BYTES, type Digest, type DocumentKey, MAX_DOCUMENT_BYTES, MAX_ID_BYTES } from '@fieldmesh/core'
import { FINGERPRINT_BYTES, MAX_LISTED, MAX_RANGES, PARTS } from '../reconcile/ranges.ts'
import { call } from '../wire/calls.ts'
import {
  atMost,
  byteString,
  bytes,
  type Codec,
  type Decoded,
  flag,
  list,
  nothing,
  optional,
  struct,
  text,
  uint,
  value,
} from '../wire/codec.ts'

export const MAX_DELTAS = 1000
export const MAX_SUBSCRIPTIONS = 1000
/** Of all a device's filters together. Each peer keeps them compiled, which takes a hundred times as much at worst. */
export const MAX_FILTER_BYTES = 1_000_000
/** Room for the steps of the collections that a device filters. */
const MAX_VIEW_BYTES = 1_000_000
/** Room for a subscription's collection and version, beside its filter. */
const SUBSCRIPTION_BYTES = 256
/** How many of a subscriber's documents share one fingerprint. */
export const SHARE_DOCUMENTS = 128
/** A subscriber that has evicted more than this since it got a cursor does without that cursor. */
export const MAX_EVICTED = 1000
const MAX_COLLECTIONS = 100_000
/** The most collections, records of the fleet and changes that one end lists as a round opens. */
export const MAX_HINTED_COLLECTIONS = 100
export const MAX_HINTED_DEVICES = 64
export const MAX_HINTED_CHANGES = 128
export const MAX_PRIORITIES = 100
export const PIECE_HASH_BYTES = 8
export const MAX_OFFERED_PIECES = 256
/** How many records one end may be sending in pieces at once. */
export const MAX_ASSEMBLIES = 6
/** The largest record that goes in pieces. Only merging can make one larger than a document. */
export const MAX_ASSEMBLED_BYTES = 6 * MAX_DOCUMENT_BYTES

// Escaping, and numbers in a composite id, make a key longer than its id.
const key = byteString<DocumentKey>(3 * MAX_ID_BYTES)
const bound = byteString(3 * MAX_ID_BYTES)
const fingerprint = byteString(FINGERPRINT_BYTES)

const range = struct({ collection: text, start: bound, end: bound })
const question = struct({ collection: text, start: bound, end: bound, fingerprint })

const answer = struct({
  parts: optional(list(struct({ start: bound, count: uint, fingerprint }), PARTS)),
  listed: optional(list(struct({ key, digest: fingerprint }), MAX_LISTED)),
})

const named = struct({ collection: text, key })

const pushReply = struct({
  needWhole: list(uint, MAX_DELTAS),
  stale: list(uint, MAX_DELTAS),
  refused: list(uint, MAX_DELTAS),
  reason: optional(struct({ code: text, message: text })),
  declined: flag,
})

export type Named = Decoded<typeof named>
export type PushReply = Decoded<typeof pushReply>

/**
 * Either end: store these. The reply comes once they are stored, and gives the positions of any that were not,
 * and of the whole documents that you must pull, since I have more of them and you would not otherwise be sent it.
 */
export const PUSH = call(1, list(struct({ collection: text, key, whole: flag, record: bytes }), MAX_DELTAS), pushReply)

const collectionSummary = struct({ collection: text, count: uint, fingerprint })

const summary = struct({
  collections: list(collectionSummary, MAX_COLLECTIONS),
  /** The follower has made its whole offer on this link, and has sent every change since. */
  offered: flag,
})

export type Summary = Decoded<typeof summary>

/** Leader: a round begins, and this is my fingerprint of everything. If yours is equal, it has also ended. */
export const OPEN_ROUND = call(2, fingerprint, optional(summary))

// The next two need the capability `hints`.

const MAX_HINTED = MAX_HINTED_DEVICES + MAX_HINTED_CHANGES
const hinted = list(struct({ collection: text, key, digest: fingerprint }), MAX_HINTED)

const hints = struct({
  collections: list(collectionSummary, MAX_HINTED_COLLECTIONS),
  /** The leader's records of the fleet, and its latest changes. */
  listed: hinted,
  /** They are all of its changes since the two were last in step. */
  isAll: flag,
})

const hintReply = struct({
  /** Positions in the leader's list, each with the follower's short digest, which is empty if it lacks the document. */
  wanted: list(struct({ position: uint, digest: fingerprint }), MAX_HINTED),
  /** Those of the follower's latest changes that it has not pushed, and that the leader may lack. */
  listed: hinted,
})

export type Hints = Decoded<typeof hints>
export type HintReply = Decoded<typeof hintReply>

/** Leader: as `OPEN_ROUND`, and these are my latest changes. The reply follows your pushes of what I must lack. */
export const OPEN_WITH_HINTS = call(20, struct({ fingerprint, hints }), optional(struct({ summary, reply: hintReply })))

/** Leader: this is my fingerprint of everything now. Store what I have pushed, and then reply as to `OPEN_ROUND`. */
export const RECHECK_ROUND = call(21, fingerprint, optional(summary))

/** Leader: these are my fingerprints of some ranges. With the capability `steps`, the reply may answer only the first few. */
export const COMPARE = call(3, list(question, MAX_RANGES), list(answer, MAX_RANGES))

/** Either end: push me these documents whole. The reply follows the last of those pushes. */
export const PULL = call(
  4,
  struct({
    ranges: list(range, MAX_RANGES * PARTS),
    documents: list(named, MAX_RANGES * MAX_LISTED),
  }),
  nothing,
)

/** Leader: each of us has now stored what the other had when the round began. */
export const CLOSE_ROUND = call(5, nothing, nothing)

/** Follower: lead a round. The reply comes once one that began after this request has ended. */
export const WANT_ROUND = call(6, nothing, nothing)

const subscriptions = optional(list(struct({ collection: text, filter: value, olderThan: uint }), MAX_SUBSCRIPTIONS))
const MAX_INTEREST_BYTES = MAX_FILTER_BYTES + MAX_SUBSCRIPTIONS * SUBSCRIPTION_BYTES

export const interest = atMost(MAX_INTEREST_BYTES, struct({ takesDocuments: flag, subscriptions }))

const views = list(struct({ collection: text, view: value }), MAX_SUBSCRIPTIONS)

/** In place of that, if both ends have the capability `views`. */
const interestWithViews = atMost(
  MAX_INTEREST_BYTES + MAX_VIEW_BYTES,
  struct({ takesDocuments: flag, subscriptions, views }),
)

/** In place of both, if both ends have the capabilities `views` and `pauses`. */
const interestWithPauses = atMost(
  MAX_INTEREST_BYTES + MAX_VIEW_BYTES + MAX_SUBSCRIPTIONS * SUBSCRIPTION_BYTES,
  struct({ takesDocuments: flag, subscriptions, views, paused: list(text, MAX_COLLECTIONS) }),
)

const unsetAsFalse: Codec<boolean | undefined> = {
  ...flag,
  write: (writer, value) => flag.write(writer, value === true),
}

/** In place of that, if both ends also have the capability `shares`. Each subscription has one more flag. */
const interestWithShares = atMost(
  MAX_INTEREST_BYTES + MAX_VIEW_BYTES + MAX_SUBSCRIPTIONS * SUBSCRIPTION_BYTES,
  struct({
    takesDocuments: flag,
    subscriptions: optional(
      list(struct({ collection: text, filter: value, olderThan: uint, skipsDeleted: unsetAsFalse }), MAX_SUBSCRIPTIONS),
    ),
    views,
    paused: list(text, MAX_COLLECTIONS),
  }),
)

/** Either end: what I want now, in place of what my introduction said. */
export const TAKE = call(7, interest, nothing)
export const TAKE_WITH_VIEWS = call(16, interestWithViews, nothing)
export const TAKE_WITH_PAUSES = call(17, interestWithPauses, nothing)
export const TAKE_WITH_SHARES = call(17, interestWithShares, nothing)

/** Leader: you keep only part of this collection, so walk through your share of it. */
export const CATCH_UP = call(8, text, nothing)

/** Either end: this is the fingerprint of all that I have in a range. Is it that of what you have there for me? */
export const CHECK_SHARE = call(9, question, flag)

/** Either end: this is all that I have in a range. Push me what I want of it, and say which of mine you do not have. */
export const LIST_SHARE = call(
  10,
  struct({
    collection: text,
    start: bound,
    end: bound,
    listed: list(struct({ key, digest: fingerprint }), SHARE_DOCUMENTS),
  }),
  struct({ lacking: list(uint, SHARE_DOCUMENTS), differing: list(uint, SHARE_DOCUMENTS) }),
)

// The next two need the capability `shares`.

const cursor = byteString(128)

/** Either end: I am about to walk through my share of this collection. The reply says whether I need not. */
export const OPEN_SHARE = call(
  18,
  struct({
    collection: text,
    /** I have walked through it on this link, and know of nothing that either of us has missed since. */
    isCurrent: flag,
    /** What you last told me by the next request, and the documents that I have evicted since. */
    resume: optional(struct({ cursor, signature: fingerprint, evicted: list(key, MAX_EVICTED) })),
  }),
  flag,
)

/** Either end: up to this place in my change feed, you have all that these subscriptions of yours match here. */
export const MARK_SHARES = call(
  19,
  struct({ cursor, shares: list(struct({ collection: text, signature: fingerprint }), MAX_SUBSCRIPTIONS) }),
  nothing,
)

export type Opening = Decoded<typeof OPEN_SHARE.request>
export type ShareMarks = Decoded<typeof MARK_SHARES.request>

/** Either end: do you keep this whole collection, with each of these documents exactly so? */
export const KEEP = call(
  11,
  struct({ collection: text, documents: list(struct({ key, digest: byteString<Digest>(DIGEST_BYTES) }), MAX_DELTAS) }),
  list(flag, MAX_DELTAS),
)

/** Either end: a y-protocols awareness update. */
export const GOSSIP = call(12, bytes, nothing)

// The next three need the capability `steps`. Together they are a push of one large record.

/** Either end: these are the next pieces of a record. Which of them do you lack? */
export const OFFER_PIECES = call(
  13,
  struct({ transfer: uint, collection: text, key, hashes: list(byteString(PIECE_HASH_BYTES), MAX_OFFERED_PIECES) }),
  list(flag, MAX_OFFERED_PIECES),
)

/** Either end: these are some of the pieces that you lack. */
export const PIECES = call(14, struct({ transfer: uint, pieces: list(bytes, MAX_OFFERED_PIECES) }), nothing)

/** Either end: you now have every piece of the record, whose SHA-256 this is. Store it. */
export const ASSEMBLE = call(15, struct({ transfer: uint, whole: flag, hash: byteString(32) }), pushReply)

/** Tells one document from another across collections. */
export function nameOf({ collection, key }: Named): string {
  return `${collection.length} ${collection}${key}`
}
