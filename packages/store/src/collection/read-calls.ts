import {
  BOOLEAN,
  COUNT,
  type Document,
  DURATION,
  keyOf,
  liveDocument,
  type OptionRule,
  refuseOptions,
  SIGNAL,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import { type Scope, withSnapshot } from '../commit/scope.ts'
import type { Catalog } from '../derivations/catalog.ts'
import { specOf } from '../derivations/index-registry.ts'
import type { Plan } from '../query/plan.ts'
import { type Reader, Select } from '../query/select.ts'
import { StoredDocument } from '../records/stored-document.ts'
import { findOrphans } from '../relations/orphans.ts'
import { Cursors } from '../results/cursor.ts'
import { readPage } from '../results/page.ts'
import { FIND_RULES, present, type Queries, type Query } from '../results/queries.ts'
import { idArgument } from './arguments.ts'
import { historyOf, metaOf, provenanceOf } from './meta.ts'

type ReadCalls = Pick<
  Collection,
  'get' | 'meta' | 'provenance' | 'history' | 'find' | 'findOne' | 'iterate' | 'count' | 'explain' | 'page' | 'orphans'
>

// A page with no rows has no cursor, and passing that on must mean the same as passing none.
const CURSOR: OptionRule = ['a cursor from pageInfo', (value) => typeof value === 'string' || value === null]

export function readCalls(
  name: string,
  scope: Scope,
  queries: Queries,
  catalog: Pick<Catalog, 'of' | 'delivered'>,
  deviceOf: (writer: string) => string | undefined,
): ReadCalls {
  const read = <T>(query: Query, task: (reader: Reader) => Promise<T>): Promise<T> =>
    withSnapshot(scope, (source) => task(queries.reader(source, query.pace)))

  const find = (query: Query): Promise<Document[]> =>
    read(query, async (reader) => {
      const rows = await new Select(reader, query).all()
      return present(
        reader,
        query,
        rows.slice(query.skip).map(({ document }) => document),
      )
    })

  async function* iterate(query: Query): AsyncGenerator<Document> {
    const source = await scope.snapshot()
    try {
      const reader = queries.reader(source, query.pace)
      let toSkip = query.skip
      for await (const rows of new Select(reader, query).batches()) {
        const documents = await present(
          reader,
          query,
          rows.slice(toSkip).map(({ document }) => document),
        )
        for (const document of documents) {
          query.pace.check()
          yield document
        }
        toSkip = Math.max(0, toSkip - rows.length)
      }
    } finally {
      await source.close()
    }
  }

  return {
    async get(input, ...extra) {
      refuseOptions('get', extra, 'Use findOne({ _id }, options).')
      const id = idArgument(name, input)
      const stored = StoredDocument.load(await scope.source(), name, keyOf(id))
      return stored && liveDocument(queries.viewOf(name).read(id, stored.decode()))
    },

    async meta(id) {
      const key = keyOf(idArgument(name, id))
      const stored = StoredDocument.load(await scope.source(), name, key)
      return stored && metaOf(stored, catalog.delivered(name))
    },

    async provenance(id) {
      const stored = StoredDocument.load(await scope.source(), name, keyOf(idArgument(name, id)))
      return stored ? provenanceOf(stored.decode(), queries.viewOf(name), deviceOf) : []
    },

    async history(id, ...extra) {
      refuseOptions('history', extra)
      const key = keyOf(idArgument(name, id))
      const stored = StoredDocument.load(await scope.source(), name, key)
      return stored ? historyOf(stored.decode(), queries.viewOf(name)) : []
    },

    find: async (filter, options) => find(queries.parse(name, 'find', filter, options)) as never,

    async findOne(filter, options) {
      const query = queries.parse(name, 'findOne', filter, options)
      return (await find({ ...query, limit: query.skip + 1 }))[0] as never
    },

    iterate: (filter, options) => iterate(queries.parse(name, 'iterate', filter, options)) as never,

    async count(filter = {}, options) {
      const query = queries.parse(name, 'count', filter, options, {
        deleted: BOOLEAN,
        signal: SIGNAL,
        timeout: DURATION,
      })
      const counted = !scope.isTransaction && !query.deleted && queries.viewOf(name).showsAll
      if (counted && Object.keys(filter).length === 0) return scope.source().then(() => catalog.of(name).live)
      return read(query, async (reader) => {
        let count = 0
        for await (const rows of new Select(reader, { ...query, order: undefined }).batches()) count += rows.length
        return count
      })
    },

    async explain(filter, options) {
      const query = queries.parse(name, 'explain', filter, options)
      return read(query, async (reader) => {
        const select = new Select(reader, query)
        const returned = Math.max(0, (await select.all()).length - query.skip)
        const { index, search, walk } = select.plan as Plan
        const byId = search.range || search.points.length > 0 ? { _id: 1 as const } : null
        return { index: index ? specOf(index.fields) : byId, examined: select.examined, returned, sortsInMemory: !walk }
      })
    },

    async page(filter, options) {
      const query = queries.parse(name, 'page', filter, options, {
        ...FIND_RULES,
        after: CURSOR,
        before: CURSOR,
        maxBytes: COUNT,
      })
      const cursors = new Cursors(query, filter)
      const { after, before, maxBytes } = options ?? {}
      return read(query, (reader) => readPage(reader, { query, cursors, after, before, maxBytes })) as never
    },

    orphans: () => withSnapshot(scope, (source) => findOrphans(queries.reader(source), queries.relations, name)),
  }
}
