import { setImmediate } from 'node:timers/promises'
import { isMainThread } from 'node:worker_threads'
import type { IceServer } from '@fieldmesh/core'
import { SILENCE_MS } from '@fieldmesh/replication'
import { type CircuitRelayTransportComponents, circuitRelayTransport } from '@libp2p/circuit-relay-v2'
import type { Connection, Startable, Transport } from '@libp2p/interface'
import { peerIdFromString } from '@libp2p/peer-id'
import { type Multiaddr, multiaddr } from '@multiformats/multiaddr'
import type { Libp2p } from 'libp2p'
import { type ReservationStore, reserveAt } from './reservations.ts'

interface Reserving extends Transport {
  readonly reservationStore: ReservationStore
}

const WEBRTC_TIMEOUT_MS = 6000

let webRtcUsers = 0

/** Reaching devices behind a relay: directly by WebRTC where that works, and through the relay where it does not. */
export class Circuits {
  readonly #iceServers: readonly IceServer[] | undefined
  #components: CircuitRelayTransportComponents | undefined
  #transport: Reserving | undefined
  #webrtc: Promise<Startable | undefined> | undefined

  /** With no list of ICE servers, not even an empty one, there is no WebRTC. */
  constructor(iceServers: readonly IceServer[] | undefined) {
    // node-datachannel's state is the whole process's, which it crashes when a worker that loaded it ends.
    this.#iceServers = isMainThread ? iceServers : undefined
  }

  transport = (components: CircuitRelayTransportComponents): Transport => {
    this.#components = components
    this.#transport = circuitRelayTransport({
      // None may wait in its queue: the first that succeeds empties that, and those in it never settle.
      reservationConcurrency: Number.POSITIVE_INFINITY,
      reservationCompletionTimeout: SILENCE_MS,
    })(components) as Reserving
    return this.#transport
  }

  /** Asks a relay that this device has a link to, to take calls for it. */
  async reserve(relayId: string): Promise<void> {
    await this.#loadWebRtc()
    if (this.#transport && this.#components)
      await reserveAt(this.#transport.reservationStore, this.#components.peerStore, peerIdFromString(relayId))
  }

  /** `undefined` if the two cannot reach each other, or either has no WebRTC. */
  async dialDirectly(node: Libp2p, circuit: Multiaddr, signal: AbortSignal): Promise<Connection | undefined> {
    if (!(await this.#loadWebRtc())) return undefined
    const address = multiaddr(circuit.toString().replace('/p2p-circuit/', '/p2p-circuit/webrtc/'))
    const attempt = new AbortController()
    const abort = (): void => attempt.abort()
    const timer = setTimeout(abort, signal.aborted ? 0 : WEBRTC_TIMEOUT_MS)
    signal.addEventListener('abort', abort)
    const connection = await node.dial(address, { signal: attempt.signal, force: true }).catch(() => undefined)
    clearTimeout(timer)
    signal.removeEventListener('abort', abort)
    // The next dial to this peer would join the aborted one, if that had not yet left libp2p's queue.
    if (!connection) await setImmediate()
    const target = circuit.getComponents().at(-1)?.value
    // The circuit that carried the signalling would otherwise stay open, with no link on it.
    for (const other of node.getConnections()) {
      const isSpare = other !== connection && other.direction === 'outbound' && other.streams.length === 0
      if (isSpare && other.remotePeer.toString() === target) other.close().catch(() => {})
    }
    return connection
  }

  async stop(): Promise<void> {
    const webrtc = await this.#webrtc
    if (!webrtc) return
    await webrtc.stop()
    // Its native callbacks keep the process alive until this, which ends every WebRTC connection in the process.
    if (--webRtcUsers === 0) (await import('node-datachannel')).cleanup()
  }

  /** It takes half a second to load, and has no binary for some systems. Without it, circuits still work. */
  #loadWebRtc(): Promise<Startable | undefined> {
    const start = async (components: CircuitRelayTransportComponents, iceServers: IceServer[]): Promise<Startable> => {
      const { webRTC } = await import('@libp2p/webrtc')
      // The list is always given, since the default is public STUN hosts.
      const transport = webRTC({ rtcConfiguration: { iceServers } })(components as never) as Transport & Startable
      await transport.start()
      components.transportManager.add(transport)
      webRtcUsers++
      return transport
    }
    const [components, iceServers] = [this.#components, this.#iceServers]
    this.#webrtc ??=
      components && iceServers ? start(components, [...iceServers]).catch(() => undefined) : Promise.resolve(undefined)
    return this.#webrtc
  }
}
