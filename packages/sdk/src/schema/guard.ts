import { contentOf, type Document, type Fields, isFields, type Pace, type Value } from '@fieldmesh/core'
import { Chain, type Policy, readPolicy } from '@fieldmesh/schema-guard'
import type { Store } from '@fieldmesh/store'
import type { OpenProgress } from '../api/schema.ts'
import type { Emitter } from '../events.ts'
import { Fleet, type Versions } from './fleet.ts'
import { follow, soleItem } from './follow.ts'
import { planTakeUp } from './take-up.ts'
import { Upgrades } from './upgrades.ts'
import type { Views } from './views.ts'

export interface GuardParts {
  readonly store: Store
  readonly views: Views
  readonly emitter: Emitter
  readonly name: string
  readonly versions: Versions
  readonly isHeadless: boolean
}

/** Keeps one device's views and upgrade status in step with the layouts, policies and fleet that replicate. */
export class Guard {
  readonly store: Store
  readonly views: Views
  readonly fleet: Fleet
  readonly upgrades: Upgrades
  readonly #policies = new Map<string, Policy>()
  readonly #policyTimes = new Map<string, Value | undefined>()
  readonly #isHeadless: boolean
  #isOpen = false

  constructor({ store, views, emitter, name, versions, isHeadless }: GuardParts) {
    this.#isHeadless = isHeadless
    this.store = store
    this.views = views
    this.fleet = new Fleet(store, name, isHeadless ? [] : versions)
    this.upgrades = new Upgrades({
      store,
      views,
      emitter,
      fleet: this.fleet,
      isHeadless,
      policy: (collection) => this.policy(collection),
    })
  }

  /** Checks every definition against the store before it writes anything for any of them. */
  async open(pace: Pace, onProgress?: (progress: OpenProgress) => void): Promise<void> {
    const { store, views } = this
    await follow(store, '$layout', (record) => record && this.#layoutArrived(record))
    await follow(store, '$policy', (record, previous) =>
      this.#policyArrived((record ?? previous)?._id, record && contentOf(record)),
    )
    await this.fleet.watch(() => this.upgrades.refresh())
    await this.upgrades.load()
    const plans = []
    for (const [collection, view] of views.defined) {
      plans.push({ collection, takeUp: await planTakeUp(store, collection, view, !this.#isHeadless) })
    }
    for (const { collection, takeUp } of plans)
      await takeUp.run(pace, (progress) => onProgress?.({ collection, ...progress }))
    this.#isOpen = true
  }

  policy(collection: string): Policy {
    return this.#policies.get(collection) ?? {}
  }

  policySetAt(collection: string): Date | undefined {
    const time = this.#policyTimes.get(collection)
    return time instanceof Date ? new Date(time) : undefined
  }

  #layoutArrived({ _id, chain: stored }: Document): void {
    const collection = isFields(_id) ? _id.collection : undefined
    const chain = Chain.fromData(soleItem(stored) as Value)
    if (typeof collection !== 'string' || !chain) return
    this.#changingView(collection, () => this.views.publish(collection, chain))
    const departure = this.views.defined.get(collection)?.schema.chain.departureFrom(chain)
    if (!departure) return
    const message = `Another device has other steps for "${collection}", so the two misread each other: ${departure} here.`
    // Later, so that an app which is only now opening can have added its listener.
    setImmediate(() => this.store.warn({ code: 'SCHEMA_MISMATCH', message, collection }))
  }

  #policyArrived(collection: unknown, stored: unknown): void {
    if (typeof collection !== 'string') return
    const policy = readPolicy(stored)
    this.#policies.set(collection, policy)
    this.#policyTimes.set(collection, (stored as Fields | undefined)?.setAt)
    this.#changingView(collection, () => this.views.withdraw(collection, policy.withdrawn ?? []))
    this.upgrades.refresh()
  }

  #changingView(collection: string, change: () => void): void {
    const { signature } = this.views.of(collection)
    change()
    if (this.#isOpen && this.views.of(collection).signature !== signature) this.store.viewChanged(collection)
  }
}
