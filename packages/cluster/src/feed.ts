import {
  cursorLost,
  type DocumentKey,
  type FeedQuery,
  FieldmeshError,
  isSystemCollection,
  messageOf,
  type SignatureOf,
  sealCursor,
  type UpstreamFeed,
  unsealCursor,
} from '@fieldmesh/core'
import type { Follower } from './follower.ts'
import type { Followers } from './followers.ts'
import { keysIn } from './messages.ts'
import { shortHash } from './names.ts'
import type { StreamState } from './stream.ts'

// A cluster's cursor has a place in each collection's stream, so it means the same on every relay. A rewrite copies each
// document to the end of its stream before it drops anything, so a reader that is behind gets repeats and misses nothing.

/** How far a reader has got in one stream. */
interface Place {
  /** Short hashes of the stream's id, and of the view that the reader's documents came through. */
  readonly id: string
  readonly view: string
  /** It has had every message up to this one, and this many changes of the next. */
  readonly sequence: number
  readonly offset: number
}

/** By a hash of the collection's name. A relay passes on unchanged the places of streams that it does not serve. */
type Places = Map<string, Place>

const PLACE = /^([0-9a-f]{16})([0-9a-f]{6})([0-9a-f]{6})([0-9a-z]{1,10})-([0-9a-z]{1,10})$/
const READ_AHEAD_MESSAGES = 32

export class ClusterFeed implements UpstreamFeed {
  readonly #followers: () => Followers
  readonly #withinLimit: <T>(task: (signal: AbortSignal) => Promise<T>) => Promise<T>

  /** `followers` throws while NATS is out of reach, and `withinLimit` gives up on a task that takes too long. */
  constructor(followers: () => Followers, withinLimit: <T>(task: (signal: AbortSignal) => Promise<T>) => Promise<T>) {
    this.#followers = followers
    this.#withinLimit = withinLimit
  }

  async now(signatureOf: SignatureOf): Promise<string> {
    const atCall = new Map(
      this.#followers().all.map((follower) => [
        follower,
        Math.max(follower.stored.sequence, follower.stream.published?.sequence ?? 0),
      ]),
    )
    const places: Places = new Map()
    for (const [follower, { id, last }] of await this.#caughtUp(undefined)) {
      const { collection } = follower
      places.set(shortHash(collection), placeAt(id, signatureOf(collection), Math.min(last, atCall.get(follower) ?? 0)))
    }
    return formatCursor(places)
  }

  stored(signatureOf: SignatureOf): string {
    const places: Places = new Map()
    for (const { collection, stored } of this.#followers().all) {
      if (stored.id && !isSystemCollection(collection))
        places.set(shortHash(collection), placeAt(stored.id, signatureOf(collection), stored.sequence))
    }
    return formatCursor(places)
  }

  async read(
    { after, collections }: FeedQuery,
    signatureOf: SignatureOf,
    take: (cursor: string, collection: string, key: DocumentKey) => boolean,
    signal: AbortSignal,
  ): Promise<{ cursor: string; hasMore: boolean }> {
    const places = after === undefined ? new Map<string, Place>() : parseCursor(after)
    const streams = (await this.#caughtUp(collections)).map(([follower, state]) => {
      const name = shortHash(follower.collection)
      return { follower, state, name, start: startOf(places.get(name), state, signatureOf(follower.collection)) }
    })
    let hasMore = false
    for (const { follower, state, name, start } of streams) {
      // The stream may have got a new id while this page was being read. The next page finds out what that means for the reader.
      const isSameStream = follower.stored.id === state.id
      const last = isSameStream ? follower.stored.sequence : 0
      hasMore ||= !isSameStream
      // The store has the document as it is after all of these messages, so once for each page is enough.
      const taken = new Set<DocumentKey>()
      places.set(name, start)
      for await (const { sequence, text } of messagesOf(follower, start.sequence, last, signal)) {
        // A rewrite has dropped it meanwhile, and its copy lies further on.
        hasMore ||= text === undefined
        const keys = text === undefined ? [] : keysIn(text)
        for (let at = sequence === start.sequence + 1 ? start.offset : 0; at < keys.length; at++) {
          const [key, before] = [keys[at] as DocumentKey, places.get(name) as Place]
          places.set(name, { ...start, sequence: sequence - 1, offset: at + 1 })
          if (taken.has(key) || take(formatCursor(places), follower.collection, key)) taken.add(key)
          else return { cursor: formatCursor(places.set(name, before)), hasMore: true }
        }
        places.set(name, { ...start, sequence, offset: 0 })
      }
    }
    return { cursor: formatCursor(places), hasMore }
  }

  /** The streams of these collections, once the store has all that they held. Another relay may have given out any of it. */
  async #caughtUp(collections: ReadonlySet<string> | undefined): Promise<(readonly [Follower, StreamState])[]> {
    const isWanted = ({ collection }: Follower): boolean =>
      !isSystemCollection(collection) && (collections?.has(collection) ?? true)
    return orUnavailable(
      this.#withinLimit(async (signal) => {
        const followers = this.#followers()
        await followers.discover()
        // The layouts decide how the documents read.
        await followers.existing('$layout')?.catchUp(signal)
        return Promise.all(
          followers.all
            .filter(isWanted)
            .map(async (follower) => [follower, await follower.catchUpFully(signal)] as const),
        )
      }),
    )
  }
}

function placeAt(id: string, signature: string, sequence: number): Place {
  return { id: shortHash(id).slice(0, 6), view: shortHash(signature).slice(0, 6), sequence, offset: 0 }
}

/** Where to go on reading a stream. It throws if the numbers of its messages no longer mean what they did. */
function startOf(place: Place | undefined, { id, collection, first, last }: StreamState, signature: string): Place {
  const beginning = placeAt(id, signature, Math.max(0, first - 1))
  if (!place || place.sequence + place.offset === 0) return beginning
  if (place.id !== beginning.id || place.sequence > Math.max(last, beginning.sequence))
    throw cursorLost(`is from before the stream of ${JSON.stringify(collection)} lost messages`)
  return place.view === beginning.view && place.sequence >= beginning.sequence ? place : beginning
}

async function* messagesOf(
  { stream }: Follower,
  after: number,
  last: number,
  signal: AbortSignal,
): AsyncGenerator<{ sequence: number; text: string | undefined }> {
  for (let first = after + 1; first <= last; first += READ_AHEAD_MESSAGES) {
    signal.throwIfAborted()
    const sequences = Array.from({ length: Math.min(READ_AHEAD_MESSAGES, last - first + 1) }, (_, at) => first + at)
    yield* await orUnavailable(
      Promise.all(sequences.map(async (sequence) => ({ sequence, text: await stream.textAt(sequence) }))),
    )
  }
}

function orUnavailable<T>(request: Promise<T>): Promise<T> {
  return request.catch((cause) => {
    if (cause instanceof FieldmeshError && cause.code === 'CLOSED') throw cause
    throw new FieldmeshError('UNAVAILABLE', `The change feed needs NATS, which did not answer: ${messageOf(cause)}`, {
      cause,
    })
  })
}

function formatCursor(places: Places): string {
  const parts = Array.from(
    places,
    ([name, { id, view, sequence, offset }]) => `${name}${id}${view}${sequence.toString(36)}-${offset.toString(36)}`,
  )
  return sealCursor(['streams', ...parts].join('_'))
}

function parseCursor(cursor: string): Places {
  const [kind, ...parts] = unsealCursor(cursor).split('_')
  const places: Places = new Map()
  for (const part of parts) {
    const [, name, id = '', view = '', sequence = '', offset = ''] = PLACE.exec(part) ?? []
    if (name)
      places.set(name, { id, view, sequence: Number.parseInt(sequence, 36), offset: Number.parseInt(offset, 36) })
  }
  if (kind === 'streams' && places.size === parts.length) return places
  throw cursorLost('is from a database that is not in this cluster')
}
