import {
  type Constraint,
  formatPath,
  type Path,
  type ShareLookup,
  type Source,
  STORED_KEY_MARK,
  type View,
} from '@fieldmesh/core'
import { readRegistry } from '../derivations/index-registry.ts'
import { scanBuried } from '../records/scan-documents.ts'
import { type Candidate, candidatesOf } from './candidates.ts'
import { choosePlan, narrows } from './choose-plan.ts'
import { type Plan, plansOf, type Selection } from './plan.ts'

/** A peer chooses the fields, and each index's are stored with every change to the list of indexes. */
const MAX_PATH_LENGTH = 200

export interface SharePlan {
  /** They include every document that the lookup allows, some of them twice. `undefined` if a branch fits no index. */
  readonly candidates: AsyncIterable<readonly Candidate[]> | undefined
  /** The fields on which an index could narrow the search. */
  readonly fields: readonly Path[]
  /** Whether indexes on those would narrow every branch. */
  readonly isIndexable: boolean
}

/** Plans the search for a subscriber's share in this store's indexes, which were made through `view`. */
export async function planShare(
  source: Source,
  collection: string,
  view: View,
  { branches, skipsDeleted }: ShareLookup,
): Promise<SharePlan> {
  const registry = readRegistry(source, collection)
  // An index has no entry for a document that this view hides or fails to migrate, and the subscriber may read that.
  const indexesAll = view.indexesAll ?? view.showsAll
  const indexes = registry.view === view.signature ? registry.indexes : []
  const indexedNames = new Set(indexes.flatMap(({ fields }) => fields.map(({ path }) => path[0] as string)))
  const inOwnNames = (constraint: Constraint): Constraint[] => {
    const [key = '', ...rest] = constraint.path
    if (key === '_id') return [constraint]
    // A field that takes over a name which a step has freed is stored under a marked key, and no document shows that key.
    const names = key.startsWith(STORED_KEY_MARK) ? [...indexedNames] : [key, ...indexedNames]
    const name = names.find((name) => view.description.plainKeyOf(name) === key)
    return indexesAll && name !== undefined ? [{ ...constraint, path: [name, ...rest] }] : []
  }

  const fields = new Map<string, Path>()
  const planned: { selection: Selection; plan: Plan }[] = []
  let isIndexable = true
  for (const branch of branches) {
    const constraints = branch.flatMap(inOwnNames)
    const selection = { collection, filter: { constraints, matches: () => true }, order: undefined }
    const plan = await choosePlan(source, selection, plansOf(selection, indexes))
    isIndexable &&= constraints.length > 0
    if (narrows(plan)) planned.push({ selection, plan })
    if (!plan.index && narrows(plan)) continue
    for (const { path } of constraints) {
      const name = formatPath(path)
      if (name !== '_id' && name.length <= MAX_PATH_LENGTH) fields.set(name, path)
    }
  }

  async function* candidates(): AsyncGenerator<readonly Candidate[]> {
    for (const { selection, plan } of planned)
      yield* candidatesOf(source, { ...selection, deleted: !skipsDeleted }, plan).batches
    if (!skipsDeleted && planned.some(({ plan }) => plan.index)) yield* scanBuried(source, collection)
  }
  return {
    candidates: planned.length === branches.length ? candidates() : undefined,
    fields: [...fields.values()],
    isIndexable,
  }
}
