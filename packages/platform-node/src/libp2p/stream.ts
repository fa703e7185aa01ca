import { once } from 'node:events'
import type { ByteStream, Duplex } from '@fieldmesh/core'
import { MAX_FRAME_BYTES } from '@fieldmesh/replication'
import type { Connection, MessageStream, Stream } from '@libp2p/interface'

/** The sync protocol's own version is agreed in its hello, so this name never changes. */
export const SYNC_PROTOCOL = '/fieldmesh/sync'
export const BRANCH_PROTOCOL = '/fieldmesh/attachments'

const branchAcceptors = new WeakMap<Connection, (branch: Duplex) => void>()
const takesLargeFrames = new WeakSet<Connection>()

/** How long a goodbye may take to reach a peer that is not reading. */
const CLOSE_TIMEOUT_MS = 1000

/**
 * Yamux delivers nothing of a frame until all of it has come, and a 0.1 peer closes a link that delivers nothing for
 * 30 s. A frame of this size arrives in time at 5 kbit/s. Such small frames cost a fifth of a fast link's speed, so
 * they are used only until the peer is known to be newer.
 */
const MAX_YAMUX_FRAME_BYTES = 16 * 1024

/** A link has its connection to itself, so closing the stream closes both. */
export function toByteStream(stream: Stream, connection: Connection, localId: string): ByteStream {
  return {
    transport:
      ['webrtc', 'p2p-circuit']
        .find((name) => connection.remoteAddr.toString().includes(`/${name}`))
        ?.replace('p2p-', '') ?? 'tcp',
    address: connection.remoteAddr.toString().replace(/\/p2p\/[^/]+$/, ''),
    dialled: stream.direction === 'outbound',
    localId,
    remoteId: connection.remotePeer.toString(),
    ...toDuplex(stream, connection),
    allowLargeFrames: () => void takesLargeFrames.add(connection),
    bytesArrived: countArrivals(connection),
    branch: async () => toDuplex(await connection.newStream(BRANCH_PROTOCOL), connection),
    onBranch: (accept) => void branchAcceptors.set(connection, accept),
    async close() {
      try {
        const signal = AbortSignal.timeout(CLOSE_TIMEOUT_MS)
        await stream.close({ signal })
        // Closing a socket with bytes unread resets it, and a reset can overtake the goodbye.
        if (stream.status === 'open' || stream.status === 'closing')
          await once(stream as EventTarget, 'close', { signal })
        await connection.close({ signal })
      } catch (error) {
        connection.abort(error as Error)
      }
    },
  }
}

/** A connection takes branches only once its link is admitted. */
export function acceptBranch(stream: Stream, connection: Connection): void {
  const accept = branchAcceptors.get(connection)
  if (accept) accept(toDuplex(stream, connection))
  else stream.abort(new Error('This connection has no link.'))
}

function toDuplex(stream: Stream, connection: Connection): Duplex {
  // Only a peer that asks without reading the replies can fill this. libp2p then resets the stream.
  stream.maxWriteBufferLength = 2 * MAX_FRAME_BYTES
  spaceOutWindowUpdates(stream)
  limitFrames(stream, connection)
  return {
    incoming: chunksOf(stream),
    send(bytes) {
      try {
        stream.send(bytes)
      } catch {
        // It has closed, and the peer's reason may still be waiting to be read.
      }
    },
    close: () => stream.close({ signal: AbortSignal.timeout(CLOSE_TIMEOUT_MS) }).catch((error) => stream.abort(error)),
  }
}

/** Counts beneath Noise and yamux, which both hold bytes back until a whole record or frame has come. */
function countArrivals(connection: Connection): () => number {
  let bytes = 0
  const { maConn } = connection as Connection & { maConn?: MessageStream }
  maConn?.addEventListener('message', ({ data }) => {
    bytes += data.byteLength
  })
  return () => bytes
}

/** Yamux sets this field to its whole window at each update, so a plain assignment would not last. */
function limitFrames(stream: Stream, connection: Connection): void {
  let window = (stream as Stream & { maxMessageSize?: number }).maxMessageSize ?? MAX_YAMUX_FRAME_BYTES
  Object.defineProperty(stream, 'maxMessageSize', {
    get: () => (takesLargeFrames.has(connection) ? window : Math.min(window, MAX_YAMUX_FRAME_BYTES)),
    set(bytes: number) {
      window = bytes
    },
  })
}

/**
 * This yamux answers every frame with a window update, which doubles the packets of a link. Other implementations wait
 * until half the window is used. There is no setting for that, so it is done only if the stream is as expected.
 */
function spaceOutWindowUpdates(stream: Stream): void {
  const yamux = stream as Stream & { sendWindowUpdate?(): void; recvWindow?: number; recvWindowCapacity?: number }
  const update = yamux.sendWindowUpdate?.bind(yamux)
  if (!update) return
  yamux.sendWindowUpdate = () => {
    const hasRoom = 2 * Number(yamux.recvWindowCapacity) > Number(yamux.recvWindow)
    if (!hasRoom) update()
  }
}

async function* chunksOf(stream: Stream): AsyncGenerator<Uint8Array> {
  for await (const chunk of stream) {
    if (chunk instanceof Uint8Array) yield chunk
    else yield* chunk
  }
}
