import { type Fields, formatPath, isFields, isPlainObject, type Path, typeOf, type Value } from '@fieldmesh/core'
import { describeSchema, runSchema } from '@fieldmesh/schema-guard'
import type { StandardSchemaV1 } from '@standard-schema/spec'

/** The type of each field, by dotted path. */
export type FieldTypes = Record<string, string>

/** From the schema's own description of itself, for a library that gives one as Standard JSON Schema. */
export function declaredTypes(schema: StandardSchemaV1 | undefined): FieldTypes | undefined {
  const described = describeSchema(schema)
  return isPlainObject(described?.properties) ? Object.fromEntries(typesIn(described, [])) : undefined
}

function* typesIn(described: Record<string, unknown>, path: Path): Generator<[string, string]> {
  const variants = variantsOf(described)
  if (path.length > 0) yield [formatPath(path), [...new Set(variants.flatMap(typeNames))].sort().join(' | ')]
  for (const { properties, items, additionalProperties } of variants) {
    // What an array or a record holds is checked as one more field of it.
    for (const inner of [items, additionalProperties])
      if (isPlainObject(inner) && Object.keys(inner).length > 0) yield* typesIn(inner, [...path, '*'])
    for (const [name, inner] of Object.entries(isPlainObject(properties) ? properties : {})) {
      if (isPlainObject(inner)) yield* typesIn(inner, [...path, name])
    }
  }
}

function variantsOf(described: Record<string, unknown>): Record<string, unknown>[] {
  const listed = described.anyOf ?? described.oneOf
  return Array.isArray(listed) ? listed.filter(isPlainObject).flatMap(variantsOf) : [described]
}

function typeNames({ type = 'other' }: Record<string, unknown>): string[] {
  return [type].flat().map(String)
}

/** From a document. A schema that strips unknown fields shows by that which ones it knows. */
export function typesKnownIn(schema: StandardSchemaV1 | undefined, fields: Fields): FieldTypes {
  const { output = fields } = schema ? runSchema(schema, structuredClone(fields)) : {}
  return Object.fromEntries(knownTypes(fields, output, []))
}

function* knownTypes(value: Value, kept: unknown, path: Path): Generator<[string, string]> {
  if (path.length > 0) yield [formatPath(path), typeOf(value)]
  if (!isFields(value) || !isPlainObject(kept)) return
  for (const [name, inner] of Object.entries(value))
    if (Object.hasOwn(kept, name)) yield* knownTypes(inner, kept[name], [...path, name])
}
