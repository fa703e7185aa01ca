import { checkArgument, type Environment, FUNCTION, type GossipPeer, messageOf, type Warning } from '@fieldmesh/core'
import { checkPresenceUpdate } from './check-update.ts'
import { Cursors } from './cursors.ts'
import { Gossip } from './gossip.ts'
import { checkState, type Notice, type PresentPeer } from './notice.ts'

type Observer = (peers: PresentPeer[]) => unknown

/** Who is in the mesh now. It outlives each run of sync, and with it the app's state and observers. */
export class Presence {
  readonly cursors: Cursors
  /** For the texts of local collections. These never join the mesh. */
  readonly localCursors: Cursors
  readonly #warn: (warning: Warning) => void
  readonly #noticesChanged: () => void
  readonly #observers = new Set<Observer>()
  #state: Record<string, unknown> | undefined
  #run: { readonly gossip: Gossip; describe(): Omit<Notice, 'state'> } | undefined

  constructor(warn: (warning: Warning) => void, noticesChanged: () => void) {
    this.#noticesChanged = noticesChanged
    this.#warn = warn
    this.cursors = new Cursors((error) => this.#listenerFailed(error))
    this.localCursors = new Cursors((error) => this.#listenerFailed(error))
  }

  set(state: unknown): void {
    this.#state = checkState(state)
    this.publish()
  }

  peers(): PresentPeer[] {
    // A device that crashed and started again has two notices for a while, and the later one is the true one.
    const latest = new Map(this.notices().map((notice) => [notice.id, notice]))
    return Array.from(latest.values(), ({ id, name, state, links }) => structuredClone({ id, name, state, links }))
  }

  observe(listener: Observer): () => void {
    checkArgument('presence.observe', 'listener', listener, FUNCTION)
    const observer: Observer = (peers) => listener(peers)
    this.#observers.add(observer)
    void this.#tell(observer)
    return () => void this.#observers.delete(observer)
  }

  notices(): Notice[] {
    return this.#run?.gossip.others() ?? []
  }

  start(environment: Environment, describe: () => Omit<Notice, 'state'>): void {
    let shown = '[]'
    const gossip = new Gossip(environment, () => {
      const now = this.#observers.size > 0 ? JSON.stringify(this.peers()) : ''
      if (now !== shown) for (const observer of [...this.#observers]) void this.#tell(observer)
      shown = now
      this.#noticesChanged()
    })
    this.#run = { gossip, describe }
    this.cursors.joinMesh(gossip.awareness)
    this.publish()
  }

  publish(): void {
    this.#run?.gossip.publish({ ...this.#run.describe(), state: this.#state })
  }

  join(link: GossipPeer): void {
    this.#run?.gossip.join(link)
  }

  receive(update: Uint8Array, from: GossipPeer): void {
    checkPresenceUpdate(update)
    this.#run?.gossip.receive(update, from)
  }

  stop(): void {
    const run = this.#run
    this.#run = undefined
    run?.gossip.stop()
  }

  async #tell(observer: Observer): Promise<void> {
    try {
      await observer(this.peers())
    } catch (error) {
      this.#listenerFailed(error)
    }
  }

  #listenerFailed(error: unknown): void {
    this.#warn({ code: 'LISTENER_FAILED', message: `A presence listener threw: ${messageOf(error)}`, error })
  }
}
