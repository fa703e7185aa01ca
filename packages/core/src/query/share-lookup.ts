import { SORT_TAG } from '../values/sort-key.ts'
import type { Value } from '../values/value.ts'
import type { Constraint } from './condition.ts'
import { compileFilter } from './filter.ts'
import { type SubscriberView, type Subscription, toFilter } from './subscription.ts'

/** What an index can use of a device's subscriptions to one collection, whichever view that index was made through. */
export interface ShareLookup {
  /**
   * Each document that the subscriber's own queries would find meets all the constraints of some branch. Their paths
   * begin with `_id` or with a stored key. A branch with no constraints can match any document.
   */
  readonly branches: readonly (readonly Constraint[])[]
  /** None of the subscriptions matches a deleted document. */
  readonly skipsDeleted: boolean
}

/** An `$or` with more branches is treated as one condition, which no index fits. */
const MAX_BRANCHES = 1000
const UNSAFE_TAGS: readonly string[] = [SORT_TAG.missing, SORT_TAG.object, SORT_TAG.array]

/** Without a view, the filters name stored keys. They must have been checked. */
export function lookupOf(subscriptions: readonly Subscription[], view: SubscriberView | undefined): ShareLookup {
  const branches = subscriptions.flatMap(({ filter, olderThan }) => {
    // A subscriber that rejects old writes may read a value which one of those has replaced for everyone else.
    const rejectsWrites = (view?.floor ?? olderThan) > 0
    if (!view && rejectsWrites) return [[]]
    const inStoredKeys = (constraint: Constraint): Constraint[] => {
      const [name = '', ...rest] = constraint.path
      if (name === '_id') return [constraint]
      if (rejectsWrites || name === 'schema_version' || !asksForPlainValue(constraint)) return []
      const key = view ? view.plainKeyOf(name) : name
      return key === undefined ? [] : [{ ...constraint, path: [key, ...rest] }]
    }
    const constraintsOf = (part: Value): Constraint[] => compileFilter(toFilter(part)).constraints.flatMap(inStoredKeys)
    const common = constraintsOf(filter)
    const [, choices] = (Array.isArray(filter) ? (filter as [string, Value][]) : []).findLast(isChoice) ?? []
    if (!Array.isArray(choices) || choices.length * (common.length + 1) > MAX_BRANCHES) return [common]
    return choices.map((choice: Value) => [...common, ...constraintsOf(choice)])
  })
  return { branches, skipsDeleted: subscriptions.every(({ skipsDeleted }) => skipsDeleted) }
}

function isChoice([name]: [string, Value]): boolean {
  return name === '$or'
}

/**
 * A subscriber's schema may hide a remnant, and its version may not see every field of an object. So a field can be
 * missing for it, or be another object, though a plain value that it reads is one that every view reads.
 */
function asksForPlainValue(constraint: Constraint): boolean {
  const keys = 'points' in constraint ? constraint.points : [constraint.from.key]
  return !keys.some((key) => UNSAFE_TAGS.includes(key.charAt(0)))
}
