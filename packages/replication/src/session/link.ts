import { setImmediate } from 'node:timers/promises'
import {
  ALL_RIGHTS,
  type Commit,
  coalesce,
  type Delta,
  type Digest,
  type DocumentKey,
  type FieldmeshError,
  isSystemCollection,
  type Replica,
  type Warning,
} from '@fieldmesh/core'
import pLimit from 'p-limit'
import { checkGrant, type Grant } from '../access/grant.ts'
import { LinkRights, restrict } from '../access/link-rights.ts'
import { Acknowledgements } from '../deltas/acknowledgements.ts'
import { DeltaSender } from '../deltas/delta-sender.ts'
import { Outbox } from '../deltas/outbox.ts'
import { PeerWants } from '../deltas/peer-wants.ts'
import { Assemblies, type PieceCache } from '../deltas/pieces.ts'
import { Priority } from '../deltas/priority.ts'
import { MAX_PUSH_BYTES, Pushes } from '../deltas/pushes.ts'
import { refusedByPeer, refusedHere } from '../deltas/refusals.ts'
import { WriteOnlySender } from '../deltas/write-only.ts'
import { type Admission, type Device, type Greeter, interestOf } from '../protocol/handshake.ts'
import type { Interest, InterestData } from '../protocol/interest.ts'
import { GOSSIP, KEEP, TAKE, TAKE_WITH_VIEWS, WANT_ROUND } from '../protocol/messages.ts'
import { Calls } from '../wire/calls.ts'
import { Farewell, type Frames, FrameType, linkError } from '../wire/frames.ts'
import { startHeartbeat } from '../wire/liveness.ts'
import { Pacer } from '../wire/pacer.ts'
import { answerCatchUps } from './catch-up.ts'
import { followRounds } from './follow-rounds.ts'
import { openInbox } from './inbox.ts'
import { InterestAnnouncer } from './interest-announcer.ts'
import { leadRound } from './lead-round.ts'
import type { PeerMemory } from './peer-memory.ts'
import type { RoundContext } from './round.ts'

/** Live deltas keep peers equal. A round now and then proves it. */
const BEATS_BETWEEN_ROUNDS = 12
const BEATS_TO_CALM = 3
const CROSSING_MS = 5000
const CONNECTING_ROUND_TRIPS = 7
/** The event loop gets a turn after each, since several can arrive in one read. */
const LARGE_FRAME_BYTES = 4096
/** A link that follows a failure is trusted again once it has carried this much. */
const PROVEN_BYTES = 1_000_000

export interface LinkHost extends Greeter {
  readonly replica: Replica
  readonly pieces: PieceCache
  warn(warning: Warning): void
  roundEnded(): void
  gossiped(update: Uint8Array, from: Link): void
}

export interface RoundProgress {
  sent: number
  received: number
}

/** The conversation with one admitted peer: rounds that find what differs, and live deltas in between. */
export class Link {
  readonly peer: Device
  /** `undefined` if the peer holds the mesh key. */
  readonly grant: Grant | undefined
  readonly rights: LinkRights
  /** How far the peer's clock was ahead of this one when the link opened. */
  readonly skewMs: number
  readonly frames: Frames
  /** Those that both ends have. */
  readonly capabilities: ReadonlySet<string>
  /** As measured while the link opened. */
  readonly roundTripMs: number
  /** Whether the last link to the same device was cut. */
  readonly followsFailure: boolean
  /** Resolves with the reason, once the stream is freed. */
  readonly closed: Promise<FieldmeshError>
  /** Resolves once a round that began after the call has ended. Rejects if the link closes first. */
  readonly reconcile: () => Promise<void>
  /** The round that the dialling end leads at once. `undefined` if this end cannot rely on it. */
  readonly firstRound: Promise<void> | undefined
  readonly #host: LinkHost
  readonly #calls: Calls
  readonly #pacer: Pacer
  readonly #outbox: Outbox
  readonly #acknowledgements: Acknowledgements
  readonly #memory: PeerMemory
  readonly #peerWants: PeerWants
  readonly #openedMs: number
  readonly #stopHeartbeat: () => void
  /** The documents moved in the round that is running, if one is. */
  #progress: RoundProgress | undefined = { sent: 0, received: 0 }
  #beats = 0
  #hasProgressed = false
  readonly #announcer: InterestAnnouncer
  /** Questions of eviction go one at a time, so that those a stalled peer leaves unanswered cannot pile up on it. */
  readonly #keepsInTurn = pLimit(1)
  #reason: FieldmeshError | undefined
  #onRoundEnded: () => void = () => {}
  #onClosed: (reason: FieldmeshError) => void = () => {}

  constructor(frames: Frames, admission: Admission, memory: PeerMemory, host: LinkHost) {
    const { peer, grant, said, heard } = admission
    const rights = new LinkRights(host.membership.grant ?? ALL_RIGHTS, grant ?? ALL_RIGHTS)
    this.peer = peer
    this.grant = grant
    this.rights = rights
    this.skewMs = admission.skewMs
    this.capabilities = admission.capabilities
    if (this.capabilities.has('steps')) frames.stream.allowLargeFrames?.()
    this.roundTripMs = admission.roundTripMs
    this.followsFailure = memory.wasCut
    memory.wasCut = true
    this.frames = frames
    this.#host = host
    this.#openedMs = host.environment.elapsedMs()
    this.#memory = memory
    this.closed = new Promise((resolve) => {
      this.#onClosed = resolve
    })
    const failed = (error: unknown): void => this.close(linkError(error))
    const calls = new Calls(frames, failed)
    this.#calls = calls
    this.#peerWants = new PeerWants(heard, rights)
    this.#announcer = new InterestAnnouncer(this.#shown(said), (interest) =>
      calls.ask(this.capabilities.has('views') ? TAKE_WITH_VIEWS : TAKE, interest),
    )
    const { context, outbox } = this.#assembleSending(admission, failed)
    this.#pacer = context.pacer
    this.#acknowledgements = context.acknowledgements
    this.#outbox = outbox
    openInbox(context, new Assemblies(context.replica, rights, host.pieces, grant?.id), {
      origin: this,
      received: (deltas) => this.#count('received', deltas),
      progressed: () => this.noteProgress(),
      invalid: (delta, error) => host.warn(refusedHere(peer.name, delta, error)),
    })
    answerCatchUps(context)
    calls.handle(TAKE, (interest) => this.#peerTakes(interestOf(interest, host)))
    calls.handle(TAKE_WITH_VIEWS, (interest) => this.#peerTakes(interestOf(interest, host)))
    calls.handle(GOSSIP, (update) => void host.gossiped(update, this))
    const round = frames.stream.dialled ? this.#lead(context) : this.#follow(context)
    this.reconcile = coalesce(() =>
      (this.#announcer.told?.then(round) ?? round()).catch((error) => {
        failed(error)
        throw this.#reason
      }),
    )
    this.sayWhatItTakes()
    this.#listen().catch(failed)
    this.#stopHeartbeat = startHeartbeat(frames, host.environment, failed, (beats) => {
      this.#beats = beats
      if (!this.isInGoodStanding()) return
      if (frames.stream.dialled && beats % BEATS_BETWEEN_ROUNDS === 0 && !this.inRound) this.#reconcileSoon()
    })
    // A follower does not hear when the leader has finished offering what it may only write.
    const seesWholeRound = !this.#announcer.told && rights.theirs.read === '*'
    this.firstRound = frames.stream.dialled ? this.reconcile() : seesWholeRound ? this.#nextRound() : undefined
    this.firstRound?.catch(() => {})
  }

  /** The peer's identity for this run. */
  get remoteId(): string {
    return this.frames.stream.remoteId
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
    return !this.inRound && (!this.followsFailure || this.#beats >= BEATS_TO_CALM)
  }

  get inRound(): boolean {
    return this.#progress !== undefined
  }

  get progress(): RoundProgress | undefined {
    return this.#progress && { ...this.#progress }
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

  get isOpen(): boolean {
    return this.#reason === undefined
  }

  /** Whether the peer left on purpose, after a round and with all that this device had for it. */
  get partedInStep(): boolean {
    return this.#reason instanceof Farewell && this.#acknowledgements.isDelivered
  }

  /** Whether the peer takes and passes on every collection. */
  get carriesEverything(): boolean {
    const { read, write } = this.rights.theirs
    return read === '*' && write === '*' && this.#peerWants.interest.data.subscriptions === undefined
  }

  keepsWhole(collection: string): boolean {
    return this.#peerWants.interest.keepsWhole(collection)
  }

  /** Passes on what a commit changed, but for what came from this peer. */
  forward({ deltas, position }: Commit): void {
    if (!this.isInGoodStanding()) return
    const unseen = deltas.filter((delta) => delta.origin !== this && this.#peerWants.wants(delta, delta.current))
    if (unseen.length > 0) this.#outbox.add(unseen, position)
  }

  /** Resolves once what has been forwarded so far is answered, with whether the peer has missed nothing. */
  async flushed(): Promise<boolean> {
    await this.#acknowledgements.flushed()
    return this.#acknowledgements.isUnbroken
  }

  /** Tells the peer if what this device wants has changed. */
  sayWhatItTakes(): void {
    this.#announcer.announce(this.#shown(this.#host.interest()))
  }

  /** Which of these documents the peer keeps for good. */
  keeps(collection: string, documents: readonly { key: DocumentKey; digest: Digest }[]): Promise<readonly boolean[]> {
    const canVouch = this.rights.compares(collection) && this.rights.receives(collection)
    if (!canVouch || !this.#peerWants.interest.keepsWhole(collection)) return Promise.resolve([])
    return this.#keepsInTurn(() => this.#calls.ask(KEEP, { collection, documents }))
  }

  gossip(update: Uint8Array): Promise<void> {
    return this.#calls.ask(GOSSIP, update)
  }

  /** Closes the link if the peer's invite has expired or been revoked. Asked before anything crosses, either way. */
  isInGoodStanding(): boolean {
    try {
      if (this.grant) checkGrant(this.grant, this.#host.environment.now(), this.#host.isRevoked)
    } catch (error) {
      this.close(linkError(error))
    }
    return this.isOpen
  }

  close(reason: FieldmeshError): void {
    if (this.#reason) return
    this.#reason = reason
    this.#stopHeartbeat()
    this.#memory.wasCut = !(reason instanceof Farewell)
    this.#calls.end(reason)
    this.#outbox.close()
    void this.frames.close(reason).then(() => this.#onClosed(reason))
  }

  #assembleSending(admission: Admission, failed: (error: unknown) => void): { context: RoundContext; outbox: Outbox } {
    const { peer, rights, roundTripMs, followsFailure, frames } = this
    const [host, calls, peerWants] = [this.#host, this.#calls, this.#peerWants]
    const replica = restrict(host.replica, rights, this.grant?.name ?? peer.name)
    const peerTakesSteps = this.capabilities.has('steps')
    const priority = new Priority(host.priority ?? [], admission.priority)
    const pacer = new Pacer({ clock: host.environment, roundTripMs, maxStepBytes: MAX_PUSH_BYTES, followsFailure })
    const isFragile = (): boolean =>
      followsFailure && frames.traffic.bytesSent + frames.traffic.bytesReceived < PROVEN_BYTES
    const pushes = new Pushes({
      isFragile,
      calls,
      pacer,
      priority,
      takesPieces: peerTakesSteps,
      progressed: () => this.noteProgress(),
    })
    const sender = new DeltaSender({
      ...{ calls, pacer, pushes, priority, replica, peerWants, failed },
      refused(delta, reason) {
        acknowledgements.noteGap()
        host.warn(refusedByPeer(peer.name, delta, reason))
      },
      declined: () => acknowledgements.noteGap(),
      stored: (deltas) => this.#count('sent', deltas),
    })
    const peerStore = JSON.stringify([host.membership.meshId, peer.id, admission.incarnation])
    const writeOnly = new WriteOnlySender({ replica, sender, peerWants, priority, peerStore })
    const acknowledgements = new Acknowledgements((position) => {
      const { interest } = peerWants
      const taken = [...position].filter(([collection]) => interest.takes(collection))
      writeOnly.advance(new Map(taken))
      // A position covers a whole collection, so only a peer that keeps it whole can vouch for one.
      replica.confirm(new Map(taken.filter(([collection]) => interest.keepsWhole(collection))))
    })
    const overflowed = (): void => this.#reconcileSoon()
    return {
      outbox: new Outbox({ sender, pacer, pushes, priority, acknowledgements, overflowed, failed }),
      context: {
        ...{ calls, replica, rights, sender, acknowledgements, peerWants, writeOnly, pacer, priority, peerTakesSteps },
        memory: this.#memory,
        salt: admission.salt,
        interest: () => host.interest(),
        isFragile,
      },
    }
  }

  /** One end leads every round, so that the two never send each other the same difference. */
  #lead(context: RoundContext): () => Promise<void> {
    context.calls.handle(WANT_ROUND, () => this.reconcile().then(() => undefined))
    return async () => {
      this.#progress ??= { sent: 0, received: 0 }
      await leadRound(context)
      this.#noteRoundEnded()
    }
  }

  #follow(context: RoundContext): () => Promise<void> {
    const began = (): void => {
      this.#progress ??= { sent: 0, received: 0 }
    }
    followRounds(context, { began, ended: () => this.#noteRoundEnded() })
    return () => context.calls.ask(WANT_ROUND, undefined)
  }

  #nextRound(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#onRoundEnded = resolve
      void this.closed.then(reject)
    })
  }

  #noteRoundEnded(): void {
    this.#onRoundEnded()
    this.#progress = undefined
    this.#host.roundEnded()
  }

  #count(way: keyof RoundProgress, deltas: readonly Delta[]): void {
    if (this.#progress) this.#progress[way] += deltas.length
    if (deltas.some(({ collection }) => !isSystemCollection(collection))) this.noteProgress()
  }

  #shown(interest: Interest): Required<InterestData> {
    return interest.shownTo(this.rights.theirs, this.capabilities.has('views'))
  }

  #peerTakes(interest: Interest): undefined {
    this.#peerWants.interest = interest
    this.#acknowledgements.noteGap()
    this.#reconcileSoon()
  }

  #reconcileSoon(): void {
    // A failed round has closed the link, which reports the reason.
    this.reconcile().catch(() => {})
  }

  async #listen(): Promise<void> {
    while (this.isOpen) {
      const frame = await this.frames.receive()
      const isLarge = frame.body.remaining > LARGE_FRAME_BYTES
      if (this.isInGoodStanding() && frame.type !== FrameType.heartbeat) this.#calls.receive(frame)
      if (isLarge) await setImmediate()
    }
  }
}
