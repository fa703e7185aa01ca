import {
  type Document,
  equalValues,
  FieldmeshError,
  type Fields,
  formatPath,
  fromJson,
  isReservedField,
  messageOf,
  parsePath,
  toJson,
  type Value,
} from '@fieldmesh/core'
import { Chain, describeIssues, type ScaleStep, type Schema } from '@fieldmesh/schema-guard'
import type { AnyDefinition } from '../definitions.ts'
import { declaredTypes, type FieldTypes, typesKnownIn } from './field-types.ts'
import {
  checkFixtures,
  type Fixture,
  fieldsOf,
  insertedAt,
  schemaOf,
  stableJson,
  throwIfAny,
  viewAt,
} from './samples.ts'
import { callStep, deriveStages, stepInputs, type Values } from './step-calls.ts'

/** A released definition as JSON, to commit beside the app. Treat it as opaque. */
export interface Snapshot {
  format: number
  chain: unknown
  /** `null` unless the schema can describe itself. */
  declared: FieldTypes | null
  /** The fixtures as the released app read them, with the types of the fields that its schema knew. */
  samples: { doc: unknown; types: FieldTypes }[]
  /** What its `derive` functions gave. */
  calls: { step: string; direction: string; given: unknown; gave: string }[]
}

/** Make it when you release, and commit it. The fixtures must reach every `derive` step, so that its results are on record. */
export function snapshotOf(definition: AnyDefinition, fixtures: readonly Fixture[]): Snapshot {
  checkFixtures(fixtures)
  const schema = schemaOf(definition)
  const calls = fixtures.flatMap(({ version, doc }) =>
    stepInputs(schema, version, fieldsOf(doc)).flatMap(({ stage, inputs }) => {
      const outputs = callStep(stage, 'up', inputs)
      const up = { step: stage.name, direction: 'up', given: toJson(inputs), gave: stableJson(outputs) }
      if (typeof outputs === 'string' || !stage.step.down) return [up]
      return [
        up,
        { ...up, direction: 'down', given: toJson(outputs), gave: stableJson(callStep(stage, 'down', outputs)) },
      ]
    }),
  )
  const unreached = deriveStages(schema).filter(({ name }) => !calls.some(({ step }) => step === name))
  throwIfAny(unreached.map(({ name }) => `no fixture has an input of ${name}`))
  const samples = fixtures.map(({ version, doc }) => {
    const fields = fieldsOf(readAsCurrent(schema, version, fieldsOf(doc)))
    return { doc: toJson(fields), types: typesKnownIn(definition.schema, fields) }
  })
  return {
    format: 1,
    chain: toJson(schema.chain.toData()),
    declared: declaredTypes(definition.schema) ?? null,
    samples,
    calls,
  }
}

/**
 * Throws a `CheckFailure` if, since the snapshot, a released step was altered, or a field changed type or disappeared
 * without a step, or a released document would no longer be valid, or `lists` or `ranks` changed with no new version.
 */
export function checkCompatibility(definition: AnyDefinition, snapshot: Snapshot): void {
  const released = snapshot?.format === 1 ? Chain.fromData(fromJson(snapshot.chain) as Value) : undefined
  if (!released) throw new FieldmeshError('INVALID_OPTION', 'The snapshot is not one that snapshotOf() made.')
  const schema = schemaOf(definition)
  if (schema.version < released.version)
    throwIfAny([`the version is ${schema.version}, but ${released.version} was released`])
  const departure = schema.chain.departureFrom(released)
  if (departure) throwIfAny([`a released step was altered: ${departure}`])

  const compare = (before: FieldTypes, now: FieldTypes): Generator<string> =>
    changedFields(schema, released.version, before, now)
  const declared = declaredTypes(definition.schema)
  const problems = [
    ...alteredMergeRules(schema.chain, released),
    ...alteredFunctions(schema, snapshot),
    ...(snapshot.declared && declared ? compare(snapshot.declared, declared) : []),
  ]
  for (const sample of snapshot.samples) {
    try {
      const document = readAsCurrent(schema, released.version, fromJson(sample.doc) as Fields)
      const issues = schema.validate?.(document) ?? []
      if (issues.length > 0) problems.push(`a released document would be invalid: ${describeIssues(issues)}`)
      else problems.push(...compare(sample.types, typesKnownIn(definition.schema, fieldsOf(document))))
    } catch (error) {
      problems.push(`a released document cannot be migrated: ${messageOf(error)}`)
    }
  }
  throwIfAny(problems)
}

function readAsCurrent(schema: Schema, version: number, fields: Fields): Document {
  return viewAt(schema, schema.version).checkValid('fixture', insertedAt(schema, version, fields)) as Document
}

/** They are published with a version's layout, and it is by the version that devices which cannot read them are told to upgrade. */
function* alteredMergeRules(chain: Chain, released: Chain): Generator<string> {
  const [now, then] = [chain.mergeRules.toData(), released.mergeRules.toData()]
  for (const option of chain.version === released.version ? ['lists', 'ranks'] : []) {
    if (!equalValues(now[option], then[option]))
      yield `"${option}" has changed since version ${released.version} was released. Raise the version`
  }
}

function* alteredFunctions(schema: Schema, { calls }: Snapshot): Generator<string> {
  for (const stage of deriveStages(schema)) {
    for (const { direction, given, gave } of calls.filter(({ step }) => step === stage.name)) {
      const gives = stableJson(callStep(stage, direction as 'up' | 'down', fromJson(given) as Values))
      if (gives === gave) continue
      yield `a released step was altered: "${direction}" of ${stage.name} gave ${gave} for ${JSON.stringify(given)}, and now gives ${gives}`
    }
  }
}

/** Follows each released field by its stored key. One that a step removes or derives from has no name now, and is fine. */
function* changedFields(
  { chain, version }: Schema,
  released: number,
  before: FieldTypes,
  now: FieldTypes,
): Generator<string> {
  const [then, latest] = [chain.shapeAt(released).layout, chain.shapeAt(version).layout]
  for (const [dotted, type] of Object.entries(before)) {
    const path = latest.nameOf(then.storedKey(parsePath(dotted)))
    if (!path || isReservedField(path[0])) continue
    const name = formatPath(path)
    const scales = latest.scalesOf(path).slice(then.scalesOf(parsePath(dotted)).length)
    if (!Object.hasOwn(now, name))
      yield `"${name}" has disappeared without a step. Use remove() or rename() in a new version`
    else if (!typesAfter(type, scales).includes(now[name] as string))
      yield `"${name}" has changed from ${type} to ${now[name]} without a step. Use derive() in a new version`
  }
}

/** A `scale` can make fractions of whole numbers, and one that keeps no decimals makes whole numbers of any. */
function typesAfter(type: string, scales: readonly ScaleStep[]): string[] {
  const last = scales.at(-1)
  if (!last) return [type]
  const withNumbersAs = (name: string): string =>
    [...new Set(type.split(' | ').map((one) => (one === 'number' || one === 'integer' ? name : one)))]
      .sort()
      .join(' | ')
  return [type, withNumbersAs('number'), ...(last.decimals === 0 ? [withNumbersAs('integer')] : [])]
}
