import type { OptionRule } from '../options.ts'
import type { Condition } from '../query/condition.ts'
import { compileFilter } from '../query/filter.ts'
import { invalidQuery } from '../query/query-error.ts'
import { checkPath, fieldError } from '../values/check-value.ts'
import { ANY_ENTRY, comparePaths, isWithin, type Path, parsePath, positionOf, quotePath } from '../values/path.ts'
import { describe, type Fields, fieldOf, isMap, isPlainObject, type Value } from '../values/value.ts'
import { type Effect, OPERATORS } from './operators.ts'

/** One operator applied to one path. */
export interface Operation extends Effect {
  readonly path: Path
  /** Set if the path has `$[]` or `$[name]`. At each such depth, it has the test for the entries that are meant. */
  readonly selectors?: readonly (((entry: Value) => boolean) | undefined)[]
}

export const UPDATE_RULES: Record<string, OptionRule> = { arrayFilters: ['an array of filters', Array.isArray] }

const SELECTOR = /^\$\[(\w*)\]$/

/** Checks the changes given to `update`, and copies their values. `arrayFilters` say what each `$[name]` selects. */
export function parseUpdate(changes: unknown, arrayFilters: readonly unknown[] = []): Operation[] {
  const known = (): string => Object.keys(OPERATORS).join(', ')
  if (!isPlainObject(changes)) {
    throw invalidQuery(`Changes must be an object such as { $set: { a: 1 } }, but they are ${describe(changes)}.`)
  }
  const filters = parseArrayFilters(arrayFilters)
  const operations: Operation[] = []
  for (const name of Object.keys(changes)) {
    const paths = changes[name]
    const operator = Object.hasOwn(OPERATORS, name) ? OPERATORS[name] : undefined
    if (!operator) throw invalidQuery(`"${name}" is not an update operator. Put each field under one of: ${known()}.`)
    if (paths === undefined) continue
    if (!isPlainObject(paths)) throw invalidQuery(`${name} takes an object of paths, but got ${describe(paths)}.`)
    for (const dotted of Object.keys(paths)) {
      const argument = paths[dotted]
      if (argument === undefined) continue
      const path = parsePath(dotted)
      checkPath(path)
      if (path.includes(''))
        throw fieldError('INVALID_QUERY', path, 'has an empty name. For a literal dot, write "\\.".')
      const { apply, newLists, hasPattern } = operator(path, argument)
      const operation = { path, apply, newLists, hasPattern }
      operations.push(dotted.includes('$') ? withSelectors(operation, filters) : operation)
    }
  }
  for (const name of filters.keys()) {
    if (operations.some(({ path }) => path.includes(`$[${name}]`))) continue
    throw invalidQuery(`arrayFilters has a filter for "${name}", but no path has $[${name}].`)
  }
  refuseOverlaps(operations)
  return operations
}

/** The same operations, with one for each entry of this document that a `$[]` or a `$[name]` selects. */
export function resolveSelectors(document: Fields, operations: readonly Operation[]): readonly Operation[] {
  if (!operations.some(({ selectors }) => selectors)) return operations
  const resolved = operations.flatMap((operation) =>
    operation.selectors ? selectedPaths(document, [], operation).map((path) => ({ ...operation, path })) : operation,
  )
  refuseOverlaps(resolved)
  return resolved
}

/** `value` is what the document has at `reached`. A map or an array that is missing has no entries. */
function selectedPaths(value: Value | undefined, reached: Path, operation: Operation): Path[] {
  const name = operation.path[reached.length]
  if (name === undefined) return [reached]
  const selects = operation.selectors?.[reached.length]
  if (!selects) {
    const inner = isMap(value) ? fieldOf(value, name) : Array.isArray(value) ? value[positionOf(name) ?? -1] : undefined
    return selectedPaths(inner, [...reached, name], operation)
  }
  if (value === undefined) return []
  if (!isMap(value) && !Array.isArray(value)) {
    throw fieldError('INVALID_VALUE', reached, `holds ${describe(value)}, and ${name} needs an object or an array.`)
  }
  return Object.entries(value).flatMap(([key, entry]) =>
    selects(entry) ? selectedPaths(entry, [...reached, key], operation) : [],
  )
}

function withSelectors(operation: Operation, filters: ReadonlyMap<string, Condition>): Operation {
  const { path } = operation
  let { hasPattern } = operation
  const selectors = path.map((step, depth) => {
    if (step === '$')
      throw fieldError(
        'INVALID_QUERY',
        path,
        'uses the positional operator "$". Give the position, or use $[name] with arrayFilters.',
      )
    const name = SELECTOR.exec(step)?.[1]
    if (name === undefined) return undefined
    if (depth === 0)
      throw fieldError(
        'INVALID_QUERY',
        path,
        `starts with ${step}, which must follow the name of an object or an array.`,
      )
    if (name === '') return () => true
    const filter = filters.get(name)
    if (!filter) throw fieldError('INVALID_QUERY', path, `has ${step}, but arrayFilters has no filter for "${name}".`)
    hasPattern ||= filter.hasPattern
    return (entry: Value) => filter.matches({ [name]: entry })
  })
  if (!selectors.some(Boolean)) return operation
  const newLists = operation.newLists?.map((list) => list.map((name, depth) => (selectors[depth] ? ANY_ENTRY : name)))
  return { ...operation, selectors, hasPattern, newLists }
}

/** Each is a filter whose paths all start with one name, which stands for the entry: `{ 'step.done': false }`. */
function parseArrayFilters(arrayFilters: readonly unknown[]): Map<string, Condition> {
  const filters = new Map<string, Condition>()
  for (const filter of arrayFilters) {
    const condition = compileFilter(filter)
    const [name, other] = new Set(firstNamesIn(filter as object))
    if (name === undefined || other !== undefined) {
      throw invalidQuery("Each of arrayFilters must be about one name, as { 's.done': false } is about the s in $[s].")
    }
    if (filters.has(name)) throw invalidQuery(`arrayFilters has two filters for "${name}". Join them into one.`)
    filters.set(name, condition)
  }
  return filters
}

/** The filter must have been checked. */
function firstNamesIn(filter: object): string[] {
  return Object.entries(filter).flatMap(([name, branches]) =>
    name.startsWith('$') ? (branches as object[]).flatMap(firstNamesIn) : parsePath(name).slice(0, 1),
  )
}

function refuseOverlaps(operations: readonly Operation[]): void {
  if (operations.length < 2) return
  const paths = operations.map(({ path }) => path).sort(comparePaths)
  paths.forEach((path, at) => {
    const previous = paths[at - 1]
    if (!previous || !isWithin(path, previous)) return
    const other = previous.length === path.length ? 'another path' : quotePath(previous)
    throw fieldError('INVALID_QUERY', path, `overlaps ${other} in one update. Change each field once.`)
  })
}
