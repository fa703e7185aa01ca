import { once } from 'node:events'
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http'
import { type PlacedEvent, RESUME_EVENTS, type ResumeEvents } from '@fieldmesh/sdk/internal'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { type Doc, type FeedChange, type Id, toJson } from 'fieldmesh'
import type { Context } from '../context.ts'
import { Problem } from '../problem.ts'
import { limitsOf, signalOf } from '../request.ts'
import { negotiate, type Spoken, supportedVersions } from '../schema-version.ts'
import {
  answers,
  boolean,
  described,
  ID,
  links,
  listOf,
  named,
  object,
  only,
  PAGE_SIZE,
  string,
  VERSION_HEADERS,
  VERSION_QUERY,
} from '../shapes.ts'

const MAX_FEEDS = 256
const KEEP_ALIVE_MS = 15_000

interface Route {
  Querystring: { after?: string; collection?: string; docs?: boolean; limit?: number; schema_version?: string }
}

const QUERY = {
  'collection?': described(string, 'By default all. A schema version needs one.'),
  'docs?': described(boolean, 'With false, changes come without their documents.'),
  ...VERSION_QUERY,
}

const EVENTS_SCHEMA = {
  operationId: 'followChanges',
  summary: 'Server-sent events: "ready", then a "change" for each document that changes',
  description:
    'The id of each event is a cursor. After one, the latest change of each document since then comes first.',
  querystring: only({ 'after?': described(string, 'A cursor. By default "now".'), ...QUERY }),
  headers: object({ ...VERSION_HEADERS, 'last-event-id?': described(string, 'A cursor. It outranks "after".') }),
  response: answers({ 200: { description: 'The feed.', content: { 'text/event-stream': { schema: string } } } }),
}

const CHANGE = object({
  cursor: string,
  collection: string,
  id: ID,
  type: { type: 'string', enum: ['write', 'delete', 'purge', 'held', 'evict'] },
  'doc?': named('Document'),
})

const PAGE_SCHEMA = {
  operationId: 'listChanges',
  summary: 'One page of the latest change of each document, in the order in which they were stored',
  querystring: only({
    'after?': described(string, 'A cursor, or "now". By default the beginning.'),
    'limit?': PAGE_SIZE,
    ...QUERY,
  }),
  headers: object(VERSION_HEADERS),
  response: answers({
    200: object({ changes: listOf(CHANGE), cursor: string, hasMore: boolean, _links: links('next') }),
  }),
}

export function changeRoutes(app: FastifyInstance, context: Context): void {
  const { db, stopping } = context
  const resumeEvents = Reflect.get(db, RESUME_EVENTS) as ResumeEvents
  let feeds = 0

  app.get<Route>('/changes/page', { schema: PAGE_SCHEMA }, async (request, reply) => {
    const { after, collection, docs = true, limit } = request.query
    const spoken = spokenIn(context, request, reply)
    const page = await db.changes({
      after,
      limit,
      collections: collection === undefined ? undefined : [collection],
      ...limitsOf(reply),
    })
    const changes: FeedChange[] = []
    for (const { doc, ...change } of page.changes) {
      const shown = docs ? await asSpoken(spoken, change.id, doc) : undefined
      // A document that has gone since the page was read comes again, as a later change.
      if (shown || !doc || !docs) changes.push({ ...change, collection: spoken?.name ?? change.collection, doc: shown })
    }
    const query = Object.entries({ ...request.query, after: page.cursor }).map(([name, value]): [string, string] => [
      name,
      String(value),
    ])
    return toJson({ ...page, changes, _links: { next: { href: `/v1/changes/page?${new URLSearchParams(query)}` } } })
  })

  app.get<Route>('/changes', { schema: EVENTS_SCHEMA, exposeHeadRoute: false }, async (request, reply) => {
    const { after = 'now', collection, docs = true } = request.query
    const spoken = spokenIn(context, request, reply)
    if (feeds === MAX_FEEDS) throw new Problem(429, 'RATE_LIMITED', `The relay has ${MAX_FEEDS} feeds open already.`)
    const ended = new AbortController()
    const end = (): void => ended.abort()
    const hasGone = (): boolean =>
      spoken?.version !== undefined && !supportedVersions(db, spoken.name).includes(spoken.version)
    const events = resumeEvents(String(request.headers['last-event-id'] || after), collection, ended.signal)
    const leaving = signalOf(reply)
    for (const signal of [stopping, leaving]) signal.addEventListener('abort', end)
    if (stopping.aborted || leaving.aborted) end()
    let keepAlive: NodeJS.Timeout | undefined
    feeds++
    try {
      // A cursor that is no good fails here, while the answer can still be an error.
      const { value: ready } = await events.next()
      const raw = beginEvents(reply)
      keepAlive = setInterval(() => (hasGone() ? end() : raw.writableNeedDrain || raw.write(':\n\n')), KEEP_ALIVE_MS)
      raw.write(`id: ${ready?.cursor}\nevent: ready\ndata: {}\n\n`)
      try {
        for await (const placed of events) {
          if (hasGone()) break
          if (!raw.write(await eventText(placed, docs, spoken))) await once(raw, 'drain', { signal: ended.signal })
        }
      } catch (error) {
        // The client connects again with its last cursor, and is then told what is wrong.
        if (!ended.signal.aborted) request.log.warn(error, 'A feed of changes was cut off.')
      }
      if (raw.writableNeedDrain) raw.destroy()
      else raw.end()
    } finally {
      feeds--
      clearInterval(keepAlive)
      stopping.removeEventListener('abort', end)
    }
  })
}

function spokenIn(context: Context, request: FastifyRequest<Route>, reply: FastifyReply): Spoken | undefined {
  const { collection, schema_version } = request.query
  if (collection !== undefined) return negotiate(context, request, reply, collection)
  if ((schema_version ?? request.headers['schema-version']) === undefined) return undefined
  throw new Problem(400, 'INVALID_VERSION', 'Each collection has its own versions, so name one with ?collection=.')
}

function beginEvents(reply: FastifyReply): ServerResponse {
  const { raw } = reply.hijack()
  return raw.writeHead(200, {
    ...(reply.getHeaders() as OutgoingHttpHeaders),
    'content-type': 'text/event-stream',
    'cache-control': 'no-store',
    'x-accel-buffering': 'no',
  })
}

async function eventText(
  { cursor, event }: PlacedEvent,
  withDoc: boolean,
  spoken: Spoken | undefined,
): Promise<string> {
  const { collection, id, type, origin, doc, held } = event as NonNullable<PlacedEvent['event']>
  const data = {
    collection: spoken?.name ?? collection,
    id,
    type,
    origin,
    held,
    doc: withDoc ? await asSpoken(spoken, id, doc) : undefined,
  }
  return `id: ${cursor}\nevent: change\ndata: ${JSON.stringify(toJson(data))}\n\n`
}

/** For a client of one version the document is read again in its names, and so may be newer than the change. */
async function asSpoken(spoken: Spoken | undefined, id: Id, doc: Doc | undefined): Promise<Doc | undefined> {
  return doc && spoken?.version !== undefined ? spoken.docs.get(id) : doc
}
