import { isPlainObject, isSchemaVersion, type OptionRule, parsePath, quotePath } from '@fieldmesh/core'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import { Chain } from '../layout/chain.ts'
import { type MergeOptions, MergeRules } from '../layout/merge-rules.ts'
import { checkSteps, invalidSchema } from '../steps/check-steps.ts'
import { type Migrations, nameStep, withInnerSteps } from '../steps/steps.ts'
import { isStandardSchema, type Validator, validatorOf } from './validator.ts'

export interface SchemaOptions extends MergeOptions {
  /** Raise it by one with each change of the documents' shape. By default 0. */
  readonly version?: number
  readonly schema?: StandardSchemaV1
  /** Keyed by the version that the steps lead to. Once a version is released, never change or delete its steps. */
  readonly migrations?: Migrations
  /** What older apps wrote is read through the steps (the default), read as it is, or held. */
  readonly older?: 'migrate' | 'accept' | 'reject'
  /**
   * A newer document makes this app upgrade (the default), is hidden, or is read. `'pause'` is as `'upgrade'`, but the
   * device stops taking only this collection.
   */
  readonly newer?: 'upgrade' | 'pause' | 'ignore' | 'accept'
  /** What was written below this version is held, whatever `older` says. */
  readonly minVersion?: number
}

const VERSION: OptionRule = ['a whole number from 0', isSchemaVersion]

function oneOf(...words: string[]): OptionRule {
  return [`one of ${words.map((word) => `"${word}"`).join(', ')}`, (value) => words.includes(value as string)]
}

export const SCHEMA_RULES: Record<keyof SchemaOptions, OptionRule> = {
  version: VERSION,
  schema: ['a Standard Schema, such as one from Zod or Valibot', isStandardSchema],
  migrations: ['an object of steps, keyed by version', isPlainObject],
  older: oneOf('migrate', 'accept', 'reject'),
  newer: oneOf('upgrade', 'pause', 'ignore', 'accept'),
  minVersion: VERSION,
  lists: ["an array of dotted paths, such as ['steps']", Array.isArray],
  ranks: ["an object such as { status: ['open', 'paid'] }", isPlainObject],
}

/** One collection's definition, after it has been checked and its defaults filled in. */
export interface Schema {
  readonly version: number
  readonly chain: Chain
  readonly older: NonNullable<SchemaOptions['older']>
  readonly newer: NonNullable<SchemaOptions['newer']>
  /** The lowest version whose cells the app reads. Cells of a lower version are held in the quarantine. */
  readonly floor: number
  readonly validate: Validator | undefined
  /** What `validate` was made from. */
  readonly standardSchema: StandardSchemaV1 | undefined
  /** The app's name for the collection, if that is not the name under which it is stored. */
  readonly renamedTo?: string | undefined
}

/** The options must have passed `SCHEMA_RULES`. */
export function compileSchema(options: SchemaOptions): Schema {
  const { version = 0, schema, migrations, older = 'migrate', newer = 'upgrade', minVersion = 0 } = options
  if (minVersion > version) throw invalidSchema(`minVersion is ${minVersion}, which is above the version, ${version}.`)
  if (migrations) checkChain(Object.keys(migrations), version)
  const steps = checkSteps(migrations ?? {})
  for (const [number, list] of steps) {
    const lacking = withInnerSteps(list).find(
      (step) =>
        step.type === 'derive' && ![step.up, step.down ?? step.up].every((given) => typeof given === 'function'),
    )
    if (lacking)
      throw invalidSchema(
        `Migration ${number}, ${nameStep(lacking)}: "up" must be a function, as must "down" if given.`,
      )
  }
  const chain = new Chain(version, steps, new MergeRules(options))
  checkDeclaredNames(chain)
  const floor = older === 'reject' ? version : minVersion
  return {
    version,
    chain,
    older,
    newer,
    floor,
    validate: schema && validatorOf(schema),
    standardSchema: schema,
  }
}

/** A path in `lists` or `ranks` that was left as it was when its field was renamed would quietly apply to nothing. */
function checkDeclaredNames(chain: Chain): void {
  const [before, now] = [chain.shapeAt(Math.max(0, chain.version - 1)).layout, chain.shapeAt(chain.version).layout]
  const remade = withInnerSteps(chain.steps.get(chain.version) ?? []).flatMap((step) =>
    step.type === 'add' ? step.path : step.type === 'derive' ? step.to : [],
  )
  for (const path of chain.mergeRules.paths) {
    const renamed = now.nameOf(before.storedKey(path))
    const isFree =
      before.nameOf(now.storedKey(path)) === undefined &&
      !remade.some((dotted) => path.includes(parsePath(dotted)[0] as string))
    if (renamed && isFree)
      throw invalidSchema(
        `"lists" or "ranks" names ${quotePath(path)}, which version ${chain.version} has renamed to ${quotePath(renamed)}.`,
      )
  }
}

/**
 * Checks that no migration is missing. An app begins at version 1, so that version needs none. Every later migration
 * must stay in the definition for ever, because the stored keys of fields are worked out from all of them.
 */
function checkChain(keys: readonly string[], version: number): void {
  const stray = keys.find((key) => !/^[1-9]\d*$/.test(key) || Number(key) > version)
  if (stray) throw invalidSchema(`There is a migration to "${stray}", but the versions go from 1 to ${version}.`)
  const first = Math.min(2, ...keys.map(Number))
  for (let next = first; next <= version; next++) {
    if (keys.includes(String(next))) continue
    throw invalidSchema(
      `There is no migration from version ${next - 1} to ${next}. If nothing changed, add \`${next}: []\`.`,
    )
  }
}
