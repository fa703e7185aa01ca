import { isUtf8 } from 'node:buffer'
import { actingAs } from '@fieldmesh/sdk/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Database, Transaction, TransactionCollection } from 'fieldmesh'
import type { Context } from './context.ts'
import { Links } from './links.ts'
import { Problem } from './problem.ts'

/** One collection, in the names of the version that the client speaks. */
export interface Spoken {
  readonly name: string
  readonly version: number | undefined
  /** History records what is written through this, or through `docs`, as the client's. */
  readonly db: Database
  readonly docs: TransactionCollection
  readonly links: Links
  within(tx: Transaction): TransactionCollection
}

const MEDIA_TYPE = /application\/vnd\.fieldmesh\.v([^+\s;,]*)\+json/i
const MAX_CLIENT_LENGTH = 100

/** The versions that are served now. A version past its sunset, below the minimum or withdrawn is known and not served. */
export function supportedVersions(db: Database, collection: string): number[] {
  const { known, floor } = db.schema.versions(collection)
  const { minimum = 0, deprecated = [], withdrawn = [], sunset } = db.schema.policy(collection)
  const gone = sunset && sunset.getTime() <= Date.now() ? [...withdrawn, ...deprecated] : withdrawn
  return known.filter((version) => version >= Math.max(minimum, floor) && !gone.includes(version))
}

/** A renamed collection has several names, and the relay takes each of them. */
export function isSameCollection(db: Database, one: string, other: string): boolean {
  return db.schema.storedName(one) === db.schema.storedName(other)
}

/** Settles the version of a request, counts it, and sets the headers that go with it. */
export function negotiate(
  { db, usage, served }: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  name: string,
): Spoken {
  const supported = supportedVersions(db, name)
  if (served && !served.some((one) => isSameCollection(db, one, name)))
    throw new Problem(421, 'NOT_SERVED', `This relay does not serve ${JSON.stringify(name)}.`, { served })
  const { headers } = request
  const inQuery = (request.query as { schema_version?: string }).schema_version
  const accepted = MEDIA_TYPE.exec(headers.accept ?? '')?.[1]
  const given = inQuery ?? headers['schema-version'] ?? accepted ?? MEDIA_TYPE.exec(headers['content-type'] ?? '')?.[1]
  reply.header('vary', 'Accept, Schema-Version')
  const refusal = (status: number, code: string, fault: string): Problem =>
    new Problem(status, code, `${fault} The supported versions are: ${supported.join(', ') || 'none yet'}.`, {
      supported,
    })
  if (given !== undefined && !/^(0|[1-9]\d{0,8})$/.test(String(given)))
    throw refusal(400, 'INVALID_VERSION', 'A schema version is a whole number, such as 2.')

  const version = given === undefined ? undefined : Number(given)
  const isRefused = version !== undefined && !supported.includes(version)
  const client = clientNamed(String(headers['fieldmesh-client'] ?? headers['user-agent'] ?? 'unknown'))
  usage.count({ collection: name, version: version ?? null, client }, isRefused)
  const links = new Links(name, inQuery)
  const acting = headers['fieldmesh-client'] && request.method !== 'GET' ? actingAs(db, client) : db
  if (version === undefined)
    return { name, version, links, db: acting, docs: acting.collection(name), within: (tx) => tx.collection(name) }

  const { minimum = 0, deprecated = [], sunset, message } = db.schema.policy(name)
  const { known, policySetAt } = db.schema.versions(name)
  if (isRefused && !known.includes(version) && version >= minimum)
    throw refusal(406, 'UNKNOWN_VERSION', `This relay knows no schema version ${version} of ${JSON.stringify(name)}.`)
  if (deprecated.includes(version)) announceEnd(reply, links, policySetAt ?? new Date(), sunset)
  if (isRefused)
    throw refusal(
      410,
      'VERSION_GONE',
      `Schema version ${version} is no longer served, so upgrade this client. ${message ?? ''}`.trim(),
    )
  reply.header('schema-version', version)
  if (accepted !== undefined) reply.type(`application/vnd.fieldmesh.v${version}+json`)
  return {
    name,
    version,
    links,
    db: acting,
    docs: acting.schema.at(name, version),
    within: (tx) => tx.at(name, version),
  }
}

/** RFC 9745 and RFC 8594. A sunset may not come before its deprecation. */
function announceEnd(reply: FastifyReply, links: Links, since: Date, sunset: Date | undefined): void {
  const { href } = links.policy()
  reply.header(
    'deprecation',
    `@${Math.floor(Math.min(since.getTime(), sunset?.getTime() ?? Number.POSITIVE_INFINITY) / 1000)}`,
  )
  reply.header(
    'link',
    ['deprecation', ...(sunset ? ['sunset'] : [])]
      .map((relation) => `<${href}>; rel="${relation}"; type="application/json"`)
      .join(', '),
  )
  if (sunset) reply.header('sunset', sunset.toUTCString())
}

/** Node reads a header as Latin-1, which is how `fetch` writes one. Most other clients write UTF-8. */
function clientNamed(header: string): string {
  const bytes = Buffer.from(header, 'latin1')
  return (isUtf8(bytes) ? bytes.toString() : header).slice(0, MAX_CLIENT_LENGTH).toWellFormed()
}
