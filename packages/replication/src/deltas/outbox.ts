import { type Delta, decodeRecord, encodeRecord, merge, type Position } from '@fieldmesh/core'
import { nameOf } from '../protocol/messages.ts'
import type { Pacer, Turn } from '../wire/pacer.ts'
import type { DeltaSender } from './delta-sender.ts'
import type { Priority } from './priority.ts'
import { type Pushes, sizeOf } from './pushes.ts'
import { type Ticket, Tickets } from './tickets.ts'

const MAX_OUTBOX_BYTES = 8 * 1024 * 1024
/** Roughly what a queued delta takes in memory besides its record. */
const DELTA_OVERHEAD_BYTES = 256
/** How many pushes one lane may have unanswered. */
const SENDS_PER_LANE = 4
/** A change of this size counts as small on any link. */
const SMALL_BYTES = 2048
/** How many collections can fill their share of the express lane before it is full for all. */
const EXPRESS_SHARES = 4
/** Ahead of the system collections, which have rank 0. */
const EXPRESS_RANK = -1

export interface OutboxOptions {
  readonly sender: DeltaSender
  readonly pacer: Pacer
  readonly pushes: Pushes
  readonly priority: Priority
  /** None of the deltas up to this position is waiting or in flight any more. */
  answered(position: Position): void
  /** Some deltas will never reach the peer. This is called before `answered` can pass over them. */
  missed(how: 'overflowed' | 'lost'): void
  failed(error: unknown): void
}

/** A delta beside the whole record that it is now a part of. */
export interface LiveDelta extends Delta {
  readonly current: Uint8Array
}

/** All the unsent changes of one document. */
interface Entry {
  readonly name: string
  readonly ticket: Ticket
  delta: Delta
  /** `undefined` while it waits for an earlier entry of its document. */
  lane: Lane | undefined
}

interface Lane {
  /** `undefined` for the express lane, which all collections share. */
  readonly collection: string | undefined
  readonly waiting: Set<Entry>
  sends: number
  isAwaitingTurn: boolean
}

/**
 * One link's live deltas. Small changes take the express lane, which does not wait for the pacer. The rest take their
 * collection's lane, and share the link with rounds. A document has one delta in flight at a time. Its later changes
 * merge while they wait, so a value that has been replaced is never sent.
 */
export class Outbox {
  readonly #options: OutboxOptions
  readonly #waiting = new Map<string, Entry>()
  readonly #inFlight = new Set<string>()
  readonly #express = newLane(undefined)
  readonly #lanes = new Map<string, Lane>()
  /** What each collection has in the express lane, waiting or in flight. */
  readonly #expressBytes = new Map<string, number>()
  readonly #tickets: Tickets
  #bytes = 0

  constructor(options: OutboxOptions) {
    this.#options = options
    this.#tickets = new Tickets(options.answered)
  }

  /** Whether no delta is waiting or in flight. */
  get isEmpty(): boolean {
    return this.#tickets.isEmpty
  }

  /** The latest that `answered` has been told, for every collection. */
  answeredPosition(): Position {
    return this.#tickets.position()
  }

  /** Resolves once every delta that has been added so far is answered or dropped. */
  flushed(): Promise<void> {
    return this.#tickets.flushed()
  }

  /** Takes the deltas of one commit. */
  add(deltas: readonly LiveDelta[], position: Position): void {
    const unplaced = new Set<Entry>()
    for (const delta of deltas) {
      const entry = this.#enter(delta)
      if (!entry.lane && !this.#inFlight.has(entry.name)) unplaced.add(entry)
    }
    this.#tickets.advance(position)
    const lanes = this.#place([...unplaced])
    if (this.#bytes > MAX_OUTBOX_BYTES) this.#dropBulk()
    for (const lane of lanes) this.#pump(lane)
  }

  #enter({ collection, key, record, whole, digest, current }: LiveDelta): Entry {
    const delta = { collection, key, record, whole, digest }
    const name = nameOf(delta)
    const entry = this.#waiting.get(name)
    if (!entry) {
      const fresh = { name, delta, ticket: this.#tickets.issue(collection), lane: undefined }
      this.#waiting.set(name, fresh)
      this.#count(fresh, 1)
      return fresh
    }
    this.#count(entry, -1)
    // An entry in the express lane may no longer be small, so it is placed again. In any other lane it keeps its place,
    // since a document that is always changing would otherwise never reach the front.
    if (entry.lane === this.#express && this.#express.waiting.delete(entry)) entry.lane = undefined
    entry.delta =
      whole || entry.delta.whole
        ? { ...delta, record: current, whole: true }
        : { ...delta, record: encodeRecord(merge(decodeRecord(entry.delta.record), decodeRecord(record))) }
    this.#count(entry, 1)
    return entry
  }

  /** The entries of one collection all take the same lane, so no part of a large commit passes for a small change. */
  #place(entries: readonly Entry[]): Set<Lane> {
    const added = new Map<string, number>()
    for (const { delta } of entries) added.set(delta.collection, (added.get(delta.collection) ?? 0) + sizeOf(delta))
    const share = Math.max(SMALL_BYTES, this.#options.pacer.stepBytes)
    let total = [...this.#expressBytes.values()].reduce((sum, bytes) => sum + bytes, 0)
    const lanes = new Map<string, Lane>()
    for (const [collection, bytes] of added) {
      const isSmall =
        (this.#expressBytes.get(collection) ?? 0) + bytes <= share && total + bytes <= EXPRESS_SHARES * share
      if (isSmall) total += bytes
      else if (!this.#lanes.has(collection)) this.#lanes.set(collection, newLane(collection))
      lanes.set(collection, isSmall ? this.#express : (this.#lanes.get(collection) as Lane))
    }
    for (const entry of entries) {
      entry.lane = lanes.get(entry.delta.collection) as Lane
      entry.lane.waiting.add(entry)
      this.#countInExpress(entry, 1)
    }
    return new Set(lanes.values())
  }

  #pump(lane: Lane): void {
    const { pacer, priority, failed } = this.#options
    const { collection, waiting } = lane
    if (collection !== undefined && waiting.size + lane.sends === 0) this.#lanes.delete(collection)
    if (lane.isAwaitingTurn || lane.sends === SENDS_PER_LANE || waiting.size === 0) return
    lane.isAwaitingTurn = true
    lane.sends++
    const turn = collection === undefined ? Promise.resolve(pacer.extraTurn()) : pacer.turn(priority.rankOf(collection))
    turn.then((granted) => this.#send(lane, granted)).catch(failed)
  }

  /** Entries are taken only once they have a turn, so that they merge for as long as they can. */
  async #send(lane: Lane, turn: Turn): Promise<void> {
    const { sender } = this.#options
    const rank = lane === this.#express ? EXPRESS_RANK : undefined
    const entries = this.#take(lane)
    lane.isAwaitingTurn = false
    this.#pump(lane)
    let unfinished = entries
    try {
      const left = await sender.push([entries.map(({ delta }) => delta)], { turn, rank })
      const names = new Set([...left.lacked, ...left.stale].map(nameOf))
      unfinished = entries.filter(({ name }) => names.has(name))
      lane.sends--
      this.#finish(entries.filter(({ name }) => !names.has(name)))
      this.#pump(lane)
      await sender.followUp(left, rank)
    } catch (error) {
      this.#options.missed('lost')
      throw error
    } finally {
      this.#finish(unfinished)
    }
  }

  #take({ waiting }: Lane): Entry[] {
    const taken: Entry[] = []
    let bytes = 0
    for (const entry of waiting) {
      // A large record goes by itself, since the entries that went with it could not be finished until it was.
      if (taken.length > 0 && this.#options.pushes.goesInPieces(entry.delta)) break
      waiting.delete(entry)
      this.#waiting.delete(entry.name)
      this.#inFlight.add(entry.name)
      bytes += sizeOf(entry.delta)
      if (this.#options.pushes.isFull(taken.push(entry), bytes)) break
    }
    return taken
  }

  #finish(entries: readonly Entry[]): void {
    if (entries.length === 0) return
    for (const entry of entries) {
      this.#inFlight.delete(entry.name)
      this.#count(entry, -1)
    }
    this.#tickets.close(entries.map(({ ticket }) => ticket))
    const next = entries.flatMap(({ name }) => this.#waiting.get(name) ?? [])
    for (const lane of this.#place(next)) this.#pump(lane)
  }

  #dropBulk(): void {
    const bulk = [...this.#waiting.values()].filter(({ lane }) => lane !== this.#express)
    if (bulk.length === 0) return
    this.#options.missed('overflowed')
    this.#drop(bulk)
  }

  /** For a link that has closed. Whatever waits for its deltas to be flushed then goes on, and fails. */
  close(): void {
    if (this.#waiting.size > 0) this.#options.missed('lost')
    this.#drop([...this.#waiting.values()])
  }

  #drop(entries: readonly Entry[]): void {
    for (const entry of entries) {
      entry.lane?.waiting.delete(entry)
      this.#waiting.delete(entry.name)
      this.#count(entry, -1)
    }
    this.#tickets.close(entries.map(({ ticket }) => ticket))
  }

  #count(entry: Entry, sign: 1 | -1): void {
    this.#bytes += sign * (entry.delta.record.length + DELTA_OVERHEAD_BYTES)
    this.#countInExpress(entry, sign)
  }

  #countInExpress({ lane, delta }: Entry, sign: 1 | -1): void {
    if (lane !== this.#express) return
    const bytes = (this.#expressBytes.get(delta.collection) ?? 0) + sign * sizeOf(delta)
    if (bytes === 0) this.#expressBytes.delete(delta.collection)
    else this.#expressBytes.set(delta.collection, bytes)
  }
}

function newLane(collection: string | undefined): Lane {
  return { collection, waiting: new Set(), sends: 0, isAwaitingTurn: false }
}
