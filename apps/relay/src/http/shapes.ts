import { MAX_PAGE_SIZE } from './context.ts'

// The JSON Schemas of the routes. The OpenAPI document is made from them, and requests are checked against them.

export type Shape = Record<string, unknown>

export const string: Shape = { type: 'string' }
export const integer: Shape = { type: 'integer' }
export const boolean: Shape = { type: 'boolean' }
export const anyObject: Shape = { type: 'object', additionalProperties: true }

export function described(shape: Shape, description: string): Shape {
  return { ...shape, description }
}

export function listOf(items: Shape): Shape {
  return { type: 'array', items }
}

/** A name that ends in `?` is optional. A later release may add fields to an answer, so those stay open. */
export function object(fields: Record<string, Shape>, isOpen = true): Shape {
  const required = Object.keys(fields).filter((name) => !name.endsWith('?'))
  const properties = Object.fromEntries(Object.entries(fields).map(([name, shape]) => [name.replace(/\?$/, ''), shape]))
  return {
    type: 'object',
    properties,
    ...(required.length > 0 && { required }),
    ...(!isOpen && { additionalProperties: false }),
  }
}

/** For a request, in which a misspelt name must not be ignored. */
export function only(fields: Record<string, Shape>): Shape {
  return object(fields, false)
}

export function named(name: keyof typeof SHARED): Shape {
  return { $ref: `${name}#` }
}

export function links(...names: string[]): Shape {
  return object(Object.fromEntries(names.map((name) => [name, { $ref: 'Link#' }])))
}

export const ID = described({}, 'A string, a number, or a flat object.')
const date = { $ref: 'Date#' }
const collections = { anyOf: [{ type: 'string', enum: ['*'] }, listOf(string)] }
const versions = listOf(integer)

export const SHARED = {
  Link: object({ href: string, 'method?': described(string, 'By default GET.') }),
  Date: object({ $date: string }),
  Document: {
    ...object({ _id: ID, 'schema_version?': integer }),
    additionalProperties: true,
    description:
      'A date is {"$date": ISO 8601}, bytes are {"$bytes": base64}, and an attachment is its token. {"$text": …} makes a text, and {"\\u0000list": […]} a list.',
  },
  DocumentReply: object({
    doc: { $ref: 'Document#' },
    _links: links('self', 'collection', 'update?', 'delete?', 'restore?', 'release?', 'provenance', 'history'),
  }),
  Token: object({ $attachment: string, size: integer, metadata: anyObject }),
  Policy: object({
    'minimum?': integer,
    'deprecated?': versions,
    'sunset?': date,
    'withdrawn?': versions,
    'message?': string,
  }),
  Invite: object({
    id: string,
    name: string,
    read: collections,
    write: collections,
    'expires?': date,
    createdAt: date,
    revoked: boolean,
    'revokedAt?': date,
    _links: links('revoke?'),
  }),
  Problem: object({
    type: string,
    title: string,
    status: integer,
    code: described(string, 'Stable across releases.'),
    detail: string,
    'path?': string,
    'issues?': listOf(object({ path: string, message: string })),
    'supported?': described(versions, 'The schema versions that are served.'),
    '_links?': links('restore?', 'release?'),
  }),
} satisfies Record<string, Shape>

export const COLLECTION_PARAMS = object({ name: string })
export const DOCUMENT_PARAMS = object({
  name: string,
  id: described(string, 'A string id as it is. Any id as "~" and its JSON.'),
})
export const VERSION_QUERY = {
  'schema_version?': described(string, 'The schema version that the client speaks. It outranks the header.'),
}
export const ARRAY_FILTERS = described(
  listOf(anyObject),
  'Says which entries each $[name] in a path stands for: [{"step.done": false}] for "steps.$[step].note".',
)
export const PAGE_SIZE: Shape = { type: 'integer', minimum: 1, maximum: MAX_PAGE_SIZE }

export const VERSION_HEADERS = {
  'schema-version?': described(
    string,
    'The schema version that the client speaks. It outranks application/vnd.fieldmesh.vN+json.',
  ),
  'fieldmesh-client?': described(
    string,
    'Names the client in history, and in /v1/usage, where by default its User-Agent does.',
  ),
}

export const CONDITIONAL_HEADERS = object({
  ...VERSION_HEADERS,
  'if-match?': described(string, 'An ETag. If the document has changed since, the answer is 412.'),
})

export function answers(responses: Record<number, Shape>): Shape {
  return {
    ...responses,
    default: { description: 'A problem.', content: { 'application/problem+json': { schema: named('Problem') } } },
  }
}

/** An OpenAPI link to an operation on the same document. */
export function linkTo(operationId: string, description: string, id = '$request.path.id'): Shape {
  return { operationId, description, parameters: { name: '$request.path.name', id } }
}
