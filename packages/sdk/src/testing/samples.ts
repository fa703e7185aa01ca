import {
  ANYTHING,
  checkDocument,
  checkOptions,
  type DocumentState,
  describe,
  EMPTY_STATE,
  FieldmeshError,
  type Fields,
  isPlainObject,
  isSchemaVersion,
  toJson,
  toWriter,
} from '@fieldmesh/core'
import { compileSchema, DefinedView, type Schema } from '@fieldmesh/schema-guard'
import { type AnyDefinition, compileDefinitions } from '../definitions.ts'

/** A document as the app of one version wrote it. */
export interface Fixture {
  version: number
  doc: object
  /** What today's app should read, without `_id` and `schema_version`. */
  expect?: object
}

/** Thrown by each check, with all that it found. */
export class CheckFailure extends Error {
  override readonly name = 'CheckFailure'
  readonly problems: readonly string[]

  constructor(problems: readonly string[]) {
    super(`${problems.length} ${problems.length === 1 ? 'problem' : 'problems'}:\n- ${problems.join('\n- ')}`)
    this.problems = problems
  }
}

export function throwIfAny(problems: Iterable<string>): void {
  const distinct = [...new Set(problems)]
  if (distinct.length > 0) throw new CheckFailure(distinct)
}

export function schemaOf(definition: AnyDefinition): Schema {
  const [schema] = compileDefinitions({ definition }).schemas.values()
  return schema as Schema
}

export function checkFixtures(fixtures: readonly Fixture[]): void {
  if (!Array.isArray(fixtures) || fixtures.length === 0) {
    throw new FieldmeshError(
      'INVALID_OPTION',
      `The check needs an array of one or more fixtures, but got ${describe(fixtures)}.`,
    )
  }
  for (const fixture of fixtures) {
    checkOptions('A fixture', fixture ?? null, {
      version: ANYTHING,
      doc: ANYTHING,
      expect: ['an object', isPlainObject],
    })
    if (!isSchemaVersion(fixture.version)) throw new FieldmeshError('INVALID_OPTION', 'Each fixture needs a "version".')
  }
}

/** The definition's steps, read up to a version by an app that accepts everything. */
export function viewAt({ chain }: Schema, version: number): DefinedView {
  return new DefinedView({ ...compileSchema({ version, newer: 'accept' }), chain })
}

export function fieldsOf(document: object): Fields {
  return checkDocument(document).fields
}

/** The cells that the app of a version makes when it inserts these fields. */
export function insertedAt(schema: Schema, version: number, fields: Fields): DocumentState {
  const author = { writer: toWriter(new Uint8Array(8).fill(1)), nowMs: 1 }
  return viewAt(schema, version).write('fixture', EMPTY_STATE, { type: 'insert', fields }, author)
}

/** For a message, and for a snapshot. Keys are sorted, and values that JSON would confuse are marked. */
export function stableJson(value: unknown): string {
  const sorted = (_name: string, json: unknown): unknown =>
    isPlainObject(json) ? Object.fromEntries(Object.entries(json).sort(([a], [b]) => (a < b ? -1 : 1))) : json
  return JSON.stringify(toJson(value), sorted) ?? 'nothing'
}

/** Equal, but for the rounding that arithmetic there and back brings. */
export function nearlyEqual(a: unknown, b: unknown): boolean {
  if (typeof a === 'number' && typeof b === 'number')
    return Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b))
  const bothObjects = (isPlainObject(a) && isPlainObject(b)) || (Array.isArray(a) && Array.isArray(b))
  if (!bothObjects) return stableJson(a) === stableJson(b)
  const [first, second] = [a, b].map((object) => new Map(Object.entries(object as object))) as [
    Map<string, unknown>,
    Map<string, unknown>,
  ]
  return first.size === second.size && [...first].every(([name, value]) => nearlyEqual(value, second.get(name)))
}
