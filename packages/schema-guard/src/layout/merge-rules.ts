import {
  ANY_ENTRY,
  checkPath,
  describe,
  type Fields,
  isReservedField,
  matchesPattern,
  messageOf,
  type Path,
  parsePath,
  type Ranks,
} from '@fieldmesh/core'
import { invalidSchema } from '../steps/check-steps.ts'

export interface MergeOptions {
  /** The arrays whose items merge one by one, by dotted path. `$[]` stands for every entry of a map or a list. */
  readonly lists?: readonly string[]
  /** For each of these fields, the rising order of its values that `$max` and `$min` use. */
  readonly ranks?: { readonly [path: string]: readonly string[] }
}

/** What one version of a definition says of how its fields merge. The paths are in that version's names. */
export class MergeRules {
  static readonly NONE = new MergeRules({})

  readonly #dotted: { lists: string[]; ranks: [string, string[]][] }
  readonly #lists: readonly Path[]
  readonly #ranks: readonly (readonly [Path, Ranks])[]

  /** Throws `INVALID_SCHEMA` unless the options are valid. */
  constructor({ lists = [], ranks = {} }: MergeOptions) {
    this.#lists = lists.map((dotted) => patternOf('lists', dotted))
    this.#ranks = Object.entries(ranks).map(([dotted, values]) => [
      patternOf('ranks', dotted),
      checkRanks(dotted, values),
    ])
    const both = Object.keys(ranks).find((dotted) => lists.includes(dotted))
    if (both)
      throw invalidSchema(`"${both}" is in both "lists" and "ranks". To rank a list's items, name "${both}.$[]".`)
    const byPath = Object.keys(ranks).sort()
    this.#dotted = {
      lists: [...new Set(lists)].sort(),
      ranks: byPath.map((dotted) => [dotted, [...(ranks[dotted] as Ranks)]]),
    }
  }

  /** Throws if the data is not from `toData`. */
  static fromData({ lists = [], ranks = [] }: Fields): MergeRules {
    return new MergeRules({ lists: lists as string[], ranks: Object.fromEntries(ranks as [string, string[]][]) })
  }

  get isEmpty(): boolean {
    return this.#lists.length + this.#ranks.length === 0
  }

  get paths(): Path[] {
    return [...this.#lists, ...this.#ranks.map(([path]) => path)]
  }

  get hasLists(): boolean {
    return this.#lists.length > 0
  }

  /** It has no fields if nothing is declared, so the data of such a chain is as release 0.1 wrote it. */
  toData(): Fields {
    return Object.fromEntries(Object.entries(this.#dotted).filter(([, declared]) => declared.length > 0))
  }

  isList = (path: Path): boolean => this.#lists.some((pattern) => matchesPattern(path, pattern))

  ranksAt(path: Path): Ranks | undefined {
    return this.#ranks.find(([pattern]) => matchesPattern(path, pattern))?.[1]
  }

  /** Whether a list or a ranked field lies at or inside the top-level field. */
  concerns(name: string): boolean {
    return this.paths.some(([first]) => first === name)
  }
}

function patternOf(option: string, dotted: unknown): Path {
  if (typeof dotted !== 'string')
    throw invalidSchema(`"${option}" must name each field by a dotted path, not ${describe(dotted)}.`)
  const path = parsePath(dotted)
  try {
    checkPath(path)
  } catch (error) {
    throw invalidSchema(`In "${option}", ${messageOf(error)}`)
  }
  if (path.includes('') || path[0] === ANY_ENTRY || isReservedField(path[0]))
    throw invalidSchema(`In "${option}", "${dotted}" is not the path of a field.`)
  return path
}

function checkRanks(dotted: string, values: unknown): Ranks {
  if (
    !Array.isArray(values) ||
    values.length === 0 ||
    !values.every((value) => typeof value === 'string' && value.isWellFormed())
  )
    throw invalidSchema(`The ranks of "${dotted}" must be an array of one or more strings, lowest first.`)
  const twice = values.find((value, at) => values.indexOf(value) < at)
  if (twice !== undefined) throw invalidSchema(`The ranks of "${dotted}" have ${JSON.stringify(twice)} twice.`)
  return [...values]
}
