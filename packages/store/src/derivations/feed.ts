import {
  type DocumentKey,
  type Environment,
  fromLatin1,
  isSystemCollection,
  type ScanOptions,
  type Source,
  startingWith,
  toHex,
  toLatin1,
} from '@fieldmesh/core'
import type { Change, ChangesByCollection } from '../records/change.ts'
import { decodeJson, encodeJson, readJson } from '../records/json.ts'
import {
  documentAddress,
  EVICTION_TIME_PREFIX,
  epochKey,
  FEED_PREFIX,
  numberAt,
  numberKey,
  settingKey,
  splitAddress,
} from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import type { StoredDocument } from '../records/stored-document.ts'
import type { Derivation, OnStored, Rebuild } from './derivation.ts'

// Each change of a document takes the next number in one sequence for the store. The feed has one entry for each
// document, at the number of its last change, and the document's header has the same number. An entry whose document has
// another number is stale, and one whose document is missing stands for an eviction.
//
// A store cannot tell a crash from a restore or a copy, after which the same numbers could be given to other changes. So
// each run that writes is an epoch with a random name, and records where the epoch before it ended.

export const EVICTIONS_KEPT_DAYS = 30

const DAY_MS = 24 * 3_600_000
const SWEPT_AT_ONCE = 1000
const EPOCH_BYTES = 8
const HEAD_KEY = settingKey('feed')
const FLOOR_KEY = settingKey('feed-floor')
const DROPPED_KEY = settingKey('feed-dropped')
/** Staged as the head when a batch gets its first entry, and replaced before the batch is stored. */
const MOVED = new Uint8Array(1)

/** The latest place in the feed. */
export interface Head {
  readonly epoch: string
  readonly number: number
}

export const EMPTY_HEAD: Head = { epoch: '0'.repeat(2 * EPOCH_BYTES), number: 0 }

export interface FeedEntry {
  readonly number: number
  readonly collection: string
  /** Empty in an entry that says that all of the collection has begun to read differently. */
  readonly key: DocumentKey
}

export class Feed implements Derivation {
  readonly #environment: Pick<Environment, 'now' | 'randomBytes'>
  #head = EMPTY_HEAD
  #epoch = EMPTY_HEAD.epoch
  /** A write that is taken back leaves its number unused. */
  #lastGiven = 0
  #nextSweepMs = 0
  #invalidations = 0

  constructor(environment: Pick<Environment, 'now' | 'randomBytes'>) {
    this.#environment = environment
  }

  /** As of the last batch that was published. */
  get head(): Head {
    return this.#head
  }

  /** How often this run has made every cursor invalid, or has tried to. */
  get invalidations(): number {
    return this.#invalidations
  }

  /** A failed write may have been seen and then lost, so that begins an epoch too. */
  async load(source: Source): Promise<void> {
    this.#head = readHead(source)
    this.#epoch = toHex(this.#environment.randomBytes(EPOCH_BYTES))
    this.#lastGiven = Math.max(this.#lastGiven, this.#head.number)
  }

  /** The number for a change of a document in this collection. */
  nextNumber(collection: string): number {
    return isSystemCollection(collection) ? 0 : ++this.#lastGiven
  }

  derive({ before, after }: Change, overlay: Overlay): void {
    if (isSystemCollection(after.collection)) return
    if (before.stored?.number) overlay.put(numberKey(FEED_PREFIX, before.stored.number), null)
    if (after.stored) this.#stageEntry(overlay, after.stored.number, after.collection, after.key)
    else this.stageEviction(overlay, after.collection, after.key)
  }

  /** Gives an unchanged document the next number, so that every reader of the feed is told of it. */
  renumber(overlay: Overlay, stored: StoredDocument, isBuried = stored.isBuried): void {
    const number = this.nextNumber(stored.collection)
    stored.with({ number, isBuried }).stage(overlay, stored)
    this.#stageEntry(overlay, number, stored.collection, stored.key)
  }

  stageEviction(overlay: Overlay, collection: string, key: DocumentKey): void {
    const number = this.nextNumber(collection)
    this.#stageEntry(overlay, number, collection, key)
    overlay.put(numberKey(EVICTION_TIME_PREFIX, number), encodeJson(this.#environment.now()))
  }

  /** Says that all of the collection reads differently from here on, in place of the entry that last said so. */
  stageRestatement(overlay: Overlay, collection: string, earlier: number | undefined): number {
    if (earlier) overlay.put(numberKey(FEED_PREFIX, earlier), null)
    const number = this.nextNumber(collection)
    this.#stageEntry(overlay, number, collection, '')
    return number
  }

  /** Moves the head on, so that the cursors given out from now on are lost if this batch is. */
  advance(overlay: Overlay): void {
    this.#lastGiven++
    overlay.put(HEAD_KEY, MOVED)
  }

  /** Makes every cursor that has been given out invalid. It is for damage after which the feed may lack changes. */
  async invalidateCursors(overlay: Overlay): Promise<void> {
    // The head may have been damaged too.
    for await (const [last] of overlay.scan(startingWith(FEED_PREFIX), { reverse: true, expected: 1 })) {
      this.#lastGiven = Math.max(this.#lastGiven, numberAt(last?.[0] as string))
      break
    }
    this.#invalidations++
    this.advance(overlay)
    overlay.put(FLOOR_KEY, encodeJson(this.#lastGiven))
  }

  /** Drops up to `most` of the entries of old evictions. A reader that still needed one is told to start again. */
  async #dropOldEvictions(overlay: Overlay, most: number): Promise<void> {
    this.#nextSweepMs = this.#environment.now() + DAY_MS
    const oldestMs = this.#environment.now() - EVICTIONS_KEPT_DAYS * DAY_MS
    const dropped = readDroppedEvictions(overlay)
    let left = most
    scan: for await (const entries of overlay.scan(startingWith(EVICTION_TIME_PREFIX), { expected: 1 })) {
      for (const [key, time] of entries) {
        if (left-- === 0) this.#nextSweepMs = 0
        if (left < 0 || decodeJson<number>(time) > oldestMs) break scan
        const number = numberAt(key)
        const address = overlay.get(numberKey(FEED_PREFIX, number))
        if (address)
          overlay.put(DROPPED_KEY, encodeJson([...dropped.set(splitAddress(toLatin1(address)).collection, number)]))
        overlay.put(key, null)
        overlay.put(numberKey(FEED_PREFIX, number), null)
      }
    }
  }

  summarise(changes: ChangesByCollection, overlay: Overlay): OnStored | Promise<OnStored> | undefined {
    if (!overlay.has(HEAD_KEY)) return undefined
    let evictions = 0
    changes.forEach((list) => {
      for (const { cause } of list) evictions += Number(cause.kind === 'eviction')
    })
    if (evictions === 0 && this.#environment.now() < this.#nextSweepMs) return this.#stageHead(overlay)
    // A batch may drop more old entries than it adds, so they cannot pile up. Damage among them must not stop a write.
    const dropping = this.#dropOldEvictions(overlay, evictions + SWEPT_AT_ONCE).catch(() => {})
    return dropping.then(() => this.#stageHead(overlay))
  }

  #stageHead(overlay: Overlay): OnStored {
    const { epoch, number } = this.#head
    if (epoch !== this.#epoch && number > 0) overlay.put(epochKey(epoch), encodeJson(number))
    const head = { epoch: this.#epoch, number: this.#lastGiven }
    // Every commit stores this, and it is quicker to spell out than to have JSON.stringify do it.
    overlay.put(HEAD_KEY, fromLatin1(`{"epoch":"${head.epoch}","number":${head.number}}`))
    return () => {
      this.#head = head
    }
  }

  /** Stale entries do no harm, so only the missing ones are made. */
  rebuild(collection: string, overlay: Overlay): Rebuild {
    if (isSystemCollection(collection)) return {}
    const unlisted: StoredDocument[] = []
    return {
      add: ({ stored }) => {
        if (!stored) return
        if (!isInFeed(overlay, stored, this.#head)) unlisted.push(stored)
        this.#lastGiven = Math.max(this.#lastGiven, stored.number)
      },
      finish: () => void unlisted.map((stored) => this.renumber(overlay, stored)),
    }
  }

  #stageEntry(overlay: Overlay, number: number, collection: string, key: string): void {
    overlay.put(numberKey(FEED_PREFIX, number), fromLatin1(documentAddress(collection, key)))
    if (!overlay.has(HEAD_KEY)) overlay.put(HEAD_KEY, MOVED)
  }
}

export function readHead(source: Source): Head {
  return readJson<Head>(source, HEAD_KEY) ?? EMPTY_HEAD
}

/** A reader that has not got this far may have missed a change that was lost to damage. */
export function readFloor(source: Source): number {
  return readJson<number>(source, FLOOR_KEY) ?? 0
}

/** For each collection, the number of the latest eviction whose entry has been dropped. */
export function readDroppedEvictions(source: Source): Map<string, number> {
  return new Map(readJson<[string, number][]>(source, DROPPED_KEY))
}

/** Whether this store's feed has passed through the place, which may be one in another store's. */
export function hasPassedThrough(source: Source, { epoch, number }: Head): boolean {
  const head = readHead(source)
  return number <= (epoch === head.epoch ? head.number : (readJson<number>(source, epochKey(epoch)) ?? 0))
}

export function isInFeed(source: Source, { collection, key, number }: StoredDocument, head: Head): boolean {
  const entry = source.get(numberKey(FEED_PREFIX, number))
  return number <= head.number && entry !== undefined && toLatin1(entry) === documentAddress(collection, key)
}

/** The entries from this number on, in order. Some may be stale. */
export function feedEntries(source: Source, from: number, expected?: number): AsyncGenerator<FeedEntry[]> {
  return scanFeed(source, from, { expected })
}

/** The same entries, beginning with the last. */
export function newestFeedEntries(source: Source, from: number, expected: number): AsyncGenerator<FeedEntry[]> {
  return scanFeed(source, from, { expected, reverse: true })
}

async function* scanFeed(source: Source, from: number, options: ScanOptions): AsyncGenerator<FeedEntry[]> {
  let last = { prefix: '\xff', collection: '' }
  for await (const entries of source.scan(
    { ...startingWith(FEED_PREFIX), start: numberKey(FEED_PREFIX, from) },
    options,
  )) {
    yield entries.map(([place, value]) => {
      const address = toLatin1(value)
      if (!address.startsWith(last.prefix)) {
        const { collection } = splitAddress(address)
        last = { prefix: documentAddress(collection, ''), collection }
      }
      return {
        number: numberAt(place),
        collection: last.collection,
        key: address.slice(last.prefix.length) as DocumentKey,
      }
    })
  }
}
