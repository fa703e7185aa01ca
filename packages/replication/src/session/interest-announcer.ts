import { coalesce, equalValues, type Value } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import { type Admission, takeCallOf } from '../protocol/handshake.ts'
import type { Interest, InterestData } from '../protocol/interest.ts'
import { MAX_SUBSCRIPTIONS } from '../protocol/messages.ts'
import { pausesAsSubscriptions } from '../protocol/pause-fallback.ts'
import type { Calls } from '../wire/calls.ts'

type Shown = Required<InterestData>

export interface AnnouncerOptions extends Pick<Admission, 'agreed' | 'said'> {
  readonly calls: Calls
  readonly gate: Pick<AccessGate, 'peerRights' | 'tallies'>
  /** What this device wants now. */
  interest(): Interest
}

/** Keeps the peer told of what this device wants, in the words that both ends speak. */
export class InterestAnnouncer {
  /** Resolves once the peer has acknowledged the latest change. It is `undefined` if the peer has done so already. */
  told: Promise<void> | undefined
  #said: Shown
  readonly #options: AnnouncerOptions
  /** The collections that the peer has named while `asksByName` was true. */
  readonly #heardOf = new Set<string>()
  readonly #sayLatest = coalesce(() => this.#say())

  constructor(options: AnnouncerOptions) {
    this.#options = options
    this.#said = options.said
  }

  /** Whether this device has paused a collection, and the peer cannot be told so. It then asks for each other by name. */
  get asksByName(): boolean {
    const { takesDocuments, subscriptions, paused = [] } = this.#options.interest().data
    return !this.#options.agreed.pauses && takesDocuments && !subscriptions && paused.length > 0
  }

  /** Tells the peer if what this device wants has changed. */
  announce(): void {
    const interest = this.#shown()
    if (equalValues(asValue(interest), asValue(this.#said))) return
    this.#said = interest
    // The first change is sent at once, so that it reaches the peer before any reply that depends on it. Changes that
    // are made before the peer has answered are joined into one message.
    const told = this.told ? this.#sayLatest() : this.#say()
    this.told = told
    void told.then(() => {
      if (this.told === told) this.told = undefined
    })
  }

  /** The peer has these collections. If they must be asked for by name, it resolves once they have been. */
  async noteCollections(collections: readonly string[]): Promise<void> {
    if (!this.asksByName) return
    for (const collection of collections) if (this.#heardOf.size < MAX_SUBSCRIPTIONS) this.#heardOf.add(collection)
    this.announce()
    await this.told
  }

  #shown(): Shown {
    const { gate, agreed, interest } = this.#options
    const shown = interest().shownTo(gate.peerRights, agreed.views)
    if (agreed.pauses) return shown
    // The tallies leave out a collection that the peer may write and not read, though this device must take it.
    const { write } = gate.peerRights
    const known = (): string[] => [...gate.tallies().keys(), ...this.#heardOf, ...(write === '*' ? [] : write)]
    return pausesAsSubscriptions(shown, known)
  }

  /** A link that fails reports that itself. */
  #say(): Promise<void> {
    const { calls, agreed } = this.#options
    return calls.ask(takeCallOf(agreed), this.#said).catch(() => {})
  }
}

function asValue({ takesDocuments, subscriptions, views, paused }: Shown): Value {
  return [
    takesDocuments,
    subscriptions?.map((one) => [one.collection, one.filter, one.olderThan, one.skipsDeleted === true]) ?? null,
    views.map(({ collection, view }) => [collection, view]),
    [...paused],
  ]
}
