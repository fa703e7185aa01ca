import {
  about,
  type ByteStream,
  type Crypto,
  type Discover,
  FieldmeshError,
  type Limits,
  type StartTransport,
  type Transport,
  type TransportOptions,
  unlessAborted,
  withDeadline,
} from '@fieldmesh/core'
import type { Presence } from '../presence/presence.ts'
import type { Link } from '../session/link.ts'
import { Farewell } from '../wire/frames.ts'
import { Dialler } from './dialler.ts'
import { Links, type LinksHost } from './links.ts'
import { Neighbours, type NeighboursHost } from './neighbours.ts'
import { Relayed } from './relayed.ts'
import { type PeerStatus, statusOfDialler, statusOfLink } from './status.ts'

export interface NetworkHost extends LinksHost {
  readonly crypto: Crypto
}

export interface NetworkOptions extends Omit<TransportOptions, 'isLinked'> {
  readonly presence: Pick<Presence, 'notices' | 'publish'>
  readonly peers: readonly string[]
  readonly lan: boolean
  /** Runs once the addresses are known to be good. No peer is admitted before it has finished. */
  beforeLinks(): Promise<void>
}

const REMEMBERED_REFUSALS = 1000

/** One run of sync, from start to stop: a transport, the links over it, and the addresses to keep dialling. */
export class Network {
  readonly #host: NetworkHost
  readonly #transport: Transport
  readonly #links: Links
  readonly #diallers = new Map<string, Dialler>()
  readonly #refusals = new Set<string>()
  readonly #stopped: AbortController
  readonly #neighbours: Neighbours | undefined
  readonly #relayed: Relayed | undefined
  #lastFailure: FieldmeshError | undefined

  private constructor(host: NetworkHost, transport: Transport, { peers, lan, presence }: NetworkOptions) {
    this.#host = host
    this.#transport = transport
    this.#stopped = host.environment.sharedAbortController()
    this.#links = new Links({
      ...host,
      linkChanged: (link, reason) => {
        if (reason) this.#failed(about(JSON.stringify(link.peer.name), reason) as FieldmeshError, link.peer.name)
        host.linkChanged(link, reason)
      },
    })
    for (const address of peers) this.#dialler(address).keep()
    const { discover, reserve } = transport
    this.#relayed =
      reserve &&
      new Relayed({
        environment: host.environment,
        links: () => this.links,
        reserve,
        notices: () => presence.notices(),
        changed: () => presence.publish(),
      })
    const sources = [lan ? discover : undefined, this.#relayed?.discover].filter((source) => source !== undefined)
    this.#neighbours = sources.length > 0 ? this.#findNeighbours(sources) : undefined
  }

  static async start(host: NetworkHost, startTransport: StartTransport, options: NetworkOptions): Promise<Network> {
    // The transport starts first, so that a bad address fails the start before anything is stored. Until the network
    // exists, it turns every caller away.
    let network: Network | undefined
    const isLinked = (id: string): boolean => network !== undefined && network.#links.to(id) !== undefined
    const transport = await startTransport({ ...options, isLinked }, (stream) => {
      void (network ? network.#accept(stream) : stream.close())
    })
    try {
      for (const address of options.peers) transport.checkAddress(address)
      await options.beforeLinks()
    } catch (error) {
      await transport.stop()
      throw error
    }
    network = new Network(host, transport, options)
    return network
  }

  addresses(): string[] {
    return this.#transport.addresses()
  }

  peers(): PeerStatus[] {
    const waiting = [...this.#diallers.values()].filter(({ link }) => !link || !this.#links.to(link.remoteId))
    return [...this.#links.open.map((link) => statusOfLink(link)), ...waiting.map(statusOfDialler)]
  }

  get id(): string {
    return this.#transport.id
  }

  /** The relays that take calls for this device. */
  get relayIds(): string[] {
    return this.#relayed?.relayIds ?? []
  }

  get links(): Link[] {
    return this.#links.open
  }

  async connect(address: string): Promise<void> {
    this.#transport.checkAddress(address)
    const dialler = this.#dialler(address)
    try {
      await dialler.connect()
      dialler.keep()
    } finally {
      if (!dialler.isKept) this.#diallers.delete(address)
    }
  }

  /** `delivered` is a further wait, for attachments. It begins once the documents have settled. */
  async settled(limits: Limits, delivered?: (signal: AbortSignal) => Promise<void>): Promise<void> {
    let hasDocuments = false
    const settle = async (signal: AbortSignal): Promise<void> => {
      await this.#links.settled(signal)
      hasDocuments = true
      const waiting = new AbortController()
      if (delivered)
        await unlessAborted(delivered(waiting.signal), signal, this.#stopped.signal).finally(() => waiting.abort())
    }
    try {
      await withDeadline('settled', limits, this.#host.environment, settle)
    } catch (error) {
      if (!(error instanceof FieldmeshError) || error.code !== 'TIMEOUT') throw error
      const awaited = hasDocuments
        ? 'The documents have settled, but some attachments are not yet with a relay or a device with a prefetch rule.'
        : 'Syncing goes on.'
      const state = this.#links.open.length > 0 ? awaited : 'No peer is connected.'
      const failure = this.#lastFailure ? ` The last failure was: ${this.#lastFailure.message}` : ''
      throw new FieldmeshError('TIMEOUT', `${error.message} ${state}${failure}`)
    }
  }

  async stop(reason: FieldmeshError): Promise<void> {
    this.#stopped.abort(reason)
    const diallers = Array.from(this.#diallers.values(), (dialler) => dialler.stop(reason))
    await Promise.all([this.#neighbours?.stop(), this.#links.stop(reason), ...diallers])
    await this.#transport.stop()
  }

  async #accept(stream: ByteStream): Promise<void> {
    try {
      await this.#links.admit(stream)
    } catch (error) {
      const reason = error as FieldmeshError
      if (reason instanceof Farewell || reason.code === 'CLOSED' || reason.code === 'CANCELLED') return
      // A refused device dials again for as long as it runs, from a new port each time. Warn of it once.
      const refusal = `${stream.remoteId} ${reason.message}`
      if (this.#refusals.has(refusal)) return
      if (this.#refusals.size === REMEMBERED_REFUSALS) this.#refusals.clear()
      this.#refusals.add(refusal)
      this.#failed(about(stream.address, reason) as FieldmeshError, stream.address)
    }
  }

  async #dial(address: string, signal: AbortSignal): Promise<Link> {
    return this.#links.admit(await this.#transport.dial(address, signal))
  }

  #findNeighbours(sources: readonly Discover[]): Neighbours {
    const { membership, environment, crypto } = this.#host
    const host: NeighboursHost = {
      id: this.#transport.id,
      meshId: membership.meshId,
      environment,
      crypto,
      links: () => this.links,
      dial: (address, signal) => this.#dial(address, signal),
      failed: (error, address) => this.#failed(about(address, error) as FieldmeshError, address),
    }
    return new Neighbours(host, sources)
  }

  #dialler(address: string): Dialler {
    const dialler =
      this.#diallers.get(address) ??
      new Dialler(address, {
        environment: this.#host.environment,
        dial: (signal) => this.#dial(address, signal),
        linkTo: (remoteId) => this.#links.to(remoteId),
        failed: (error) => this.#failed(error, address),
      })
    this.#diallers.set(address, dialler)
    return dialler
  }

  #failed(error: FieldmeshError, peer: string): void {
    this.#lastFailure = error
    this.#host.warn({ code: 'LINK_FAILED', message: error.message, peer, error })
  }
}
