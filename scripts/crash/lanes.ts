import type { AttachmentToken, Database } from 'fieldmesh'
import { bytesOf, digestOf } from './random.ts'

/**
 * One kind of write, made again and again in a collection of its own. Each awaits the one before, so after a crash the
 * lane must read as it does after the acknowledged writes, or after just one more.
 */
export interface Lane {
  write(db: Database, collection: string, n: number): Promise<unknown>
  read(db: Database, collection: string): Promise<unknown>
  after(writes: number): unknown
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, n) => n)

/** A hundred of these fill a file of the journal, and a few hundred make LevelDB start another log. */
const halfOf = (id: number): Uint8Array => bytesOf(`half ${id}`, id % 8 === 0 ? 100_000 : 100)
const photoOf = (n: number): Uint8Array => bytesOf(`photo ${n}`, 50_000)

export const LANES = {
  batches: {
    write: (db, collection, n) =>
      db.collection(collection).insertMany([2 * n, 2 * n + 1].map((_id) => ({ _id, bytes: halfOf(_id) }))),
    read: async (db, collection) => (await db.collection(collection).find()).map(({ bytes }) => digestOf(bytes)),
    after: (writes) => upTo(2 * writes).map((id) => digestOf(halfOf(id))),
  },

  counter: {
    write: (db, collection, n) =>
      n === 0
        ? db.collection(collection).insert({ _id: 'total', count: 1 })
        : db.collection(collection).update('total', { $inc: { count: 1 } }),
    read: async (db, collection) => (await db.collection(collection).get('total'))?.count ?? 0,
    after: (writes) => writes,
  },

  transactions: {
    write: (db, collection, n) =>
      db.transaction(async (tx) => {
        await tx.collection(collection).insert({ _id: n })
        await tx.collection(`${collection} made`).upsert({ _id: 'count', count: n + 1 })
        if (n > 0) await tx.collection(collection)[n % 2 ? 'delete' : 'purge'](n - 1)
      }),
    read: async (db, collection) => ({
      live: await db.collection(collection).find(),
      deleted: await db.collection(collection).count({}, { deleted: true }),
      made: (await db.collection(`${collection} made`).get('count'))?.count ?? 0,
    }),
    after: (writes) => ({ live: writes ? [{ _id: writes - 1 }] : [], deleted: writes >> 1, made: writes }),
  },

  text: {
    async write(db, collection, n) {
      if (n === 0) await db.collection(collection).insert({ _id: 'log' })
      await using editor = await db.collection(collection).editText('log', 'text')
      editor.text.insert(editor.text.length, `${n};`)
    },
    read: async (db, collection) => (await db.collection(collection).get('log'))?.text ?? '',
    after: (writes) => upTo(writes).reduce((text, n) => `${text}${n};`, ''),
  },

  attachments: {
    write: async (db, collection, n) =>
      db.collection(collection).insert({ _id: n, photo: await db.attachments.put(photoOf(n)) }),
    read: async (db, collection) =>
      Promise.all((await db.collection(collection).find()).map(({ photo }) => digestOfAttachment(db, photo))),
    after: (writes) => upTo(writes).map((n) => digestOf(photoOf(n))),
  },
} satisfies Record<string, Lane>

export type LaneName = keyof typeof LANES

/** `undefined` if it is not on this device. */
export async function digestOfAttachment(db: Database, token: unknown): Promise<string | undefined> {
  if (!(await db.attachments.has(token as AttachmentToken))) return undefined
  return digestOf(await (await db.attachments.fetch(token as AttachmentToken)).bytes())
}
