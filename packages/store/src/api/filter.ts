import type { AnyFields, Doc } from './documents.ts'
import type {
  Computed,
  EveryEntry,
  FieldsOf,
  IfDotted,
  InferredFrom,
  IsLoose,
  ItemOf,
  KeysOf,
  Paths,
  Patterns,
  TakenAt,
  Unchecked,
} from './paths.ts'

/** A field equals a value, or holds it in an array. `null` also matches a missing field. */
type Operand<V> = Exclude<V, undefined> | ItemOf<V> | null

type Pattern<V> = unknown extends V ? RegExp : [Extract<V | ItemOf<V>, string>] extends [never] ? never : RegExp

export type TypeName = 'number' | 'int' | 'string' | 'object' | 'array' | 'bytes' | 'boolean' | 'date' | 'null'

type MongoType = 'double' | 'long' | 'binData' | 'bool' | number

export interface Operators<V> {
  $eq?: Operand<V>
  $ne?: Operand<V>
  $gt?: Operand<V>
  $gte?: Operand<V>
  $lt?: Operand<V>
  $lte?: Operand<V>
  $in?: readonly (Operand<V> | Pattern<V>)[]
  $nin?: readonly (Operand<V> | Pattern<V>)[]
  $exists?: boolean
  $type?: TypeName | MongoType | readonly (TypeName | MongoType)[]
  $regex?: [Pattern<V>] extends [never] ? never : RegExp | string
  $options?: string
  $not?: Operators<V> | Pattern<V>
  $all?: readonly (Operand<V> | Pattern<V> | { $elemMatch: ItemCondition<ItemOf<V>> })[]
  $size?: number
  $elemMatch?: ItemCondition<ItemOf<V>>
}

export type ItemCondition<Item> = Operators<Item> | (Item extends object ? FieldFilter<Item> : never)

type FieldCondition<V, Kind = unknown> = Operand<V> | Pattern<V> | (Operators<V> & Kind)

/** Where a key matches two patterns, their types are intersected, and a string would then pass as having no operators. */
type KindOfOperators<Path> = [Patterns<Path>] extends [never] ? unknown : object

type Conditions<T> = {
  [One in FieldsOf<T, EveryEntry> as One['path']]?: FieldCondition<One['value'], KindOfOperators<One['path']>>
}

type FieldFilter<T> = Conditions<T> & {
  $and?: readonly FieldFilter<T>[]
  $or?: readonly FieldFilter<T>[]
  $nor?: readonly FieldFilter<T>[]
}

/** A MongoDB filter. Keys are dotted paths, in which `\.` is a literal dot. */
export type Filter<T = AnyFields> = IsLoose<T> extends true ? AnyFields : FieldFilter<Doc<T>>

type ComputedFilter<T> = Computed<Conditions<T>> & {
  $and?: readonly (FieldFilter<T> | ComputedFilter<T>)[]
  $or?: readonly (FieldFilter<T> | ComputedFilter<T>)[]
  $nor?: readonly (FieldFilter<T> | ComputedFilter<T>)[]
}

type CheckedFilter<T, Given> = { [Path in Unchecked<Given, Paths<T, EveryEntry>>]?: FieldCondition<TakenAt<T, Path>> }

/**
 * `Extract` shows TypeScript that this is a `Filter` while `T` is a type parameter. That is slow for a large type, so it
 * is left out unless the filter has a computed key, or a branch that could hide one.
 */
type WiderFilter<T, Given> = [keyof Given & ('$and' | '$or' | '$nor')] extends [never]
  ? never
  : Extract<IsLoose<T> extends true ? never : ComputedFilter<Doc<T>>, Filter<T>>

/** For where nothing can be inferred, because the caller gives `T` as a type argument. */
export type FilterWithComputedPaths<T> = Filter<T> | (IsLoose<T> extends true ? never : ComputedFilter<Doc<T>>)

/** The filter that a call takes: a `Filter`, also with computed paths. `Given` is inferred. */
export type GivenFilter<T, Given = unknown> = (Filter<T> | NoInfer<WiderFilter<T, Given>>) &
  InferredFrom<KeysOf<Given>> &
  IfDotted<Given, CheckedFilter<Doc<T>, Given>>

export type FieldPath<T, Entry extends string = never> = IsLoose<T> extends true ? string : Paths<Doc<T>, Entry>

/** `1` is ascending and `-1` descending. It also names an index. */
export type Sort<T = AnyFields> = { [Path in FieldPath<T, EveryEntry>]?: 1 | -1 }

/** The sort that a call takes: a `Sort`, also with computed paths. */
export type GivenSort<T> = Sort<T> | Computed<Sort<T>>
