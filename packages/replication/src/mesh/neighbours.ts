import {
  ANNOUNCE_EVERY_MS,
  type Crypto,
  type Discover,
  type DiscoveryListener,
  type Environment,
  encodeUtf8,
  FieldmeshError,
  type Sighting,
  toHex,
} from '@fieldmesh/core'
import type { Link } from '../session/link.ts'
import { Farewell, linkError } from '../wire/frames.ts'

const TICK_MS = 500
const FORGET_AFTER_TICKS = (4 * ANNOUNCE_EVERY_MS) / TICK_MS
const LONGEST_REST_TICKS = 20
/** A link that fails sooner than this, having carried nothing, counts as a failed dial. */
const STEADY_TICKS = 20
const MAX_SIGHTINGS = 4096
const TAG_BYTES = 16
/** How far round the ring each device reaches. The first keeps the mesh connected; the others shorten its paths. */
const REACHES = [1, 2, 4]

export interface NeighboursHost {
  readonly id: string
  readonly meshId: string
  readonly environment: Environment
  readonly crypto: Pick<Crypto, 'hmac'>
  links(): Link[]
  dial(address: string, signal: AbortSignal): Promise<Link>
  failed(error: FieldmeshError, address: string): void
}

interface Known extends Sighting {
  seenTick: number
  /** It is passed over until then, so that the ring closes round a device that is heard but cannot be reached. */
  restUntilTick: number
  failures: number
}

/** Keeps a bounded number of links to the members of this mesh that the local networks and the relays show. */
export class Neighbours {
  readonly #host: NeighboursHost
  readonly #known = new Map<string, Known>()
  readonly #dialling = new Map<string, Promise<void>>()
  /** The links made here, which are the only ones that it may close. */
  readonly #own = new Set<Link>()
  readonly #stop = new AbortController()
  readonly #stopSources: (() => Promise<void>)[]
  #tick = 0
  #cancelTick: () => void

  constructor(host: NeighboursHost, sources: readonly Discover[]) {
    this.#host = host
    this.#cancelTick = host.environment.setTimer(TICK_MS, () => this.#onTick())
    const listener: DiscoveryListener = {
      seen: (sighting) => this.#seen(sighting),
      left: (id, tag) => this.#forget((known) => known.id === id && known.tag === tag),
      moved: () => {
        const reason = new FieldmeshError('UNAVAILABLE', "This device's network address changed.")
        for (const link of host.links()) link.close(reason)
      },
    }
    this.#stopSources = sources.map((discover) => discover((id) => this.#tagOf(id), listener))
  }

  async stop(): Promise<void> {
    this.#stop.abort()
    this.#cancelTick()
    await Promise.all([...this.#stopSources.map((stop) => stop()), ...this.#dialling.values()])
  }

  /** Only those who know the mesh's id can check a tag. It differs for each run, so others cannot recognise the mesh by it. */
  #tagOf(id: string): string {
    const { crypto, meshId } = this.#host
    return toHex(crypto.hmac(encodeUtf8(meshId), encodeUtf8(`fieldmesh discovery ${id}`)).subarray(0, TAG_BYTES))
  }

  #seen(sighting: Sighting): void {
    const name = `${sighting.network} ${sighting.id}`
    const before = this.#known.get(name)
    if (sighting.tag !== this.#tagOf(sighting.id) || (!before && this.#known.size >= MAX_SIGHTINGS)) return
    if (before?.address === sighting.address) {
      before.seenTick = this.#tick
      return
    }
    this.#known.set(name, { ...sighting, seenTick: this.#tick, restUntilTick: 0, failures: 0 })
    // A device with no link dials at once. Any other waits for the next tick, by which time more devices will have answered.
    if (this.#host.links().length + this.#dialling.size === 0) this.#adjust()
  }

  #forget(gone: (known: Known) => boolean): void {
    for (const [name, known] of this.#known) if (gone(known)) this.#known.delete(name)
  }

  #onTick(): void {
    this.#cancelTick = this.#host.environment.setTimer(TICK_MS, () => this.#onTick())
    this.#tick++
    this.#forget(({ seenTick }) => this.#tick - seenTick > FORGET_AFTER_TICKS)
    this.#adjust()
  }

  #adjust(): void {
    if (this.#stop.signal.aborted) return
    const linked = new Set(this.#host.links().map(({ remoteId }) => remoteId))
    const wanted = this.#wanted(linked)
    const missing = wanted.filter(({ id }) => !linked.has(id))
    for (const known of missing) {
      if (this.#dialling.has(known.id)) continue
      this.#dialling.set(
        known.id,
        this.#dial(known).finally(() => this.#dialling.delete(known.id)),
      )
    }
    // Close a needless link only once all the wanted ones are open. A link to a device that is no longer heard stays
    // open, since it may be only multicast that has failed.
    if (missing.length > 0) return
    const heard = new Set(Array.from(this.#known.values(), ({ id }) => id))
    for (const link of this.#own) {
      const needless = heard.has(link.remoteId) && !wanted.some(({ id }) => id === link.remoteId)
      if (needless && !link.session.inRound) link.close(new Farewell('CLOSED', 'The mesh no longer needs this link.'))
    }
  }

  #wanted(linked: ReadonlySet<string>): Known[] {
    const networks = new Map<string, Map<string, Known>>()
    for (const known of this.#known.values()) {
      if (known.restUntilTick > this.#tick && !linked.has(known.id)) continue
      networks.set(known.network, (networks.get(known.network) ?? new Map()).set(known.id, known))
    }
    return [...networks.values()].flatMap((members) =>
      chooseNeighbours(this.#host.id, [...members.keys()]).flatMap((id) => members.get(id) ?? []),
    )
  }

  async #dial(known: Known): Promise<void> {
    try {
      const link = await this.#host.dial(known.address, this.#stop.signal)
      if (link.remoteId !== known.id) this.#forget((other) => other === known)
      if (link.frames.stream.dialled) this.#own.add(link)
      const since = this.#tick
      void link.closed.then((reason) => {
        this.#own.delete(link)
        if (reason instanceof Farewell || link.hasProgressed || this.#tick - since >= STEADY_TICKS) known.failures = 0
        else this.#rest(known)
      })
    } catch (error) {
      if (known.failures === 0 && !this.#stop.signal.aborted) this.#host.failed(linkError(error), known.address)
      this.#rest(known)
    }
  }

  #rest(known: Known): void {
    const longest = Math.min(LONGEST_REST_TICKS, 2 ** ++known.failures)
    const jitter = (this.#host.environment.randomBytes(1)[0] as number) / 255
    known.restUntilTick = this.#tick + Math.ceil((longest * (1 + jitter)) / 2)
  }
}

/**
 * Whom one device dials among the others on one network. All sort the ids into the same ring, so each device dials at
 * most three and is dialled by at most three, and the ring stays whole if any one of them vanishes.
 */
export function chooseNeighbours(self: string, others: readonly string[]): string[] {
  const sorted = others.toSorted()
  const onwards = [...sorted.filter((id) => id > self), ...sorted.filter((id) => id < self)]
  return REACHES.flatMap((reach) => onwards[reach - 1] ?? [])
}
