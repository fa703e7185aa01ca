import { setMaxListeners } from 'node:events'
import { yamux } from '@chainsafe/libp2p-yamux'
import { type ByteStream, FieldmeshError, messageOf, type StartTransport } from '@fieldmesh/core'
import { SILENCE_MS } from '@fieldmesh/replication'
import { circuitRelayServer } from '@libp2p/circuit-relay-v2'
import { identify } from '@libp2p/identify'
import type { PeerId } from '@libp2p/interface'
import { tcp } from '@libp2p/tcp'
import type { Multiaddr } from '@multiformats/multiaddr'
import { createLibp2p, type Libp2p } from 'libp2p'
import { Mdns } from '../mdns/mdns.ts'
import { parseAddress } from './address.ts'
import { Circuits } from './circuits.ts'
import { Listening } from './listening.ts'
import { nativeNoise } from './noise.ts'
import { holdWhileConnected } from './reservations.ts'
import { dropStrangers } from './strangers.ts'
import { acceptBranch, BRANCH_PROTOCOL, SYNC_PROTOCOL, toByteStream } from './stream.ts'

/** A dial is given up when one of its stages takes too long. This bounds them all together, through a relay too. */
const LONGEST_DIAL_MS = 6 * SILENCE_MS

/** The default is smaller than one chunk of an attachment with its header, so each would wait for a round trip. */
const STREAM_WINDOW_BYTES = 2 * 1024 * 1024

/** On one connection: a link, its branches, and circuits through a relay. */
const MAX_STREAMS = 128

/** TCP, Noise and yamux. The peer id is new at each start: membership is what is trusted. */
export const startTransport: StartTransport = async ({ listen, relay, iceServers, isLinked }, accept) => {
  const circuits = new Circuits(iceServers)
  const isStranger = (peer: PeerId): boolean => !isLinked(peer.toString())
  const asked = listen.map((address) => parseAddress(address).toString())
  const node = await createLibp2p({
    start: false,
    addresses: { listen: asked },
    transports: [tcp(), circuits.transport],
    services: {
      // The circuit transport insists on it, though nothing here asks it anything.
      identify: identify({ runOnConnectionOpen: false }),
      // The defaults allow 15 devices, and end a circuit after 128 KiB or two minutes.
      ...(relay && {
        relay: circuitRelayServer({ reservations: { maxReservations: 16_384, applyDefaultLimit: false } }),
      }),
    },
    connectionGater: {
      denyInboundRelayReservation: isStranger,
      denyOutboundRelayedConnection: (from, to) => isStranger(from) || isStranger(to),
    },
    connectionEncrypters: [nativeNoise()],
    streamMuxers: [
      yamux({ maxInboundStreams: MAX_STREAMS, streamOptions: { initialStreamWindowSize: STREAM_WINDOW_BYTES } }),
    ],
    // The defaults turn away a site whose devices all start at once from behind one address.
    connectionManager: {
      maxConnections: 1024,
      maxIncomingPendingConnections: 128,
      inboundConnectionThreshold: 128,
      reconnectRetries: 0,
      // The defaults, of ten seconds or less, allow for no round trip longer than about three.
      addressDialTimeout: LONGEST_DIAL_MS,
      inboundUpgradeTimeout: 2 * SILENCE_MS,
      inboundStreamProtocolNegotiationTimeout: SILENCE_MS,
      outboundStreamProtocolNegotiationTimeout: SILENCE_MS,
    },
    // Links have their own heartbeat. This one drops a connection whose peer is merely busy.
    connectionMonitor: { enabled: false },
  })
  const localId = node.peerId.toString()
  // A peer id lasts for one run of a device, so what libp2p notes about one is of no use once it has gone.
  node.addEventListener('peer:disconnect', ({ detail }) => void node.peerStore.delete(detail).catch(() => {}))
  dropStrangers(node, isStranger)
  if (node.services.relay) holdWhileConnected(node, node.services.relay)
  await node.handle(SYNC_PROTOCOL, (stream, connection) => accept(toByteStream(stream, connection, localId)), {
    maxInboundStreams: 1,
  })
  await node.handle(BRANCH_PROTOCOL, acceptBranch, { maxInboundStreams: 2 })
  try {
    await node.start()
  } catch (cause) {
    await stop(node)
    const reason = /\bE[A-Z]{4,}\b/.exec(messageOf(cause))?.[0] ?? messageOf(cause)
    const message = `Cannot listen on ${listen.join(', ')} (${reason}). Use a free port on an address of this machine.`
    throw new FieldmeshError('UNAVAILABLE', message, { cause })
  }
  // It would tell anyone who connects all of this device's addresses.
  await node.unhandle('/ipfs/id/1.0.0')
  // Without the peer id, an address outlives a restart.
  const bound = node.getMultiaddrs().map((address) => address.decapsulate(`/p2p/${localId}`).toString())
  const listening = new Listening(asked, bound)
  return {
    id: localId,
    addresses: () => listening.addresses(),
    reserve: (relayId) => circuits.reserve(relayId),
    discover(tagOf, listener) {
      const mdns = new Mdns(
        { id: localId, tag: tagOf(localId), portAt: listening.portAt, browsesEverywhere: listen.length === 0 },
        listener,
      )
      return () => mdns.stop()
    },
    checkAddress: (address) => void parseAddress(address),
    dial: (address, signal) => dial(node, circuits, parseAddress(address), signal),
    stop: () => stop(node).finally(() => circuits.stop()),
  }
}

async function stop(node: Libp2p): Promise<void> {
  await node.stop()
  // libp2p leaves a one-second timer running, which would keep the process alive. It has no public way to end it.
  const internals = node as { components?: { addressManager?: { _updatePeerStoreAddresses?: { stop?(): void } } } }
  internals.components?.addressManager?._updatePeerStoreAddresses?.stop?.()
}

async function dial(node: Libp2p, circuits: Circuits, address: Multiaddr, stopped: AbortSignal): Promise<ByteStream> {
  const own = node.getMultiaddrs().some((listening) => listening.decapsulate(`/p2p/${node.peerId}`).equals(address))
  if (own) throw new FieldmeshError('INVALID_OPTION', "That is this device's own address.")
  // AbortSignal.any would keep a record of each try for as long as the stop signal lives.
  const attempt = new AbortController()
  const abort = (): void => attempt.abort()
  const timer = setTimeout(abort, SILENCE_MS)
  const limits = { signal: attempt.signal, onProgress: () => void timer.refresh() }
  // Many dials can share it, and Node 20 warns of a leak from the eleventh.
  setMaxListeners(0, stopped)
  stopped.addEventListener('abort', abort)
  try {
    const isCircuit = address.toString().includes('/p2p-circuit/')
    const direct = isCircuit ? await circuits.dialDirectly(node, address, attempt.signal) : undefined
    const connection = direct ?? (await node.dial(address, { ...limits, force: true }))
    const stream = await connection.newStream(SYNC_PROTOCOL, limits).catch((error) => {
      connection.abort(error)
      throw error
    })
    return toByteStream(stream, connection, node.peerId.toString())
  } catch (cause) {
    const message = `No Fieldmesh device answered (${messageOf(cause)}). Check that one is syncing at this address.`
    throw new FieldmeshError('UNAVAILABLE', message, { cause })
  } finally {
    clearTimeout(timer)
    stopped.removeEventListener('abort', abort)
  }
}
