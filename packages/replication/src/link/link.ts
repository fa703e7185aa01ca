import { setImmediate } from 'node:timers/promises'
import {
  ALL_RIGHTS,
  type Commit,
  coalesce,
  type Digest,
  type DocumentKey,
  type FieldmeshError,
  type Replica,
  type Warning,
} from '@fieldmesh/core'
import pLimit from 'p-limit'
import { checkGrant, type Grant } from '../access/grant.ts'
import { LinkRights, restrict } from '../access/link-rights.ts'
import { Interest } from '../interest.ts'
import { Calls } from '../wire/calls.ts'
import { Farewell, type Frames, FrameType } from '../wire/frames.ts'
import { answerCatchUps } from './catch-up.ts'
import { Courier } from './courier.ts'
import { followRounds } from './follow-rounds.ts'
import type { Admission, Device, Greeter } from './handshake.ts'
import { Herald } from './herald.ts'
import { openInbox } from './inbox.ts'
import { leadRound } from './lead-round.ts'
import { linkError } from './link-error.ts'
import { startHeartbeat } from './liveness.ts'
import { Outbox } from './outbox.ts'
import { PeerWants } from './peer-wants.ts'
import { GOSSIP, KEEP, TAKE, WANT_ROUND } from './protocol.ts'
import { refusedByPeer, refusedHere } from './refusals.ts'
import type { RoundContext } from './round.ts'

/** Live deltas keep peers equal. A round now and then proves it. */
const BEATS_BETWEEN_ROUNDS = 12
/** The event loop gets a turn after each, since several can arrive in one read. */
const LARGE_FRAME_BYTES = 4096

export interface LinkHost extends Greeter {
  readonly replica: Replica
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
  /** Resolves with the reason, once the stream is freed. */
  readonly closed: Promise<FieldmeshError>
  /** Resolves once a round that began after the call has ended. Rejects if the link closes first. */
  readonly reconcile: () => Promise<void>
  /** At the dialling end, which leads one at once. */
  readonly firstRound: Promise<void> | undefined
  readonly #host: LinkHost
  readonly #calls: Calls
  readonly #outbox: Outbox
  readonly #peerWants: PeerWants
  readonly #stopHeartbeat: () => void
  /** The documents moved in the round that is running, if one is. */
  #progress: RoundProgress | undefined = { sent: 0, received: 0 }
  #beats = 0
  readonly #herald: Herald
  /** Questions of eviction go one at a time, so that those a stalled peer leaves unanswered cannot pile up on it. */
  readonly #keepsInTurn = pLimit(1)
  #reason: FieldmeshError | undefined
  #onClosed: (reason: FieldmeshError) => void = () => {}

  constructor(frames: Frames, { peer, grant, salt, skewMs, said, heard }: Admission, host: LinkHost) {
    this.peer = peer
    this.grant = grant
    const rights = new LinkRights(host.membership.grant ?? ALL_RIGHTS, grant ?? ALL_RIGHTS)
    this.rights = rights
    this.skewMs = skewMs
    this.frames = frames
    this.#host = host
    this.closed = new Promise((resolve) => {
      this.#onClosed = resolve
    })
    const replica = restrict(host.replica, rights, grant?.name ?? peer.name)
    const failed = (error: unknown): void => this.close(linkError(error))
    const calls = new Calls(frames, failed)
    const peerWants = new PeerWants(heard, rights)
    this.#peerWants = peerWants
    this.#herald = new Herald(said.shownTo(rights.theirs), (interest) => calls.ask(TAKE, interest))
    const courier = new Courier(calls, replica, peerWants, {
      refused(delta, reason) {
        outbox.noteGap()
        host.warn(refusedByPeer(peer.name, delta, reason))
      },
      declined: () => outbox.noteGap(),
      stored: (count) => this.#count('sent', count),
      failed,
    })
    const outbox: Outbox = new Outbox(courier, replica, peerWants, { overflowed: () => this.#reconcileSoon(), failed })
    this.#calls = calls
    this.#outbox = outbox
    const context = { calls, replica, rights, courier, outbox, peerWants, salt, interest: () => host.interest() }
    openInbox(context, {
      origin: this,
      received: (count) => this.#count('received', count),
      invalid: (delta, error) => host.warn(refusedHere(peer.name, delta, error)),
    })
    answerCatchUps(context)
    calls.handle(TAKE, (interest) => this.#peerTakes(new Interest(interest, host.environment.bounded)))
    calls.handle(GOSSIP, (update) => void host.gossiped(update, this))
    const round = frames.stream.dialled ? this.#lead(context) : this.#follow(context)
    this.reconcile = coalesce(() =>
      (this.#herald.told?.then(round) ?? round()).catch((error) => {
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
    this.firstRound = frames.stream.dialled ? this.reconcile() : undefined
    this.firstRound?.catch(() => {})
  }

  /** The peer's identity for this run. */
  get remoteId(): string {
    return this.frames.stream.remoteId
  }

  /** Whether it has lasted beyond the moment at which two devices might dial each other at once. */
  get isEstablished(): boolean {
    return this.#beats > 0
  }

  get inRound(): boolean {
    return this.#progress !== undefined
  }

  get progress(): RoundProgress | undefined {
    return this.#progress && { ...this.#progress }
  }

  get isOpen(): boolean {
    return this.#reason === undefined
  }

  /** Whether the peer left on purpose, after a round and with all that this device had for it. */
  get partedInStep(): boolean {
    return this.#reason instanceof Farewell && this.#outbox.isDelivered
  }

  /** Whether the peer takes and passes on every collection. */
  get carriesEverything(): boolean {
    const { read, write } = this.rights.theirs
    return read === '*' && write === '*' && this.#peerWants.interest.data.subscriptions === undefined
  }

  /** Passes on what a commit changed, but for what came from this peer. */
  forward({ deltas, position }: Commit): void {
    if (!this.isInGoodStanding()) return
    const unseen = deltas
      .filter((delta) => delta.origin !== this && this.#peerWants.wants(delta, delta.current))
      .map(({ collection, key, record, whole, digest }) => ({ collection, key, record, whole, digest }))
    if (unseen.length > 0) this.#outbox.add(unseen, position)
  }

  /** Tells the peer if what this device wants has changed. */
  sayWhatItTakes(): void {
    this.#herald.announce(this.#host.interest().shownTo(this.rights.theirs))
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
    this.#calls.end(reason)
    void this.frames.close(reason).then(() => this.#onClosed(reason))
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

  #noteRoundEnded(): void {
    this.#progress = undefined
    this.#host.roundEnded()
  }

  #count(way: keyof RoundProgress, documents: number): void {
    if (this.#progress) this.#progress[way] += documents
  }

  #peerTakes(interest: Interest): undefined {
    this.#peerWants.interest = interest
    this.#outbox.noteGap()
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
