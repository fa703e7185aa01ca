import assert from 'node:assert/strict'
import { type Database, type FeedChange, type Id, toJson } from 'fieldmesh'
import { digestOf } from './random.ts'

/** One change of the feed, with a digest in place of its document. */
export interface Mirrored {
  readonly cursor: string
  readonly name: string
  readonly digest?: string | undefined
}

const nameOf = (collection: string, id: Id): string => JSON.stringify([collection, id])
const digestOfDocument = (doc: object): string => digestOf(Buffer.from(JSON.stringify(toJson(doc))))

export function toMirrored({ cursor, collection, id, doc }: FeedChange): Mirrored {
  return { cursor, name: nameOf(collection, id), digest: doc && digestOfDocument(doc) }
}

/** A mirror that was given these changes, and goes on from the last of them, must end equal to the store. */
export async function checkMirror(db: Database, given: readonly Mirrored[]): Promise<void> {
  const changes = [...given]
  for (let [after, hasMore] = [given.at(-1)?.cursor, true]; hasMore; ) {
    const page = await db.changes({ after })
    changes.push(...page.changes.map(toMirrored))
    ;({ cursor: after, hasMore } = page)
  }
  const mirror = new Map(changes.map(({ name, digest }) => [name, digest]))
  const stored = new Map<string, string>()
  for (const { name } of await db.collections())
    for await (const doc of db.collection(name).iterate()) stored.set(nameOf(name, doc._id), digestOfDocument(doc))
  assert.deepEqual(new Map([...mirror].filter(([, digest]) => digest)), stored, 'The mirror differs from the store.')
}

/** In a restored store the mirror may be ahead. It must then be told so, and must not go on. */
export async function checkMirrorOrLost(db: Database, given: readonly Mirrored[]): Promise<void> {
  await checkMirror(db, given).catch((error) =>
    error.code === 'CURSOR_LOST' ? checkMirror(db, []) : Promise.reject(error),
  )
}
