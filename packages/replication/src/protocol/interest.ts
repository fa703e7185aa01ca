import {
  ANY_DOCUMENT,
  type Bounded,
  type DocumentKey,
  inStoredKeys,
  isSystemCollection,
  matcherOf,
  matchesEverything,
  mayRead,
  mayUse,
  type Rights,
  type SubscriberView,
  type Subscription,
  type Value,
  type ViewDescription,
} from '@fieldmesh/core'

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

/** What one device asks for. Beyond this, it also wants every document that it already has. */
export class Interest {
  static readonly EVERYTHING = new Interest({ takesDocuments: true, subscriptions: undefined })

  readonly data: InterestData
  readonly #descriptions: ReadonlyMap<string, ViewDescription> | undefined
  readonly #whole = new Set<string>()
  readonly #paused: ReadonlySet<string>
  readonly #matchers = new Map<string, (key: DocumentKey, record: Uint8Array) => boolean>()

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
      if (own.some(matchesEverything)) this.#whole.add(name)
      // The peer's view may have schema steps of a later release, which this one cannot follow. Every document then
      // matches, since sending too many does no harm and sending too few would.
      else if (described !== undefined && !view) this.#matchers.set(name, () => true)
      else this.#matchers.set(name, matcherOf(own, view, matching.bounded))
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
    return this.keepsWhole(collection) || (this.#matchers.get(collection)?.(key, record) ?? false)
  }
}
