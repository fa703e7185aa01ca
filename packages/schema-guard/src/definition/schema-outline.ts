import { isPlainObject } from '@fieldmesh/core'
import type { StandardSchemaV1 } from '@standard-schema/spec'

/** A schema whose getters make new schemas has no end. */
const MAX_PARTS = 5000

/** Where Zod 4 and Zod 3 keep what a schema or a check was made from. */
interface ZodPart {
  readonly _zod?: { readonly def: object }
  readonly _def?: object
  readonly shape?: object
}

/**
 * Lists what a schema is made of, including the source of its functions, so that a change in it can be noticed. JSON Schema
 * is not enough for that: some libraries give none, and it leaves out refinements and the bounds of dates. The outline
 * is the same in every run. It does not show the variables that a function uses, nor the inside of an unknown class.
 */
export function outlineOf(schema: StandardSchemaV1): string[] {
  const parts = new Map<object, number>([[schema, 0]])
  const textOf = (value: unknown): string => {
    if (value instanceof Date) return `date ${value.getTime()}`
    if (typeof value !== 'object' || value === null || value instanceof RegExp)
      return `${typeof value} ${String(value)}`
    if (!parts.has(value) && parts.size < MAX_PARTS) parts.set(value, parts.size)
    return `part ${parts.get(value)}`
  }
  const lines: string[] = []
  // The loop also reaches the parts that it adds.
  for (const [part, number] of parts) {
    try {
      for (const [name, value] of contentsOf(part)) lines.push(`${number} ${name} ${textOf(value)}`)
    } catch {
      // A getter that throws hides only the part that it belongs to.
    }
  }
  return lines
}

/** Defaults are left out, since they are not applied and may come from the clock. So are Zod's caches. */
function contentsOf(part: object): [string, unknown][] {
  const except = (from: object, isLeftOut: (name: string) => boolean): [string, unknown][] =>
    Object.keys(from).flatMap((name) => (isLeftOut(name) ? [] : [[name, Reflect.get(from, name)]]))
  if (Array.isArray(part) || part instanceof Set) return Object.entries([...part])
  const { _zod, _def, shape } = part as ZodPart
  const definition = _zod?.def ?? ('~standard' in part ? _def : undefined)
  if (definition) {
    const settings = except(definition, (name) => name === 'defaultValue' || name.startsWith('_'))
    return [...settings, ['fields', shape]]
  }
  if (isPlainObject(part)) return except(part, (name) => name === 'default' && '~standard' in part)
  return [['validate', (part as Partial<StandardSchemaV1>)['~standard']?.validate]]
}
