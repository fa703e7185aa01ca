import { type AttachmentId, fromHex, toHex } from '@fieldmesh/core'
import type { AttachmentAccess } from '../access/gate.ts'
import { call } from '../wire/calls.ts'
import {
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
} from '../wire/codec.ts'

// These go on a branch of the link, from the end that opened it.

export const MAX_HOPS = 16
export const MAX_AVOIDED = 16
export const MAX_REFERRERS = 64
export const MAX_BATCH = 64
export const SEARCH_BYTES = 8
export const MAX_REQUEST_BYTES = 32 * 1024

/** Whatever a peer sends, it becomes hexadecimal digits. */
const id: Codec<AttachmentId> = {
  write: (writer, value) => writer.raw(fromHex(value)),
  read: (reader) => toHex(reader.raw(32)) as AttachmentId,
}

/** The attachment that is wanted, and what entitles the asker to it. */
export interface Want extends AttachmentAccess {
  readonly id: AttachmentId
}

const want = struct<Want>({ id, referrers: list(text, MAX_REFERRERS), restricted: flag })

/** The devices to pass through from the one that is asked, by their ids for this run. The last is the holder. */
export type Route = readonly string[]

const route = list(text, MAX_HOPS)

/** Who has it? A device that does not asks its other peers, once for each search. */
export const SEEK = call(
  1,
  struct({ want, search: byteString(SEARCH_BYTES), hops: uint, avoid: list(text, MAX_AVOIDED) }),
  struct({ route: optional(route), refused: flag }),
)

/** The reply to this and the next is absent if the route or the attachment has gone. */
export const MANIFEST = call(2, struct({ want, route }), optional(struct({ size: uint, hashes: bytes })))

export const CHUNK = call(3, struct({ want, route, index: uint }), optional(bytes))

/** I have fetched it. A 0.1 holder takes this as a promise to keep it. Any other offers it again, to find out. */
export const STORED = call(4, struct({ want, route }), nothing)

/** This chunk came wrong, so check your copy. */
export const DOUBT = call(5, struct({ want, route, index: uint }), nothing)

// The next two need the capability `steps`.

export interface Part {
  readonly offset: number
  readonly length: number
}

/** The size, and this part of the hashes. */
export const MANIFEST_PART = call(6, struct({ want, route, offset: uint, length: uint }), MANIFEST.reply)

export const CHUNK_PART = call(7, struct({ want, route, index: uint, offset: uint, length: uint }), CHUNK.reply)

// The next two need the capability `custody`. Each is a search, which a device passes on for the attachments that it
// cannot answer for itself. A reply may be short, and then the rest of its answers are 0.

const batch = struct({
  collection: text,
  restricted: flag,
  items: list(struct({ id, size: uint }), MAX_BATCH),
  search: byteString(SEARCH_BYTES),
  hops: uint,
})

/** Attachments that documents of one collection refer to. */
export type Batch = Decoded<typeof batch>

/** Which of these can you reach? 1 for each that a seek would find. */
export const LOCATE = call(8, batch, list(uint, MAX_BATCH))

/** Who will keep these? The reply has the highest of these answers that any device gave. */
export const OFFER = call(9, batch, list(uint, MAX_BATCH))

export const Keeping = {
  declined: 0,
  /** A rule covers it and the device keeps the whole collection, but no document there refers to it. */
  unreferenced: 1,
  /** The device would keep it, but could not fetch or store it. It will try again. */
  failing: 2,
  /** A 0.1 relay lacks it, and cannot say whether it will fetch it. */
  perhaps: 3,
  taking: 4,
  /** The device has the bytes, and has promised to keep them. */
  kept: 5,
} as const
