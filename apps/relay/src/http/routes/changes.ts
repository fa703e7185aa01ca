import type { OutgoingHttpHeaders } from 'node:http'
import type { FastifyInstance } from 'fastify'
import { type ChangeEvent, toJson } from 'fieldmesh'
import type { Context } from '../context.ts'
import { Problem } from '../problem.ts'
import { isSameCollection, negotiate, type Spoken, supportedVersions } from '../schema-version.ts'
import { answers, boolean, described, object, only, string, VERSION_HEADERS, VERSION_QUERY } from '../shapes.ts'

const MAX_FEEDS = 256
const MAX_UNSENT_BYTES = 16 * 1024 * 1024
const MAX_UNREAD_CHANGES = 100_000
const KEEP_ALIVE_MS = 15_000

const SCHEMA = {
  operationId: 'followChanges',
  summary: 'Server-sent events: "ready", then a "change" for each document that changes',
  description:
    'Nothing is replayed. After each "ready", read again what you need. A reader that falls far behind is cut off.',
  querystring: only({
    'collection?': described(string, 'By default all. A schema version needs one.'),
    'docs?': described(boolean, 'With false, changes come without their documents.'),
    ...VERSION_QUERY,
  }),
  headers: object(VERSION_HEADERS),
  response: answers({ 200: { description: 'The feed.', content: { 'text/event-stream': { schema: string } } } }),
}

export function changeRoutes(app: FastifyInstance, context: Context): void {
  const { db, stopping } = context
  let feeds = 0

  app.get<{ Querystring: { collection?: string; docs?: boolean; schema_version?: string } }>(
    '/changes',
    { schema: SCHEMA, exposeHeadRoute: false },
    async (request, reply) => {
      const { collection, docs = true, schema_version } = request.query
      if (collection === undefined && (schema_version ?? request.headers['schema-version']) !== undefined) {
        throw new Problem(
          400,
          'INVALID_VERSION',
          'Each collection has its own versions, so name one with ?collection=.',
        )
      }
      const spoken = collection === undefined ? undefined : negotiate(context, request, reply, collection)
      if (feeds === MAX_FEEDS) throw new Problem(429, 'RATE_LIMITED', `The relay has ${MAX_FEEDS} feeds open already.`)

      const { raw } = reply.hijack()
      raw.writeHead(200, {
        ...(reply.getHeaders() as OutgoingHttpHeaders),
        'content-type': 'text/event-stream',
        'cache-control': 'no-store',
        'x-accel-buffering': 'no',
      })
      const write = (text: string): unknown =>
        raw.writableLength > MAX_UNSENT_BYTES ? raw.destroy() : raw.writableEnded || raw.write(text)
      const hasGone = (): boolean =>
        spoken?.version !== undefined && !supportedVersions(db, spoken.name).includes(spoken.version)
      let [queued, sending] = [0, Promise.resolve()]
      const stop = db.on('change', (change) => {
        if (collection !== undefined && !isSameCollection(db, change.collection, collection)) return
        if (hasGone()) return void raw.end()
        if (++queued > MAX_UNREAD_CHANGES) raw.destroy()
        sending = sending
          .then(async () => {
            if (!raw.destroyed)
              write(`event: change\ndata: ${JSON.stringify(toJson(await shown(change, docs, spoken)))}\n\n`)
            queued--
          })
          .catch(() => void raw.destroy())
      })
      const keepAlive = setInterval(() => (hasGone() ? raw.end() : write(':\n\n')), KEEP_ALIVE_MS)
      const end = (): unknown => raw.end()
      feeds++
      stopping.addEventListener('abort', end)
      raw.once('close', () => {
        feeds--
        stop()
        clearInterval(keepAlive)
        stopping.removeEventListener('abort', end)
      })
      write('event: ready\ndata: {}\n\n')
    },
  )
}

/** For a client of one version the document is read again in its names, and so may be newer than the change. */
async function shown(
  { collection, id, type, origin, doc, held }: ChangeEvent,
  withDoc: boolean,
  spoken: Spoken | undefined,
): Promise<object> {
  const own = withDoc && doc && spoken?.version !== undefined ? await spoken.docs.get(id) : doc
  return {
    collection: spoken?.name ?? collection,
    id,
    type,
    origin,
    ...(held && { held }),
    ...(withDoc && { doc: own }),
  }
}
