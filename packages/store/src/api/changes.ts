import type { AnyFields, Written, WrittenInLists } from './documents.ts'
import type { ItemCondition } from './filter.ts'
import type {
  Computed,
  FieldsOf,
  IfDotted,
  InferredFrom,
  IsLoose,
  ItemOf,
  KeysOf,
  Paths,
  Selector,
  TakenAt,
  Unchecked,
} from './paths.ts'

type Added<Item, Modifiers> = WrittenInLists<Item> | ({ $each: readonly WrittenInLists<Item>[] } & Modifiers)

type IfArray<V, Then> = [ItemOf<V>] extends [never] ? never : Then

type IfNumber<V> = unknown extends V ? number : [Extract<V, number>] extends [never] ? never : number

type Ordered<V> = unknown extends V ? number | Date | string : Extract<V, number | Date | string>

/** What each operator takes for a field of type `V`. */
interface Operands<V, Set> {
  $set: Set
  $unset: true | 1 | ''
  /** Merges as a counter: increments made on different devices add up. */
  $inc: IfNumber<V>
  /** Keeps the greater value, here and when devices merge. Strings go by the field's `ranks`, if it has any. */
  $max: Ordered<V>
  /** As `$max`, for the lesser value. */
  $min: Ordered<V>
  /**
   * Appends, or inserts at `$position`. A list keeps what each device pushed. A plain array is one value, so of two that
   * were changed while apart only the later is kept. The same holds for the other operators on arrays.
   */
  $push: IfArray<V, Added<ItemOf<V>, { $position?: number; $slice?: number }>>
  /** Appends unless an equal item is there. If two devices add the same value to a list, it is there once. */
  $addToSet: IfArray<V, Added<ItemOf<V>, unknown>>
  /** Removes the items that equal a value or meet a condition. In a list, that wins over a concurrent edit of one. */
  $pull: IfArray<V, ItemOf<V> | ItemCondition<ItemOf<V>>>
  /** Removes the last item, or with `-1` the first. */
  $pop: IfArray<V, 1 | -1>
  /** Moves the item at `from` so that it ends at `to`. In a list, a concurrent edit of the item follows it. */
  $move: IfArray<V, { from: number; to: number }>
}

type UpdateOperators = Operands<unknown, unknown>

type LooseChanges = { [Name in keyof UpdateOperators]?: Name extends '$inc' ? Record<string, number> : AnyFields }

type ByPath<T, Name extends keyof UpdateOperators> = {
  [One in FieldsOf<T, Selector> as One['path']]?: Operands<One['value'], Written<One['value']>>[Name]
}

/** What `update` does. Keys are dotted paths, in which `\.` is a literal dot. */
export type Changes<T = AnyFields> =
  IsLoose<T> extends true ? LooseChanges : { [Name in keyof UpdateOperators]?: ByPath<T, Name> }

type GivenOperand<V, Name> = Operands<V, WrittenInLists<V>>[Name & keyof UpdateOperators]

type GivenByPath<T, Name> = { [One in FieldsOf<T, Selector> as One['path']]?: GivenOperand<One['value'], Name> }

type WiderChanges<T> =
  IsLoose<T> extends true
    ? never
    : { [Name in keyof UpdateOperators]?: GivenByPath<T, Name> | Computed<GivenByPath<T, Name>> }

type CheckedChanges<T, Given> = {
  [Name in keyof Given & keyof UpdateOperators]?: {
    [Path in Unchecked<Given[Name], Paths<T, Selector>>]?: GivenOperand<TakenAt<T, Path>, Name>
  }
}

/** The changes that a call takes: `Changes`, also with computed paths and with texts in lists. `Given` is inferred. */
export type GivenChanges<T, Given = unknown> = (
  | Changes<T>
  | ([keyof Given] extends [never] ? never : WiderChanges<T>)
) &
  InferredFrom<{ [Name in keyof Given]: KeysOf<Given[Name]> }> &
  IfDotted<Given[keyof Given], CheckedChanges<T, Given>>
