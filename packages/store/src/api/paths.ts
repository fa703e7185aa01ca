import type { AnyFields } from './documents.ts'

// A path through a map or an array has no fixed text, so its type is a pattern such as `lines.${string}.qty`, and in an
// object of paths it is an index signature. TypeScript holds a key to every signature that it matches, and `${string}`
// also matches dots. So paths are checked twice. `Filter` and `Changes` give each pattern the types of all the paths
// that could match it. A call then infers the keys that it was given, and checks each against its own type.

type Leaf = null | undefined | boolean | number | string | Date | Uint8Array

type Deeper = [never, 0, 1, 2, 3, 4, 5]

/** In a filter, a sort or an index, it stands for each entry of a map or an array. */
export type EveryEntry = '$[]'

/** In an update, `$[]` stands for each entry, and `$[name]` for those that `arrayFilters` select. */
export type Selector = `$[${string}]`

/** `true` for a collection with no type of its own, whose paths are not checked. */
export type IsLoose<T> = AnyFields extends T ? (string extends keyof T ? true : false) : false

/** A path, its last name, and the type that it leads to. */
export interface Field<Path extends string = string, Name = unknown, Value = unknown> {
  path: Path
  name: Name
  value: Value
}

/**
 * The fields inside `T`. `Entry` is how a path may name the items of an array, other than by position. The `infer` keeps
 * TypeScript from unfolding the walk while `T` is still a type parameter.
 */
export type FieldsOf<T, Entry extends string = never> =
  Walk<T, Entry, '', false, 6> extends infer Fields extends Field ? Fields : never

/** Beyond six levels, and inside `unknown`, anything goes. `IsInPattern` tells that the prefix already matches dots. */
type Walk<T, Entry extends string, Prefix extends string, IsInPattern, Depth extends number> = T extends Leaf
  ? never
  : true extends IsAnyJson<T> | (Depth extends 0 ? true : false)
    ? Field<`${Prefix}${string}`, string>
    : T extends readonly (infer Item)[]
      ?
          | Beneath<`${number}`, Item, Entry, Prefix, IsInPattern, Depth>
          | Selected<Entry, Item, Prefix, IsInPattern, Depth>
          | Walk<Item, Entry, Prefix, IsInPattern, Deeper[Depth]>
      : string extends keyof T
        ? Overlapped<Beneath<string, T[keyof T & string], Entry, Prefix, true, Depth>, IsInPattern, T[keyof T & string]>
        : { [Name in keyof T & Key]-?: Beneath<`${Name}`, T[Name], Entry, Prefix, IsInPattern, Depth> }[keyof T & Key]

/** A type such as `Value` has thousands of paths within six levels, and they would rule nothing out. */
type IsAnyJson<T> = unknown extends T
  ? true
  : T | string | number extends (
        T extends readonly (infer Item)[]
          ? Item
          : string extends keyof T
            ? T[keyof T & string]
            : never
      )
    ? true
    : false

type Key = string | number

type Beneath<Name extends string, T, Entry extends string, Prefix extends string, IsInPattern, Depth extends number> =
  Field<`${Prefix}${Name}`, Name, T> | Walk<T, Entry, `${Prefix}${Name}.`, IsInPattern, Deeper[Depth]>

type Selected<Entry extends string, Item, Prefix extends string, IsInPattern, Depth extends number> = [Entry] extends [
  never,
]
  ? never
  : Selector extends Entry
    ? Overlapped<Beneath<Entry, Item, Entry, Prefix, true, Depth>, IsInPattern>
    : Beneath<Entry, Item, Entry, Prefix, IsInPattern, Depth>

/**
 * Gives each of the fields under one pattern the types of those whose paths could end alike. `Whole` is an entry of a
 * map, which any of them could be, since a key may have escaped dots. The outermost pattern does this for all inside it.
 */
type Overlapped<Fields, IsInPattern, Whole = never, One = Fields> = IsInPattern extends true
  ? Fields
  : One extends Field<infer Path, infer Name>
    ? Field<Path, Name, Whole | EndingLike<Fields, Name>>
    : never

type EndingLike<Fields, Name> =
  Fields extends Field<string, infer Other, infer Value>
    ? Name extends Other
      ? Value
      : Other extends Name
        ? Value
        : never
    : never

/** The dotted paths into `T`. */
export type Paths<T, Entry extends string = never> = FieldsOf<T, Entry>['path']

/** The type at a dotted path, at any depth. `Exclude` ends the search in an array that can hold itself. */
export type At<T, Path> = unknown extends T
  ? unknown
  : T extends Leaf
    ? never
    : Path extends `${infer Head}.${infer Rest}`
      ? T extends readonly (infer Item)[]
        ? Head extends `${number}` | Selector
          ? At<Item, Rest>
          : At<Exclude<Item, T>, Path>
        : At<Named<T, Head>, Rest>
      : T extends readonly (infer Item)[]
        ? Path extends `${number}` | Selector
          ? Item
          : At<Exclude<Item, T>, Path>
        : Named<T, Path>

type Named<T, Name> = Name extends keyof T
  ? T[Name]
  : Name extends `${infer Position extends number}`
    ? T[Position & keyof T]
    : never

/** The type of the entries of the first map that a path enters. */
type EntryOn<T, Path> = T extends Leaf
  ? never
  : T extends readonly (infer Item)[]
    ? Path extends `${infer Head}.${infer Rest}`
      ? Head extends `${number}` | Selector
        ? EntryOn<Item, Rest>
        : EntryOn<Exclude<Item, T>, Path>
      : EntryOn<Exclude<Item, T>, Path>
    : string extends keyof T
      ? T[keyof T & string]
      : Path extends `${infer Head}.${infer Rest}`
        ? EntryOn<Named<T, Head>, Rest>
        : never

/** What a call takes at a literal path. The rest of a path into a map may be one key, so a whole entry is allowed too. */
export type TakenAt<T, Path> = Path extends `${string}\\.${string}` ? unknown : At<T, Path> | EntryOn<T, Path>

/** Keeps the patterns in a union of paths. */
export type Patterns<Path> = Path extends string ? (Record<never, never> extends Record<Path, 1> ? Path : never) : never

/** Those of a call's keys that `Known` has only as a pattern, and so cannot check exactly. */
export type Unchecked<Given, Known> = Extract<DottedKeys<Given>, Patterns<Known>>

/**
 * Takes an object of paths with a computed key, to which TypeScript gives the type `string`. `ByPath` refuses one, since
 * its value would have to suit every pattern. This has the fixed paths only, and an index signature that no path
 * matches, without which an object would need one of those. A literal key is still checked in a union with `ByPath`.
 */
export type Computed<ByPath> = [Patterns<keyof ByPath>] extends [never]
  ? never
  : { [Path in keyof ByPath as Path extends Patterns<Path> ? never : Path]: ByPath[Path] } & {
      [reserved: `\0${string}`]: unknown
    }

/** Adds nothing to a parameter's type, but TypeScript infers from `Shape` all the same. */
export type InferredFrom<Shape> = [Shape] extends [unknown] ? unknown : Shape

/** The keys with a dot. An object with a computed key has none that are known. */
type DottedKeys<Given> = Given extends unknown
  ? string extends keyof Given
    ? never
    : keyof Given & `${string}.${string}`
  : never

/**
 * `Check` if `Given` has a key with a dot, and otherwise no constraint. In this form TypeScript also takes it as no
 * constraint while `Given` is a type parameter, so a wrapper or a fake can pass on a plain `Filter` or `Changes`.
 */
export type IfDotted<Given, Check> = NoInfer<
  Record<DottedKeys<Given>, true> extends Record<`${string}.${string}`, never> ? unknown : Check
>

export type KeysOf<Given> = { [Path in keyof Given]: unknown }

export type ItemOf<T> = unknown extends T ? unknown : T extends readonly (infer Item)[] ? Item : never
