import { keepRecent, type Warning } from '@fieldmesh/core'
import type { Link } from '../session/link.ts'

const REMEMBERED_PEERS = 4096

/** Warns when a device that runs release 0.1 takes a collection that it cannot read, once for each peer and collection. */
export class OldPeers {
  readonly #unreadable: () => readonly string[]
  readonly #warn: (warning: Warning) => void
  /** The collections that have been warned of, by the peer's device id. */
  readonly #warned = new Map<string, Set<string>>()

  constructor(unreadable: () => readonly string[], warn: (warning: Warning) => void) {
    this.#unreadable = unreadable
    this.#warn = warn
  }

  /**
   * Call it as a round ends, and when a layout arrives. A link that is in a round is left until that ends, since an old
   * app may yet refuse the newer documents and stop taking any.
   */
  check(links: readonly Link[]): void {
    // Every later release has the capability `steps`.
    for (const link of links.filter(({ agreed, session }) => !agreed.steps && !session.inRound)) {
      const { id, name } = link.peer
      const warned = keepRecent(this.#warned, id, this.#warned.get(id) ?? new Set<string>(), REMEMBERED_PEERS)
      for (const collection of this.#unreadable()) {
        if (warned.has(collection) || !takes(link, collection)) continue
        warned.add(collection)
        this.#warn(warningOf(name, collection))
      }
    }
  }
}

function takes({ gate, session: { peerInterest } }: Link, collection: string): boolean {
  const isSubscribed = peerInterest.data.subscriptions?.some((one) => one.collection === collection) ?? true
  return isSubscribed && peerInterest.takes(collection) && gate.peerMayRead(collection)
}

function warningOf(peer: string, collection: string): Warning {
  const fault = `${JSON.stringify(collection)} has history, lists, ranks or steps that release 0.1 cannot read, and ${JSON.stringify(peer)} runs that release and takes it.`
  const advice = 'That device passes the documents on unharmed, but may show them wrongly. Upgrade Fieldmesh on it.'
  return { code: 'OUTDATED_PEER', message: `${fault} ${advice}`, peer, collection }
}
