import type { ErrorCode, Id, Limits, LongCallOptions, Progress } from '@fieldmesh/core'
import type { AnyFields, Doc } from './documents.ts'
import type { FieldPath, Sort } from './filter.ts'

export interface UpdateOptions {
  /** Says which entries each `$[name]` in a path stands for: `[{ 'step.done': false }]` for `'steps.$[step].note'`. */
  arrayFilters?: readonly AnyFields[]
}

export interface InsertOptions {
  /**
   * For rows that every device ships with. They lose to any edit or delete, on any device, and an id that this device
   * already knows is left alone.
   */
  initial?: boolean
}

export interface UpsertOptions extends LongCallOptions {
  /** Fields to remove from each stored document, unless the given one has them. */
  clear?: readonly string[]
  /** Writes nothing, and lists every document that would be refused. */
  dryRun?: boolean
}

export interface UpsertResult {
  inserted: number
  updated: number
  unchanged: number
  /** Empty but in a dry run. */
  refused: { position: number; code: ErrorCode; message: string }[]
}

/** The paths to keep beside `_id`; or `{ a: 1 }` to keep and `{ a: 0 }` to drop. */
export type Projection<T> = readonly FieldPath<T>[] | { [Path in FieldPath<T>]?: 0 | 1 | boolean }

type RelationPath<Related> = (keyof Related & string) | `${keyof Related & string}.${string}`

/** Names of relations. `'trips.stops'` loads a relation of a relation. */
export type Include<Related> = readonly RelationPath<Related>[] | { [Path in RelationPath<Related>]?: boolean }

export interface ResultOptions<T = AnyFields, I = Include<AnyFields>, F = Projection<T>, S = Sort<T>> {
  /** Ties go by rising `_id`, which is also the order when there is no sort. */
  sort?: S
  limit?: number
  skip?: number
  fields?: F
  include?: I
  /** Reads the deleted documents, which `restore` can bring back, in place of the live ones. */
  deleted?: boolean
  /** Gives each text as `{ $text: '…' }`, so that a copy of the document has texts too. */
  markTexts?: boolean
}

export interface FindOptions<T = AnyFields, I = Include<AnyFields>, F = Projection<T>, S = Sort<T>>
  extends ResultOptions<T, I, F, S>,
    Limits {}

export interface PageOptions<T = AnyFields, I = Include<AnyFields>, F = Projection<T>, S = Sort<T>>
  extends FindOptions<T, I, F, S> {
  /** The `endCursor` of a page of the same filter and sort. */
  after?: string | null
  /** The `startCursor` of a page of the same filter and sort. */
  before?: string | null
  /** Ends the page early, though never before its first document, once the documents take about this much. */
  maxBytes?: number
}

type FirstName<Path> = Path extends `${infer Name}.${string}` ? Name : Path

type Included<Related, Spec> = Pick<
  Related,
  FirstName<Spec extends readonly (infer Path)[] ? Path : keyof Spec> & keyof Related
>

/** The fields that a projection is sure to keep whole. */
type Kept<F> = F extends readonly (infer Path)[] ? Path | '_id' : F extends { _id: 0 | false } ? never : '_id'

/** A document as `include` and `fields` give it. */
export type Found<T, Related, I, F> = ([F] extends [never]
  ? Doc<T>
  : Partial<Doc<T>> & Pick<Doc<T>, Kept<F> & keyof Doc<T>>) &
  ([I] extends [never] ? unknown : Included<Related, I>)

export interface Page<D> {
  docs: D[]
  pageInfo: {
    hasNextPage: boolean
    hasPreviousPage: boolean
    /** `undefined` on an empty page that no cursor led to. */
    startCursor: string | undefined
    endCursor: string | undefined
  }
}

export interface Explanation {
  /** The index that was used, `{ _id: 1 }` for a search by id, or `null` for a scan. */
  index: Record<string, 1 | -1> | null
  /** How many documents were read. */
  examined: number
  returned: number
  sortsInMemory: boolean
}

/** How a live result differs from the one before. At first, every document is added. */
export interface ResultChanges<D> {
  added: D[]
  changed: D[]
  /** Those that a change of their own put elsewhere in the order. */
  moved: D[]
  /** As they were last shown. */
  removed: D[]
}

export interface LiveResult<D> {
  docs: D[]
  changes: ResultChanges<D>
}

export interface DeleteOptions extends LongCallOptions<Progress & { phase: 'planning' | 'deleting' }> {
  /** Gives the plan and what blocks it, and deletes nothing. */
  dryRun?: boolean
  /** Deletes all that nothing restricts, where otherwise one restriction fails the call. */
  partial?: boolean
}

/** A document that cannot be deleted, and the children that restrict it. */
export interface Blocked {
  collection: string
  id: Id
  /** `ids` has the first ten. */
  by: { collection: string; foreignKey: string; count: number; ids: Id[] }
}

export interface DeleteResult {
  /** How many documents were deleted in each collection. */
  deleted: Record<string, number>
  blocked: Blocked[]
  /** The related collections of which this device keeps only a part, so that `restrict` and `cascade` may have missed some children. */
  unchecked: string[]
  ms: number
}

export interface RestoreOptions extends LongCallOptions {
  /** Whether to bring back the descendants that the same delete removed. By default it does. */
  cascade?: boolean
}
