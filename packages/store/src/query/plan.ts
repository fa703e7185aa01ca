import { type Condition, comparePaths, type Order, type Place, type SortField } from '@fieldmesh/core'
import type { Index } from '../derivations/index-registry.ts'
import { allowedIn, type Search, searchOf } from './ranges.ts'

/** What to read from one collection. */
export interface Selection {
  readonly collection: string
  readonly filter: Condition
  /** `undefined` if any order will do. */
  readonly order: Order | undefined
  /** Deleted documents, in place of live ones. */
  readonly deleted?: boolean
  /** Held documents, as well as live ones. */
  readonly held?: boolean
  /** Only what comes after this place in the order. */
  readonly from?: Place | undefined
  readonly limit?: number | undefined
}

/** How an index's own order gives the order that was asked for. */
export interface Walk {
  /** How many leading fields are fixed to a point. Each choice of points is one stream, and the streams are merged. */
  readonly fixed: number
  /** For each later field of the index, its position among the fields of the order. */
  readonly sortFields: readonly number[]
  readonly reverse: boolean
}

export interface Plan {
  /** `undefined` for the collection itself, which is in the order of `_id`. */
  readonly index: Index | undefined
  readonly search: Search
  /** `undefined` if the results must be sorted afterwards. */
  readonly walk: Walk | undefined
}

const ID_FIELD: SortField = { path: ['_id'], direction: 1 }
/** Each stream holds an iterator open. */
const MAX_STREAMS = 64

/** The ways to run a selection, the likeliest first: by how much of the filter and of the sort each takes over. */
export function plansOf(selection: Selection, indexes: readonly Index[]): Plan[] {
  const { filter, order, deleted } = selection
  const search = searchOf([allowedIn(ID_FIELD, filter.constraints, false)])
  const walk = order?.fields.length ? undefined : { fixed: 0, sortFields: [], reverse: false }
  const byId: Plan = { index: undefined, search, walk }
  if (deleted || search.points.length > 0) return [byId]
  const others = indexes.filter(({ state }) => state === 'ready').map((index) => planWith(index, selection))
  return [byId, ...others].sort((a, b) => scoreOf(b, selection) - scoreOf(a, selection))
}

function scoreOf({ search, walk }: Plan, { order, limit }: Selection): number {
  // With a limit, walking in order stops early, which is usually worth more than a range that must all be sorted.
  const inOrder = !walk || !order ? 0 : limit !== undefined && order.fields.length > 0 ? 3 : 1
  return 6 * search.points.length + (search.range ? 2 : 0) + inOrder
}

function planWith(index: Index, { filter, order }: Selection): Plan {
  const allowed = index.fields.map((field, at) => allowedIn(field, filter.constraints, index.multikey[at] === true))
  const search = searchOf(allowed)
  let walk: Walk | undefined
  let streams = 1
  for (let fixed = 0; order && !walk && fixed <= search.points.length && streams <= MAX_STREAMS; fixed++) {
    walk = index.overflowed ? undefined : walkOf(index, search, order, fixed)
    streams *= search.points[fixed]?.length ?? 1
  }
  return { index, search, walk }
}

function walkOf(index: Index, search: Search, order: Order, fixed: number): Walk | undefined {
  const isConstant = ({ path }: SortField): boolean =>
    index.fields
      .slice(0, fixed)
      .some(
        (field, at) => comparePaths(field.path, path) === 0 && search.points[at]?.length === 1 && !index.multikey[at],
      )
  const varying = order.fields.filter((field) => !isConstant(field))
  const rest = index.fields.slice(fixed)
  if (varying.length !== rest.length || index.multikey.slice(fixed).includes(true)) return undefined
  // The index gives the order if its directions are all those of the order, or all the opposite.
  const agreement = (rest[0]?.direction ?? 1) * (varying[0]?.direction ?? 1)
  const follows = ({ path, direction }: SortField, at: number): boolean =>
    direction * agreement === varying[at]?.direction && comparePaths(path, varying[at].path) === 0
  if (!rest.every(follows)) return undefined
  const sortFields = varying.map((field) => order.fields.indexOf(field))
  return { fixed, sortFields, reverse: (agreement === -1) !== order.backwards }
}
