import type { Document, Value } from '@fieldmesh/core'
import type { ChangeEvent, Doc } from '@fieldmesh/store'

/**
 * A `ChangeEvent` that a test of its `collection` narrows. `Documents` has the type of each defined collection. Other
 * collections have events too, and their documents have no type.
 */
export type ChangeEventOf<Documents> = string extends keyof Documents
  ? ChangeEvent
  :
      | {
          [Name in keyof Documents & string]: ChangeIn<Name, Stored<Doc<Documents[Name]>> & Document>
        }[keyof Documents & string]
      | ChangeIn<NameOtherThan<keyof Documents & string>, Document>
      // This keeps `collection` a string, and stands for the names that have other characters. No test rules it out, so
      // it must add nothing to the type of a defined field.
      | ChangeIn<string, Record<FieldName<Documents[keyof Documents]>, never> & Document>

interface ChangeIn<Name extends string, D extends Document> extends ChangeEvent {
  collection: Name
  doc: D | undefined
  previous: D | undefined
}

type FieldName<T> = T extends unknown
  ? keyof { [Name in keyof Doc<T> as string extends Name ? never : Name]: 1 }
  : never

/** The same type in a form that is a `Value`, which an interface is not. */
type Stored<T> = unknown extends T
  ? Value
  : T extends Value | undefined
    ? T
    : T extends readonly (infer Item)[]
      ? Stored<Item>[]
      : { [Name in keyof T]: Stored<T[Name]> }

/**
 * TypeScript has no type for "any string but these", and `string` itself would survive every test. So this spells it
 * out: the strings that follow one of the names for a while, and then end early or go on with another character.
 */
type NameOtherThan<Names extends string, Start extends string = ''> =
  | Exclude<Start, Names>
  | `${Start}${Exclude<Character, NextCharacter<Names, Start>>}${string}`
  | OtherAfter<Names, `${Start}${NextCharacter<Names, Start>}`>

type OtherAfter<Names extends string, Start extends string> = Start extends unknown
  ? NameOtherThan<Extract<Names, `${Start}${string}`>, Start>
  : never

type NextCharacter<Names, Start extends string> = Names extends `${Start}${infer Next}${string}` ? Next : never

type Character = Letter | Uppercase<Letter> | CharactersOf<'0123456789_-.:/ '>

type Letter = CharactersOf<'abcdefghijklmnopqrstuvwxyz'>

type CharactersOf<Text> = Text extends `${infer First}${infer Rest}` ? First | CharactersOf<Rest> : never
