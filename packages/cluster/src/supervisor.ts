import { FieldmeshError, messageOf, pause, type UpstreamHost, type UpstreamLinks, unlessAborted } from '@fieldmesh/core'
import { addCopies, connectNats, type Nats, type NatsOptions } from './connection.ts'
import { CHECK_EVERY_MS } from './follower.ts'
import { Followers } from './followers.ts'
import { Names } from './names.ts'
import { Objects } from './objects.ts'
import { sharePresence } from './presence.ts'

export interface ClusterOptions {
  readonly nats: NatsOptions
  /** The only collections to follow. By default all. */
  readonly collections?: readonly string[] | undefined
  /** Hears of each new fault, and of `undefined` when there is none any more. */
  changed(fault: ClusterFault | undefined): void
}

export interface ClusterFault {
  readonly status: 'catching-up' | 'degraded' | 'incomplete'
  readonly reason: string
  /** Whether a load balancer should send it work all the same. */
  readonly takesWork?: boolean
}

interface Joined {
  readonly nats: Nats
  readonly names: Names
  readonly followers: Followers
  readonly objects: Objects
  announce(): void
}

interface SupervisorEvents {
  /** After each check that finds NATS usable. */
  sound(objects: Objects): void
  /** When it has first caught up, whenever a fault ends, and when a gap opens. */
  recovered(): void
}

const CHECKS_BETWEEN_COPIES = 60
/**
 * How long a relay that lacks lost messages asks to be spared work, so that one which has them can refill the stream.
 * It must take work after that, since only devices may have them, and those have to reach a relay.
 */
const AWAIT_REFILL_MS = 30_000

/** Connects to NATS and checks on it until the signal. It knows whether the cluster can be used, and if not, why. */
export class Supervisor {
  readonly #host: UpstreamHost
  readonly #options: ClusterOptions
  readonly #events: SupervisorEvents
  readonly #signal: AbortSignal
  #joined: Joined | undefined
  #running: Promise<void> | undefined
  #checkFault: string | undefined = 'It has not connected yet.'
  #isReady = false
  #onReady = (): void => {}
  readonly #ready = new Promise<void>((resolve) => {
    this.#onReady = resolve
  })

  constructor(host: UpstreamHost, options: ClusterOptions, events: SupervisorEvents, signal: AbortSignal) {
    this.#host = host
    this.#options = options
    this.#events = events
    this.#signal = signal
  }

  /** From the first connection on, even while that is broken. */
  get joined(): Joined | undefined {
    return this.#joined
  }

  /** Whether the store has caught up in this run. */
  get isReady(): boolean {
    return this.#isReady
  }

  /** Whether the store has caught up, in this run or an earlier one. Until then, a document that it lacks may well exist. */
  get hasRebuilt(): boolean {
    return this.#isReady || Boolean(this.#host.saved)
  }

  get fault(): ClusterFault | undefined {
    return this.#outage ?? this.gap
  }

  /** Present while a stream lacks messages. Reads and writes go on meanwhile. */
  get gap(): ClusterFault | undefined {
    const open = this.#joined?.followers.all.filter(({ gaps }) => gaps.isOpen) ?? []
    if (open.length === 0) return undefined
    const now = performance.now()
    return {
      status: 'incomplete',
      // Anyone may ask for /health, so only the log names the collections.
      reason: `NATS has lost messages from ${open.length} of the streams, which relays and devices are refilling. The log names the collections.`,
      takesWork: open.every(
        ({ gaps: { lackingSinceMs: since } }) => since === undefined || now > since + AWAIT_REFILL_MS,
      ),
    }
  }

  get #outage(): ClusterFault | undefined {
    const { nats, followers } = this.#joined ?? {}
    const cause = nats?.fault ?? this.#checkFault ?? followers?.all.find(({ fault }) => fault)?.fault
    if (cause) return { status: 'degraded', reason: `NATS cannot be used: ${cause}` }
    return this.#isReady ? undefined : { status: 'catching-up', reason: 'It is reading the streams.' }
  }

  /** Resolves once it is ready. */
  async start(links: UpstreamLinks): Promise<void> {
    this.#running ??= this.#run(links)
    if (!this.#isReady) await unlessAborted(this.#ready, this.#signal)
  }

  /** Call it after the signal. Closing the connection ends the requests that a check is waiting for. */
  async close(): Promise<void> {
    await this.#joined?.nats.core.close()
    await this.#running
  }

  connected(): Joined {
    const cause = this.#joined ? this.#joined.nats.fault : this.#checkFault
    if (this.#joined && !cause) return this.#joined
    throw new FieldmeshError('UNAVAILABLE', `Nothing can be written while NATS is out of reach: ${cause}`)
  }

  async #run(links: UpstreamLinks): Promise<void> {
    const signal = this.#signal
    let told: ClusterFault | undefined
    for (let checks = 0; !signal.aborted; checks++) {
      this.#checkFault = await this.#check(checks, links).then(() => undefined, messageOf)
      if (signal.aborted) break
      const { fault } = this
      const hasChanged = fault?.reason !== told?.reason
      if (hasChanged) this.#options.changed(fault)
      // This also asks the linked devices for what a gap has taken.
      if (hasChanged && !this.#outage) this.#recovered(links)
      told = fault
      await pause(
        this.#host.environment,
        this.#isReady || this.#checkFault ? CHECK_EVERY_MS : CHECK_EVERY_MS / 10,
        signal,
      )
    }
    await this.#joined?.nats.core.close()
    await Promise.all((this.#joined?.followers.all ?? []).map(({ done }) => done))
    if (this.hasRebuilt) await this.#joined?.followers.saveBookmarks().catch(() => {})
  }

  async #check(checks: number, links: UpstreamLinks): Promise<void> {
    this.#joined ??= await this.#join(links)
    const { nats, followers, objects } = this.#joined
    await followers.discover()
    if (this.hasRebuilt) await followers.saveBookmarks()
    if (!this.#isReady && followers.all.every(({ hasCaughtUp }) => hasCaughtUp)) {
      this.#isReady = true
      this.#onReady()
      // Presence begins just after `start` resolves.
      void pause(this.#host.environment, 100, this.#signal).then(() => this.#recovered(links))
    }
    if (!this.#outage) this.#events.sound(objects)
    if (checks % CHECKS_BETWEEN_COPIES !== CHECKS_BETWEEN_COPIES - 1) return
    for (const name of [objects.stream, ...followers.all.map(({ stream }) => stream.name)])
      await addCopies(nats, name).catch(() => {})
  }

  #recovered(links: UpstreamLinks): void {
    if (this.#signal.aborted) return
    this.#events.recovered()
    this.#joined?.announce()
    links.reconcileAll()
  }

  async #join(links: UpstreamLinks): Promise<Joined> {
    const host = this.#host
    const nats = await connectNats(this.#options.nats)
    const names = new Names(host.replica.standing()?.meshId as string)
    const followers = new Followers(host, nats, names, this.#options.collections, this.#signal)
    nats.core.subscribe(`${names.prefix}.created`, { callback: () => void followers.discover().catch(() => {}) })
    const announce = sharePresence(links, nats, `${names.prefix}.presence`)
    return { nats, names, followers, announce, objects: new Objects(host.blobs, nats, names.bucket) }
  }
}
