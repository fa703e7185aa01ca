import type { Commit, FieldmeshError } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { Grant } from '../access/grant.ts'
import { MAX_PUSH_BYTES } from '../deltas/pushes.ts'
import type { Admission, Agreement, Device, Greeter } from '../protocol/handshake.ts'
import { GOSSIP } from '../protocol/messages.ts'
import { Calls } from '../wire/calls.ts'
import { Farewell, type Frames, FrameType, linkError } from '../wire/frames.ts'
import { startHeartbeat } from '../wire/liveness.ts'
import { Pacer } from '../wire/pacer.ts'
import type { PeerMemory } from './peer-memory.ts'
import { type Channel, Session, type SessionHost } from './session.ts'

const BEATS_BETWEEN_ROUNDS = 12
const BEATS_TO_CALM = 3
const CROSSING_MS = 5000
const CONNECTING_ROUND_TRIPS = 7
/** The event loop gets a turn after each, since several can arrive in one read. */
const LARGE_FRAME_BYTES = 4096
/** A link that follows a failure is trusted again once it has carried this much. */
const PROVEN_BYTES = 1_000_000

export interface LinkHost extends SessionHost, Pick<Greeter, 'isRevoked'> {
  gossiped(update: Uint8Array, from: Link): void
}

/**
 * The connection to one admitted peer, from the end of the handshake until it closes. It reads frames, keeps a heartbeat,
 * and carries a `Session` for documents. Presence and attachments use it too.
 */
export class Link {
  readonly peer: Device
  /** `undefined` if the peer was given the mesh key. */
  readonly grant: Grant | undefined
  readonly gate: AccessGate
  readonly agreed: Agreement
  /** Whether the peer is a headless relay that can give receipts. */
  readonly isRelay: boolean
  readonly frames: Frames
  readonly session: Session
  /** How far the peer's clock was ahead of this one when the link opened. */
  readonly skewMs: number
  /** As measured while the link opened. */
  readonly roundTripMs: number
  /** Whether the last link to the same device was cut. */
  readonly followsFailure: boolean
  /** Resolves with the reason, once the stream is freed. */
  readonly closed: Promise<FieldmeshError>
  readonly #host: LinkHost
  readonly #calls: Calls
  readonly #pacer: Pacer
  readonly #memory: PeerMemory
  readonly #openedMs: number
  readonly #stopHeartbeat: () => void
  #beats = 0
  #hasProgressed = false
  #reason: FieldmeshError | undefined
  #onClosed: (reason: FieldmeshError) => void = () => {}

  constructor(frames: Frames, gate: AccessGate, admission: Admission, memory: PeerMemory, host: LinkHost) {
    const { environment } = host
    const { stream, traffic } = frames
    const { roundTripMs } = admission
    const followsFailure = memory.wasCut
    memory.wasCut = true
    this.peer = admission.peer
    this.grant = admission.grant
    this.gate = gate
    this.agreed = admission.agreed
    this.isRelay = admission.isRelay
    this.frames = frames
    this.skewMs = admission.skewMs
    this.roundTripMs = roundTripMs
    this.followsFailure = followsFailure
    this.closed = new Promise((resolve) => {
      this.#onClosed = resolve
    })
    this.#host = host
    this.#memory = memory
    this.#openedMs = environment.elapsedMs()
    if (this.agreed.steps) stream.allowLargeFrames?.()

    const fail = (error: unknown): FieldmeshError => this.close(linkError(error))
    this.#calls = new Calls(frames, fail)
    this.#calls.handle(GOSSIP, (update) => void host.gossiped(update, this))
    this.#pacer = new Pacer({ clock: environment, roundTripMs, maxStepBytes: MAX_PUSH_BYTES, followsFailure })
    const channel: Channel = {
      calls: this.#calls,
      pacer: this.#pacer,
      leads: stream.dialled,
      closed: this.closed,
      isFragile: () => followsFailure && traffic.bytesSent + traffic.bytesReceived < PROVEN_BYTES,
      progressed: () => this.noteProgress(),
      fail,
    }
    this.session = new Session(channel, gate, admission, memory, host)
    this.#listen().catch(fail)
    this.#stopHeartbeat = startHeartbeat(frames, environment, fail, (beats) => {
      this.#beats = beats
      if (this.isInGoodStanding() && stream.dialled && beats % BEATS_BETWEEN_ROUNDS === 0) this.session.roundIsDue()
    })
  }

  /** The peer's identity for this run. */
  get remoteId(): string {
    return this.frames.stream.remoteId
  }

  get isOpen(): boolean {
    return this.#reason === undefined
  }

  /** Whether the peer may have dialled before it knew of this link. On a distant link, a dial takes long to arrive. */
  get mayBeCrossed(): boolean {
    return this.#host.environment.elapsedMs() - this.#openedMs < CROSSING_MS + CONNECTING_ROUND_TRIPS * this.roundTripMs
  }

  /** Whether it has lasted beyond the moment at which a peer might dial two of this device's addresses at once. */
  get isEstablished(): boolean {
    return this.#beats > 0
  }

  /** Whether it has ended its round and, if it follows a failure, has lasted a while. */
  get isCalm(): boolean {
    return !this.session.inRound && (!this.followsFailure || this.#beats >= BEATS_TO_CALM)
  }

  /** Whether it has carried any of the users' documents or attachments, or a part of one that is kept. */
  get hasProgressed(): boolean {
    return this.#hasProgressed
  }

  noteProgress(): void {
    this.#hasProgressed = true
  }

  /** How large a message may be without holding up others for long. */
  get stepBytes(): number {
    return this.#pacer.stepBytes
  }

  /** Whether the peer left on purpose, after a round and with all that this device had for it. */
  get partedInStep(): boolean {
    return this.#reason instanceof Farewell && this.session.isDelivered
  }

  /** Whether the peer takes and passes on every collection. */
  get carriesEverything(): boolean {
    const { peerReadsAll, peerWritesAll } = this.gate
    return peerReadsAll && peerWritesAll && this.session.peerInterest.data.subscriptions === undefined
  }

  forward(commit: Commit): void {
    if (this.isInGoodStanding()) this.session.forward(commit)
  }

  gossip(update: Uint8Array): Promise<void> {
    return this.#calls.ask(GOSSIP, update)
  }

  /**
   * Closes the link if the peer's invite has expired or been revoked, and says whether it is still open. It is asked
   * for each frame that arrives, each commit that is forwarded, and each heartbeat.
   */
  isInGoodStanding(): boolean {
    try {
      this.gate.checkInvite(this.#host.environment, this.#host.isRevoked)
    } catch (error) {
      this.close(linkError(error))
    }
    return this.isOpen
  }

  /** Only the first call has an effect. Each returns the reason of the first. */
  close(reason: FieldmeshError): FieldmeshError {
    if (this.#reason) return this.#reason
    this.#reason = reason
    this.#stopHeartbeat()
    this.#memory.wasCut = !(reason instanceof Farewell)
    this.#calls.end(reason)
    this.session.close()
    void this.frames.close(reason).then(() => this.#onClosed(reason))
    return reason
  }

  async #listen(): Promise<void> {
    while (this.isOpen) {
      const frame = await this.frames.receive()
      const isLarge = frame.body.remaining > LARGE_FRAME_BYTES
      if (this.isInGoodStanding() && frame.type !== FrameType.heartbeat) this.#calls.receive(frame)
      if (isLarge) await this.#host.environment.nextTurn()
    }
  }
}
