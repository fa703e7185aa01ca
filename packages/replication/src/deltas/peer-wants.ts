import type { Delta, DocumentKey } from '@fieldmesh/core'
import type { LinkRights } from '../access/link-rights.ts'
import type { Interest } from '../protocol/interest.ts'
import { nameOf } from '../protocol/messages.ts'

/** What the peer on one link wants: all that it subscribes to, and all that it is known to hold. */
export class PeerWants {
  interest: Interest
  readonly #rights: LinkRights
  /** Only for collections that it does not keep whole, so this is no larger than the peer's own share of them. */
  readonly #held = new Map<string, Map<DocumentKey, number>>()
  /** How many whole copies of each document have been read for the peer, and not yet sent. */
  readonly #unsent = new Map<string, number>()
  #moment = 0

  constructor(interest: Interest, rights: LinkRights) {
    this.#rights = rights
    this.interest = interest
  }

  /** `current` is the whole document, where the delta is not. A document that is wanted now is held from now on. */
  wants({ collection, key, record, whole }: Delta, current = whole ? record : undefined): boolean {
    const { interest } = this
    if (!interest.takes(collection) || !this.#rights.sends(collection, key)) return false
    if (interest.keepsWhole(collection) || this.#held.get(collection)?.has(key)) return true
    if (!current || !interest.subscribesTo(collection, key, current)) return false
    this.holds(collection, key)
    return true
  }

  holds(collection: string, key: DocumentKey): void {
    if (this.interest.keepsWhole(collection) || !this.#rights.sends(collection)) return
    this.#held.set(collection, (this.#held.get(collection) ?? new Map()).set(key, ++this.#moment))
  }

  /** Until `sentWhole`, the document stays held whatever the peer answers, since it is about to have it. */
  willSendWhole(collection: string, key: DocumentKey): void {
    const name = nameOf({ collection, key })
    this.#unsent.set(name, (this.#unsent.get(name) ?? 0) + 1)
    this.holds(collection, key)
  }

  sentWhole(collection: string, key: DocumentKey): void {
    if (this.#unsent.size === 0) return
    const name = nameOf({ collection, key })
    const copies = this.#unsent.get(name) ?? 0
    if (copies > 1) this.#unsent.set(name, copies - 1)
    else this.#unsent.delete(name)
    this.holds(collection, key)
  }

  /** To note when a question is sent, for `lacked`. */
  get moment(): number {
    return this.#moment
  }

  /** The peer may have got the document from someone else since it was asked, and that news can overtake its answer. */
  lacked(collection: string, key: DocumentKey, askedAt: number): void {
    const held = this.#held.get(collection)
    if ((held?.get(key) ?? 0) <= askedAt && !this.#unsent.has(nameOf({ collection, key }))) held?.delete(key)
  }
}
