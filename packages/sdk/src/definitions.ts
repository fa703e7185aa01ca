import {
  about,
  BOOLEAN,
  checkCollectionName,
  checkOptions,
  FieldmeshError,
  isKeep,
  isPlainObject,
  MAX_HISTORY_KEEP,
  messageOf,
  type OptionRule,
  type Relation,
  type SortField,
  TEXT,
} from '@fieldmesh/core'
import { compileSchema, SCHEMA_RULES, type Schema, type SchemaOptions } from '@fieldmesh/schema-guard'
import { type AnyFields, type DeclaredIndexes, parseIndex, RelationGraph, type Sort } from '@fieldmesh/store'
import type { StandardSchemaV1 } from '@standard-schema/spec'

export type Relations = Record<string, Relation>

export interface CollectionDefinition<T extends object = AnyFields, R extends Relations = Relations>
  extends SchemaOptions {
  /** The collection's first name, under which it is still stored and synced. After a second rename it stays the first. */
  readonly formerly?: string
  /** `true`: it never leaves this device. The store remembers that, so only `false` makes it sync again. */
  readonly local?: boolean
  /** Any Standard Schema. It checks each document and gives the collection its type; it does not transform. */
  readonly schema?: StandardSchemaV1<T, unknown>
  /** Built when the database opens, and dropped when they are no longer listed. */
  readonly indexes?: readonly Sort<NoInfer<T>>[]
  /** By the name under which `include` puts them in a document. */
  readonly relations?: R
  /** Records each write, delete and restore, for `history(id)`. At least a document's latest `keep` entries stay: by default 100. */
  readonly history?: boolean | { readonly keep?: number }
  /** Carries the type of the documents. It is never set. */
  readonly '~document'?: T
}

/** What `open` needs of a definition, whatever its documents are. */
export interface AnyDefinition extends SchemaOptions {
  readonly formerly?: string
  readonly local?: boolean
  readonly indexes?: readonly object[]
  readonly relations?: Relations
  readonly history?: boolean | { readonly keep?: number }
  readonly '~document'?: object
}

export type Definitions = Record<string, AnyDefinition>

const DEFAULT_KEEP = 100

const RULES: Record<string, OptionRule> = {
  ...SCHEMA_RULES,
  formerly: TEXT,
  history: [
    'true, false or an object such as { keep: 500 }',
    (value) => typeof value === 'boolean' || isPlainObject(value),
  ],
  local: BOOLEAN,
  indexes: ['an array such as [{ color: 1 }]', Array.isArray],
  relations: [
    'an object of hasMany(), hasOne(), belongsTo() or manyToMany(), with no dot in a name',
    (value) => isPlainObject(value) && Object.entries(value).every(([name, relation]) => isRelation(name, relation)),
  ],
}

/**
 * Describes a collection, for the `collections` option of `open`.
 *
 * @example
 * const cars = defineCollection({
 *   version: 2,
 *   schema: z.object({ color: z.string() }),
 *   migrations: { 2: [rename('colour', 'color')] },
 *   indexes: [{ color: 1 }],
 * })
 */
export function defineCollection<T extends object = AnyFields, const R extends Relations = Relations>(
  definition: CollectionDefinition<T, R> = {},
): CollectionDefinition<T, R> {
  return definition
}

/** The definitions, checked and turned into what the store takes. They name each collection by its stored name. */
export interface CompiledDefinitions {
  /** The stored name of each, by the app's name for it. */
  readonly storedNames: ReadonlyMap<string, string>
  /** Of those that say whether they are local. */
  readonly local: ReadonlyMap<string, boolean>
  readonly relations: RelationGraph
  readonly indexes: DeclaredIndexes
  /** For each collection that has history, how many entries it keeps. */
  readonly history: ReadonlyMap<string, number>
  readonly schemas: ReadonlyMap<string, Schema>
}

export function compileDefinitions(definitions: Definitions, isHeadless = false): CompiledDefinitions {
  const indexes = new Map<string, (readonly SortField[])[]>()
  const schemas = new Map<string, Schema>()
  const history = new Map<string, number>()
  const declared = new Map<string, Relations>()
  const local = new Map<string, boolean>()
  const storedNames = storedNamesOf(definitions)
  for (const [name, definition] of Object.entries(definitions)) {
    const stored = storedNames.get(name) as string
    if (definition.local !== undefined) local.set(stored, definition.local)
    try {
      indexes.set(
        stored,
        (definition.indexes ?? []).map(parseIndex).filter((fields) => fields.length > 0),
      )
      const schema = compileSchema(isHeadless ? { ...definition, newer: 'accept' } : definition)
      schemas.set(stored, { ...schema, renamedTo: name === stored ? undefined : name })
      if (definition.history) history.set(stored, entriesToKeep(definition.history))
      declared.set(stored, inStoredNames(definition.relations ?? {}, storedNames))
    } catch (error) {
      throw about(name, error)
    }
  }
  const relations = new RelationGraph(declared)
  for (const { collection, path } of relations.foreignKeys()) {
    indexes.set(collection, [...(indexes.get(collection) ?? []), [{ path, direction: 1 }]])
  }
  return { storedNames, local, relations, indexes, history, schemas }
}

function entriesToKeep(history: true | { readonly keep?: number }): number {
  if (history === true) return DEFAULT_KEEP
  checkOptions('history', history, { keep: [`a whole number from 1 to ${MAX_HISTORY_KEEP}`, isKeep] })
  return history.keep ?? DEFAULT_KEEP
}

/** Checks the form of each definition, and that no two would be stored under one name. */
function storedNamesOf(definitions: Definitions): Map<string, string> {
  const storedNames = new Map<string, string>()
  for (const [name, definition] of Object.entries(definitions)) {
    checkCollectionName(name)
    try {
      if (definition === undefined) throw new FieldmeshError('INVALID_OPTION', 'it has no definition.')
      checkOptions('defineCollection', definition, RULES)
      if (definition.formerly !== undefined) checkFormerly(name, definition.formerly, definitions)
      storedNames.set(name, definition.formerly ?? name)
    } catch (error) {
      throw about(name, error)
    }
  }
  return storedNames
}

function checkFormerly(name: string, formerly: string, definitions: Definitions): void {
  const refusal = (fault: string): FieldmeshError =>
    new FieldmeshError('INVALID_SCHEMA', `"formerly" is ${JSON.stringify(formerly)}, ${fault}`)
  try {
    checkCollectionName(formerly)
  } catch (error) {
    throw refusal(`which is not valid. ${messageOf(error)}`)
  }
  if (formerly === name) throw refusal('which is its own name. Leave the option out.')
  if (Object.hasOwn(definitions, formerly))
    throw refusal(
      'so it is still stored under that name, and no other collection may take it. Give that one another name.',
    )
  const [twin] = Object.entries(definitions).find(([other, its]) => other !== name && its?.formerly === formerly) ?? []
  if (twin) throw refusal(`as it is for "${twin}". Two collections cannot be stored under one name, so keep one.`)
}

function inStoredNames(relations: Relations, storedNames: ReadonlyMap<string, string>): Relations {
  const stored = <T extends { readonly collection: string }>(end: T): T => ({
    ...end,
    collection: storedNames.get(end.collection) ?? end.collection,
  })
  const translate = (relation: Relation): Relation => ({
    ...stored(relation),
    ...(relation.through && { through: stored(relation.through) }),
  })
  return Object.fromEntries(Object.entries(relations).map(([name, relation]) => [name, translate(relation)]))
}

function isRelation(name: string, relation: unknown): boolean {
  return (
    !/^(_id|schema_version|__proto__|)$|\./.test(name) && isPlainObject(relation) && typeof relation.kind === 'string'
  )
}

/** Each defined collection, by its stored name, with its version. */
export function versionsOf({ schemas }: CompiledDefinitions): [collection: string, version: number][] {
  return [...schemas.keys()].sort().map((name) => [name, schemas.get(name)?.version ?? 0])
}

/** The name by which the app knows a stored collection, for use before the store is open. */
export function appNameOf({ storedNames }: CompiledDefinitions, stored: string): string {
  return [...storedNames].find(([, other]) => other === stored)?.[0] ?? stored
}
