import { copyValue, type Document, type Fields, formatPath, type Issue, messageOf, type Value } from '@fieldmesh/core'
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'

/** Lists what is wrong with a document. It only checks: if the schema transforms values, its output is ignored. */
export type Validator = (document: Document) => readonly Issue[]

const RESERVED = ['_id', 'schema_version'] as const

export function isStandardSchema(schema: unknown): schema is StandardSchemaV1 {
  return typeof (schema as Partial<StandardSchemaV1> | null)?.['~standard']?.validate === 'function'
}

/**
 * A strict schema would refuse `_id` and `schema_version` as unknown fields, so they are left out of what it checks.
 * If the schema then reports an issue at one of them, it evidently declares that field, and is run again with it.
 */
export function validatorOf(schema: StandardSchemaV1): Validator {
  const asksFor = (issues: readonly Issue[]): string[] =>
    RESERVED.filter((name) => issues.some(({ path }) => path === name))
  const always = asksFor(runSchema(schema, {}).issues)
  const check = (document: Document, shown: readonly string[]): readonly Issue[] => {
    // A schema may change what it is given, and the document is shared with the indexes and the app.
    const fields: Fields = {}
    for (const name of Object.keys(document)) {
      if (name !== '_id' && name !== 'schema_version') fields[name] = copyValue(document[name] as Value)
    }
    if (shown.includes('_id')) fields._id = copyValue(document._id)
    if (shown.includes('schema_version')) fields.schema_version = document.schema_version ?? 0
    return runSchema(schema, fields).issues
  }
  return (document) => {
    const issues = check(document, always)
    const more = asksFor(issues).filter((name) => !always.includes(name))
    return more.length > 0 ? check(document, [...always, ...more]) : issues
  }
}

export function runSchema(schema: StandardSchemaV1, fields: Fields): { issues: readonly Issue[]; output?: unknown } {
  try {
    const result = schema['~standard'].validate(fields)
    if (result instanceof Promise) {
      result.catch(() => {})
      return {
        issues: [
          { path: '', message: 'the schema is asynchronous, or one of its checks threw. It must answer at once' },
        ],
      }
    }
    if (!result.issues) return { issues: [], output: result.value }
    return { issues: result.issues.map(({ path = [], message }) => ({ path: formatPath(path.map(nameOf)), message })) }
  } catch (error) {
    return { issues: [{ path: '', message: `the schema threw: ${messageOf(error)}` }] }
  }
}

function nameOf(segment: PropertyKey | StandardSchemaV1.PathSegment): string {
  return String(typeof segment === 'object' ? segment.key : segment)
}

export function describeIssues(issues: readonly Issue[]): string {
  const listed = issues.slice(0, 5).map(({ path, message }) => (path ? `"${path}": ${message}` : message))
  return listed.join('; ') + (issues.length > listed.length ? `; and ${issues.length - listed.length} more` : '')
}

/** The schema's own description of itself, if its library gives one as Standard JSON Schema. */
export function describeSchema(schema: StandardSchemaV1 | undefined): Record<string, unknown> | undefined {
  const converter = (schema as Partial<StandardJSONSchemaV1> | undefined)?.['~standard']?.jsonSchema
  try {
    return converter?.input({ target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } })
  } catch {
    return undefined
  }
}
