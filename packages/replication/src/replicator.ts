import {
  ALL_RIGHTS,
  type BlobStore,
  type Crypto,
  type Custody,
  checkArgument,
  checkCollectionName,
  checkOptions,
  type DocumentKey,
  type Environment,
  FieldmeshError,
  type MovingSubscription,
  matchesEverything,
  mayRead,
  type Receipts,
  type Replica,
  type Signer,
  type StartTransport,
  type SubscriberView,
  type Subscription,
  subscriptionOf,
  TEXT,
  type UpstreamLinks,
  type Value,
  type ViewDescription,
  type Warning,
} from '@fieldmesh/core'
import { membershipOf } from './access/membership.ts'
import { AttachmentSync } from './attachments/attachment-sync.ts'
import { PieceCache } from './deltas/pieces.ts'
import { Keepers } from './mesh/keepers.ts'
import { lastCopies } from './mesh/last-copies.ts'
import { Network } from './mesh/network.ts'
import { OldPeers } from './mesh/old-peers.ts'
import { type PeerStatus, type SyncStatus, statusOfLink, statusOfSync } from './mesh/status.ts'
import type { Notice } from './presence/notice.ts'
import { Presence } from './presence/presence.ts'
import { type Device, DIALECT } from './protocol/handshake.ts'
import { Subscriptions } from './protocol/subscriptions.ts'
import { LastShares } from './session/last-shares.ts'
import type { Link } from './session/link.ts'
import {
  SETTLED_RULES,
  type SettledOptions,
  START_RULES,
  SUBSCRIBE_RULES,
  type SubscribeOptions,
  type SyncOptions,
} from './sync-options.ts'

export interface ReplicatorHost {
  readonly device: Device
  readonly replica: Replica
  readonly receipts: Receipts
  /** A headless device that is started with `relay: true` gives the receipts that `deliverTo` asks for. */
  readonly isHeadless: boolean
  readonly blobs: BlobStore
  readonly environment: Environment
  readonly crypto: Crypto
  readonly startTransport: StartTransport
  /** False overrides the `lan` and `webrtc` options. */
  lanAllowed(): boolean
  warn(warning: Warning): void
  peerChanged(peer: PeerStatus): void
  /** Awaited before the first link of each start. */
  starting(links: UpstreamLinks): Promise<void>
  roundEnded(): void
  isRevoked(inviteId: string): boolean
  /** How this app reads a collection. */
  describeView(collection: string): ViewDescription
  subscriberViewOf(data: Value): SubscriberView | undefined
  /** The collections whose definition or published layout has something that release 0.1 cannot read. */
  beyondOldRelease(): readonly string[]
}

/** Starts and stops sync for one device. Starts and stops take effect in the order in which they are called. */
export class Replicator implements Custody, UpstreamLinks {
  readonly presence: Presence
  readonly attachments: AttachmentSync
  readonly #pieces = new PieceCache()
  readonly #lastShares = new LastShares()
  readonly #subscriptions: Subscriptions
  readonly #oldPeers: OldPeers
  readonly #keepers: Keepers
  readonly #host: ReplicatorHost
  #network: Network | undefined
  #transition: Promise<unknown> = Promise.resolve()
  #isRelay = false
  #hasStarted = false
  #lastSyncMs: number | undefined
  #authority: Signer | undefined
  #closed: FieldmeshError | undefined

  constructor(host: ReplicatorHost) {
    this.#host = host
    this.#oldPeers = new OldPeers(host.beyondOldRelease, host.warn)
    this.presence = new Presence(host.warn, () => {
      this.attachments.noticesChanged()
      this.#keepers.checkRelays(() => this.presence.notices())
    })
    this.#keepers = new Keepers({
      ...{ replica: host.replica, receipts: host.receipts, blobs: host.blobs, warn: host.warn },
      interest: () => this.#subscriptions.interest,
      links: () => this.#network?.links ?? [],
    })
    this.attachments = new AttachmentSync({
      blobs: host.blobs,
      environment: host.environment,
      warn: host.warn,
      notices: () => this.presence.notices(),
      isRelay: () => this.#isRelay,
      needsRelay: () => this.needsRelay(),
      keepsWhole: (collection) => this.#subscriptions.interest.keepsWhole(collection),
      rulesChanged: () => this.presence.publish(),
    })
    this.#subscriptions = new Subscriptions({
      takesDocuments: () => host.replica.takesDocuments(),
      pausedCollections: () => host.replica.pausedCollections(),
      describeView: host.describeView,
      subscriberViewOf: host.subscriberViewOf,
    })
  }

  async start(options: SyncOptions): Promise<void> {
    checkOptions('sync.start', options, START_RULES)
    const membership = membershipOf(this.#host.crypto, options?.key)
    const { device, replica, environment, crypto, startTransport, warn, peerChanged, isRevoked } = this.#host
    const lan = this.#host.lanAllowed() && (options.lan ?? true)
    const listen = [options.listen ?? `/ip4/${lan ? '0.0.0.0' : '127.0.0.1'}/tcp/0`].flat()
    const { relay = false, webrtc = true, deliverTo } = options
    const iceServers = webrtc && this.#host.lanAllowed() ? (options.iceServers ?? []) : undefined
    const peers = [options.peers ?? []].flat()
    const priority = (options.priority ?? []).map(checkCollectionName).filter((name) => !replica.isLocal?.(name))
    const subscriptions =
      options.subscribe && Object.entries(options.subscribe).map((entry) => this.#subscription(...entry))
    await this.#inTurn(async () => {
      if (this.#closed) throw this.#closed
      if (this.#network) throw new FieldmeshError('INVALID_OPTION', 'Sync is already running. Call sync.stop() first.')
      const joined = replica.standing()?.meshId
      if (joined !== undefined && joined !== membership.meshId && !options.moveMesh) throw otherMeshError()
      const beforeLinks = async (): Promise<void> => {
        const { read, write } = membership.grant ?? ALL_RIGHTS
        const keptWhole = subscriptions?.filter(matchesEverything).map(({ collection }) => collection)
        const keptInPart = subscriptions?.filter((one) => !matchesEverything(one)).map(({ collection }) => collection)
        if (deliverTo && !this.needsRelay()) await this.#keepers.doubtOtherPeers()
        await replica.join({
          meshId: membership.meshId,
          rights: { read, write },
          ...(keptWhole && { keptWhole, keptInPart }),
          ...(deliverTo && { deliverTo }),
        })
        this.#authority = membership.authority ?? (joined === membership.meshId ? this.#authority : undefined)
        this.#subscriptions.startWith(subscriptions)
        this.#hasStarted = true
        await this.#host.starting(this)
        this.#isRelay = relay
        await this.#keepers.dropReceiptsItGives()
        this.presence.start(environment, () => this.#describe())
        this.attachments.deliveries.offerAll()
      }
      this.#network = await Network.start(
        {
          ...{ device, replica, environment, crypto, membership, dialect: DIALECT, warn, isRevoked, priority },
          incarnation: replica.incarnation,
          pieces: this.#pieces,
          keeping: this.#keepers,
          isRelay: relay && this.#host.isHeadless,
          lastShares: this.#lastShares,
          subscriberViewOf: this.#host.subscriberViewOf,
          interest: () => this.#subscriptions.interest,
          gossiped: (update, from) => this.presence.receive(update, from),
          linkChanged: (link, reason) => {
            this.presence.publish()
            if (link.isOpen) this.#joined(link)
            peerChanged(statusOfLink(link, reason))
          },
          roundEnded: (peerId) => {
            this.#oldPeers.check(this.#network?.links.filter(({ peer }) => peer.id === peerId) ?? [])
            this.#keepers.checkRelays(() => this.presence.notices())
            this.#lastSyncMs = environment.now()
            this.#host.receipts.noteSync(this.#lastSyncMs)
            this.#host.roundEnded()
          },
        },
        startTransport,
        { listen, peers, lan, relay, iceServers, presence: this.presence, beforeLinks },
      )
    })
  }

  /** The mesh key, for a call that must be signed by it. */
  authority(call: string): Signer {
    if (this.#closed) throw this.#closed
    if (this.#authority) return this.#authority
    throw new FieldmeshError(
      'UNAUTHORIZED',
      `${call} needs the mesh key, and an invite will not do. Give it to sync.start({ key }) first.`,
    )
  }

  /** Call it when the replica's `takesDocuments` or `pausedCollections` may have changed. */
  sayWhatItTakes(): void {
    for (const link of this.#network?.links ?? []) link.session.sayWhatItTakes()
  }

  /** Call it when `describeView` may have changed. */
  viewsChanged(): void {
    this.#subscriptions.viewsChanged()
    this.#oldPeers.check(this.#network?.links ?? [])
    this.sayWhatItTakes()
  }

  /** A round that fails closes its link, which reports the reason. */
  reconcileAll(): void {
    for (const link of this.#network?.links ?? []) link.session.reconcile().catch(() => {})
  }

  subscribe(collection: string, filter: unknown = {}, options: SubscribeOptions = {}): () => void {
    if (this.#closed) throw this.#closed
    checkOptions('sync.subscribe', options, SUBSCRIBE_RULES)
    const end = this.#subscriptions.add(this.#subscription(collection, filter, options.deleted === false))
    // A save that fails is made again with the next one.
    this.#keepers.dropReceiptsItGives().catch(() => {})
    this.sayWhatItTakes()
    return () => {
      end()
      this.sayWhatItTakes()
    }
  }

  /** For retention. */
  subscribeMoving(collection: string, filter: object): MovingSubscription {
    if (this.#closed) throw this.#closed
    let end = this.#subscriptions.add(this.#subscription(collection, filter))
    let hasWarned = false
    this.sayWhatItTakes()
    return {
      move: (next) => {
        end()
        end = this.#subscriptions.add(this.#subscription(collection, next))
        this.sayWhatItTakes()
      },
      end: () => {
        end()
        this.sayWhatItTakes()
      },
      terms: () => {
        if (!this.#hasStarted && this.#mayStartWith(collection)) return undefined
        if (!this.#subscriptions.interest.keepsWhole(collection)) return this.#keepers.termsOf(collection)
        if (!hasWarned) this.#host.warn(keepsAllWarning(collection))
        hasWarned = true
        return undefined
      },
    }
  }

  needsRelay(): boolean {
    return this.#keepers.needsRelay
  }

  keepsWhole(collection: string): boolean {
    if (this.#host.replica.isLocal?.(collection)) return true
    const { rights = ALL_RIGHTS, keptWhole } = this.#host.replica.standing() ?? {}
    // `keptWhole` was stored by the last `start`, so it gives the answer even if sync has not been started since `open`.
    const isSubscribed =
      !keptWhole || keptWhole.includes(collection) || this.#subscriptions.interest.keepsWhole(collection)
    return isSubscribed && mayRead(rights, collection) && !this.#subscriptions.interest.isPaused(collection)
  }

  subscribesTo(collection: string, key: DocumentKey, record: Uint8Array): boolean {
    if (this.#host.replica.isLocal?.(collection)) return false
    const rights = this.#host.replica.standing()?.rights ?? ALL_RIGHTS
    return mayRead(rights, collection) && this.#subscriptions.interest.subscribesTo(collection, key, record)
  }

  keptByNoPeer: Custody['keptByNoPeer'] = (collection, copies, signal) =>
    lastCopies(this.#host.replica.isLocal?.(collection) ? [] : this.#keepers.trusted, collection, copies, signal)

  addresses(): string[] {
    return this.#network?.addresses() ?? []
  }

  async connect(address: string): Promise<void> {
    checkArgument('sync.connect', 'address', address, TEXT)
    await (await this.#running('sync.connect')).connect(address)
  }

  async settled(options: SettledOptions = {}): Promise<void> {
    checkOptions('sync.settled', options, SETTLED_RULES)
    const { attachments = false } = options
    const delivered = (signal: AbortSignal): Promise<void> =>
      this.attachments.deliveries.delivered(attachments === 'while-taken', signal)
    await (await this.#running('sync.settled')).settled(options, attachments ? delivered : undefined)
  }

  status(): SyncStatus {
    return statusOfSync(
      this.#host.replica,
      this.attachments.deliveries.pending,
      this.#network?.peers(),
      this.#lastSyncMs,
      this.#host.receipts.lastSyncMs,
    )
  }

  stop(): Promise<void> {
    return this.#inTurn(async () => {
      const network = this.#network
      this.#network = undefined
      this.presence.stop()
      await network?.stop(this.#closed ?? new FieldmeshError('CANCELLED', 'Sync was stopped.'))
    })
  }

  /** Stops for good. Waiting and later calls get `reason`. */
  async close(reason: FieldmeshError): Promise<void> {
    this.#closed = reason
    await Promise.all([this.attachments.close(reason), this.stop()])
  }

  #joined(link: Link): void {
    this.presence.join(link)
    this.attachments.join(link)
  }

  #subscription(collection: string, filter: unknown, skipsDeleted?: boolean): Subscription {
    if (this.#host.replica.isLocal?.(checkCollectionName(collection))) throw localError(collection)
    return subscriptionOf(collection, filter, skipsDeleted)
  }

  /** Until sync starts, only the last start shows whether the app is about to subscribe to more of the collection. */
  #mayStartWith(collection: string): boolean {
    const { keptWhole, keptInPart } = this.#host.replica.standing() ?? {}
    return !keptWhole || !keptInPart || keptWhole.includes(collection) || keptInPart.includes(collection)
  }

  #describe(): Omit<Notice, 'state'> {
    const links = this.#network?.links ?? []
    return {
      ...this.#host.device,
      links: links.map(({ peer }) => peer.id),
      run: this.#network?.id ?? '',
      relays: this.#network?.relayIds ?? [],
      isRelay: this.#isRelay,
      keeps: this.attachments.rules,
    }
  }

  async #running(call: string): Promise<Network> {
    await this.#transition
    if (this.#closed) throw this.#closed
    if (this.#network) return this.#network
    throw new FieldmeshError('UNAVAILABLE', `${call} needs sync to be running. Call sync.start({ key }) first.`)
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.#transition.then(step)
    this.#transition = done.catch(() => {})
    return done
  }
}

function localError(collection: string): FieldmeshError {
  return new FieldmeshError(
    'INVALID_OPTION',
    `${collection}: It is local, so it cannot be subscribed to or retained. To sync it, define it with local: false.`,
  )
}

function keepsAllWarning(collection: string): Warning {
  const fault = `sync.retain evicts nothing from ${JSON.stringify(collection)}, since this device also subscribes to all of it.`
  const advice = 'Start sync with a "subscribe" that leaves it out. With none, a device takes everything.'
  return { code: 'STILL_SUBSCRIBED', message: `${fault} ${advice}`, collection }
}

function otherMeshError(): FieldmeshError {
  return new FieldmeshError(
    'UNAUTHORIZED',
    "This store belongs to another mesh. Use that mesh's key, or pass moveMesh: true to share its documents with this one.",
  )
}
