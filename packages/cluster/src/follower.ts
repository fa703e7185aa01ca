import { EventEmitter, once } from 'node:events'
import { coalesce, messageOf, pause, type UpstreamHost } from '@fieldmesh/core'
import { Compactor } from './compactor.ts'
import { GapWatch, type Received } from './gaps.ts'
import { hasLostAny, marksOf } from './marks.ts'
import type { Typed } from './messages.ts'
import { Reader } from './reader.ts'
import { type Mark, PUBLISH_MS, type Stream, type StreamState } from './stream.ts'

/** The store has nothing that this stream lacks, and all that it holds up to this message. */
export interface Bookmark {
  /** Absent while the store has yet to be copied into the stream. */
  readonly id: string | undefined
  readonly sequence: number
  /** It holds only while these are still there. */
  readonly marks: readonly Mark[]
  /** Release 0.1 stored neither this nor the next field. */
  readonly covered?: number
  /** `GapWatch.received`. The name is stored, so it cannot change. */
  readonly held?: Received | undefined
}

/** What a check found, and where the reader was then. */
interface Checked {
  readonly state: StreamState
  readonly sequence: number
  readonly atMs: number
}

export const CHECK_EVERY_MS = 1000
/** By then a record's publisher has long given up on its other parts. */
const ABANDON_MS = 4 * PUBLISH_MS
/** How long a failed write shows as a fault, unless another succeeds. */
const REFUSAL_SHOWN_MS = 10_000

/** Keeps one collection of the store in step with its stream, whatever happens to either. */
export class Follower {
  readonly collection: string
  readonly stream: Stream
  readonly gaps: GapWatch
  /** Why the last check failed, if it did. */
  fault: string | undefined
  /** Whether the store has once had all that the stream held. */
  hasCaughtUp = false
  /** Resolves once it has stopped, after the signal. */
  readonly done: Promise<void>
  readonly #host: UpstreamHost
  readonly #signal: AbortSignal
  readonly #compactor: Compactor
  /** Tells of each `look` at the stream, and each message `read` from it. */
  readonly #progress = new EventEmitter().setMaxListeners(0)
  #reader: Reader
  #id: string | undefined
  #state: StreamState | undefined
  #checked: Checked | undefined
  #compacting: Promise<void> | undefined
  #readFault: string | undefined
  #refusal: { readonly reason: string; readonly untilMs: number } | undefined
  /** The last messages read and published before each break since the last check. The stream may have lost its end and grown again. */
  #doubted: readonly Mark[]
  #unbroken = new AbortController()

  constructor(
    host: UpstreamHost,
    collection: string,
    stream: Stream,
    bookmark: Bookmark | undefined,
    signal: AbortSignal,
  ) {
    this.#host = host
    this.collection = collection
    this.stream = stream
    this.#signal = signal
    this.#id = bookmark?.id
    this.#reader = this.#readerAfter(bookmark?.sequence ?? 0)
    this.#reader.covered = bookmark?.covered ?? this.#reader.sequence
    this.gaps = new GapWatch(stream, bookmark && receivedOf(bookmark), () => {
      const message = `The stream of ${JSON.stringify(collection)} has lost messages, so a relay may lack some changes. Relays and devices are refilling it, and /health says "incomplete" meanwhile.`
      host.warn({ code: 'DATA_GAP', collection, message })
    })
    this.#compactor = new Compactor(host.replica, collection, stream)
    this.#doubted = bookmark?.marks ?? []
    this.#reader.latest = this.#doubted.at(-1)
    stream.onBreak(() => {
      this.#doubted = this.#marks
      this.#unbroken.abort()
    })
    signal.addEventListener('abort', () => this.#unbroken.abort())
    this.done = this.#supervise()
  }

  /** It stays before a purge until that is erased, so that a restart does not forget to. */
  get bookmark(): Bookmark {
    const { intact, erasure, covered } = this.#reader
    const sequence = Math.min(intact, (erasure?.first ?? Number.POSITIVE_INFINITY) - 1)
    return { id: this.#id, sequence, marks: this.#marks, covered, held: this.gaps.received }
  }

  /** The store has every record that ends in the stream with this id, up to this message. One that is unfinished may begin earlier. */
  get stored(): Pick<Bookmark, 'id' | 'sequence'> {
    return { id: this.#id, sequence: this.#reader.sequence }
  }

  get #marks(): Mark[] {
    return marksOf(this.#doubted, this.stream.published, this.#reader.latest)
  }

  async publish(changes: readonly Typed[], isStored: Promise<boolean>, signal: AbortSignal): Promise<void> {
    // The first check makes the stream, which takes an election.
    if (!this.#state) await once(this.#progress, 'look', { signal })
    try {
      const sequences = await this.stream.publish(changes, signal, (id) => this.#reader.expect(id, isStored))
      void this.gaps.countOwn(this.#state?.id, sequences, isStored)
      this.#refusal = undefined
    } catch (error) {
      this.fault = `A write to ${JSON.stringify(this.collection)} failed: ${messageOf(error)}`
      this.#refusal = { reason: this.fault, untilMs: performance.now() + REFUSAL_SHOWN_MS }
      throw error
    }
  }

  /** Resolves once the store has all that the stream held at the call. */
  async catchUp(signal: AbortSignal): Promise<StreamState> {
    for (let atMs = Number.NEGATIVE_INFINITY; atMs <= this.#reader.gapAtMs; ) {
      atMs = performance.now()
      await this.#look()
      const last = this.#state?.last ?? 0
      while (this.#reader.sequence < last) await once(this.#progress, 'read', { signal })
    }
    return this.#state as StreamState
  }

  /** As `catchUp`, but if the stream has a new id it also waits until the store has been copied into it, and has read it again. */
  async catchUpFully(signal: AbortSignal): Promise<StreamState> {
    for (;;) {
      const state = await this.catchUp(signal)
      if (state.id === this.#id) return state
      await pause(this.#host.environment, CHECK_EVERY_MS / 10, signal)
      signal.throwIfAborted()
    }
  }

  readonly #look = coalesce(async () => {
    this.#state = await this.stream.state()
    this.#progress.emit('look')
  })

  #readerAfter(sequence: number): Reader {
    return new Reader(this.#host, this.collection, sequence, () => {
      this.gaps.advance(this.#id, this.#reader.intact)
      this.#progress.emit('read')
    })
  }

  async #supervise(): Promise<void> {
    while (!this.#signal.aborted) {
      this.fault = await this.#check().then(() => this.#readFault ?? this.#refusal?.reason, messageOf)
      if (this.#refusal && performance.now() > this.#refusal.untilMs) this.#refusal = undefined
      await pause(
        this.#host.environment,
        this.hasCaughtUp || this.#reader.isRunning ? CHECK_EVERY_MS : CHECK_EVERY_MS / 5,
        this.#signal,
      )
    }
    await Promise.all([this.#reader.stop(), this.#compacting])
  }

  async #check(): Promise<void> {
    const atMs = performance.now()
    if (this.#unbroken.signal.aborted && !this.#signal.aborted) this.#unbroken = new AbortController()
    const unbroken = this.#unbroken.signal
    const [doubted, { sequence }] = [this.#doubted, this.#reader]
    const hasDocuments = Boolean(this.#host.replica.tallies().get(this.collection)?.count)
    await this.#look()
    const state = this.#state as StreamState
    this.gaps.meet(state)
    const isShorter = state.last === 0 ? hasDocuments : state.last < sequence
    const checkable = doubted.filter((mark) => mark.sequence >= state.first)
    const mustBeginAgain = state.id !== this.#id || isShorter || (await hasLostAny(this.stream, checkable))
    if (mustBeginAgain) await this.#beginAgain(state)
    this.#trust(mustBeginAgain ? doubted : checkable, unbroken)
    const reached = await this.#keepReading(state, atMs)
    if (!reached || !(await this.gaps.review(this.#reader, reached.state, this.#signal))) return
    this.hasCaughtUp = true
    // A state from before the copy says nothing of whether the copy can be read.
    if (mustBeginAgain) return
    await this.gaps.closeIfFilled(reached.state)
    this.#reader.decoder.abandon(reached.atMs - ABANDON_MS)
    if (checkable.length < doubted.length) {
      // A rewrite has dropped a doubted message, and may have been made after the stream lost it. The copy waits until
      // the store has caught up, so that it brings back nothing that was purged meanwhile.
      await this.#compactor.copyAll(this.#signal)
      this.#trust(doubted, unbroken)
    }
    this.#compacting ??= this.#compactor
      .compactIfDue(this.#reader, state, unbroken)
      // It is still due at the next check, and a stream that stays out of reach shows there.
      .catch(() => {})
      .finally(() => {
        this.#compacting = undefined
      })
  }

  /** Starts or mends the reader. Resolves with this check or the last, if the reader has dealt with all that it found. */
  async #keepReading(state: StreamState, atMs: number): Promise<Checked | undefined> {
    const [reader, before] = [this.#reader, this.#checked]
    const now = { state, sequence: reader.sequence, atMs }
    const target = before ?? now
    const hasKeptUp = reader.sequence >= target.state.last
    if (hasKeptUp || reader.sequence > target.sequence) this.#readFault = undefined
    this.#checked = now
    // The client's consumer mends itself too, but only after many seconds of silence.
    if (before && !hasKeptUp && reader.sequence === before.sequence && !reader.isMerging) {
      await reader.stop()
      if (await this.gaps.passUnreadable(reader, state)) return now
    }
    if (!reader.isRunning) {
      this.#checked = undefined
      await reader.start(this.stream, (error) => {
        this.#readFault = messageOf(error)
      })
    }
    return hasKeptUp && reader.gapAtMs < target.atMs ? target : undefined
  }

  #trust(marks: readonly Mark[], unbroken: AbortSignal): void {
    if (!unbroken.aborted) this.#doubted = this.#doubted.filter((mark) => !marks.includes(mark))
  }

  /** For a stream that this store has not met, or that has lost messages: either may have what the other lacks. */
  async #beginAgain(state: StreamState): Promise<void> {
    await Promise.all([this.#reader.stop(), this.#compacting])
    this.gaps.forgetBeyond(state)
    this.#id = undefined
    this.#checked = undefined
    this.#reader = this.#readerAfter(0)
    await this.#compactor.copyAll(this.#signal)
    this.#id = state.id
  }
}

/** Release 0.1 kept no record of skipping a message, so its relays are taken to hold all that they had read past. */
function receivedOf({ id, sequence, covered, held }: Bookmark): Received | undefined {
  return covered === undefined && id !== undefined ? { id, through: sequence } : held
}
