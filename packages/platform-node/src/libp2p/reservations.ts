import { setMaxListeners } from 'node:events'
import type { CircuitRelayService } from '@libp2p/circuit-relay-v2'
import { KEEP_ALIVE, type PeerId, type PeerStore } from '@libp2p/interface'
import type { Libp2p } from 'libp2p'

// A reservation lasts exactly as long as its device is connected. libp2p's own last two hours, and renewing them is not
// sound: the device times that by comparing the two wall clocks, and a second renewal leaves the first one's timer running.

/** The part of libp2p's circuit transport that reserves. Its public way is to listen, which cannot follow a restart. */
export interface ReservationStore {
  addRelay(relay: PeerId, type: 'configured'): Promise<unknown>
  cancelReservations(): void
  hasReservation(relay: PeerId): boolean
}

/** The relay's half. A peer id is not used again, so a reservation that outlived its device would only take up a place. */
export function holdWhileConnected(node: Libp2p, { reservations }: CircuitRelayService): void {
  // Making a reservation tags the peer.
  node.addEventListener('peer:update', ({ detail }) => {
    const expiry = reservations.get(detail.peer.id)?.signal
    if (!expiry) return
    expiry.clear()
    expiry.reset = () => {}
    // Each circuit to the device listens to it.
    setMaxListeners(0, expiry)
  })
  node.addEventListener('peer:disconnect', ({ detail }) => void reservations.delete(detail))
}

/** The device's half. It keeps no record, so each call does ask the relay, and nothing is renewed. */
export async function reserveAt(store: ReservationStore, peers: PeerStore, relay: PeerId): Promise<void> {
  // Each call that came through the relay would otherwise make it reserve again.
  store.hasReservation = () => true
  try {
    await store.addRelay(relay, 'configured')
  } catch (error) {
    // The relay has agreed, but by this device's clock the reservation is over already.
    if (!(error instanceof Error && error.message.startsWith('Tag ttl'))) throw error
  } finally {
    store.cancelReservations()
  }
  // With this tag, libp2p would dial a lost relay by itself, beside the link's own dialler.
  await peers.merge(relay, { tags: { [`${KEEP_ALIVE}-circuit-relay`]: undefined } })
}
