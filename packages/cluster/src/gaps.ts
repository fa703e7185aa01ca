import { randomUUID } from 'node:crypto'
import type { Reader } from './reader.ts'
import type { Gap, Stream, StreamState } from './stream.ts'

/** The store has every message that the stream held up to `through` while it had this id, even those lost since. */
export interface Received {
  readonly id: string
  readonly through: number
}

/** How many messages one check asks for, in search of one that can be read. */
const MAX_TRIED = 1000

/**
 * Notices that a stream has lost messages, and knows whether this store can make up for them.
 *
 * 1. A relay that has read all that it can, and finds something missing, gives the stream a new id and records the gap.
 * 2. Every relay that meets a new id copies its disk into the stream, as it does for a stream that was made again.
 * 3. A relay that held the lost messages closes the gap once it has read its copy back. No other relay can know that the
 *    stream is complete, so without such a relay the gap stays open, while devices return what they have.
 */
export class GapWatch {
  /** It stays as it is while a gap is open, because the stream has another id then. */
  received: Received | undefined
  #open: { readonly gap: Gap; readonly sinceMs: number } | undefined
  readonly #stream: Stream
  readonly #opened: () => void

  constructor(stream: Stream, received: Received | undefined, opened: () => void) {
    this.#stream = stream
    this.received = received
    this.#opened = opened
  }

  /** Whether the stream has a gap, or had one whose refill this store has yet to read. */
  get isOpen(): boolean {
    return this.#open !== undefined
  }

  /** Since when this store has been known to lack messages, on the clock of `performance`. */
  get lackingSinceMs(): number | undefined {
    return this.#open && !this.#canFill(this.#open.gap) ? this.#open.sinceMs : undefined
  }

  /** Call it with each state that a check finds. */
  meet({ id, gap }: StreamState): void {
    if (gap) this.#show(gap)
    else if (this.received?.id !== id) this.received = { id, through: 0 }
  }

  advance(id: string | undefined, through: number): void {
    if (this.received && this.received.id === id && through > this.received.through) this.received = { id, through }
  }

  /** The numbers beyond the stream's end will be given to other messages. */
  forgetBeyond({ id, first, last }: StreamState): void {
    if (this.received?.id === id)
      this.received = { id, through: Math.min(this.received.through, Math.max(last, first - 1)) }
  }

  /** Counts this relay's own messages as received before it has read them back, unless storing them then fails. */
  async countOwn(id: string | undefined, sequences: readonly number[], isStored: Promise<boolean>): Promise<void> {
    const before = this.received
    for (const sequence of sequences) if (this.received?.through === sequence - 1) this.advance(id, sequence)
    const after = this.received
    if (!(await isStored) && this.received === after) this.received = before
  }

  /**
   * Opens or closes a gap, as need be. The reader must have dealt with every message of this state, and have skipped
   * none since. Resolves with `false` if it found a new loss.
   */
  async review(reader: Reader, state: StreamState, signal: AbortSignal): Promise<boolean> {
    const through = lostThrough(reader, state)
    if (through !== undefined) {
      await this.#report({ of: state.id, through }, reader.sequence, signal)
      return false
    }
    reader.skipped = undefined
    this.advance(state.id, reader.intact)
    if (!state.gap) this.#open = undefined
    return true
  }

  /** The reader must have read this relay's copy back. */
  async closeIfFilled({ id, gap, noted }: StreamState): Promise<void> {
    if (!gap || !this.#canFill(gap)) return
    const now = await this.#stream.state()
    if (now.id === id && now.gap) await this.#stream.relabel({ id, noted })
  }

  /**
   * Moves a stalled reader past the messages that the server cannot give, since a consumer waits for those for ever.
   * Resolves with whether they reach to the end of the stream.
   */
  async passUnreadable(reader: Reader, state: StreamState): Promise<boolean> {
    const first = Math.max(reader.sequence + 1, state.first)
    let next = first
    while (next <= state.last && next < first + MAX_TRIED && !(await this.#stream.markAt(next))) next++
    if (next === first) return false
    const now = await this.#stream.state()
    if (now.id !== state.id || now.first !== state.first) return false
    const isTail = next > state.last
    // A damaged file also swallows what is written to it afterwards. The relays that acknowledged those writes have
    // them, so it is enough for one relay to hold the first.
    reader.passOver(next - 1, isTail ? first : next - 1)
    return isTail
  }

  #canFill({ of, through }: Gap): boolean {
    return this.received?.id === of && this.received.through >= through
  }

  #show(gap: Gap): void {
    if (!this.#open) this.#opened()
    this.#open = { gap, sinceMs: this.#open?.sinceMs ?? performance.now() }
  }

  async #report(gap: Gap, read: number, signal: AbortSignal): Promise<void> {
    const stream = this.#stream
    this.#show(gap)
    const probe = await stream.publishEmpty(0, signal)
    const isReadable = await stream.markAt(probe)
    let state = await stream.state()
    // Another relay was first.
    if (state.id !== gap.of) return
    // It asks twice, because a newly elected server may not have had the probe yet, and a rewrite may have dropped it.
    if (!isReadable && state.first <= probe && probe <= state.last && !(await stream.markAt(probe))) {
      // The copies would be unreadable too, until the damaged file is gone. This store has all that could be read.
      await stream.dropAll()
      state = await stream.state()
    }
    await stream.relabel({ id: randomUUID(), gap, noted: Math.max(read, state.first - 1) })
  }
}

/** The last message that a relay must hold to make up for a loss that nobody has reported, if there is such a loss. */
function lostThrough(reader: Reader, { first, hasHoles, noted = 0 }: StreamState): number | undefined {
  const { skipped, covered } = reader
  // A rewrite drops only the start of a stream, and says beforehand how much.
  const atStart = first - 1 > Math.max(covered, noted) ? first - 1 : undefined
  if (skipped && skipped.last >= first && skipped.last > noted) return Math.max(skipped.needed, atStart ?? 0)
  // A hole that the reader did not meet opened behind it.
  return hasHoles && first > noted ? Math.max(reader.intact, atStart ?? 0) : atStart
}
