import type { Id, Text } from '@fieldmesh/core'

/** The fields of a collection that has no type of its own. */
export type AnyFields = Record<string, unknown>

export type IdOf<T> = T extends { _id: infer Declared extends Id } ? Declared : Id

/** A document as it is read: the caller's own copy. */
export type Doc<T = AnyFields> = T & { _id: IdOf<T>; schema_version?: number }

/** A document as it is written. Without an `_id`, it gets one that sorts by time. */
export type NewDoc<T = AnyFields> = Written<Without<T, '_id'>> & { _id?: IdOf<T>; schema_version?: number }

/** Where any string will do, outside arrays, so will a `text()`. */
export type Written<T> = T extends string
  ? string extends T
    ? string | Text
    : T
  : T extends Date | Uint8Array | readonly unknown[] | { $attachment: string }
    ? T
    : T extends object
      ? { [Key in keyof T]: Written<T[Key]> }
      : T

/**
 * As `Written`, but also inside arrays, since any of them may be a list. Only calls take it, so that an array in a
 * variable of type `NewDoc` or `Changes` still reads as it was declared.
 */
export type WrittenInLists<T> = T extends string | Date | Uint8Array | { $attachment: string }
  ? Written<T>
  : T extends readonly (infer Item)[]
    ? Item[] extends T
      ? readonly WrittenInLists<Item>[]
      : T | { [Position in keyof T]: Written<T[Position]> }
    : T extends object
      ? { [Key in keyof T]: WrittenInLists<T[Key]> }
      : T

/** The document that a call takes. */
export type GivenDoc<T> =
  NewDoc<T> | (WrittenInLists<Without<T, '_id'>> & { _id?: IdOf<T>; schema_version?: number }) | VersionedDoc

/** A document in the names of the version that it states, which today's type may not describe. */
export type VersionedDoc = AnyFields & { schema_version: number }

/** `Omit`, but it keeps named fields that stand beside an index signature. */
type Without<T, Name> = { [Key in keyof T as Key extends Name ? never : Key]: T[Key] }
