import { type DocumentKey, firstWhere, type KeyRange, type ShareLookup, type WholeDocument } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { PeerWants } from '../deltas/peer-wants.ts'
import type { Opening } from '../protocol/messages.ts'
import type { LastShares } from './last-shares.ts'

/** What has been worked out for the collection that the peer is walking through. */
interface Walk {
  readonly collection: string
  /** Of the peer's subscriptions. None of the rest holds for any others. */
  readonly signature: string
  readonly resume: Opening['resume']
  readonly lookup: ShareLookup
  /** In key order. It resolves with `undefined` if the collection must be scanned. */
  found?: Promise<DocumentKey[] | undefined>
  /** In key order. */
  guessed?: Promise<DocumentKey[]>
}

/**
 * Finds a subscriber's documents here while it walks through its share. The search is made once for each walk, which is
 * enough since every later change is forwarded, and one that is missed spoils the round.
 */
export class PeerShare {
  readonly #gate: AccessGate
  readonly #peerWants: PeerWants
  readonly #lastShares: LastShares
  readonly #peerId: string
  #walk: Walk | undefined

  constructor(gate: AccessGate, peerWants: PeerWants, lastShares: LastShares, peerId: string) {
    this.#gate = gate
    this.#peerWants = peerWants
    this.#lastShares = lastShares
    this.#peerId = peerId
  }

  /** A walk begins. A cursor counts only if it was given for the subscriptions and the view that the peer has now. */
  open(collection: string, resume: Opening['resume']): Walk {
    const { interest } = this.#peerWants
    const signature = interest.signatureOf(collection)
    const lookup = interest.lookupOf(collection)
    this.#walk = { collection, signature, lookup, resume: resume?.signature === signature ? resume : undefined }
    return this.#walk
  }

  /** Call it as a round ends. */
  forget(): void {
    this.#walk = undefined
  }

  /** Notes which documents the peer has, for the next link to it. */
  remember(): void {
    const share = new Map(Array.from(this.#peerWants.known, ([name, keys]) => [name, [...keys.keys()]]))
    this.#lastShares.set(this.#peerId, share)
  }

  /** Documents in the range that the peer subscribes to, among which are all that it lacks. */
  async *mayLack(
    collection: string,
    range: KeyRange,
    except?: ReadonlySet<DocumentKey>,
  ): AsyncGenerator<WholeDocument[]> {
    if (range.start >= range.end) return
    const walk = this.#walkOf(collection)
    const isWanted = ({ key, record }: WholeDocument): boolean =>
      this.#peerWants.interest.subscribesTo(collection, key, record)
    walk.found ??= this.#find(walk)
    const found = await walk.found
    if (!found) {
      for await (const batch of this.#gate.scan(collection, range, walk.lookup.skipsDeleted))
        yield batch.filter((document) => !except?.has(document.key) && isWanted(document))
      return
    }
    for (const key of within(found, range)) {
      const document = except?.has(key) ? undefined : await this.#gate.get(collection, key)
      if (document && isWanted(document)) yield [document]
    }
  }

  /** A guess at the documents that the peer has in the range. It is needed only if a cursor has kept them out of `mayLack`. */
  async mayHave(collection: string, range: KeyRange): Promise<DocumentKey[]> {
    const walk = this.#walkOf(collection)
    if (!walk.resume) return []
    walk.guessed ??= this.#guess(walk)
    return within(await walk.guessed, range)
  }

  /** A 0.1 peer does not say when a walk begins. */
  #walkOf(collection: string): Walk {
    const walk = this.#walk
    const isSame =
      walk?.collection === collection && walk.signature === this.#peerWants.interest.signatureOf(collection)
    return isSame ? walk : this.open(collection, undefined)
  }

  async #find({ collection, lookup, resume }: Walk): Promise<DocumentKey[] | undefined> {
    const found = await this.#search(collection, lookup, resume?.cursor)
    return found && sorted(found, resume?.evicted ?? [])
  }

  async #guess({ collection, lookup }: Walk): Promise<DocumentKey[]> {
    const known = this.#peerWants.known.get(collection)
    // After a restart, an index may still tell most of what a returning peer has. Deleted documents would take a scan.
    const earlier =
      this.#lastShares.get(this.#peerId, collection) ??
      (await this.#search(collection, { ...lookup, skipsDeleted: true }, undefined))
    return sorted(earlier ?? [], known?.keys() ?? [])
  }

  async #search(
    collection: string,
    lookup: ShareLookup,
    after: string | undefined,
  ): Promise<DocumentKey[] | undefined> {
    if (lookup.branches.length === 0) return []
    const { interest } = this.#peerWants
    return this.#gate.findShare(collection, {
      ...lookup,
      after,
      matches: (key, record) => interest.subscribesTo(collection, key, record),
    })
  }
}

function sorted(some: Iterable<DocumentKey>, others: Iterable<DocumentKey>): DocumentKey[] {
  return [...new Set([...some, ...others])].sort()
}

function within(rising: readonly DocumentKey[], { start, end }: KeyRange): DocumentKey[] {
  return rising.slice(
    firstWhere(rising, (key) => key >= start),
    firstWhere(rising, (key) => key >= end),
  )
}
