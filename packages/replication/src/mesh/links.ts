import {
  type ByteStream,
  type Commit,
  type FieldmeshError,
  isSystemCollection,
  type Replica,
  unlessAborted,
  type Warning,
} from '@fieldmesh/core'
import { AccessGate } from '../access/gate.ts'
import { type Admission, type Greeter, handshake } from '../protocol/handshake.ts'
import { Link, type LinkHost } from '../session/link.ts'
import { PeerMemories } from '../session/peer-memory.ts'
import { Farewell, Frames, linkError } from '../wire/frames.ts'
import { watchGreeting } from '../wire/liveness.ts'

const WARN_OF_SKEW_MS = 60_000
/**
 * In each pass of `settled`, every link runs a round. The first pass gathers what each peer has, and the second hands
 * that to the others. The limit lets the call end even while writes keep arriving.
 */
const MAX_SETTLING_PASSES = 3

export interface LinksHost extends Greeter, LinkHost {
  readonly replica: Replica
  /** `reason` is `undefined` when the link opens, and when it closes with nothing wrong. */
  linkChanged(link: Link, reason: FieldmeshError | undefined): void
}

/** All of one device's links. It takes any byte stream, and knows nothing of sockets. */
export class Links {
  readonly #host: LinksHost
  readonly #links = new Set<Link>()
  readonly #greeting = new Set<Frames>()
  readonly #memories = new PeerMemories()
  readonly #onChange = new Set<() => void>()
  readonly #stopForwarding: () => void
  /** Counts what makes `settled` take another pass: new links, and commits from peers that other links must pass on. */
  #activity = 0
  /** Counts the commits of the app's own writes. */
  #writes = 0
  #stopped: FieldmeshError | undefined

  constructor(host: LinksHost) {
    this.#host = host
    this.#stopForwarding = host.replica.onCommit((commit) => {
      if (commit.deltas.every(({ isLocal, collection }) => isLocal && !isSystemCollection(collection))) this.#writes++
      else if (!this.#concernsNoLink(commit)) this.#activity++
      for (const link of this.#links) {
        try {
          link.forward(commit)
        } catch (error) {
          // The peer's own filter can fail, and that must end nothing but its link.
          link.close(linkError(error))
        }
      }
    })
  }

  get open(): Link[] {
    return [...this.#links].filter((link) => link.isOpen)
  }

  to(remoteId: string): Link | undefined {
    return this.open.find((link) => link.remoteId === remoteId)
  }

  /** Takes over the stream. Resolves with the one link to that peer, once each end has admitted the other. */
  async admit(stream: ByteStream): Promise<Link> {
    const frames = new Frames(stream)
    this.#greeting.add(frames)
    const overdue = new AbortController()
    const stopWatching = watchGreeting(frames, this.#host.environment, (error) => overdue.abort(error))
    try {
      this.#throwIfStopped()
      const admission = await unlessAborted(handshake(frames, this.#host), overdue.signal)
      this.#throwIfStopped()
      return this.#add(frames, admission)
    } catch (error) {
      const reason = this.#stopped ?? linkError(error)
      await frames.close(reason)
      throw reason
    } finally {
      stopWatching()
      this.#greeting.delete(frames)
    }
  }

  /** Waits for a peer, and then until this device and each peer have stored all that the other had. */
  async settled(signal: AbortSignal): Promise<void> {
    let earlier = new Set(this.open)
    for (let passes = 0; ; ) {
      this.#throwIfStopped()
      if (this.open.length === 0) await this.#nextChange(signal)
      const links = this.open
      if (links.length === 0) continue
      const [activity, writes] = [this.#activity, this.#writes]
      // A link that opened during this call began its first round after the call, so it needs no second one.
      const begun = links.map((link) => (!earlier.has(link) && link.session.firstRound) || link.session.reconcile())
      const rounds = await unlessAborted(Promise.allSettled(begun), signal)
      this.#throwIfStopped()
      // A failed round means starting again, unless the peer left on purpose with all that this device had for it. That
      // lets two devices each settle and then close, though the quicker one leaves before the other's round.
      if (links.some((link, at) => rounds[at]?.status === 'rejected' && !link.partedInStep)) {
        // The next pass must hand out what came by the links that failed, so it can rely on no round that has begun.
        earlier = new Set(this.open)
        continue
      }
      if (this.open.length === 0 && links.every((link) => link.partedInStep)) return
      // What the app wrote meanwhile went as live deltas, and needs no round of its own.
      const flushed = writes === this.#writes ? [] : links.map((link) => link.session.flushed())
      const hasAll = (await unlessAborted(Promise.all(flushed), signal)).every(Boolean)
      if ((hasAll && activity === this.#activity) || ++passes === MAX_SETTLING_PASSES) return
      earlier = new Set(this.open)
    }
  }

  /** `reason` is what waiting callers get. Peers are told only that this device stopped. */
  async stop(reason: FieldmeshError): Promise<void> {
    this.#stopped = reason
    this.#stopForwarding()
    this.#changed()
    const farewell = new Farewell('CLOSED', 'This device stopped syncing.')
    const links = [...this.#links]
    for (const link of links) link.close(farewell)
    const greeting = Array.from(this.#greeting, (frames) => frames.close(farewell))
    await Promise.all([...greeting, ...links.map((link) => link.closed)])
  }

  #add(frames: Frames, admission: Admission): Link {
    const twin = this.to(frames.stream.remoteId)
    const duplicate = new Farewell('CLOSED', 'The two devices have another link.')
    if (twin && outlasts(twin, frames.stream)) {
      void frames.close(duplicate)
      return twin
    }
    // If the peer has just dialled both links, leave it to close one. The two ends may have seen them open in different
    // orders, and would close one each.
    if (twin && (twin.isEstablished || twin.frames.stream.dialled || frames.stream.dialled)) twin.close(duplicate)
    const memory = this.#memories.of(admission.peer.id)
    // A peer dials again when its link has been cut, which this end may not have noticed yet.
    if (twin && !twin.mayBeCrossed) memory.wasCut = true
    const { replica, membership } = this.#host
    const ends = { ownGrant: membership.grant, peerGrant: admission.grant, peerName: admission.peer.name }
    const link = new Link(frames, new AccessGate(replica, ends), admission, memory, this.#host)
    this.#links.add(link)
    this.#activity++
    void link.closed.then((reason) => {
      this.#links.delete(link)
      this.#host.linkChanged(link, reason instanceof Farewell || reason.code === 'CLOSED' ? undefined : reason)
    })
    this.#host.linkChanged(link, undefined)
    if (Math.abs(admission.skewMs) > WARN_OF_SKEW_MS) this.#host.warn(skewWarning(admission))
    this.#changed()
    return link
  }

  /**
   * True for a commit that came by the only link, and so has nowhere to go. A policy or a layout is an exception: it may
   * change what this device takes, and so concerns even the link that it came by.
   */
  #concernsNoLink({ deltas }: Commit): boolean {
    const [only] = this.#links.size === 1 ? this.#links : []
    const isPlain = (collection: string): boolean => collection === '$fleet' || !isSystemCollection(collection)
    return only !== undefined && deltas.every((delta) => only.gate.brought(delta) && isPlain(delta.collection))
  }

  async #nextChange(signal: AbortSignal): Promise<void> {
    let wake = (): void => {}
    const changed = new Promise<void>((resolve) => {
      wake = resolve
    })
    this.#onChange.add(wake)
    await unlessAborted(changed, signal).finally(() => this.#onChange.delete(wake))
  }

  #changed(): void {
    for (const wake of this.#onChange) wake()
  }

  #throwIfStopped(): void {
    if (this.#stopped) throw this.#stopped
  }
}

/**
 * When two devices dial each other at once, both keep the link that the lower id dialled. Later, the new link wins: the
 * peer would not have dialled if the old one still worked for it.
 */
function outlasts(twin: Link, { dialled, localId, remoteId }: ByteStream): boolean {
  const crossed = twin.frames.stream.dialled !== dialled
  return crossed && twin.mayBeCrossed && dialled !== localId < remoteId
}

function skewWarning({ peer, skewMs }: Admission): Warning {
  const gap = `${Math.round(Math.abs(skewMs) / 1000)} s ${skewMs > 0 ? 'ahead of' : 'behind'}`
  const effect = 'Where both write one field while apart, the faster clock wins. Correct the wrong one.'
  const message = `The clock of ${JSON.stringify(peer.name)} is ${gap} this device's. ${effect}`
  return { code: 'CLOCK_SKEW', message, peer: peer.name, skewMs }
}
