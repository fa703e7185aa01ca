import type { Discover, Environment } from '@fieldmesh/core'
import type { Notice } from '../presence/notice.ts'
import type { Link } from '../session/link.ts'

const LOOK_EVERY_MS = 500
const MAX_RELAYS = 2
const RETRY_MS = 5000
/**
 * Devices behind one relay link to each other through circuits, in a ring. They do not if the relay has more devices
 * than this and carries every collection itself, since the circuits would then only multiply its load.
 */
const MAX_DEVICES_FOR_RING = 16

export interface RelayedHost {
  readonly environment: Environment
  links(): Link[]
  notices(): Notice[]
  reserve(relayId: string): Promise<void>
  /** The relays that take calls for this device have changed. */
  changed(): void
}

/** Finds the devices that are behind the same relays as this one. They say so in their presence notices. */
export class Relayed {
  readonly #host: RelayedHost
  readonly #reservations = new Map<Link, { isGranted: boolean; retryIn: number }>()

  constructor(host: RelayedHost) {
    this.#host = host
  }

  get relayIds(): string[] {
    return this.#relays().map(({ remoteId }) => remoteId)
  }

  discover: Discover = (tagOf, listener) => {
    const look = (): void => {
      cancel = this.#host.environment.setTimer(LOOK_EVERY_MS, look)
      const notices = this.#host.notices()
      const carriers = new Set(this.#host.links().flatMap((link) => (link.carriesEverything ? link.remoteId : [])))
      const isCrowded = ({ run, links }: Notice): boolean => carriers.has(run) && links.length > MAX_DEVICES_FOR_RING
      const ringed = new Set(notices.filter((notice) => notice.isRelay && !isCrowded(notice)).map(({ run }) => run))
      this.#reserveAt(ringed)
      for (const { remoteId: relay, frames } of this.#relays().filter(({ remoteId }) => ringed.has(remoteId))) {
        for (const { run: id } of notices.filter(({ relays }) => relays.includes(relay))) {
          listener.seen({
            id,
            tag: tagOf(id),
            address: `${frames.stream.address}/p2p/${relay}/p2p-circuit/p2p/${id}`,
            network: relay,
          })
        }
      }
    }
    let cancel = this.#host.environment.setTimer(LOOK_EVERY_MS, look)
    return async () => cancel()
  }

  #relays(): Link[] {
    return [...this.#reservations].filter(([link, { isGranted }]) => isGranted && link.isOpen).map(([link]) => link)
  }

  #reserveAt(relayIds: ReadonlySet<string>): void {
    for (const [link, reservation] of this.#reservations) {
      reservation.retryIn -= LOOK_EVERY_MS
      if (!link.isOpen || reservation.retryIn <= 0) this.#reservations.delete(link)
    }
    for (const link of this.#host.links()) {
      const isCandidate = link.frames.stream.transport === 'tcp' && relayIds.has(link.remoteId)
      if (!isCandidate || this.#reservations.has(link) || this.#reservations.size >= MAX_RELAYS) continue
      // Circuits cross the same wire, so until the link has caught up they would only repeat its documents.
      if (link.carriesEverything && !link.isCalm) continue
      const reservation = { isGranted: false, retryIn: Number.POSITIVE_INFINITY }
      this.#reservations.set(link, reservation)
      this.#host.reserve(link.remoteId).then(
        () => {
          reservation.isGranted = true
          this.#host.changed()
        },
        () => {
          reservation.retryIn = RETRY_MS
        },
      )
    }
  }
}
