import { checkValue, describe, isPlainObject, messageOf, parsePath, type Value } from '@fieldmesh/core'
import type { DeriveStep } from './steps.ts'

/** The argument of a step's function, keyed by dotted path. An absent field has no entry. */
export type StepValues = Record<string, Value>

/**
 * Calls the app's function, unless all its fields are absent. If it fails, this throws an `Error` that names the step.
 */
export function runStep(
  { step, name }: { step: DeriveStep; name: string },
  direction: 'up' | 'down',
  values: StepValues,
): Map<string, Value> {
  const results = new Map<string, Value>()
  if (Object.keys(values).length === 0) return results
  const allowed = direction === 'up' ? step.to : step.from
  try {
    const returned = step[direction]?.(values)
    if (!isPlainObject(returned)) throw new Error(`it returned ${describe(returned)}, not an object`)
    for (const [dotted, value] of Object.entries(returned)) {
      if (!allowed.includes(dotted))
        throw new Error(`it returned "${dotted}", and may return only ${JSON.stringify(allowed)}`)
      if (value !== undefined) results.set(dotted, checkValue(value, parsePath(dotted)))
    }
    return results
  } catch (cause) {
    throw new Error(`"${direction}" of ${name} failed: ${messageOf(cause)}`, { cause })
  }
}
