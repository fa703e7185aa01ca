import { FieldmeshError } from './errors.ts'
import { MAX_HISTORY_NAME_LENGTH } from './limits.ts'
import { describe, isPlainObject } from './values/value.ts'

/** What an option must be: the words for the error, and the test. */
export type OptionRule = readonly [expected: string, accepts: (value: unknown) => boolean]

export const BOOLEAN: OptionRule = ['true or false', (value) => typeof value === 'boolean']
export const FUNCTION: OptionRule = ['a function', (value) => typeof value === 'function']
export const TEXT: OptionRule = [
  'a non-empty string',
  (value) => typeof value === 'string' && value !== '' && value.isWellFormed(),
]
export const ACTOR: OptionRule = [
  `a string of 1 to ${MAX_HISTORY_NAME_LENGTH} characters`,
  (value) => TEXT[1](value) && (value as string).length <= MAX_HISTORY_NAME_LENGTH,
]
export const DURATION: OptionRule = ['a number of milliseconds', (value) => typeof value === 'number' && value >= 0]
export const COUNT: OptionRule = [
  'a whole number from 0',
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
]
export const MOMENT: OptionRule = [
  'a Date, milliseconds since 1970, or an ISO date such as "2030-06-30"',
  // Any other text is read differently from one place to another.
  (value) =>
    (value instanceof Date || typeof value === 'number' || /^\d{4}-\d\d-\d\d(T|$)/.test(String(value))) &&
    !Number.isNaN(new Date(value as Date).getTime()),
]
/** For an option that is checked where it is used. */
export const ANYTHING: OptionRule = ['anything', () => true]
export const SIGNAL: OptionRule = ['an AbortSignal', (value) => value instanceof AbortSignal]

/** Refuses a wrong or unknown option: a misspelt one must not be ignored. `undefined` counts as not given. */
export function checkOptions(call: string, options: unknown, rules: Readonly<Record<string, OptionRule>>): void {
  if (options === undefined) return
  if (!isPlainObject(options)) {
    throw new FieldmeshError('INVALID_OPTION', `${call} takes its options as an object, but got ${describe(options)}.`)
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined
    if (!rule) {
      const known = Object.keys(rules).join(', ')
      throw new FieldmeshError('INVALID_OPTION', `${call} has no option "${name}". It has: ${known}.`)
    }
    checkArgument(call, name, value, rule)
  }
}

export function checkArgument(call: string, name: string, value: unknown, [expected, accepts]: OptionRule): void {
  if (accepts(value)) return
  throw new FieldmeshError('INVALID_OPTION', `${call}: "${name}" must be ${expected}, but ${faultOf(value, accepts)}.`)
}

/** Where a string or an array is wanted, saying that it is one would not name the fault. */
function faultOf(value: unknown, accepts: OptionRule[1]): string {
  if (typeof value === 'string' && value.length > 1 && accepts(value.charAt(0)) && !accepts('x'.repeat(value.length)))
    return `it has ${value.length} characters`
  if (!Array.isArray(value) || !accepts([])) return `it is ${describe(value)}`
  const at = value.findIndex((item) => !accepts([item]))
  return at < 0 ? `it has ${value.length} items` : `item ${at} is ${describe(value[at])}`
}

/** For a call where someone might expect options, such as `dryRun`, and would be harmed if they were ignored. */
export function refuseOptions(call: string, extra: readonly unknown[], advice = ''): void {
  // Only objects count: `ids.map(cars.get)` also passes a position and an array.
  if (isPlainObject(extra[0])) throw new FieldmeshError('INVALID_OPTION', `${call} takes no options. ${advice}`.trim())
}
