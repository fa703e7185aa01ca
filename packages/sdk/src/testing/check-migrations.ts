import { BOOLEAN, checkOptions, type Document, FUNCTION, messageOf } from '@fieldmesh/core'
import { type DeriveStage, describeIssues, type Schema, wildcardWarnings } from '@fieldmesh/schema-guard'
import type { AnyDefinition } from '../definitions.ts'
import { lostEdits } from './concurrent-edits.ts'
import {
  checkFixtures,
  type Fixture,
  fieldsOf,
  insertedAt,
  nearlyEqual,
  schemaOf,
  stableJson,
  throwIfAny,
  viewAt,
} from './samples.ts'
import { callStep, deriveStages, stepInputs, type Values } from './step-calls.ts'

export interface MigrationCheckOptions {
  /** Lets `down` give back other inputs than `up` was given, so long as `up` then gives the same outputs. */
  lossy?: boolean
  /** Fails on what is otherwise only a warning, as a step that is already released cannot be changed. */
  strict?: boolean
  /** Is told each warning, in place of `console.warn`. */
  onWarning?: (message: string) => void
}

const TEN_YEARS_MS = 10 * 365 * 24 * 3_600_000
const REPEATS = 8

/**
 * Brings each fixture up to date, and throws a `CheckFailure` unless it is then valid and as expected, and each `derive`
 * step is deterministic, is reached by some fixture, and makes the round trip through `down`. It warns of a step
 * that loses one of two edits made apart by an old and a new app, and of a `*` in a step's path.
 */
export function checkMigrations(
  definition: AnyDefinition,
  fixtures: readonly Fixture[],
  options: MigrationCheckOptions = {},
): void {
  checkOptions('checkMigrations', options, { lossy: BOOLEAN, strict: BOOLEAN, onWarning: FUNCTION })
  checkFixtures(fixtures)
  const schema = schemaOf(definition)
  const unreached = new Set(deriveStages(schema))
  const losses = new Map<string, string>()
  const problems = fixtures.flatMap((fixture, at) => {
    const found: string[] = []
    try {
      found.push(...checkResult(schema, fixture))
      for (const { stage, inputs } of stepInputs(schema, fixture.version, fieldsOf(fixture.doc))) {
        unreached.delete(stage)
        found.push(...checkStep(stage, inputs, options.lossy === true))
      }
      for (const [step, loss] of lostEdits(schema, fixture.version, fieldsOf(fixture.doc)))
        if (!losses.has(step)) losses.set(step, loss)
    } catch (error) {
      found.push(messageOf(error))
    }
    return found.map((problem) => `fixture ${at} (version ${fixture.version}): ${problem}`)
  })
  for (const { name } of unreached) problems.push(`no fixture has an input of ${name}`)
  const warnings = [...wildcardWarnings(schema.chain.allSteps), ...Array.from(losses.values(), (loss) => `${loss}.`)]
  if (!options.strict) for (const warning of warnings) (options.onWarning ?? console.warn)(warning)
  throwIfAny(options.strict ? [...problems, ...warnings] : problems)
}

function* checkResult(schema: Schema, { version, doc, expect }: Fixture): Generator<string> {
  if (version > schema.version) throw new Error(`the definition is only at version ${schema.version}`)
  const view = viewAt(schema, schema.version)
  const { _id = 'fixture' } = doc as Partial<Document>
  const document = view.checkValid(_id, insertedAt(schema, version, fieldsOf(doc))) as Document
  const issues = schema.validate?.(document) ?? []
  if (issues.length > 0) yield `once migrated it is invalid: ${describeIssues(issues)}`
  if (expect && !nearlyEqual(fieldsOf(document), fieldsOf(expect)))
    yield `it reads as ${stableJson(fieldsOf(document))}, not ${stableJson(fieldsOf(expect))}`
}

function* checkStep(stage: DeriveStage, inputs: Values, lossy: boolean): Generator<string> {
  const outputs = callStep(stage, 'up', inputs)
  if (typeof outputs === 'string') return yield outputs
  if (!isDeterministic(stage, 'up', inputs))
    return yield `"up" of ${stage.name} gives different results for ${stableJson(inputs)}`
  if (!stage.step.down) return
  const back = callStep(stage, 'down', outputs)
  if (typeof back === 'string') return yield back
  if (!isDeterministic(stage, 'down', outputs))
    return yield `"down" of ${stage.name} gives different results for ${stableJson(outputs)}`
  const [before, after] = lossy ? [outputs, callStep(stage, 'up', back)] : [inputs, back]
  if (!nearlyEqual(before, after))
    yield `the round trip through ${stage.name} turns ${stableJson(before)} into ${stableJson(after)}`
}

/** Devices run a step years apart and in any time zone, so it is tried that way too. */
function isDeterministic(stage: DeriveStage, direction: 'up' | 'down', values: Values): boolean {
  const call = (): string => stableJson(callStep(stage, direction, values))
  return new Set([...Array.from({ length: REPEATS }, call), elsewhereAndLater(call)]).size === 1
}

function elsewhereAndLater<T>(call: () => T): T {
  const { Date: RealDate } = globalThis
  const { TZ } = process.env
  const later = (): number => RealDate.now() + TEN_YEARS_MS
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args) => Reflect.construct(target, args.length > 0 ? args : [later()]),
    get: (target, name) => (name === 'now' ? later : Reflect.get(target, name)),
  })
  process.env.TZ = new RealDate().getTimezoneOffset() > 0 ? 'Pacific/Kiritimati' : 'Pacific/Pago_Pago'
  try {
    return call()
  } finally {
    globalThis.Date = RealDate
    if (TZ === undefined) delete process.env.TZ
    else process.env.TZ = TZ
  }
}
