import { isSystemCollection, subscriptionOf } from '@fieldmesh/core'
import type { InterestData } from './interest.ts'
import { MAX_SUBSCRIPTIONS } from './messages.ts'

type Shown = Required<InterestData>

/**
 * Says a pause in words that release 0.1 has: the device subscribes to every collection but the paused ones. Such a peer
 * counts its changes as delivered only in collections that the device subscribes to whole, so those in a paused one stay
 * pending, and it does not offer them again.
 *
 * There is no subscription to "all the others", so a device that takes everything must name each of them. `known` gives
 * the collections that it has, or has heard of from the peer.
 */
export function pausesAsSubscriptions(shown: Shown, known: () => Iterable<string>): Shown {
  const { takesDocuments, subscriptions, paused } = shown
  if (!takesDocuments || paused.length === 0) return { ...shown, paused: [] }
  const all =
    subscriptions ??
    [...new Set(known())]
      .filter((collection) => !isSystemCollection(collection))
      .sort()
      .map((collection) => subscriptionOf(collection, {}))
  const others = all.filter(({ collection }) => !paused.includes(collection))
  return { ...shown, subscriptions: others.slice(0, MAX_SUBSCRIPTIONS), paused: [] }
}
