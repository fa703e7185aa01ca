import type { GossipPeer, UpstreamLinks } from '@fieldmesh/core'
import type { Nats } from './connection.ts'

/**
 * Passes presence between relays, by plain NATS: what is lost is renewed within seconds. Returns a function to call while
 * sync runs, and again after an outage, which tells the others all that this relay knows and asks them for the same.
 */
export function sharePresence({ presence }: UpstreamLinks, nats: Nats, subject: string): () => void {
  const peer: GossipPeer = {
    gate: { compares: () => true },
    closed: new Promise(() => {}),
    gossip: async (update) => void (nats.fault || nats.core.publish(subject, update)),
  }
  nats.core.subscribe(subject, {
    callback(error, { data }) {
      try {
        if (error) return
        if (data.length === 0) presence.join(peer)
        else presence.receive(data, peer)
      } catch {
        // Only a relay should publish here, and whatever else did must not stop this one.
      }
    },
  })
  return () => {
    presence.join(peer)
    nats.core.publish(subject)
  }
}
