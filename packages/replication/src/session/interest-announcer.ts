import { coalesce, equalValues, type Value } from '@fieldmesh/core'
import type { InterestData } from '../protocol/interest.ts'

type Shown = Required<InterestData>

/** Keeps the peer told of what this device wants. */
export class InterestAnnouncer {
  /** Resolves once the peer has acknowledged the latest change. It is `undefined` if the peer has done so already. */
  told: Promise<void> | undefined
  #said: Shown
  readonly #say: () => Promise<void>
  readonly #sayLatest = coalesce(() => this.#say())

  constructor(said: Shown, send: (interest: Shown) => Promise<void>) {
    this.#said = said
    // A link that fails reports that itself.
    this.#say = () => send(this.#said).catch(() => {})
  }

  announce(interest: Shown): void {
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
}

function asValue({ takesDocuments, subscriptions, views }: Shown): Value {
  return [
    takesDocuments,
    subscriptions?.map(({ collection, filter, olderThan }) => [collection, filter, olderThan]) ?? null,
    views.map(({ collection, view }) => [collection, view]),
  ]
}
