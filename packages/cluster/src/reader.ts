import { FieldmeshError, generationOf, isOutdated, messageOf, type UpstreamHost } from '@fieldmesh/core'
import type { ConsumerMessages, JsMsg } from '@nats-io/jetstream'
import { inGroups } from './groups.ts'
import { Decoder, type Typed } from './messages.ts'
import { COVERS_HEADER, type Mark, type Stream } from './stream.ts'

const MAX_OWN_MESSAGES = 10_000
/** The form of the ids that relays give their messages. */
const RELAY_MESSAGE_ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/

/** The span of the messages that a reader did not get. A relay that holds those up to `needed` can make up for them. */
interface Skipped {
  readonly first: number
  readonly last: number
  readonly needed: number
}

/** Merges one stream into the store, in order. It names itself as the source of those deltas, as a link's gate does. */
export class Reader {
  readonly decoder = new Decoder()
  /** The last message that it has dealt with. */
  sequence: number
  /** The first and the last message before which the stream holds something that was purged, while there is any. */
  erasure: { readonly first: number; readonly last: number } | undefined
  isMerging = false
  latest: Mark | undefined
  /** When it last found messages dropped ahead of it. Their copies may lie beyond any end that was known before then. */
  gapAtMs = Number.NEGATIVE_INFINITY
  /** Kept until a check has decided whether they were dropped by a rewrite or lost. */
  skipped: Skipped | undefined
  /** The rewrites that it has read account for the dropping of the messages up to this one. */
  covered = 0
  readonly #host: UpstreamHost
  readonly #collection: string
  readonly #advanced: () => void
  /** This relay's own messages, and whether the store then took what they hold. */
  readonly #own = new Map<string, Promise<boolean>>()
  #storedBefore: number
  #run: { readonly messages: ConsumerMessages; readonly done: Promise<void>; isStopped: boolean } | undefined

  /** `advanced` is called each time that `sequence` rises. */
  constructor(host: UpstreamHost, collection: string, sequence: number, advanced: () => void) {
    this.#host = host
    this.#collection = collection
    this.#advanced = advanced
    this.sequence = sequence
    this.#storedBefore = sequence
  }

  get isRunning(): boolean {
    return this.#run !== undefined
  }

  /** The store has all that the stream holds up to here. */
  get stored(): number {
    return Math.min(this.sequence, this.decoder.firstUnfinished - 1)
  }

  /** As `stored`, but it stays before any message that may have been lost. */
  get intact(): number {
    return Math.min(this.stored, (this.skipped?.first ?? Number.POSITIVE_INFINITY) - 1)
  }

  /** Gives up the messages up to `last`. It must be stopped. */
  passOver(last: number, needed: number): void {
    this.#skip(this.sequence + 1, last, needed)
    this.sequence = last
    this.#storedBefore = this.stored
    this.#advanced()
  }

  expect(id: string, isStored: Promise<boolean>): void {
    if (this.#own.size === MAX_OWN_MESSAGES) this.#own.clear()
    this.#own.set(id, isStored)
  }

  async start(stream: Stream, failed: (error: unknown) => void): Promise<void> {
    const messages = await stream.read(this.sequence)
    const follow = async (): Promise<void> => {
      for await (const group of inGroups(messages)) {
        if (run.isStopped) break
        this.isMerging = true
        await this.#take(group).finally(() => {
          this.isMerging = false
        })
      }
    }
    const ended = (): void => {
      messages.stop()
      this.#run = undefined
    }
    const run = { messages, isStopped: false, done: follow().catch(failed).finally(ended) }
    this.#run = run
  }

  async stop(): Promise<void> {
    if (!this.#run) return
    this.#run.isStopped = true
    this.#run.messages.stop()
    await this.#run.done
  }

  async #take(group: readonly JsMsg[]): Promise<void> {
    const toMerge: Typed[][] = []
    let last: JsMsg | undefined
    try {
      for (const message of group) {
        const before = last?.seq ?? this.sequence
        if (message.seq <= before) continue
        if (message.seq > before + 1) this.#skip(before + 1, message.seq - 1)
        toMerge.push(await this.#unpack(message))
        last = message
      }
    } finally {
      // The messages before one of a later format are stored all the same.
      if (last) await this.#store(toMerge.flat(), last)
    }
  }

  /** The changes that the store does not have from publishing them itself. */
  async #unpack(message: JsMsg): Promise<Typed[]> {
    const id = message.headers?.get('Nats-Msg-Id') ?? ''
    const isOwn = await this.#own.get(id)
    this.#own.delete(id)
    const changes = this.#decode(message, id)
    this.covered = Math.max(this.covered, coveredBy(message, changes))
    // A purge earlier in the group is not stored yet, so whatever follows it may hold purged cells.
    const followsPurge = (this.erasure?.last ?? 0) > this.sequence
    const mustErase = followsPurge || changes.some(({ type }) => type === 'purge')
    // If the store cannot be read, a needless rewrite is the safe mistake.
    if (mustErase || (await this.#hasPurgedCells(changes).catch(() => true)))
      this.erasure = { first: this.erasure?.first ?? message.seq, last: message.seq }
    return isOwn ? [] : changes
  }

  async #store(changes: readonly Typed[], last: JsMsg): Promise<void> {
    try {
      if (changes.length > 0) await this.#merge(changes)
    } catch (error) {
      // The parts of a record are used up by now, so reading goes back to where the store is sure to be.
      this.sequence = Math.min(this.#storedBefore, this.sequence)
      throw error
    }
    this.sequence = last.seq
    this.latest = { sequence: last.seq, timeMs: last.time.getTime() }
    this.#storedBefore = this.stored
    this.#advanced()
  }

  #skip(first: number, last: number, needed = last): void {
    const before = this.skipped ?? { first, last, needed }
    this.skipped = { first: before.first, last: Math.max(before.last, last), needed: Math.max(before.needed, needed) }
    this.gapAtMs = performance.now()
  }

  #decode(message: JsMsg, id: string): Typed[] {
    try {
      return this.decoder.decode(message.string(), message.seq)
    } catch (error) {
      if (error instanceof FieldmeshError && error.code === 'INCOMPATIBLE') throw error
      // A relay publishes only what can be decoded, so one of its messages was damaged. Any other is a stray.
      if (RELAY_MESSAGE_ID.test(id)) this.#skip(message.seq, message.seq)
      this.#invalid(error)
      return []
    }
  }

  /** As a relay that had not yet heard of a purge may have published. */
  async #hasPurgedCells(changes: readonly Typed[]): Promise<boolean> {
    const { replica } = this.#host
    const { count = 0 } = replica.tallies().get(this.#collection) ?? {}
    for (const { key, record } of count > 0 ? changes : []) {
      const mine = await replica.get(this.#collection, key)
      if (mine && generationOf(mine.record) > generationOf(record)) return true
    }
    return false
  }

  /** Each counts as whole: the rest of its document is earlier in the stream, or in a copy that follows. */
  async #merge(changes: readonly Typed[]): Promise<void> {
    const deltas = changes.map(({ key, record }) => ({ collection: this.#collection, key, record, whole: true }))
    const refusal = (await this.#host.replica.merge(deltas, this)).find(
      (receipt) => receipt !== 'stored' && !isOutdated(receipt),
    )
    if (refusal) this.#invalid(refusal)
  }

  #invalid(error: unknown): void {
    const collection = this.#collection
    const message = `The stream of ${JSON.stringify(collection)} holds something that is not valid, and is passed over: ${messageOf(error)}`
    this.#host.warn({ code: 'INVALID_DOCUMENT', collection, message })
  }
}

/** A copy from release 0.1 may belong to a rewrite, which may drop anything before it. */
function coveredBy({ headers, seq }: JsMsg, changes: readonly Typed[]): number {
  if (headers?.has(COVERS_HEADER)) return Math.min(Number(headers.get(COVERS_HEADER)) || 0, seq - 1)
  return changes.some(({ type }) => type === 'copy') ? seq - 1 : 0
}
