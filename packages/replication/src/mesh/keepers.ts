import {
  ALL_RIGHTS,
  type Arrivals,
  type BlobStore,
  type EvictionTerms,
  isSystemCollection,
  keepRecent,
  type Position,
  type Receipts,
  type Replica,
  type Subscription,
  type Warning,
} from '@fieldmesh/core'
import type { Notice } from '../presence/notice.ts'
import { Interest } from '../protocol/interest.ts'
import type { Link } from '../session/link.ts'
import type { Keeping } from '../session/receipt-tracker.ts'

const REMEMBERED_RELAYS = 4096

/** What peers would send of one collection. */
interface Wants {
  /** This device's own interest comes first. */
  readonly interests: readonly Interest[]
  readonly own: readonly Subscription[]
  readonly widens: boolean
  readonly revision: number
}

export interface KeepersHost {
  readonly replica: Replica
  readonly receipts: Receipts
  readonly blobs: Pick<BlobStore, 'takeBackAll'>
  interest(): Interest
  links(): readonly Link[]
  warn(warning: Warning): void
}

/**
 * Decides whose acknowledgements this device relies on, and keeps them as receipts that hold while the peer is away.
 *
 * Two devices must never each evict on the strength of the other's receipt. Only a device that keeps a whole collection
 * gives receipts for it. So such a device takes none, not even a relay's, and drops those that it had.
 */
export class Keepers implements Keeping {
  readonly #host: KeepersHost
  readonly #warnedOf = new Map<string, true>()
  readonly #wants = new Map<string, Wants>()

  constructor(host: KeepersHost) {
    this.#host = host
  }

  /** As of the last start, in this run or an earlier one. */
  get needsRelay(): boolean {
    return this.#host.replica.standing()?.deliverTo === 'relay'
  }

  /** The links whose peers may take this device's last copy of something off its hands. */
  get trusted(): readonly Link[] {
    return this.#host.links().filter(({ isRelay }) => isRelay || !this.needsRelay)
  }

  arrivals(): Arrivals {
    return this.#host.receipts.arrivals()
  }

  arrivalIn(collection: string): number {
    return this.#host.receipts.arrivalIn(collection)
  }

  stored(arrivals: Arrivals, byRelay: boolean): void {
    const { receipts } = this.#host
    const kind = byRelay ? 'byRelay' : 'byKeeper'
    for (const [collection, number] of arrivals) {
      if (this.#host.interest().keepsWhole(collection)) continue
      const widens = this.#host
        .links()
        .some(({ agreed, session }) => !agreed.views && session.peerInterest.keepsWhole(collection))
      receipts.amend(collection, { [kind]: Math.max(number, receipts.of(collection)[kind]), widens })
    }
  }

  relayed(position: Position): void {
    const { receipts } = this.#host
    for (const [collection, count] of position) {
      if (!isSystemCollection(collection) && count > receipts.of(collection).changesAtRelay)
        receipts.amend(collection, { changesAtRelay: count })
    }
  }

  /** Call it when this device may have begun to keep a whole collection. Resolves once that is stored. */
  async dropReceiptsItGives(): Promise<void> {
    const { receipts } = this.#host
    let hasDropped = false
    for (const collection of receipts.collections()) {
      const { byKeeper, byRelay } = receipts.of(collection)
      if (byKeeper + byRelay === 0 || !this.#host.interest().keepsWhole(collection)) continue
      receipts.amend(collection, { byKeeper: 0, byRelay: 0 })
      hasDropped = true
    }
    if (hasDropped) await receipts.save()
  }

  /** For when `deliverTo` is switched on: whatever no relay is known to have becomes pending again. */
  async doubtOtherPeers(): Promise<void> {
    const { replica, receipts, blobs } = this.#host
    await blobs.takeBackAll()
    for (const collection of replica.position().keys()) {
      const { changesAtRelay } = receipts.of(collection)
      if (changesAtRelay < replica.deliveryMark(collection)) replica.setDeliveryMark(collection, changesAtRelay)
    }
  }

  termsOf(collection: string): EvictionTerms {
    const { byKeeper, byRelay, widens } = this.#host.receipts.of(collection)
    const interest = this.#host.interest()
    const last = this.#wants.get(collection)
    const wants =
      last?.interests[0] === interest && last.widens === widens ? last : wantsOf(interest, collection, widens, last)
    this.#wants.set(collection, wants)
    return {
      keptThrough: this.needsRelay ? byRelay : Math.max(byKeeper, byRelay),
      isWanted: (key, record) => wants.interests.some((one) => one.subscribesTo(collection, key, record)),
      revision: wants.revision,
    }
  }

  /** Warns, once for each, if the only relays that this device is linked to are too old to give a receipt. */
  checkRelays(notices: () => readonly Notice[]): void {
    if (!this.needsRelay || this.trusted.length > 0) return
    for (const { agreed, remoteId, peer } of this.#host.links()) {
      if (agreed.receipts || this.#warnedOf.has(peer.id)) continue
      if (!notices().some(({ run, isRelay }) => isRelay && run === remoteId)) continue
      keepRecent(this.#warnedOf, peer.id, true, REMEMBERED_RELAYS)
      const fault = `The relay ${JSON.stringify(peer.name)} runs release 0.1, which cannot give the receipts that deliverTo: "relay" needs.`
      const advice = 'Documents still sync, but they stay pending and none is evicted. Upgrade Fieldmesh on it.'
      this.#host.warn({ code: 'OUTDATED_PEER', message: `${fault} ${advice}`, peer: peer.name })
    }
  }
}

function wantsOf(interest: Interest, collection: string, widens: boolean, last: Wants | undefined): Wants {
  const own = interest.data.subscriptions?.filter((one) => one.collection === collection) ?? []
  const isSame =
    last?.widens === widens && last.own.length === own.length && own.every((one, at) => one === last.own[at])
  // A 0.1 peer would send back, each time that it links, whatever its wider form of the filters matches.
  const interests = widens ? [interest, new Interest(interest.shownTo(ALL_RIGHTS, false))] : [interest]
  return { interests, own, widens, revision: (last?.revision ?? 0) + Number(!isSame) }
}
