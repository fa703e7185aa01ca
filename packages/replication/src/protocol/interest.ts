import {
  ANY_DOCUMENT,
  type Bounded,
  type DocumentKey,
  hashOf,
  inStoredKeys,
  isSystemCollection,
  lookupOf,
  matcherOf,
  matchesEverything,
  mayRead,
  mayUse,
  type Rights,
  type ShareLookup,
  type SubscriberView,
  type Subscription,
  type Value,
  type ViewDescription,
  writeValue,
} from '@fieldmesh/core'
import { FINGERPRINT_BYTES } from '../reconcile/ranges.ts'

export interface InterestData {
  /** False while the device must upgrade. It then takes system collections only. */
  readonly takesDocuments: boolean
  /** `undefined` is everything. */
  readonly subscriptions: readonly Subscription[] | undefined
  /** How it reads the collections that it filters. The filters of any other collection name stored keys. */
  readonly views?: readonly { readonly collection: string; readonly view: Value }[]
  /** The collections of which it takes nothing until it is upgraded, whatever it subscribes to. */
  readonly paused?: readonly string[]
}

/** What testing documents against an interest takes. */
export interface Matching {
  readonly bounded?: Bounded | undefined
  /** `undefined` if the description cannot be read. */
  readonly subscriberViewOf?: ((data: Value) => SubscriberView | undefined) | undefined
}

/** What a device asks for of a collection that it filters. */
interface Share {
  readonly subscriptions: readonly Subscription[]
  /** The description of its view, if it gave one. */
  readonly described: Value | undefined
  matches(key: DocumentKey, record: Uint8Array): boolean
  lookup(): ShareLookup
  signature?: string
}

/** What one device asks for. Beyond this, it also wants every document that it already has. */
export class Interest {
  static readonly EVERYTHING = new Interest({ takesDocuments: true, subscriptions: undefined })

  readonly data: InterestData
  readonly #descriptions: ReadonlyMap<string, ViewDescription> | undefined
  readonly #whole = new Set<string>()
  readonly #paused: ReadonlySet<string>
  readonly #shares = new Map<string, Share>()

  /** `descriptions` are those of the views, which only a device's own interest has. */
  constructor(data: InterestData, matching: Matching = {}, descriptions?: ReadonlyMap<string, ViewDescription>) {
    this.data = data
    this.#descriptions = descriptions
    this.#paused = new Set(data.paused)
    const views = new Map(data.views?.map(({ collection, view }) => [collection, view]))
    const byCollection = new Map<string, Subscription[]>()
    for (const one of data.subscriptions ?? [])
      if (!byCollection.get(one.collection)?.push(one)) byCollection.set(one.collection, [one])
    for (const [name, own] of byCollection) {
      const described = views.get(name)
      const view = described === undefined ? undefined : matching.subscriberViewOf?.(described)
      const share = { subscriptions: own, described }
      if (own.some(matchesEverything)) this.#whole.add(name)
      // The peer's view may have schema steps of a later release, which this one cannot follow. Every document then
      // matches, since sending too many does no harm and sending too few would.
      else if (described !== undefined && !view)
        this.#shares.set(name, {
          ...share,
          matches: () => true,
          lookup: () => ({ branches: [[]], skipsDeleted: false }),
        })
      else
        this.#shares.set(name, {
          ...share,
          matches: matcherOf(own, view, matching.bounded),
          lookup: () => lookupOf(own, view),
        })
    }
  }

  /** A filter can contain ids and values, so a peer sees only those of collections that it may read. */
  shownTo(peer: Rights, takesViews: boolean): Required<InterestData> {
    const shown = (subscription: Subscription): Subscription => {
      if (matchesEverything(subscription)) return subscription
      if (!mayRead(peer, subscription.collection)) return { ...subscription, filter: ANY_DOCUMENT }
      const description = takesViews ? undefined : this.#descriptions?.get(subscription.collection)
      return description ? inStoredKeys(subscription, description) : subscription
    }
    return {
      takesDocuments: this.data.takesDocuments,
      subscriptions: this.data.subscriptions?.filter(({ collection }) => mayUse(peer, collection)).map(shown),
      views: takesViews ? (this.data.views ?? []).filter(({ collection }) => mayRead(peer, collection)) : [],
      paused: [...this.#paused].filter((collection) => mayUse(peer, collection)),
    }
  }

  takes(collection: string): boolean {
    return (this.data.takesDocuments && !this.#paused.has(collection)) || isSystemCollection(collection)
  }

  isPaused(collection: string): boolean {
    return this.#paused.has(collection)
  }

  keepsWhole(collection: string): boolean {
    return !this.data.subscriptions || isSystemCollection(collection) || this.#whole.has(collection)
  }

  subscribesTo(collection: string, key: DocumentKey, record: Uint8Array): boolean {
    return this.keepsWhole(collection) || (this.#shares.get(collection)?.matches(key, record) ?? false)
  }

  /** The collections of which it subscribes to a part. */
  get filtered(): string[] {
    return [...this.#shares.keys()]
  }

  lookupOf(collection: string): ShareLookup {
    return (
      this.#shares.get(collection)?.lookup() ?? {
        branches: this.keepsWhole(collection) ? [[]] : [],
        skipsDeleted: false,
      }
    )
  }

  /** Differs whenever it may want other documents of the collection. The order of its subscriptions does not count. */
  signatureOf(collection: string): string {
    if (!this.takes(collection)) return 'paused'
    const share = this.#shares.get(collection)
    if (!share) return this.keepsWhole(collection) ? 'whole' : 'none'
    share.signature ??= signatureOf(share)
    return share.signature
  }
}

function signatureOf({ subscriptions, described = null }: Share): string {
  const hashes = subscriptions.map(({ filter, olderThan, skipsDeleted = false }) =>
    hashOf((writer) => writeValue(writer, [filter, olderThan, skipsDeleted])),
  )
  return hashOf((writer) => {
    writeValue(writer, described)
    for (const hash of [...new Set(hashes)].sort()) writer.rawString(hash)
  }).slice(0, FINGERPRINT_BYTES)
}
