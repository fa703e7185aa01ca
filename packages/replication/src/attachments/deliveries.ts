import {
  type AttachmentId,
  CHUNK_BYTES,
  coalesce,
  keepRecent,
  pause,
  type Reference,
  type Undelivered,
} from '@fieldmesh/core'
import { Farewell } from '../wire/frames.ts'
import type { Branches } from './branches.ts'
import { type Batch, Keeping, MAX_BATCH } from './protocol.ts'
import type { AttachmentsHost } from './router.ts'
import type { Searches } from './searches.ts'

const FIRST_RECHECK_MS = 1000
const LONGEST_RECHECK_MS = 60_000
/** How often a wait looks again, for the changes that only time brings. */
const LOOK_EVERY_MS = 500
/** A peer whose link is cut while it may be taking attachments is given this long to come back. */
const COMEBACK_MS = 20_000
/** A 0.1 relay that asks for nothing for this long, and four round trips, is taking nothing. */
const OLD_RELAY_IDLE_MS = 3000
/** It is given the time to receive a chunk at 8 kbit/s. */
const OLD_RELAY_CHUNK_MS = CHUNK_BYTES

export interface DeliveriesHost extends AttachmentsHost {
  readonly searches: Searches
  /** Whether any other device in the mesh is a relay, or says that it keeps attachments. */
  hasKeepers(): boolean
  isRelay(peer: Branches): boolean
  /** Whether only the promise of a relay that gives receipts counts. */
  needsRelay(): boolean
  /** Whether this device is itself where such an attachment is to be kept, as a relay is. */
  endsHere(reference: Reference): boolean
}

/** What one peer has been offered. */
interface Offers {
  /** The oldest first. */
  readonly answers: Map<AttachmentId, number>
  /** Those to ask about before any other, since their answers may be out of date. */
  readonly due: Set<AttachmentId>
  /** Resolves once the peer has answered for all that was due at the call. */
  readonly makeAll: () => Promise<void>
  /** For a 0.1 relay: until when it counts as taking each attachment of which it has asked for a chunk. */
  readonly takingUntilMs: Map<AttachmentId, number>
  lastHeardMs: number
  /** It has answered every offer, and wants none of them. */
  wantsNothing: boolean
}

/** Offers this device's undelivered attachments to the mesh, and hands each over once a device has promised to keep it. */
export class Deliveries {
  readonly #host: DeliveriesHost
  readonly #peers = new Map<Branches, Offers>()
  /** For each offer that is unanswered, the attachments that this device has since promised to keep for another. */
  readonly #crossed = new Set<Set<AttachmentId>>()
  readonly #waiting = new Set<AbortController>()
  readonly #keepOwn = coalesce(() => this.#keepWhatEndsHere().catch(() => {}))
  #pending: { count: number; bytes: number } | undefined
  #comebackUntilMs = 0
  #rechecks = 0
  #cancelRecheck: (() => void) | undefined

  constructor(host: DeliveriesHost) {
    this.#host = host
    host.blobs.onUndelivered(() => {
      this.#pending = undefined
      this.offerAll()
    })
  }

  get pending(): { count: number; bytes: number } {
    const all = this.#host.blobs.undelivered()
    this.#pending ??= { count: all.size, bytes: [...all.values()].reduce((sum, { size }) => sum + size, 0) }
    return { ...this.#pending }
  }

  join(peer: Branches): void {
    const offers: Offers = {
      answers: new Map(),
      due: new Set(),
      // Handing over can fail on a full disk. The attachment then stays undelivered, and is offered again.
      makeAll: coalesce(() =>
        this.#makeOffers(peer, offers)
          .catch(() => {})
          .finally(() => this.#changed()),
      ),
      takingUntilMs: new Map(),
      lastHeardMs: this.#host.environment.elapsedMs(),
      wantsNothing: false,
    }
    this.#peers.set(peer, offers)
    this.#rechecks = 0
    void peer.link.closed.then((reason) => {
      if (!offers.wantsNothing && !(reason instanceof Farewell))
        this.#comebackUntilMs = this.#host.environment.elapsedMs() + COMEBACK_MS
      this.#peers.delete(peer)
      this.#changed()
    })
    void offers.makeAll()
  }

  offerAll(): void {
    if (this.#host.blobs.undelivered().size > 0) void this.#keepOwn()
    for (const offers of this.#peers.values()) void offers.makeAll()
    this.#changed()
  }

  /** For when the devices that keep attachments, or their rules, may have changed. */
  forgetAnswers(): void {
    for (const offers of this.#peers.values()) {
      offers.answers.clear()
      offers.wantsNothing = false
    }
    this.offerAll()
  }

  /** Some device that way has fetched it. That may have been only to look at it, so it is offered again to find out. */
  fetched(id: AttachmentId, by: Branches): void {
    const offers = this.#peers.get(by)
    if (!offers || !this.#host.blobs.undelivered().has(id)) return
    offers.takingUntilMs.delete(id)
    offers.lastHeardMs = this.#host.environment.elapsedMs()
    offers.due.add(id)
    void offers.makeAll()
  }

  chunkAsked(id: AttachmentId, by: Branches): void {
    const { blobs, environment, isRelay } = this.#host
    const offers = this.#peers.get(by)
    if (!offers || by.link.agreed.custody || !blobs.undelivered().has(id) || !isRelay(by)) return
    offers.lastHeardMs = environment.elapsedMs()
    offers.takingUntilMs.set(id, offers.lastHeardMs + OLD_RELAY_CHUNK_MS)
  }

  /** Two devices must not each hand an attachment over on the strength of the other's promise. */
  promised(id: AttachmentId): void {
    for (const crossed of this.#crossed) crossed.add(id)
  }

  /**
   * Resolves once the attachments that are undelivered now have been handed over. With `whileTaken`, it also resolves
   * once no linked peer is taking any of them. Call it once the documents have settled, so that peers know the tokens.
   */
  async delivered(whileTaken: boolean, signal: AbortSignal): Promise<void> {
    const { blobs, environment } = this.#host
    let awaited = [...blobs.undelivered().keys()]
    const startMs = environment.elapsedMs()
    let hasAsked = false
    this.forgetAnswers()
    void Promise.all(Array.from(this.#peers.values(), (offers) => offers.makeAll())).then(() => {
      hasAsked = true
      this.#changed()
    })
    for (;;) {
      signal.throwIfAborted()
      awaited = awaited.filter((id) => blobs.undelivered().has(id))
      if (awaited.length === 0 || (whileTaken && hasAsked && !this.#isAnyTaken(awaited, startMs))) return
      const wake = new AbortController()
      this.#waiting.add(wake)
      await pause(environment, LOOK_EVERY_MS, signal, wake.signal)
      this.#waiting.delete(wake)
    }
  }

  #isAnyTaken(ids: readonly AttachmentId[], startMs: number): boolean {
    const nowMs = this.#host.environment.elapsedMs()
    if (nowMs < this.#comebackUntilMs) return true
    return [...this.#peers].some(([{ link }, { answers, takingUntilMs, lastHeardMs }]) => {
      // It is about to be known whether this one was cut.
      if (!link.isOpen) return true
      const mayBegin = nowMs < Math.max(startMs, lastHeardMs) + OLD_RELAY_IDLE_MS + 4 * link.roundTripMs
      return ids.some((id) => {
        const answer = answers.get(id) ?? Keeping.declined
        // A 0.1 relay fetches in an order of its own, and so may be taking one that it has not been offered yet.
        return nowMs < (takingUntilMs.get(id) ?? 0) || (answer === Keeping.perhaps ? mayBegin : isUnderWay(answer))
      })
    })
  }

  async #makeOffers(peer: Branches, offers: Offers): Promise<void> {
    const { blobs, searches, hasKeepers } = this.#host
    while (peer.link.isOpen && blobs.undelivered().size > 0 && hasKeepers()) {
      const batches = searches.batchesOf(this.#nextToOffer(offers, peer.link.session.inRound))
      if (batches.length === 0) break
      const heard = new Map<AttachmentId, number>()
      for (const batch of batches) await this.#offer(peer, batch, heard)
      for (const [id, answer] of heard) keepRecent(offers.answers, id, answer, Number.POSITIVE_INFINITY)
    }
    if (peer.link.isOpen)
      offers.wantsNothing = [...offers.answers.values()].every((answer) => answer === Keeping.declined)
  }

  async #offer(peer: Branches, batch: Batch, heard: Map<AttachmentId, number>): Promise<void> {
    const { blobs, searches, isRelay, needsRelay } = this.#host
    const crossed = new Set<AttachmentId>()
    this.#crossed.add(crossed)
    try {
      // An answer does not say who gave it, so a relay is asked for its own, with no hop left to pass the offer on.
      const asked = needsRelay() ? { ...batch, hops: 1 } : batch
      const answers = needsRelay() && !peer.link.isRelay ? [] : await searches.offer(peer, asked, isRelay(peer))
      for (const [at, { id }] of batch.items.entries()) {
        const answer = answers[at] ?? Keeping.declined
        heard.set(id, Math.max(heard.get(id) ?? Keeping.declined, answer))
        if (answer === Keeping.kept && !crossed.has(id)) await blobs.handOver(id)
      }
    } finally {
      this.#crossed.delete(crossed)
    }
  }

  /**
   * New ones are offered only while few are under way, so that offers do not crowd the bytes off a weak link. During a
   * round the stuck ones count too, since most of them only wait for their documents.
   */
  #nextToOffer({ answers, due }: Offers, inRound: boolean): Reference[] {
    const undelivered = this.#host.blobs.undelivered()
    for (const id of answers.keys()) if (!undelivered.has(id)) answers.delete(id)
    const ids = new Set([...due].slice(0, MAX_BATCH))
    for (const id of ids) due.delete(id)
    const room =
      MAX_BATCH - [...answers.values()].filter((answer) => isUnderWay(answer) || (inRound && isStuck(answer))).length
    for (const id of undelivered.keys()) {
      if (ids.size >= room) break
      if (!answers.has(id)) ids.add(id)
    }
    return [...ids].flatMap((id) => referencesOf(id, undelivered.get(id)))
  }

  async #keepWhatEndsHere(): Promise<void> {
    const { blobs, endsHere } = this.#host
    for (const [id, undelivered] of blobs.undelivered())
      if (referencesOf(id, undelivered).some(endsHere) && (await blobs.promise(id))) await blobs.handOver(id)
  }

  /** The notice that a peer has fetched an attachment can be lost, so those that are under way are asked about again. */
  #changed(): void {
    for (const wake of this.#waiting) wake.abort()
    if (this.#peers.size === 0 || this.#host.blobs.undelivered().size === 0) {
      this.#cancelRecheck?.()
      this.#cancelRecheck = undefined
      this.#rechecks = 0
      return
    }
    const recheck = (): void => {
      this.#cancelRecheck = undefined
      for (const { answers, due } of this.#peers.values()) {
        // The others take turns, the oldest answer first. Even a refusal may only mean that the keeper was out of reach.
        let others = 0
        for (const [id, answer] of answers) if (isUnderWay(answer) || others++ < MAX_BATCH) due.add(id)
      }
      this.offerAll()
    }
    if (this.#cancelRecheck) return
    const delayMs = Math.min(LONGEST_RECHECK_MS, FIRST_RECHECK_MS * 2 ** this.#rechecks++)
    this.#cancelRecheck = this.#host.environment.setTimer(delayMs, recheck, true)
  }
}

function referencesOf(id: AttachmentId, undelivered: Undelivered | undefined): Reference[] {
  const collections = new Set(Array.from(undelivered?.documents.values() ?? [], ({ collection }) => collection))
  return Array.from(collections, (collection) => ({ id, collection, size: undelivered?.size ?? 0 }))
}

function isUnderWay(answer: number): boolean {
  return answer >= Keeping.perhaps
}

function isStuck(answer: number): boolean {
  return answer === Keeping.unreferenced || answer === Keeping.failing
}
