import {
  type Arrivals,
  type Commit,
  coalesce,
  type Delta,
  type Digest,
  type DocumentKey,
  type FieldmeshError,
  isSystemCollection,
  type Position,
  type Warning,
} from '@fieldmesh/core'
import pLimit from 'p-limit'
import type { AccessGate } from '../access/gate.ts'
import { DeltaSender } from '../deltas/delta-sender.ts'
import { answerKeeps, answerPulls, answerPushes } from '../deltas/inbox.ts'
import { Outbox } from '../deltas/outbox.ts'
import { PeerWants } from '../deltas/peer-wants.ts'
import { Assemblies, type PieceCache } from '../deltas/pieces.ts'
import { Priority } from '../deltas/priority.ts'
import { Pushes } from '../deltas/pushes.ts'
import { refusedByPeer, refusedHere } from '../deltas/refusals.ts'
import { WriteOnlySender } from '../deltas/write-only.ts'
import { type Admission, type Greeter, interestOf } from '../protocol/handshake.ts'
import type { Interest, InterestData } from '../protocol/interest.ts'
import { KEEP, TAKE, TAKE_WITH_PAUSES, TAKE_WITH_SHARES, TAKE_WITH_VIEWS, WANT_ROUND } from '../protocol/messages.ts'
import type { Calls } from '../wire/calls.ts'
import type { Pacer } from '../wire/pacer.ts'
import { FeedCursor } from './feed-cursor.ts'
import { followRounds } from './follow-rounds.ts'
import { HeldAcknowledgements } from './held-acknowledgements.ts'
import { HoldingAnnouncer } from './holding-announcer.ts'
import { InterestAnnouncer } from './interest-announcer.ts'
import type { LastShares } from './last-shares.ts'
import { RoundLeader } from './lead-round.ts'
import type { PeerMemory } from './peer-memory.ts'
import { PeerShare } from './peer-share.ts'
import { RangeExchange } from './range-exchange.ts'
import { type Keeping, ReceiptTracker } from './receipt-tracker.ts'
import { ShareCursors } from './share-cursors.ts'
import { Shares } from './shares.ts'
import { Shortcut } from './shortcut.ts'
import { decide, isInRound, isInStep, isProving, type RoundControl, type SessionEvent, type State } from './state.ts'

/** What a session needs of its device. */
export interface SessionHost
  extends Pick<Greeter, 'environment' | 'membership' | 'priority' | 'interest' | 'subscriberViewOf'> {
  readonly pieces: PieceCache
  readonly keeping?: Keeping
  readonly lastShares: LastShares
  warn(warning: Warning): void
  roundEnded(peerId: string): void
}

/** What a session needs of the link that it runs on. */
export interface Channel {
  readonly calls: Calls
  readonly pacer: Pacer
  /** One end leads every round, so that the two never send each other the same difference. */
  readonly leads: boolean
  readonly closed: Promise<FieldmeshError>
  /** True while a link that follows a failure has yet to prove that it lasts. */
  isFragile(): boolean
  /** Some of the users' data has crossed. */
  progressed(): void
  /** Closes the link. Returns the reason for which it closed, which is an earlier one if it had closed already. */
  fail(error: unknown): FieldmeshError
}

export interface RoundProgress {
  sent: number
  received: number
}

/**
 * Keeps the documents of two devices equal: rounds find what differs, and live deltas follow in between.
 *
 * Each piece of state has one owner, and the others report to it. The session owns the state in `state.ts`, and alone
 * decides what the peer has acknowledged. `PeerWants` owns what the peer subscribes to and is known to have, the `Outbox`
 * owns the live deltas that are unanswered, and the `DeltaSender` owns what was sent lately.
 */
export class Session {
  /** Resolves once a round that began after the call has ended. Rejects if the link closes first. */
  readonly reconcile: () => Promise<void>
  /** The round that the leader begins at once. `undefined` if this end cannot rely on it. */
  readonly firstRound: Promise<void> | undefined
  readonly #host: SessionHost
  readonly #channel: Channel
  readonly #gate: AccessGate
  readonly #admission: Admission
  readonly #peerWants: PeerWants
  readonly #sender: DeltaSender
  readonly #outbox: Outbox
  readonly #writeOnly: WriteOnlySender
  readonly #announcer: InterestAnnouncer
  readonly #receipts = new ReceiptTracker({
    isInStep: () => isInStep(this.#state),
    flushed: () => this.#outbox.flushed(),
    stored: (arrivals) => {
      this.#feedCursor?.advance(arrivals)
      this.#peerKeeps(arrivals)
    },
  })
  /** `undefined` unless both ends have the capability `hints`. */
  readonly #feedCursor: FeedCursor | undefined
  readonly #cursors: ShareCursors
  readonly #peerShare: PeerShare
  readonly #shares: Shares
  readonly #holdings: HoldingAnnouncer
  readonly #held = new HeldAcknowledgements()
  readonly #firstRoundEnded = deferred()
  /** Questions of eviction go one at a time, so that those a stalled peer leaves unanswered cannot pile up on it. */
  readonly #keepsInTurn = pLimit(1)
  #state: State = 'opening'
  /** How many changes this device had made when the latest round began. */
  #roundBeganAt: Position = new Map()
  #arrivalsAtRound: Arrivals = new Map()
  #moved: RoundProgress = { sent: 0, received: 0 }

  constructor(channel: Channel, gate: AccessGate, admission: Admission, memory: PeerMemory, host: SessionHost) {
    const { calls, pacer, leads, isFragile, progressed, fail } = channel
    const { peer, agreed } = admission
    this.#host = host
    this.#channel = channel
    this.#gate = gate
    this.#admission = admission

    const peerWants = new PeerWants(admission.heard, gate)
    const priority = new Priority(host.priority ?? [], admission.priority)
    const pushes = new Pushes({ calls, pacer, priority, takesPieces: agreed.steps, isFragile, progressed })
    const sender = new DeltaSender({
      ...{ calls, pacer, pushes, priority, gate, peerWants },
      takes: (collection) => host.interest().takes(collection),
      stored: (deltas) => this.#peerStored(deltas),
      refused: (delta, reason) => {
        this.#on('refused')
        host.warn(refusedByPeer(peer.name, delta, reason))
      },
      declined: () => this.#on('refused'),
      failed: fail,
    })
    this.#peerWants = peerWants
    this.#sender = sender
    this.#outbox = new Outbox({
      ...{ sender, pacer, pushes, priority },
      answered: (position) => this.#acknowledgeIfInStep(position),
      missed: (how) => this.#on(how),
      failed: fail,
    })
    this.#writeOnly = new WriteOnlySender({
      ...{ gate, sender, peerWants, priority },
      peerStore: JSON.stringify([host.membership.meshId, peer.id, admission.incarnation]),
      delivered: (position) => this.#confirm(position),
    })
    this.#announcer = new InterestAnnouncer({
      calls,
      gate,
      agreed,
      said: admission.said,
      interest: () => host.interest(),
    })
    this.#feedCursor = agreed.hints ? new FeedCursor(gate.feedCursors, peer.id) : undefined
    this.#cursors = new ShareCursors({
      ...{ calls, gate, peerWants },
      bookmark: JSON.stringify(['shares', host.membership.meshId, peer.id]),
    })
    this.#peerShare = new PeerShare(gate, peerWants, host.lastShares, peer.id)
    this.#shares = new Shares({
      ...{ calls, gate, sender, peerWants, agreed },
      salt: admission.salt,
      cursors: this.#cursors,
      peerShare: this.#peerShare,
      walkedTo: memory.walkedTo,
      peerHas: (collections) => this.#announcer.noteCollections(collections),
      interest: () => host.interest(),
      isInStep: () => isInStep(this.#state),
    })
    this.#holdings = new HoldingAnnouncer({
      gate,
      interest: () => host.interest(),
      tell: (collection, keys) => this.#shares.compare(collection, keys),
      overflowed: () => this.#on('overflowed'),
      failed: fail,
    })

    this.#answerRequests(priority)
    const round = this.#takePartInRounds(priority, memory)
    this.reconcile = coalesce(() =>
      (this.#announcer.told?.then(round) ?? round()).catch((error) => {
        throw fail(error)
      }),
    )
    this.sayWhatItTakes()
    // A follower can rely on the leader's first round only if that compares all that both ends want. It does not if this
    // device's interest has changed since the handshake. Nor does it if the leader has collections that it may only
    // write, since the follower does not hear when the last of those has been offered.
    const seesWholeRound = !this.#announcer.told && gate.peerReadsAll
    this.firstRound = leads ? this.reconcile() : seesWholeRound ? this.#firstRoundEnded.promise : undefined
    this.firstRound?.catch(() => {})
    if (!leads && seesWholeRound) void channel.closed.then(this.#firstRoundEnded.reject)
  }

  get inRound(): boolean {
    return isInRound(this.#state)
  }

  /** The documents moved in the round that is running, if one is. */
  get progress(): RoundProgress | undefined {
    return this.inRound ? { ...this.#moved } : undefined
  }

  /** Whether the peer is known to have stored all that it will take from this device. */
  get isDelivered(): boolean {
    return isInStep(this.#state) && this.#outbox.isEmpty
  }

  get peerInterest(): Interest {
    return this.#peerWants.interest
  }

  /** Passes on what the peer may have, and wants, of a commit. */
  forward(commit: Commit): void {
    const deltas = this.#peerWants.select(this.#gate.forwardable(commit))
    if (deltas.length > 0) this.#outbox.add(deltas, commit.position)
    const { keeping } = this.#host
    if (!keeping) return
    const collections = new Set(commit.deltas.map(({ collection }) => collection))
    this.#receipts.offered(Array.from(collections, (collection) => [collection, keeping.arrivalIn(collection)]))
    this.#holdings.add(commit, deltas)
  }

  /** Resolves once what has been forwarded so far is answered, with whether the peer is in step. */
  async flushed(): Promise<boolean> {
    await this.#outbox.flushed()
    return isInStep(this.#state)
  }

  /** Tells the peer if what this device wants has changed. */
  sayWhatItTakes(): void {
    this.#shares.interestChanged()
    this.#announcer.announce()
  }

  /** Which of these documents the peer keeps for good. */
  keeps(collection: string, documents: readonly { key: DocumentKey; digest: Digest }[]): Promise<readonly boolean[]> {
    const canVouch = this.#gate.compares(collection) && this.#gate.receives(collection)
    if (!canVouch || !this.peerInterest.keepsWhole(collection)) return Promise.resolve([])
    return this.#keepsInTurn(() => this.#channel.calls.ask(KEEP, { collection, documents }))
  }

  /** Live deltas keep the two ends equal. A round now and then proves it, and retries what the peer refused. */
  roundIsDue(): void {
    this.#on('round-due')
  }

  /** For when the link has closed. */
  close(): void {
    if (isInStep(this.#state)) this.#peerShare.remember()
    this.#outbox.close()
  }

  #on(event: SessionEvent): void {
    const { state, action } = decide(this.#state, event)
    this.#state = state
    // A change of subscriptions concerns only the collections whose filters it changes.
    if (event === 'refused' || event === 'lost' || event === 'overflowed') this.#shares.missed()
    // A round that fails has closed the link, which reports the reason.
    if (action === 'ask-for-round') this.reconcile().catch(() => {})
    if (action === 'acknowledge') {
      this.#acknowledgeIfInStep(this.#roundBeganAt)
      this.#acknowledgeIfInStep(this.#outbox.answeredPosition())
      this.#receipts.offered(this.#arrivalsAtRound)
    }
  }

  // What the peer has acknowledged.

  /** The peer has stored the deltas up to here. That covers all earlier changes only if it is in step. */
  #acknowledgeIfInStep(position: Position): void {
    if (!isInStep(this.#state)) return
    const taken = new Map([...position].filter(([collection]) => this.peerInterest.takes(collection)))
    this.#writeOnly.advance(taken)
    this.#confirm(taken)
  }

  /** Ends the time of these changes as pending. A position covers a whole collection, so the peer must keep all of it. */
  #confirm(position: Position): void {
    const kept = [...position].filter(([collection]) => this.#clearsPending(collection))
    this.#gate.confirm(new Map(kept))
    if (this.#admission.isRelay)
      this.#host.keeping?.relayed(new Map(kept.filter(([name]) => this.#gate.entrusts(name))))
  }

  #clearsPending(collection: string): boolean {
    return this.peerInterest.keepsWhole(collection) && (this.#admission.isRelay || !this.#host.keeping?.needsRelay)
  }

  #peerKeeps(arrivals: Arrivals): void {
    // A peer that has yet to hear that this device keeps less may be relying on it in turn. The next round makes up for this.
    if (this.#announcer.told) return
    const { peerInterest } = this
    const kept = [...arrivals].filter(
      ([name]) => peerInterest.takes(name) && peerInterest.keepsWhole(name) && this.#gate.mayLeaveWithPeer(name),
    )
    this.#host.keeping?.stored(new Map(kept), this.#admission.isRelay)
  }

  /** A peer that cannot vouch for a position in a collection can still do so for single documents. */
  #peerStored(deltas: readonly Delta[]): void {
    this.#count('sent', deltas)
    const single = deltas.filter(({ collection }) => !this.#clearsPending(collection))
    // A peer that keeps the whole collection does not say if its copy is newer, since it leaves that to the round.
    const isCatchingUp = this.inRound && !isInStep(this.#state)
    const mustWait = ({ collection }: Delta): boolean => isCatchingUp && this.peerInterest.keepsWhole(collection)
    this.#gate.confirmEach([...single.filter((delta) => !mustWait(delta)), ...this.#held.hold(single.filter(mustWait))])
  }

  // Requests and rounds.

  #answerRequests(priority: Priority): void {
    const { calls, progressed } = this.#channel
    const { peer, grant } = this.#admission
    const [host, gate] = [this.#host, this.#gate]
    answerPushes(calls, gate, this.#peerWants, new Assemblies(gate, host.pieces, grant?.id), {
      received: (deltas) => this.#count('received', deltas),
      stored: (delta) => this.#held.noteReceived(delta),
      progressed,
      invalid: (delta, error) => host.warn(refusedHere(peer.name, delta, error)),
    })
    answerPulls(calls, gate, this.#sender, priority)
    answerKeeps(calls, gate, (collection) => host.interest().keepsWhole(collection))
    const peerTakes = (data: InterestData): undefined => {
      this.#peerWants.replaceInterest(interestOf(data, host))
      this.#shares.interestChanged()
      this.#on('interest-changed')
    }
    calls.handle(TAKE, peerTakes)
    calls.handle(TAKE_WITH_VIEWS, peerTakes)
    calls.handle(this.#admission.agreed.shares ? TAKE_WITH_SHARES : TAKE_WITH_PAUSES, peerTakes)
    this.#shares.answerRequests()
  }

  /** Returns a function that leads one round, or asks the leader for one. */
  #takePartInRounds(priority: Priority, memory: PeerMemory): () => Promise<void> {
    const { calls, pacer, leads, isFragile } = this.#channel
    const { agreed, salt } = this.#admission
    const [gate, sender, shares] = [this.#gate, this.#sender, this.#shares]
    const announcer = this.#announcer
    const peerHas = (collections: readonly string[]): Promise<void> => announcer.noteCollections(collections)
    const round: RoundControl = {
      isInStep: () => isInStep(this.#state),
      mustListShares: () =>
        !isInStep(this.#state) &&
        [this.#host.interest(), this.peerInterest].some(({ data }) => data.subscriptions !== undefined),
      begin: () => this.#beginRound(),
      closing: () => {
        if (agreed.shares && isProving(this.#state)) this.#cursors.give()
      },
      end: () => this.#endRound(),
    }
    const interests = () => ({ mine: this.#host.interest(), theirs: this.peerInterest })
    const shortcut =
      this.#feedCursor &&
      new Shortcut({
        ...{ calls, gate, sender, salt, interests },
        priority: leads ? priority : new Priority(this.#admission.priority, this.#host.priority ?? []),
        peerId: this.#admission.peer.id,
        cursor: this.#feedCursor.remembered,
      })
    if (!leads) {
      followRounds({
        calls,
        gate,
        sender,
        pacer,
        salt,
        agreed,
        isFragile,
        round,
        shortcut,
        clock: this.#host.environment,
        asksByName: () => announcer.asksByName,
      })
      return () => calls.ask(WANT_ROUND, undefined)
    }
    const leader = new RoundLeader({
      ...{ calls, gate, sender, priority, salt, agreed, memory, round, shares, shortcut, peerHas, interests },
      ranges: new RangeExchange({ calls, gate, sender, salt, agreed, isFragile }),
    })
    calls.handle(WANT_ROUND, () => this.reconcile().then(() => undefined))
    return () => leader.lead()
  }

  async #beginRound(): Promise<{ readonly offered: Promise<void> }> {
    this.#roundBeganAt = this.#gate.position()
    this.#arrivalsAtRound = this.#host.keeping?.arrivals() ?? new Map()
    this.#cursors.roundBegan()
    this.#on('round-began')
    const refreshed = this.#gate.refresh()
    if (refreshed) await refreshed
    // Deltas that are on their way would look like differences, and be sent again as whole documents.
    await Promise.all([this.#outbox.flushed(), this.#holdings.flushed()])
    this.#sender.forgetSent()
    const offered = isInStep(this.#state) ? Promise.resolve() : this.#writeOnly.offer()
    // It is awaited later, and until then its failure must not count as unhandled.
    offered.catch(() => {})
    return { offered }
  }

  #endRound(): undefined {
    this.#on('round-ended')
    this.#gate.confirmEach(this.#held.release())
    this.#peerShare.forget()
    this.#moved = { sent: 0, received: 0 }
    this.#firstRoundEnded.resolve()
    this.#host.roundEnded(this.#admission.peer.id)
  }

  #count(way: keyof RoundProgress, deltas: readonly Delta[]): void {
    if (this.inRound) this.#moved[way] += deltas.length
    if (deltas.some(({ collection }) => !isSystemCollection(collection))) this.#channel.progressed()
  }
}

function deferred(): { promise: Promise<void>; resolve(): void; reject(error: unknown): void } {
  let settle!: { resolve(): void; reject(error: unknown): void }
  const promise = new Promise<void>((resolve, reject) => {
    settle = { resolve, reject }
  })
  return { promise, ...settle }
}
