import {
  FieldmeshError,
  formatBytes,
  matchesEverything,
  type Subscription,
  sizeOfValue,
  type ViewDescription,
} from '@fieldmesh/core'
import { Interest, type Matching } from './interest.ts'
import { MAX_FILTER_BYTES, MAX_SUBSCRIPTIONS } from './messages.ts'

export interface SubscriptionsHost extends Pick<Matching, 'subscriberViewOf'> {
  takesDocuments(): boolean
  pausedCollections(): readonly string[]
  describeView(collection: string): ViewDescription
}

/** This device's own subscriptions. Its `Interest` is compiled when first needed, and again only after a change. */
export class Subscriptions {
  readonly #host: SubscriptionsHost
  /** From the last start. `undefined` is everything. A device that has not started asks for nothing yet. */
  #base: readonly Subscription[] | undefined = []
  readonly #added = new Set<Subscription>()
  #interest: Interest | undefined

  constructor(host: SubscriptionsHost) {
    this.#host = host
  }

  get interest(): Interest {
    const takesDocuments = this.#host.takesDocuments()
    const paused = this.#host.pausedCollections()
    if (this.#interest?.data.takesDocuments === takesDocuments && equalNames(this.#interest.data.paused, paused))
      return this.#interest
    const subscriptions = this.#base && [...this.#base, ...this.#added]
    const filtered = subscriptions?.filter((subscription) => !matchesEverything(subscription)) ?? []
    const descriptions = new Map(filtered.map(({ collection }) => [collection, this.#host.describeView(collection)]))
    const views = Array.from(descriptions, ([collection, { data }]) => ({ collection, view: data }))
    this.#interest =
      takesDocuments && !subscriptions && paused.length === 0
        ? Interest.EVERYTHING
        : new Interest({ takesDocuments, subscriptions, views, paused }, this.#host, descriptions)
    return this.#interest
  }

  viewsChanged(): void {
    this.#interest = undefined
  }

  startWith(base: readonly Subscription[] | undefined): void {
    this.#checkRoom(base ?? [])
    this.#base = base
    this.#interest = undefined
  }

  /** Returns a function that ends it. */
  add(subscription: Subscription): () => void {
    this.#checkRoom([...(this.#base ?? []), subscription])
    this.#added.add(subscription)
    this.#interest = undefined
    return () => {
      if (this.#added.delete(subscription)) this.#interest = undefined
    }
  }

  #checkRoom(others: readonly Subscription[]): void {
    const all = [...others, ...this.#added]
    if (all.length > MAX_SUBSCRIPTIONS) {
      throw new FieldmeshError(
        'TOO_LARGE',
        `A device can have ${MAX_SUBSCRIPTIONS} subscriptions. Join some with $in or $or.`,
      )
    }
    const bytes = all.reduce((sum, { filter }) => sum + sizeOfValue(filter), 0)
    if (bytes <= MAX_FILTER_BYTES) return
    const sizes = `${formatBytes(bytes)}; the limit is ${formatBytes(MAX_FILTER_BYTES)}`
    throw new FieldmeshError(
      'TOO_LARGE',
      `The filters of the subscriptions would take ${sizes}. Subscribe by a field that the documents share.`,
    )
  }
}

function equalNames(some: readonly string[] | undefined = [], others: readonly string[]): boolean {
  return some.length === others.length && some.every((name, at) => name === others[at])
}
