import type { Path } from '../values/path.ts'
import type { Value } from '../values/value.ts'
import type { Ranks } from './extremes.ts'
import type { Convert } from './read-document.ts'

/** What a collection's definition adds to the writing of its fields. A path names an item of a list by its key. */
export interface FieldRules {
  /** Whether an array that is written here is a list. */
  readonly isList?: ((path: Path) => boolean) | undefined
  readonly ranksAt?: ((path: Path) => Ranks | undefined) | undefined
  /** Set if some values are shown otherwise than they are stored. */
  readonly shown?: Convert | undefined
  /**
   * The inverse of `shown`, for one field alone and not for those inside it. `current` is the value of the field's
   * register, if it has one.
   */
  readonly stored?: ((value: Value, path: Path, current?: Value) => Value) | undefined
}
