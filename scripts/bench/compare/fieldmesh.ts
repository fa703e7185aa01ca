// The built package, through its public interface, with its defaults.
import type { Database } from 'fieldmesh'
import { fieldmesh } from '../built.ts'
import { type Doc, loopback, portOf, type Store } from './adapter.ts'

export async function open(path: string): Promise<Store> {
  return storeOf(await fieldmesh.open({ path }))
}

export function storeOf(db: Database): Store {
  const docs = db.collection('docs')
  return {
    insert: (batch) => docs.insertMany(batch),
    get: (id) => docs.get(id) as Promise<Doc | undefined>,
    set: (id, field, value) => docs.update(id, { $set: { [field]: value } }),
    async scan(visit) {
      for await (const doc of docs.iterate()) visit(doc as Doc)
    },
    index: ({ field, sortBy }) => docs.createIndex({ [field]: 1, [sortBy]: -1 }),
    query: ({ field, equals, sortBy, limit }) =>
      docs.find({ [field]: equals }, { sort: { [sortBy]: -1 }, limit }) as Promise<Doc[]>,
    async network() {
      await db.sync.start({ key: process.env.BENCH_MESH_KEY as string, lan: false })
      return {
        serve: async () => ({ port: portOf(db.sync.addresses()[0]), note: '' }),
        sync: ({ port }, greeted) => Promise.all([db.sync.settled(), db.sync.connect(loopback(port)).then(greeted)]),
      }
    },
    observe: (ids, listener) => void docs.observe({ _id: { $in: ids } }, {}, (found) => listener(found as Doc[])),
    close: () => db.close(),
  }
}
