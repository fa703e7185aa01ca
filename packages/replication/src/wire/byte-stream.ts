import type { Discover } from '../lan/discovery.ts'

/** Reliable, ordered, private bytes in both directions. Message boundaries need not be kept. */
export interface Duplex {
  /** Ends, or throws, once either side has closed. */
  readonly incoming: AsyncIterable<Uint8Array>
  /** Never waits, since the protocol limits how much is unanswered. Never throws: `incoming` tells how it ended. */
  send(bytes: Uint8Array): void
  /** Tries briefly to deliver what was sent, then frees everything. Never rejects. */
  close(): Promise<void>
}

/** The stream of a link. Closing it also closes its branches. */
export interface ByteStream extends Duplex {
  /** Names the kind of stream in the sync status. */
  readonly transport: string
  readonly address: string
  /** The dialling end leads the link's rounds. */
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
  /** Opens another stream to the same peer, whose bytes do not queue behind this one's. */
  branch(): Promise<Duplex>
  /** Until this is called, the peer's branches are refused. */
  onBranch(accept: (branch: Duplex) => void): void
}

/** Makes byte streams. */
export interface Transport {
  /** What its streams give as `localId`. It is new for each run. */
  readonly id: string
  /** Absent where there is no local network to look on. */
  readonly discover?: Discover
  /** Asks a linked relay to take calls for this device. Absent where there are no circuits. */
  readonly reserve?: (relayId: string) => Promise<void>
  addresses(): string[]
  /** Throws `INVALID_OPTION` for an address that could never be dialled. */
  checkAddress(address: string): void
  dial(address: string, signal: AbortSignal): Promise<ByteStream>
  stop(): Promise<void>
}

/** A STUN or TURN server. */
export interface IceServer {
  urls: string | string[]
  username?: string
  credential?: string
}

export interface TransportOptions {
  readonly listen: readonly string[]
  /** Whether to carry circuits between other members. */
  readonly relay: boolean
  /** `undefined` turns WebRTC off. */
  readonly iceServers: readonly IceServer[] | undefined
  /** Whether this device has a link to the one with this id, which is what shows it to be a member. */
  isLinked(id: string): boolean
}

export type StartTransport = (options: TransportOptions, accept: (stream: ByteStream) => void) => Promise<Transport>
