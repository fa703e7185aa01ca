import {
  type Clock,
  coalesce,
  type Environment,
  type GossipPeer,
  malformed,
  messageOf,
  readUint,
} from '@fieldmesh/core'
import {
  Awareness,
  applyAwarenessUpdate,
  encodeAwarenessUpdate,
  outdatedTimeout,
  removeAwarenessStates,
} from 'y-protocols/awareness'
import { Doc } from 'yjs'
import { isCursor, type Update } from './cursors.ts'
import { type Notice, toNotice } from './notice.ts'

/** In a mesh of more devices than this, notices are gathered into fewer messages: each goes to everyone, on every link. */
const SMALL_MESH = 32
const GATHER_MS_PER_DEVICE = 5
/** Before compression. An idle link has not measured its speed, and must still carry a large mesh's notices in time. */
const SMALLEST_STEP_BYTES = 32 * 1024

/** Spreads each device's notice, and each editor's cursor, over the links, with y-protocols awareness. What is not renewed expires. */
export class Gossip {
  readonly #doc = new Doc()
  readonly awareness: Awareness
  /** For each link, whose notices it has yet to be sent. A slow link so gets only the latest of each. */
  readonly #unsent = new Map<GossipPeer, { readonly clients: Set<number>; send(): Promise<void> }>()

  readonly #buried = new Set<number>()

  readonly #environment: Environment
  #cancelGathering: (() => void) | undefined

  constructor(environment: Environment, changed: () => void) {
    this.#environment = environment
    this.#doc.clientID = readUint(environment.randomBytes(4), 0, 4)
    this.awareness = new Awareness(this.#doc)
    this.awareness.on('change', changed)
    this.awareness.on('update', ({ added, updated, removed }: Update, from: unknown) => {
      if (removed.length > 0) this.#forgetLongGone()
      // Each device times notices out by itself: one that has just woken must not remove everyone for all the others.
      if (from !== 'timeout') this.#spread([...added, ...updated, ...removed], from)
    })
    followClockBack(this.awareness, environment)
  }

  publish(notice: Notice): void {
    this.awareness.setLocalState({ ...notice })
  }

  others(): Notice[] {
    const states = [...this.awareness.getStates()].filter(([client]) => client !== this.#doc.clientID)
    const own = this.awareness.getLocalState()?.id
    return states.flatMap(([, state]) => (state.id === own ? [] : (toNotice(state) ?? [])))
  }

  join(link: GossipPeer): void {
    const clients = new Set(this.awareness.getStates().keys())
    const send = coalesce(async () => {
      while (clients.size > 0) {
        const some = this.#takeStep(clients, link)
        if (some.length > 0) await link.gossip(encodeAwarenessUpdate(this.awareness, some))
      }
    })
    this.#unsent.set(link, { clients, send })
    void link.closed.then(() => this.#unsent.delete(link))
    send().catch(() => {})
  }

  receive(update: Uint8Array, from: GossipPeer): void {
    try {
      applyAwarenessUpdate(this.awareness, update, from)
    } catch (error) {
      throw malformed(`a presence update cannot be read: ${messageOf(error)}`)
    }
    this.#buryEarlierRuns()
  }

  /** Says that this device is leaving, without waiting to be heard. Call it before the links close. */
  stop(): void {
    const links = [...this.#unsent.keys()]
    this.#unsent.clear()
    this.awareness.setLocalState(null)
    const farewell = encodeAwarenessUpdate(this.awareness, [this.#doc.clientID])
    for (const link of links) link.gossip(farewell).catch(() => {})
    this.#doc.destroy()
    this.#cancelGathering?.()
  }

  /** The notices of a large mesh would not fit in one message on a weak link. */
  #takeStep(clients: Set<number>, link: GossipPeer): number[] {
    const { meta, states } = this.awareness
    const taken: number[] = []
    let room = Math.max(SMALLEST_STEP_BYTES, link.stepBytes ?? Number.POSITIVE_INFINITY)
    for (const client of clients) {
      if (room <= 0) break
      clients.delete(client)
      if (!meta.has(client) || !mayCross(states.get(client), link)) continue
      taken.push(client)
      room -= JSON.stringify(states.get(client) ?? null).length
    }
    return taken
  }

  #spread(changed: readonly number[], from: unknown): void {
    for (const [link, { clients }] of this.#unsent) if (link !== from) for (const client of changed) clients.add(client)
    const { states } = this.awareness
    if (states.size <= SMALL_MESH || changed.some((client) => isCursor(states.get(client)))) this.#sendAll()
    else this.#cancelGathering ??= this.#environment.setTimer(states.size * GATHER_MS_PER_DEVICE, () => this.#sendAll())
  }

  #sendAll(): void {
    this.#cancelGathering?.()
    this.#cancelGathering = undefined
    // A link that fails reports that itself.
    for (const { clients, send } of this.#unsent.values()) if (clients.size > 0) send().catch(() => {})
  }

  /**
   * Removes the notice that a crash of this device has left in the mesh. Each is removed only once, since two devices
   * that were made from one disk image share an id, and would otherwise remove each other's notices for ever.
   */
  #buryEarlierRuns(): void {
    const own = this.awareness.getLocalState()?.id
    for (const [client, { id }] of this.awareness.getStates()) {
      if (id !== own || client === this.#doc.clientID || this.#buried.has(client)) continue
      this.#buried.add(client)
      removeAwarenessStates(this.awareness, [client], 'buried')
    }
  }

  /** Awareness remembers every client for ever, and each start of each device is a new one. */
  #forgetLongGone(): void {
    const { meta, states } = this.awareness
    for (const [client, { lastUpdated }] of meta) {
      if (!states.has(client) && Date.now() - lastUpdated >= outdatedTimeout) meta.delete(client)
    }
  }
}

/** Awareness times by the wall clock. If that is set back, it would neither renew nor expire anything until it caught up. */
function followClockBack(awareness: Awareness, clock: Clock): void {
  const check = (): void => {
    cancel = clock.setTimer(outdatedTimeout / 10, check)
    for (const noted of awareness.meta.values()) noted.lastUpdated = Math.min(noted.lastUpdated, Date.now())
  }
  let cancel = clock.setTimer(outdatedTimeout / 10, check)
  awareness.on('destroy', () => cancel())
}

/** A cursor names its document, so it goes only between those who may read that. */
function mayCross(state: unknown, { gate }: GossipPeer): boolean {
  return !isCursor(state) || gate.compares(state.collection)
}
