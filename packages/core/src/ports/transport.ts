// The Transport port: how the sync protocol reaches other devices. It names no network. `test/ports/transport.test.ts`
// checks these guarantees against every implementation.

/** Starts a transport. `accept` is given each stream that another device dials, until the transport is stopped. */
export type StartTransport = (options: TransportOptions, accept: (stream: ByteStream) => void) => Promise<Transport>

export interface TransportOptions {
  /** The addresses at which to take calls. A transport that has only one address ignores them. */
  readonly listen: readonly string[]
  /** Whether to carry circuits between other members. */
  readonly relay: boolean
  /** `undefined` turns WebRTC off. */
  readonly iceServers: readonly IceServer[] | undefined
  /** Whether this device has a link to the one with this id. A transport does not check membership itself, so it asks. */
  isLinked(id: string): boolean
}

/** A STUN or TURN server. */
export interface IceServer {
  urls: string | string[]
  username?: string
  credential?: string
}

/** Makes byte streams to other devices. */
export interface Transport {
  /** What its streams give as `localId`, and the other ends as `remoteId`. It need not outlive a restart. */
  readonly id: string
  /** Absent where there is no local network to look on. */
  readonly discover?: Discover
  /** Asks a linked relay to take calls for this device. Absent where there are no circuits. */
  readonly reserve?: (relayId: string) => Promise<void>
  /** Where other devices can dial this one. */
  addresses(): string[]
  /** Throws `INVALID_OPTION` for an address that could never be dialled. It sends nothing. */
  checkAddress(address: string): void
  /**
   * Opens a new stream, which is independent of any other to the same device. Rejects with `UNAVAILABLE` if no device
   * answers. `signal` gives up a dial that is still waiting. The other end may not be given the stream until the first
   * bytes are sent on it.
   */
  dial(address: string, signal: AbortSignal): Promise<ByteStream>
  /** Stops taking calls. Close its streams first, or their last bytes may be lost. */
  stop(): Promise<void>
}

/**
 * Bytes in both directions. They arrive once, in order and unaltered, or the stream ends. Nobody else can read them.
 * Message boundaries need not be kept.
 */
export interface Duplex {
  /** It has one reader, and keeps what arrives until that reads it. It ends, or throws, once either end has closed. */
  readonly incoming: AsyncIterable<Uint8Array>
  /**
   * Takes over the bytes, which the caller must not change afterwards. It never waits, since the protocol limits how
   * much is unanswered. It never throws, even after a close: `incoming` tells how the stream ended.
   */
  send(bytes: Uint8Array): void
  /** Tries briefly to deliver what was sent, and then frees the stream. It never rejects, and may be called again. */
  close(): Promise<void>
}

/** The stream of a link. Closing it also closes its branches. */
export interface ByteStream extends Duplex {
  /** Names the kind of stream in the sync status. */
  readonly transport: string
  /** Of the other end, as this end sees it. */
  readonly address: string
  /** True at exactly one end: the one that dialled. */
  readonly dialled: boolean
  /** The identities that the stream's own encryption proved. Proofs of membership are bound to both. */
  readonly localId: string
  readonly remoteId: string
  /**
   * Rises whenever bytes reach this end of the connection, even before they can be decrypted and read. Absent where
   * `incoming` gives every byte as it comes.
   */
  bytesArrived?(): number
  /** Says that the peer counts bytes as they arrive, so that the connection need no longer cut what it sends into small frames. */
  allowLargeFrames?(): void
  /** Opens another stream to the same peer, whose bytes do not queue behind this one's. Closing it leaves this one open. */
  branch(): Promise<Duplex>
  /** Until this is called, the peer's branches are refused: its `branch` rejects, or gives a stream that ends at once. */
  onBranch(accept: (branch: Duplex) => void): void
}

/** Reports other devices, and may announce this one under the tag of its id. Returns a function that stops it. */
export type Discover = (tagOf: (id: string) => string, listener: DiscoveryListener) => () => Promise<void>

/** A device that is still there is seen again at about this interval. */
export const ANNOUNCE_EVERY_MS = 5000

export interface DiscoveryListener {
  seen(sighting: Sighting): void
  left(id: string, tag: string): void
  /** This device lost one of its addresses, so any of its links may be dead. */
  moved(): void
}

/** A device that has announced itself on a local network. Nothing in an announcement has been verified. */
export interface Sighting {
  /** Its identity for this run, as links to it will give it. */
  readonly id: string
  /** Shows which mesh it is in, to those who know that mesh's id. */
  readonly tag: string
  readonly address: string
  /** Which of this device's networks it was heard on. */
  readonly network: string
}
