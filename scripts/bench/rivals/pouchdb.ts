// PouchDB on LevelDB, with pouchdb-find. It pulls from express-pouchdb over compressed HTTP.
import assert from 'node:assert/strict'
import { createServer, type RequestListener } from 'node:http'
import type { Doc, Store } from '../compare/adapter.ts'
import { importRival } from './import-rival.ts'
import { listen } from './messages.ts'

interface Pouch {
  id(): Promise<string>
  info(): Promise<unknown>
  bulkDocs(docs: readonly Doc[]): Promise<unknown>
  get(id: string): Promise<Doc>
  put(doc: Doc): Promise<unknown>
  allDocs(options: object): Promise<{ rows: { id: string; doc: Doc }[] }>
  createIndex(options: object): Promise<unknown>
  find(options: object): Promise<{ docs: Doc[] }>
  readonly replicate: { from(source: Pouch, options: object): Promise<unknown> }
  close(): Promise<void>
}

interface PouchClass {
  new (name: string, options?: object): Pouch
  plugin(plugin: unknown): void
  defaults(options: object): PouchClass
}

type ExpressPouch = (pouch: PouchClass, options: object) => RequestListener

const { default: PouchDB } = await importRival<{ default: PouchClass }>('pouchdb')
PouchDB.plugin((await importRival<{ default: unknown }>('pouchdb-find')).default)

/** For replication, this is much quicker than the default of 100. */
const PAGE = 1000

/** Random revision ids spare it hashing each document. */
const OPTIONS = { deterministic_revs: false }

export async function open(directory: string): Promise<Store> {
  const db = new PouchDB(`${directory}/db`, OPTIONS)
  await db.info()
  return {
    insert: (batch) => db.bulkDocs(batch),
    get: (id) => db.get(id),
    set: async (id, field, value) => db.put({ ...(await db.get(id)), [field]: value }),
    async scan(visit) {
      for (let startkey = ''; ; ) {
        const { rows } = await db.allDocs({ include_docs: true, startkey, limit: PAGE })
        for (const { doc } of rows) visit(doc)
        if (rows.length < PAGE) return
        startkey = `${rows.at(-1)?.id}\0`
      }
    },
    index: ({ field, sortBy }) => db.createIndex({ index: { fields: [field, sortBy] } }),
    async query({ field, equals, sortBy, limit }) {
      const selector = { [field]: equals, [sortBy]: { $gte: null } }
      return (await db.find({ selector, sort: [{ [field]: 'desc' }, { [sortBy]: 'desc' }], limit })).docs
    },
    network: async () => ({
      async serve() {
        const { default: express } = await importRival<{ default: ExpressPouch }>('express-pouchdb')
        const app = express(PouchDB.defaults({ prefix: `${directory}/` }), { mode: 'minimumForPouchDB' })
        const port = await listen(createServer(app))
        // The server knows only the databases that it was asked to make. This opens the one that is there.
        const request = async (method: string): Promise<Response> => fetch(`http://127.0.0.1:${port}/db`, { method })
        await request('PUT')
        assert.equal((await request('GET')).status, 200)
        return { port, note: await db.id() }
      },
      sync({ port, note }) {
        const source = new PouchDB(`http://127.0.0.1:${port}/db`, { skip_setup: true })
        // A checkpoint is found by the server's URL, and the port is new at each meeting.
        source.id = async () => note
        return db.replicate.from(source, { batch_size: PAGE })
      },
    }),
    close: () => db.close(),
  }
}
