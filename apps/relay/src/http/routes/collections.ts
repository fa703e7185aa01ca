import type { FastifyInstance } from 'fastify'
import { fromJson, type PolicyOptions } from 'fieldmesh'
import type { Context } from '../context.ts'
import { Links } from '../links.ts'
import { limitsOf } from '../request.ts'
import { isSameCollection, supportedVersions } from '../schema-version.ts'
import {
  answers,
  anyObject,
  boolean,
  COLLECTION_PARAMS,
  described,
  ID,
  integer,
  links,
  linkTo,
  listOf,
  named,
  object,
  only,
  PAGE_SIZE,
  string,
} from '../shapes.ts'

interface Route {
  Params: { name: string }
  Querystring: { limit?: number; offset?: number }
}

const COLLECTION = object({
  name: string,
  count: integer,
  versions: object({ known: listOf(integer), supported: listOf(integer) }),
  policy: named('Policy'),
  _links: links('self', 'docs', 'policy', 'quarantine'),
})

const HELD = object({
  id: ID,
  version: integer,
  code: string,
  reason: string,
  fields: anyObject,
  deleted: boolean,
  _links: links('release?'),
})
const POLICY_REPLY = object({ policy: named('Policy'), _links: links('self') })
const NEW_POLICY = only({
  'minimum?': described({}, 'Devices below this version must upgrade.'),
  'deprecated?': described({}, 'A version, or an array of them.'),
  'sunset?': described({}, 'When the deprecated versions end: {"$date": …} or an ISO 8601 string.'),
  'withdrawn?': described({}, 'A version, or an array of them.'),
  'message?': string,
})

export function collectionRoutes(app: FastifyInstance, { db }: Context): void {
  const describe = ({ name, count }: { name: string; count: number }): object => {
    const to = new Links(name)
    return {
      name,
      count,
      versions: { known: db.schema.versions(name).known, supported: supportedVersions(db, name) },
      policy: db.schema.policy(name),
      _links: { self: to.self(), docs: to.docs(), policy: to.policy(), quarantine: to.quarantine() },
    }
  }
  const policyOf = (name: string): object => ({
    policy: db.schema.policy(name),
    _links: { self: new Links(name).policy() },
  })
  const params = COLLECTION_PARAMS

  app.get(
    '/collections',
    {
      schema: {
        operationId: 'listCollections',
        summary: 'Every collection',
        response: answers({ 200: object({ collections: listOf(COLLECTION) }) }),
      },
    },
    async () => ({
      collections: (await db.collections()).map(describe),
    }),
  )

  app.get<Route>(
    '/collections/:name',
    {
      schema: {
        operationId: 'getCollection',
        summary: 'One collection. Any name can be used without creating it',
        params,
        response: answers({ 200: COLLECTION }),
      },
    },
    async ({ params: { name } }) => {
      const known = (await db.collections()).find((collection) => isSameCollection(db, collection.name, name))
      return describe({ name, count: known?.count ?? 0 })
    },
  )

  app.get<Route>(
    '/collections/:name/policy',
    {
      schema: {
        operationId: 'getPolicy',
        summary: 'Its version policy',
        params,
        response: answers({ 200: POLICY_REPLY }),
      },
    },
    async ({ params: { name } }) => policyOf(name),
  )

  app.put<Route>(
    '/collections/:name/policy',
    {
      schema: {
        operationId: 'setPolicy',
        summary: 'Replace its policy on every device. The relay must hold the mesh key',
        params,
        body: NEW_POLICY,
        response: answers({ 200: POLICY_REPLY }),
      },
    },
    async ({ params: { name }, body }) => {
      await db.schema.setPolicy(name, fromJson(body) as PolicyOptions)
      return policyOf(name)
    },
  )

  app.get<Route>(
    '/collections/:name/quarantine',
    {
      schema: {
        operationId: 'listQuarantine',
        summary: 'What the definitions of --schema hold back, and why',
        params,
        querystring: only({ 'limit?': PAGE_SIZE, 'offset?': { type: 'integer', minimum: 0 } }),
        response: answers({ 200: object({ held: listOf(HELD), total: integer, _links: links('self', 'next?') }) }),
      },
      links: { 200: { release: linkTo('releaseDocument', 'For each one that is held.', '$response.body#/held/0/id') } },
    },
    async ({ params: { name }, query: { limit = 100, offset = 0 } }, reply) => {
      const all = await db.schema.quarantine(name, limitsOf(reply))
      const to = new Links(name)
      const held = all.slice(offset, offset + limit).map((one) => ({
        ...one,
        // JSON has no undefined, which stands for a field that the held edit removes.
        fields: Object.fromEntries(Object.entries(one.fields).map(([field, value]) => [field, value ?? null])),
        _links: db.access.mayWrite(name) ? { release: to.action(one.id, 'release') } : {},
      }))
      const next = offset + limit < all.length && {
        next: { href: `${to.quarantine().href}?limit=${limit}&offset=${offset + limit}` },
      }
      return { held, total: all.length, _links: { self: to.quarantine(), ...next } }
    },
  )
}
