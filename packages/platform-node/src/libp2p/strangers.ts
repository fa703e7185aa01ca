import { SILENCE_MS } from '@fieldmesh/replication'
import type { PeerId } from '@libp2p/interface'
import type { Libp2p } from 'libp2p'
import { SYNC_PROTOCOL } from './stream.ts'

/**
 * Closes the connections of peers that are neither linked nor greeting. A greeting has a deadline of its own, but a stranger
 * need never begin one, and a revoked peer may have other connections beside its link. Connections through a relay are
 * left out: only members reach that, and WebRTC can take longer to set up.
 */
export function dropStrangers(node: Libp2p, isStranger: (peer: PeerId) => boolean): void {
  node.addEventListener('connection:open', ({ detail: connection }) => {
    if (connection.direction !== 'inbound' || !connection.direct) return
    const check = (): void => {
      const isGreeting = connection.streams.some(({ protocol }) => protocol === SYNC_PROTOCOL)
      if (!isGreeting && isStranger(connection.remotePeer)) connection.abort(new Error('It has not been admitted.'))
    }
    const timer = setInterval(check, SILENCE_MS).unref()
    connection.addEventListener('close', () => clearInterval(timer))
  })
}
