import type { PresentPeer, SettledOptions, SubscribeOptions, SyncOptions, SyncStatus } from '@fieldmesh/replication'
import type { RetainOptions } from '@fieldmesh/store'

/** This device's links to the other members of its mesh. */
export interface Sync {
  /** Resolves once it is listening, whether or not any peer is up. */
  start(options: SyncOptions): Promise<void>
  /** Multiaddrs that other devices can dial. Empty while sync is stopped. */
  addresses(): string[]
  /** Takes `host:port` or a multiaddr, and resolves once the peer is admitted. From then on the link is redialled when it drops. */
  connect(address: string): Promise<void>
  /** Waits for a peer, then until this device and each connected peer have stored all that the other holds. */
  settled(options?: SettledOptions): Promise<void>
  /** Adds to what this device takes. Returns a function that ends it; what has arrived stays until it is evicted. */
  subscribe(collection: string, filter?: object, options?: SubscribeOptions): () => void
  /** Subscribes to the last `days` by `field`, and evicts what is older once it is delivered. Returns a function that ends it. */
  retain(collection: string, options: RetainOptions): () => void
  status(): SyncStatus
  /** Closes every link. `start` may be called again. */
  stop(): Promise<void>
}

/** Who is in the mesh now, over any number of hops. Nothing here is stored. */
export interface Presence {
  /** What the other devices see of this one: up to 4 kB of JSON. */
  set(state: object | null): void
  /** The other devices. One that goes silent is dropped after 30 s. */
  peers(): PresentPeer[]
  /** Calls the listener at once, and whenever that list changes. Returns a function that stops it. */
  observe(listener: (peers: PresentPeer[]) => unknown): () => void
}
