import type { AttachmentId, FieldmeshError, Reference } from '@fieldmesh/core'
import type { Notice } from '../presence/notice.ts'
import type { Link } from '../session/link.ts'
import type { Branches } from './branches.ts'
import { Deliveries } from './deliveries.ts'
import { Fetches } from './fetches.ts'
import { Prefetch, type PrefetchRule } from './prefetch.ts'
import { type Batch, Keeping, OFFER } from './protocol.ts'
import { type AttachmentsHost, Router } from './router.ts'
import { Searches } from './searches.ts'

export interface AttachmentSyncHost extends AttachmentsHost {
  /** What the other devices in the mesh say of themselves. */
  notices(): Notice[]
  /** Whether this device is running as a relay. */
  isRelay(): boolean
  /** Whether only a relay's promise ends an attachment's time as pending. */
  needsRelay(): boolean
  keepsWhole(collection: string): boolean
  /** `rules` has changed. */
  rulesChanged(): void
}

/** All that moves attachments between devices: fetching on demand, prefetching, and delivering those made here. */
export class AttachmentSync {
  readonly fetches: Fetches
  readonly deliveries: Deliveries
  readonly #host: AttachmentSyncHost
  readonly #searches: Searches
  readonly #router: Router
  readonly #prefetch: Prefetch
  #rulesAdded = 0
  /** The keepers and relays among the notices. It is worked out only while there is something to deliver. */
  #keepers: string | undefined

  constructor(host: AttachmentSyncHost) {
    const { blobs, environment, warn } = host
    this.#host = host
    this.#searches = new Searches(environment)
    this.#router = new Router(host, this.#searches, {
      fetched: (id, by) => this.deliveries.fetched(id, by),
      chunkAsked: (id, by) => this.deliveries.chunkAsked(id, by),
    })
    this.fetches = new Fetches(host, this.#router, (id, size, mustPromise) => this.#keeps(id, size, mustPromise))
    this.#prefetch = new Prefetch(host, this.fetches, this.#searches)
    this.deliveries = new Deliveries({
      ...{ blobs, environment, warn },
      searches: this.#searches,
      hasKeepers: () => this.#describeKeepers() !== '',
      isRelay: (peer) => this.#isRelay(peer),
      needsRelay: host.needsRelay,
      endsHere: (reference) => host.isRelay() && !host.needsRelay() && this.#prefetch.covers(reference),
    })
  }

  /** For this device's notice: 0 if it has no prefetch rule, and otherwise a number that rises with each new rule. */
  get rules(): number {
    return this.#prefetch.hasRules ? this.#rulesAdded : 0
  }

  /** Returns a function that ends the rule. */
  prefetch(rule?: PrefetchRule): () => void {
    const end = this.#prefetch.add(rule)
    this.#rulesAdded++
    this.#host.rulesChanged()
    this.deliveries.offerAll()
    return () => {
      end()
      this.#host.rulesChanged()
    }
  }

  join(link: Link): void {
    const peer: Branches = this.#router.join(link, (calls) =>
      calls.handle(OFFER, (batch) => this.#offered(batch, peer)),
    )
    this.fetches.lookAgain()
    this.#prefetch.join(peer)
    this.deliveries.join(peer)
  }

  /** Attachments are offered only while the mesh has a device that may keep them, and again when those devices change. */
  noticesChanged(): void {
    const before = this.#keepers
    this.#keepers = undefined
    if (this.#host.blobs.undelivered().size > 0 && this.#describeKeepers() !== before) this.deliveries.forgetAnswers()
  }

  #describeKeepers(): string {
    this.#keepers ??= this.#host
      .notices()
      .flatMap(({ run, keeps, isRelay }) => (keeps > 0 || isRelay ? `${run} ${keeps}` : []))
      .sort()
      .join()
    return this.#keepers
  }

  async close(reason: FieldmeshError): Promise<void> {
    this.#prefetch.stop()
    await this.fetches.close(reason)
  }

  async #offered(batch: Batch, from: Branches): Promise<number[]> {
    const { collection } = batch
    if (!from.link.gate.sharesAttachmentsOf([collection])) return []
    return this.#router.answerBatch(batch, from, {
      enough: Keeping.taking,
      own: (item) => this.#answer({ ...item, collection }, from),
      ask: (peer, rest) => this.#searches.offer(peer, rest, this.#isRelay(peer)),
    })
  }

  async #answer(reference: Reference, from: Branches): Promise<number> {
    const { blobs, keepsWhole } = this.#host
    const { id, collection } = reference
    if (!this.#prefetch.covers(reference)) return Keeping.declined
    if (!(await blobs.referrers(id)).includes(collection))
      return keepsWhole(collection) ? Keeping.unreferenced : Keeping.declined
    if (!(await blobs.has(id))) return this.#prefetch.take(reference, from) ? Keeping.taking : Keeping.failing
    return (await this.#promise(id)) ? Keeping.kept : Keeping.failing
  }

  /** Whether a rule covers an attachment that has just been fetched. If `mustPromise`, this device then promises to keep it. */
  async #keeps(id: AttachmentId, size: number, mustPromise: boolean): Promise<boolean> {
    if (!this.#prefetch.hasRules) return false
    const referrers = await this.#host.blobs.referrers(id)
    const isCovered = referrers.some((collection) => this.#prefetch.covers({ id, collection, size }))
    return isCovered && (!mustPromise || this.#promise(id))
  }

  /** False if the promise could not be stored, as on a full disk. */
  async #promise(id: AttachmentId): Promise<boolean> {
    const isMade = await this.#host.blobs.promise(id).catch(() => false)
    if (isMade) this.deliveries.promised(id)
    return isMade
  }

  #isRelay({ link }: Branches): boolean {
    return this.#host.notices().some(({ run, isRelay }) => isRelay && run === link.remoteId)
  }
}
