// The floor: the LevelDB that Fieldmesh uses, with cbor-x. It has no stamps, no digests and no sync.
import { createRequire } from 'node:module'
import type { Doc, Query, Store } from '../compare/adapter.ts'
import { LOWEST_RANK, rankOf, valueAt } from '../compare/plain-query.ts'
import { importRival } from './import-rival.ts'

interface Cbor {
  encode(value: unknown): Buffer
  decode(bytes: Buffer): Doc
}

// From the project's root, since some rivals install an older one here.
const { ClassicLevel }: typeof import('classic-level') = createRequire(new URL('..', import.meta.url))('classic-level')
type WithGetSync = { getSync(key: string): Buffer | undefined }
const { encode, decode } = await importRival<Cbor>('cbor-x')

const DOCUMENTS = { gt: 'd!', lt: 'd"', highWaterMarkBytes: 1 << 20 }

export async function open(directory: string): Promise<Store> {
  const db = new ClassicLevel<string, Buffer>(directory, { valueEncoding: 'buffer', cacheSize: 16 * 1024 * 1024 })
  await db.open()
  const get = async (id: string): Promise<Doc | undefined> => {
    // A synchronous read is quicker than waiting for LevelDB's thread, and is what Fieldmesh uses too.
    const bytes = (db as unknown as WithGetSync).getSync(`d!${id}`)
    return bytes && decode(bytes)
  }
  async function* pages(): AsyncGenerator<Buffer[]> {
    const values = db.values(DOCUMENTS)
    for (let page = await values.nextv(1000); page.length > 0; page = await values.nextv(1000)) yield page
    await values.close()
  }
  return {
    insert(docs) {
      const batch = db.batch()
      for (const doc of docs) batch.put(`d!${doc._id}`, encode(doc))
      return batch.write()
    },
    get,
    set: async (id, field, value) => db.put(`d!${id}`, encode({ ...(await get(id)), [field]: value })),
    async scan(visit) {
      for await (const page of pages()) for (const bytes of page) visit(decode(bytes))
    },
    async index(query) {
      for await (const page of pages()) {
        const batch = db.batch()
        for (const doc of page.map((bytes) => decode(bytes))) batch.put(indexKey(doc, query), Buffer.from(doc._id))
        await batch.write()
      }
    },
    async query({ equals, limit }) {
      const ids = await db.values({ gt: `i!${equals}!`, lt: `i!${equals}"`, reverse: true, limit }).all()
      return (await db.getMany(ids.map((id) => `d!${id}`))).map((bytes) => decode(bytes as Buffer))
    },
    close: () => db.close(),
  }
}

function indexKey(doc: Doc, { field, sortBy }: Query): string {
  const hundredths = Math.round((rankOf(valueAt(doc, sortBy)) - LOWEST_RANK) * 100)
  return `i!${valueAt(doc, field)}!${String(hundredths).padStart(8, '0')}!${doc._id}`
}
