import { ANY_ENTRY, parsePath, type Value } from '@fieldmesh/core'

/**
 * The values that a `derive` function is given, by the dotted paths in its `from` or `to`. They are old data, which no
 * type in today's app describes, so each can be passed on as any type. To call a value's methods, declare its type.
 */
export type StepValues<Name extends string> = Record<Name, never>

/** What a `derive` function gives back, by dotted path. A missing or `undefined` value means no field. */
export type StepResult<Name extends string> = { [Path in Name]?: unknown }

export interface Derivation<
  From extends string = string,
  To extends string = string,
  Old = StepValues<From>,
  New = StepValues<To>,
> {
  readonly from: readonly From[]
  readonly to: readonly To[]
  /** It must be pure: every device runs it whenever it reads, and all of them must get the same result. */
  up(old: Old): StepResult<NoInfer<To>>
  /** Lets older apps see edits of the outputs. Without it, they go on reading the inputs as those last were. */
  down?(current: New): StepResult<NoInfer<From>>
}

export interface AddStep {
  readonly type: 'add'
  readonly path: string
  readonly value: Value
  readonly createParents?: boolean
}

export interface RenameStep {
  readonly type: 'rename'
  readonly from: string
  readonly to: string
}

export interface RemoveStep {
  readonly type: 'remove'
  readonly path: string
}

export type StepFunction = (values: Record<string, Value>) => unknown

export interface DeriveStep {
  readonly type: 'derive'
  readonly from: readonly string[]
  readonly to: readonly string[]
  /** A step that was learnt from another device has neither function, because functions do not replicate. */
  readonly up?: StepFunction
  readonly down?: StepFunction
}

export interface ScaleStep {
  readonly type: 'scale'
  readonly from: string
  readonly to: string
  readonly factor: number
  readonly decimals?: number
}

export interface EachStep {
  readonly type: 'each'
  readonly path: string
  readonly steps: readonly Step[]
}

export type Step = AddStep | RenameStep | RemoveStep | DeriveStep | ScaleStep | EachStep

/** Keyed by the version that the steps lead to. */
export type Migrations = { readonly [version: number]: readonly Step[] }

/**
 * Any document that lacks the field reads as if the field were `value`. With `createParents: false`, that is only so
 * where the object around the field exists.
 */
export function add(path: string, value: Value, options?: { createParents?: boolean }): Step {
  return { ...options, type: 'add', path, value }
}

/** A new name for the same field, so edits by old and new apps keep merging. */
export function rename(from: string, to: string): Step {
  return { type: 'rename', from, to }
}

/** Hides the field from this version on. Older apps keep its last value. */
export function remove(path: string): Step {
  return { type: 'remove', path }
}

/**
 * Replaces some fields with others that are computed from them: a split, a join, or a change of type in place.
 *
 * @example
 * derive({ from: ['miles'], to: ['km'], up: ({ miles }) => ({ km: miles * 1.6 }), down: ({ km }) => ({ miles: km / 1.6 }) })
 */
export function derive<
  const From extends string,
  const To extends string,
  Old = StepValues<From>,
  New = StepValues<To>,
>(derivation: Derivation<From, To, Old, New>): Step {
  return { ...derivation, type: 'derive' } as unknown as Step
}

/**
 * The same number in another unit: it reads as `factor` times what older apps read, rounded to `decimals` places if that
 * is given. Increments by old and new apps add up. `to` may be the same name as `from`.
 *
 * @example
 * scale('price', 'cents', 100, { decimals: 0 })
 */
export function scale(from: string, to: string, factor: number, options?: { decimals?: number }): Step {
  return { ...options, type: 'scale', from, to, factor }
}

/**
 * Runs steps on every entry of a map, or every item of a list or an array. Their paths start inside the entry.
 *
 * @example
 * each('lines', [rename('qty', 'quantity'), add('course', 1)])
 */
export function each(path: string, steps: readonly Step[]): Step {
  return { type: 'each', path, steps }
}

/** The steps, each followed by those inside it. */
export function withInnerSteps(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => (step.type === 'each' ? [step, ...withInnerSteps(step.steps)] : step))
}

/** `*` and `$[]` are names like any other in a step, and a released step cannot be refused, so these are only warnings. */
export function wildcardWarnings(steps: readonly Step[]): string[] {
  return steps.flatMap((step) => {
    const paths = 'path' in step ? [step.path] : [step.from, step.to].flat()
    const wildcard = paths.flatMap(parsePath).find((name) => name === '*' || name === ANY_ENTRY)
    const advice = 'To migrate every entry of a map or an array, use each(path, steps) in a new version.'
    return wildcard ? `${nameStep(step)} applies only to a field that is really named "${wildcard}". ${advice}` : []
  })
}

/** A step as an app would write it, for use in a message. */
export function nameStep(step: Step): string {
  const quoted = (...paths: unknown[]): string => paths.map((path) => JSON.stringify(path)).join(', ')
  if (step.type === 'derive') return `derive(${quoted(step.from)} → ${quoted(step.to)})`
  if (step.type === 'scale') return `scale(${quoted(step.from, step.to, step.factor)})`
  return step.type === 'rename' ? `rename(${quoted(step.from, step.to)})` : `${step.type}(${quoted(step.path)})`
}
