import { setImmediate } from 'node:timers/promises'
import type { FastifyInstance } from 'fastify'
import { type Changes, type Doc, fromJson, type Id, type TransactionCollection, type UpdateOptions } from 'fieldmesh'
import { type Context, MAX_OPERATIONS } from '../context.ts'
import { Problem, toProblem } from '../problem.ts'
import { limitsOf } from '../request.ts'
import { negotiate } from '../schema-version.ts'
import {
  ARRAY_FILTERS,
  answers,
  anyObject,
  COLLECTION_PARAMS,
  ID,
  listOf,
  named,
  object,
  only,
  VERSION_HEADERS,
  VERSION_QUERY,
} from '../shapes.ts'

interface Operation {
  insert?: Doc
  upsert?: Doc
  update?: { id: Id; changes: Changes } & UpdateOptions
  delete?: { id: Id }
}

const OPERATION = {
  ...only({
    'insert?': anyObject,
    'upsert?': anyObject,
    'update?': only({ id: ID, changes: anyObject, 'arrayFilters?': ARRAY_FILTERS }),
    'delete?': only({ id: ID }),
  }),
  minProperties: 1,
  maxProperties: 1,
}

export function bulkRoutes(app: FastifyInstance, context: Context): void {
  const schema = {
    operationId: 'bulkWrite',
    summary: 'Several writes, all or nothing',
    params: COLLECTION_PARAMS,
    querystring: only(VERSION_QUERY),
    headers: object(VERSION_HEADERS),
    body: only({ operations: { ...listOf(OPERATION), maxItems: MAX_OPERATIONS } }),
    response: answers({ 200: object({ results: listOf(object({ id: ID, self: named('Link') })) }) }),
  }
  app.post<{ Params: { name: string }; Body: { operations: object[] } }>(
    '/collections/:name/bulk',
    { schema },
    async (request, reply) => {
      const spoken = negotiate(context, request, reply, request.params.name)
      const ids = await spoken.db.transaction(async (tx) => {
        const docs = spoken.within(tx)
        const written: Id[] = []
        for (const [position, operation] of request.body.operations.entries()) {
          written.push(await perform(docs, operation).catch((error) => Promise.reject(located(error, position))))
          // Nothing above waits for the disk, so without this nothing else would run until the last.
          await setImmediate()
        }
        return written
      }, limitsOf(reply))
      return { results: ids.map((id) => ({ id, self: spoken.links.document(id) })) }
    },
  )
}

async function perform(docs: TransactionCollection, json: object): Promise<Id> {
  const { insert, upsert, update, delete: removal } = fromJson(json) as Operation
  if (insert) return docs.insert(insert)
  if (upsert) return docs.upsert(upsert)
  if (update) return (await docs.update(update.id, update.changes, { arrayFilters: update.arrayFilters }))._id
  const { id } = removal as { id: Id }
  if ((await docs.delete(id)).deleted[docs.name] !== 0) return id
  throw new Problem(404, 'NOT_FOUND', `There is no live document with the id ${JSON.stringify(id)}.`)
}

function located(error: unknown, position: number): unknown {
  const { status, code, message, more } = toProblem(error)
  return status >= 500
    ? error
    : new Problem(status, code, `Operation ${position} failed, so nothing was written: ${message}`, {
        ...more,
        position,
      })
}
