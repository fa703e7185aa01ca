import type { Delta, DocumentKey } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { Interest } from '../protocol/interest.ts'
import { nameOf } from '../protocol/messages.ts'

/** A delta that is not whole can be tested against a filter only if the `current` whole record comes with it. */
type Candidate = Delta & { readonly current?: Uint8Array }

/**
 * What the peer on one link wants: the documents that it subscribes to, and every change to one that it already has.
 * Without the second part, a subscriber would keep a stale copy of a document that had left its filter.
 *
 * Others report what they see through the `note` methods, and only this class draws conclusions. When in doubt it
 * takes the peer to have a document. That costs one needless delta, whose reply corrects the mistake.
 */
export class PeerWants {
  readonly #gate: Pick<AccessGate, 'sends'>
  /**
   * The documents that the peer has, each with the moment at which that was last noted. Only collections that it does
   * not keep whole are listed, so this is no larger than its own share of them.
   */
  readonly #has = new Map<string, Map<DocumentKey, number>>()
  /** How many whole copies of each document have been read for the peer, and not yet sent. */
  readonly #queued = new Map<string, number>()
  #interest: Interest
  #revision = 0
  #moment = 0

  constructor(interest: Interest, gate: Pick<AccessGate, 'sends'>) {
    this.#interest = interest
    this.#gate = gate
  }

  get interest(): Interest {
    return this.#interest
  }

  /** Rises each time that the peer says anew what it subscribes to. */
  get revision(): number {
    return this.#revision
  }

  /** A logical clock. Read it when a question is sent, and give it to `noteLacks` with the answer. */
  get moment(): number {
    return this.#moment
  }

  /** For each collection that it does not keep whole, the documents that the peer is taken to have. */
  get known(): ReadonlyMap<string, ReadonlyMap<DocumentKey, unknown>> {
    return this.#has
  }

  replaceInterest(interest: Interest): void {
    this.#interest = interest
    this.#revision++
  }

  wants(delta: Candidate): boolean {
    return this.#follows(delta) || this.#subscribesTo(delta)
  }

  /** The deltas that the peer wants. The caller must send them, since the peer now counts as having their documents. */
  select<T extends Candidate>(deltas: readonly T[]): T[] {
    return deltas.filter((delta) => {
      if (this.#follows(delta)) return true
      if (!this.#subscribesTo(delta)) return false
      this.noteHas(delta.collection, delta.key)
      return true
    })
  }

  noteHas(collection: string, key: DocumentKey): void {
    // A device that may only write sends documents without end, and is never sent a change to one.
    if (this.#interest.keepsWhole(collection) || !this.#gate.sends(collection)) return
    this.#has.set(collection, (this.#has.get(collection) ?? new Map()).set(key, ++this.#moment))
  }

  /** A whole copy waits to be sent. Until `noteSent`, the peer counts as having the document whatever it answers. */
  noteQueued(collection: string, key: DocumentKey): void {
    const name = nameOf({ collection, key })
    this.#queued.set(name, (this.#queued.get(name) ?? 0) + 1)
    this.noteHas(collection, key)
  }

  noteSent(collection: string, key: DocumentKey): void {
    if (this.#queued.size === 0) return
    const name = nameOf({ collection, key })
    const copies = this.#queued.get(name) ?? 0
    if (copies > 1) this.#queued.set(name, copies - 1)
    else this.#queued.delete(name)
    this.noteHas(collection, key)
  }

  /**
   * The peer answered that it lacks the document. It may have got it from someone else since it was asked, and news of
   * that can overtake the answer. So the answer counts only if nothing has been noted since `askedAt`.
   */
  noteLacks(collection: string, key: DocumentKey, askedAt: number): void {
    const has = this.#has.get(collection)
    if ((has?.get(key) ?? 0) <= askedAt && !this.#queued.has(nameOf({ collection, key }))) has?.delete(key)
  }

  /** Whether the peer wants every change to this document, whatever its contents. */
  #follows({ collection, key }: Delta): boolean {
    if (!this.#interest.takes(collection)) return false
    return this.#interest.keepsWhole(collection) || this.#has.get(collection)?.has(key) === true
  }

  #subscribesTo({ collection, key, record, whole, current = whole ? record : undefined }: Candidate): boolean {
    if (!current || !this.#interest.takes(collection)) return false
    return this.#interest.subscribesTo(collection, key, current)
  }
}
