import { type Delta, decodeRecord, encodeRecord, MAX_DOCUMENT_BYTES, sizeOfValue } from '@fieldmesh/core'
import pLimit from 'p-limit'
import type { AccessGate } from '../access/gate.ts'
import { MAX_ASSEMBLIES, MAX_DELTAS, type Named, nameOf, PULL, PUSH, type PushReply } from '../protocol/messages.ts'
import type { CollectionRange } from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'
import type { Pacer, Turn } from '../wire/pacer.ts'
import type { PeerWants } from './peer-wants.ts'
import type { Priority } from './priority.ts'
import { type Pushes, sizeOf } from './pushes.ts'
import type { Refusal } from './refusals.ts'
import { Unsettled } from './unsettled.ts'

const REMEMBERED_DOCUMENTS = 4096
/** Each may keep large documents in memory, and may have a pull unanswered. */
const FOLLOW_UPS_AT_ONCE = 4
/** Only merging can make a record this large. */
const MAX_RECORD_BYTES = 2 * MAX_DOCUMENT_BYTES

export type Deltas = AsyncIterable<readonly Delta[]> | Iterable<readonly Delta[]>

export interface DeltaSenderOptions {
  readonly calls: Calls
  readonly pacer: Pacer
  readonly pushes: Pushes
  readonly priority: Priority
  readonly gate: AccessGate
  readonly peerWants: PeerWants
  /** Whether this device takes documents of the collection now. */
  takes(collection: string): boolean
  /** The peer found it invalid. */
  refused(delta: Delta, reason: Refusal): void
  /** The peer stopped taking documents while some were on their way. */
  declined(): void
  /** The peer has stored these, and they need nothing more. */
  stored(deltas: readonly Delta[]): void
  failed(error: unknown): void
}

export interface Delivery {
  /** In place of the rank of each delta's collection. */
  readonly rank?: number | undefined
  /** A turn that the caller already has, for the first push. */
  readonly turn?: Turn
  /** Called once the last push is on its way. */
  readonly onSent?: () => void
  /** Called with the deltas of each push that the peer has stored. */
  readonly onStored?: (deltas: readonly Delta[]) => void
}

/** What the replies to some pushes have asked for. */
export interface Leftovers {
  /** The peer was sent a part of each of these, and needs the whole. */
  readonly lacked: Named[]
  /** The peer has newer copies of these, which this device must pull. */
  readonly stale: Named[]
}

/** Carries to the peer the deltas that the gate allows and that it wants, and acts on its answers. */
export class DeltaSender {
  readonly #options: DeltaSenderOptions
  /**
   * A document that arrives here during a round is both forwarded and found by the round, and should cross the link only
   * once. So each whole document that was sent lately is listed here, with the digests that the peer stored of its push.
   */
  readonly #sent = new Map<string, Promise<ReadonlySet<string | undefined>>>()
  readonly #inTurn = pLimit(FOLLOW_UPS_AT_ONCE)
  #dispatched: Promise<unknown> = Promise.resolve()

  constructor(options: DeltaSenderOptions) {
    this.#options = options
  }

  /** Resolves once the peer has stored all of them that it will take. */
  async deliver(deltas: Deltas, delivery: Delivery = {}): Promise<void> {
    await this.followUp(await this.push(deltas, delivery), delivery.rank)
  }

  /** The first half of `deliver`. Resolves once the peer has answered each push. Large records may be overtaken. */
  async push(deltas: Deltas, { rank, turn: given, onSent, onStored }: Delivery = {}): Promise<Leftovers> {
    const { pacer, pushes, priority, peerWants } = this.#options
    const left: Leftovers = { lacked: [], stale: [] }
    const inFlight = new Unsettled()
    const inPieces = new Unsettled()
    const heed = (batch: readonly Delta[], askedAt: number, reply: PushReply): Delta[] => {
      const stored = this.#heed(batch, askedAt, reply, left)
      onStored?.(stored)
      return stored
    }
    const noteSending = (batch: readonly Delta[]): number => {
      for (const { collection, key, whole } of batch) if (whole) peerWants.noteSent(collection, key)
      return peerWants.moment
    }
    const withoutRepeats = (batch: readonly Delta[], unsettled: Unsettled): Delta[] =>
      batch.filter((delta) => {
        const earlier = this.#sent.get(this.#repeatName(delta) ?? '')
        if (earlier) unsettled.add(earlier.then((stored) => stored.has(delta.digest) && onStored?.([delta])))
        return !earlier
      })

    let turn = given
    try {
      for await (const step of inSteps(this.#wanted(deltas), pushes)) {
        inFlight.throwIfFailed()
        if (!Array.isArray(step)) {
          turn?.release()
          turn = undefined
          await inPieces.fewerThan(MAX_ASSEMBLIES / 2)
          if (withoutRepeats([step], inPieces).length === 0) continue
          let askedAt = 0
          const reply = pushes.sendInPieces(step, () => {
            askedAt = noteSending([step])
          })
          inPieces.add(
            this.#remember(
              [step],
              reply.then((answer) => heed([step], askedAt, answer)),
            ),
          )
          continue
        }
        turn ??= await pacer.turn(rank ?? priority.rankOf((step[0] as Delta).collection))
        const askedAt = noteSending(step)
        const batch = withoutRepeats(step, inFlight)
        if (batch.length > 0)
          inFlight.add(
            this.#remember(
              batch,
              pushes.send(turn, batch).then((answer) => heed(batch, askedAt, answer)),
            ),
          )
        turn.release()
        turn = undefined
      }
    } finally {
      turn?.release()
    }
    await inPieces.fewerThan(1)
    onSent?.()
    await inFlight.fewerThan(1)
    return left
  }

  /** The second half of `deliver`. */
  async followUp({ lacked, stale }: Leftovers, rank?: number): Promise<void> {
    if (lacked.length + stale.length === 0) return
    await this.#inTurn(async () => {
      const whole = await this.push(wholeDocuments(this.#options.gate, distinct(lacked)), { rank })
      // Pull the peer's newer copies before marking ours delivered. A `conflict` event fires only for unsent writes.
      const newer = [...stale, ...whole.stale].filter(({ collection }) => this.#options.takes(collection))
      while (newer.length > 0) await this.pull([], newer.splice(0, MAX_DELTAS))
    })
  }

  /** As `deliver`, but resolves once they are sent, which spares a peer that pulls them a round trip. */
  dispatch(deltas: Deltas): Promise<void> {
    return new Promise((onSent) => {
      const delivered = this.deliver(deltas, { onSent }).catch(this.#options.failed).finally(onSent)
      this.#dispatched = this.#dispatched.then(() => delivered)
    })
  }

  /** Resolves once the peer has stored all that was dispatched so far, or the link has closed. */
  get dispatched(): Promise<unknown> {
    return this.#dispatched
  }

  /** Resolves once the peer's copies of these are stored here. */
  async pull(ranges: readonly CollectionRange[], documents: readonly Named[]): Promise<void> {
    if (ranges.length + documents.length === 0) return
    await this.#options.calls.ask(PULL, { ranges, documents })
    await this.#options.calls.answered(PUSH)
  }

  /** Call it as a round begins. A round must send whatever differs, even if it was sent before. */
  forgetSent(): void {
    this.#sent.clear()
  }

  /** Adds to `left` what the reply asks for, and returns the deltas that need nothing more. */
  #heed(batch: readonly Delta[], askedAt: number, reply: PushReply, left: Leftovers): Delta[] {
    const { peerWants, refused, declined, stored } = this.#options
    const at = (positions: readonly number[]): Delta[] => positions.flatMap((position) => batch[position] ?? [])
    for (const { collection, key } of at(reply.needWhole)) {
      // The peer may have evicted it, and then gets it whole only if it subscribes to it.
      peerWants.noteLacks(collection, key, askedAt)
      left.lacked.push({ collection, key })
    }
    for (const { collection, key } of at(reply.stale)) left.stale.push({ collection, key })
    for (const delta of at(reply.refused).slice(0, 1)) refused(delta, reply.reason ?? { code: '', message: '' })
    if (reply.declined) declined()
    const unfinished = new Set([...reply.needWhole, ...reply.stale, ...reply.refused])
    const finished = reply.declined ? [] : batch.filter((_, position) => !unfinished.has(position))
    stored(finished)
    return finished
  }

  async *#wanted(source: Deltas): AsyncGenerator<Delta[]> {
    const { peerWants, gate } = this.#options
    for await (const deltas of source) {
      const wanted = peerWants.select(gate.sendable(deltas))
      for (const [at, { collection, key, whole, digest }] of wanted.entries()) {
        if (!whole || peerWants.interest.keepsWhole(collection)) continue
        peerWants.noteQueued(collection, key)
        // The document may have left the peer's filter since it was read. The peer was not yet known to have it, so that
        // change was not forwarded. Read it again, now that later changes will be.
        const current = await gate.get(collection, key)
        if (current && current.digest !== digest) wanted[at] = current
      }
      yield wanted
    }
  }

  #remember(batch: readonly Delta[], pushed: Promise<Delta[]>): Promise<unknown> {
    // Only the digests are kept, since the records can be large.
    const digests = pushed.then((stored) => new Set(stored.map(({ digest }) => digest)))
    if (this.#sent.size >= REMEMBERED_DOCUMENTS) this.#sent.clear()
    for (const delta of batch) {
      const name = this.#repeatName(delta)
      if (name) this.#sent.set(name, digests)
    }
    return digests
  }

  /** A subscriber may evict what it was sent, so only a peer that keeps the whole collection is spared a repeat. */
  #repeatName({ collection, digest, whole }: Delta): string | undefined {
    return whole && digest && this.#options.peerWants.interest.keepsWhole(collection) ? digest + collection : undefined
  }
}

export async function* wholeDocuments(gate: AccessGate, wanted: Iterable<Named>): AsyncGenerator<Delta[]> {
  for (const { collection, key } of wanted) {
    const document = await gate.get(collection, key)
    if (document) yield [document]
  }
}

function distinct(documents: readonly Named[]): Iterable<Named> {
  return new Map(documents.map((document) => [nameOf(document), document])).values()
}

/** Gives the deltas of each push as an array, and by itself each delta that goes in pieces. */
async function* inSteps(source: Deltas, pushes: Pushes): AsyncGenerator<Delta[] | Delta> {
  let batch: Delta[] = []
  let bytes = 0
  for await (const deltas of source) {
    for (const delta of deltas) {
      if (pushes.goesInPieces(delta)) {
        yield delta
        continue
      }
      for (const part of splitIfHuge(delta)) {
        bytes += sizeOf(part)
        if (!pushes.isFull(batch.push(part), bytes)) continue
        yield batch
        batch = []
        bytes = 0
      }
    }
  }
  if (batch.length > 0) yield batch
}

/**
 * Cuts a record that is too large for one message into several deltas, since any subset of cells is a delta. They go
 * from the last cell to the first. The cells that make a document exist sort first, so it shows only once it is whole.
 */
function splitIfHuge(delta: Delta): Delta[] {
  if (delta.record.length <= MAX_RECORD_BYTES) return [delta]
  const { generation, cells } = decodeRecord(delta.record)
  const parts: Delta[] = []
  let end = cells.length
  let bytes = 0
  for (let start = end - 1; start >= 0; start--) {
    const { value, path } = cells[start] as (typeof cells)[number]
    bytes += 32 + sizeOfValue([value, path.at(-1) ?? ''])
    if (bytes < MAX_RECORD_BYTES / 2 && start > 0) continue
    const record = encodeRecord({ generation, cells: cells.slice(start, end) })
    parts.push({ ...delta, record, digest: undefined, whole: delta.whole && parts.length === 0 })
    end = start
    bytes = 0
  }
  return parts
}
