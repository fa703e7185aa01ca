import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { type Changes, fromJson, type Id, type UpdateOptions } from 'fieldmesh'
import type { Context } from '../context.ts'
import { checkPrecondition, documentReply, etagOf, notFound, recoveryLinks } from '../document-reply.ts'
import { resolveId } from '../ids.ts'
import { limitsOf } from '../request.ts'
import { negotiate, type Spoken } from '../schema-version.ts'
import {
  ARRAY_FILTERS,
  answers,
  anyObject,
  boolean,
  CONDITIONAL_HEADERS,
  DOCUMENT_PARAMS,
  described,
  integer,
  links,
  linkTo,
  listOf,
  named,
  object,
  only,
  type Shape,
  string,
  VERSION_QUERY,
} from '../shapes.ts'

interface Route {
  Params: { name: string; id: string }
  Querystring: { deleted?: boolean; dry_run?: boolean }
}

const PATH = '/collections/:name/docs/:id'

const RECOVERY = {
  restore: linkTo('restoreDocument', 'Offered while it is deleted.'),
  release: linkTo('releaseDocument', 'Offered while any of it is held.'),
}
const EDITING = {
  update: linkTo('updateDocument', 'Offered while it is live.'),
  delete: linkTo('deleteDocument', 'Offered while it is live.'),
  provenance: linkTo('getProvenance', 'Who wrote each field.'),
  history: linkTo('getHistory', 'Its writes, deletes and restores.'),
}

const DELETION = object({
  'doc?': named('Document'),
  deleted: { type: 'object', additionalProperties: integer },
  blocked: listOf(anyObject),
  unchecked: described(
    listOf(string),
    'The related collections that this relay does not keep, and so could not check.',
  ),
  _links: links('collection', 'restore?', 'delete?'),
})
const PROVENANCE = object({
  fields: listOf(
    object({
      path: string,
      kind: string,
      'writer?': string,
      'device?': string,
      at: named('Date'),
      schemaVersion: integer,
    }),
  ),
})
const HISTORY = object({
  entries: listOf(
    object({
      at: named('Date'),
      device: string,
      'actor?': string,
      type: { ...string, enum: ['write', 'delete', 'restore'] },
      changes: listOf(
        object({
          path: string,
          'from?': described({}, 'Any value. A large one, or one with an attachment, is { hash, size }.'),
          'to?': described({}, 'As `from`. Each is left out where the field is absent.'),
        }),
      ),
      'omitted?': described(integer, 'How many more changes there were than an entry has room for.'),
    }),
  ),
  _links: links('self', 'document'),
})

function schemaOf(operationId: string, summary: string, response: Shape, query: Record<string, Shape> = {}): object {
  return {
    operationId,
    summary,
    params: DOCUMENT_PARAMS,
    headers: CONDITIONAL_HEADERS,
    querystring: only({ ...query, ...VERSION_QUERY }),
    response: answers({ 200: response }),
  }
}

export function documentRoutes(app: FastifyInstance, context: Context): void {
  const { db } = context
  const locate = async (request: FastifyRequest<Route>, reply: FastifyReply): Promise<[Spoken, Id]> => {
    const spoken = negotiate(context, request, reply, request.params.name)
    return [spoken, await resolveId(spoken.docs, request.params.id)]
  }
  const current = async (spoken: Spoken, id: Id, reply: FastifyReply, mayBeDeleted = false): Promise<object> => {
    const live = await spoken.docs.get(id)
    const doc = live ?? (mayBeDeleted ? await spoken.docs.findOne({ _id: { $eq: id } }, { deleted: true }) : undefined)
    if (!doc) throw await notFound(db, spoken, id)
    return documentReply(db, spoken, reply, doc, live !== undefined)
  }
  const document = named('DocumentReply')

  app.get<Route>(
    PATH,
    {
      schema: schemaOf('getDocument', 'One document', document, {
        'deleted?': described(boolean, 'Gives it even if it is deleted.'),
      }),
      links: { 200: { ...EDITING, ...RECOVERY } },
    },
    async (request, reply) => {
      const body = await current(...(await locate(request, reply)), reply, request.query.deleted)
      const cached = request.headers['if-none-match']?.split(',').map((tag) => tag.trim().replace(/^W\//, ''))
      return cached?.includes(String(reply.getHeader('etag'))) ? reply.code(304).send() : body
    },
  )

  app.patch<Route>(
    PATH,
    {
      schema: {
        ...schemaOf('updateDocument', 'Apply update operators, such as $set and $inc', document),
        body: { ...object({ 'arrayFilters?': ARRAY_FILTERS }), ...anyObject },
      },
      links: { 200: EDITING },
    },
    async (request, reply) => {
      const [spoken, id] = await locate(request, reply)
      const { arrayFilters, ...changes } = fromJson(request.body) as Changes & UpdateOptions
      const updating = request.headers['if-match']
        ? spoken.db.transaction((tx) =>
            checkPrecondition(request, spoken.within(tx), id).then(() =>
              spoken.within(tx).update(id, changes, { arrayFilters }),
            ),
          )
        : spoken.docs.update(id, changes, { arrayFilters })
      const doc = await updating.catch(async (error) =>
        Promise.reject(error.code === 'NOT_FOUND' ? await notFound(db, spoken, id) : error),
      )
      return documentReply(db, spoken, reply, doc)
    },
  )

  app.delete<Route>(
    PATH,
    {
      schema: schemaOf('deleteDocument', 'Delete it, following its relations', DELETION, {
        'dry_run?': described(boolean, 'Only says what would be deleted.'),
      }),
      links: { 200: { restore: RECOVERY.restore, delete: EDITING.delete } },
    },
    async (request, reply) => {
      const [spoken, id] = await locate(request, reply)
      const dryRun = request.query.dry_run
      const { doc, deleted, blocked, unchecked } = await spoken.db.transaction(async (tx) => {
        const docs = spoken.within(tx)
        await checkPrecondition(request, docs, id)
        return { doc: await docs.get(id), ...(await docs.delete(id, { dryRun })) }
      }, limitsOf(reply))
      if (deleted[spoken.name] === 0) throw await notFound(db, spoken, id)
      const onward = dryRun
        ? blocked.length === 0 && { delete: spoken.links.document(id, 'DELETE') }
        : await recoveryLinks(db, spoken, id)
      if (dryRun && doc) reply.header('etag', etagOf(doc))
      return { doc, deleted, blocked, unchecked, _links: { collection: spoken.links.docs(), ...onward } }
    },
  )

  app.post<Route>(
    `${PATH}/restore`,
    { schema: schemaOf('restoreDocument', 'Undo its delete', document), links: { 200: EDITING } },
    async (request, reply) => {
      const [spoken, id] = await locate(request, reply)
      await spoken.docs.restore(id, limitsOf(reply))
      return current(spoken, id, reply)
    },
  )

  app.post<Route>(
    `${PATH}/release`,
    {
      schema: schemaOf('releaseDocument', 'Adopt what is held of it. A body of changes can repair it too', document),
      links: { 200: EDITING },
    },
    async (request, reply) => {
      const [spoken, id] = await locate(request, reply)
      const { arrayFilters, ...changes } = fromJson(request.body ?? {}) as Changes & UpdateOptions
      await spoken.db.schema.release(spoken.name, id, changes, { arrayFilters })
      return current(spoken, id, reply, true)
    },
  )

  app.get<Route>(
    `${PATH}/provenance`,
    { schema: schemaOf('getProvenance', 'Who wrote each field, when and at which version', PROVENANCE) },
    async (request, reply) => {
      const [spoken, id] = await locate(request, reply)
      if (!(await spoken.docs.meta(id))) throw await notFound(db, spoken, id)
      return { fields: await spoken.docs.provenance(id) }
    },
  )

  app.get<Route>(
    `${PATH}/history`,
    {
      schema: schemaOf('getHistory', 'Its writes, deletes and restores, oldest first', HISTORY),
      links: { 200: { document: linkTo('getDocument', 'The document, even if it is deleted.') } },
    },
    async (request, reply) => {
      const [spoken, id] = await locate(request, reply)
      const meta = await spoken.docs.meta(id)
      if (!meta) throw await notFound(db, spoken, id)
      const document = spoken.links.document(id, undefined, meta.deletedAt ? { deleted: true } : {})
      return { entries: await spoken.docs.history(id), _links: { self: spoken.links.history(id), document } }
    },
  )
}
