import { createHash } from 'node:crypto'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { type Database, type Doc, type Id, type TransactionCollection, toJson } from 'fieldmesh'
import type { Link } from './links.ts'
import { Problem } from './problem.ts'
import type { Spoken } from './schema-version.ts'

/** Of what the client sees, so it is the same on every relay, and changes only when that does. */
export function etagOf(doc: Doc): string {
  return `"${createHash('sha256')
    .update(JSON.stringify(toJson(doc)))
    .digest('base64url')
    .slice(0, 22)}"`
}

/** Call it inside the transaction that writes. */
export async function checkPrecondition(
  { headers }: FastifyRequest,
  docs: TransactionCollection,
  id: Id,
): Promise<void> {
  const expected = headers['if-match']?.split(',').map((tag) => tag.trim())
  if (!expected) return
  const doc = await docs.get(id)
  if (doc && (expected.includes('*') || expected.includes(etagOf(doc)))) return
  throw new Problem(412, 'CHANGED', 'The document is no longer as it was when that ETag was given. Read it again.')
}

/** What can be done to a document that cannot be read, or has edits that are not. */
export async function recoveryLinks(
  db: Database,
  { name, docs, links }: Spoken,
  id: Id,
): Promise<Record<string, Link>> {
  if (!db.access.mayWrite(name)) return {}
  const isHeld = (await db.schema.quarantine(name, { id })).length > 0
  const isDeleted = (await docs.meta(id))?.deletedAt !== undefined
  return {
    ...(isDeleted && { restore: links.action(id, 'restore') }),
    ...(isHeld && { release: links.action(id, 'release') }),
  }
}

export async function documentReply(
  db: Database,
  spoken: Spoken,
  reply: FastifyReply,
  doc: Doc,
  isLive = true,
): Promise<object> {
  const { name, links } = spoken
  if (isLive) reply.header('etag', etagOf(doc))
  return {
    doc,
    _links: {
      self: links.document(doc._id, undefined, isLive ? {} : { deleted: true }),
      collection: links.docs(),
      provenance: links.provenance(doc._id),
      history: links.history(doc._id),
      ...(isLive &&
        db.access.mayWrite(name) && {
          update: links.document(doc._id, 'PATCH'),
          delete: links.document(doc._id, 'DELETE'),
        }),
      ...(await recoveryLinks(db, spoken, doc._id)),
    },
  }
}

export async function notFound(db: Database, spoken: Spoken, id: Id): Promise<Problem> {
  const _links = await recoveryLinks(db, spoken, id)
  const state = _links.restore
    ? 'is deleted'
    : _links.release
      ? 'is held in the quarantine'
      : 'does not exist on this relay'
  return new Problem(404, 'NOT_FOUND', `${spoken.name}/${typeof id === 'string' ? id : JSON.stringify(id)} ${state}.`, {
    _links,
  })
}
