import {
  ANYTHING,
  BOOLEAN,
  BY_ID,
  COUNT,
  checkOptions,
  compileFilter,
  compileProjection,
  type Document,
  DURATION,
  keyOf,
  markTexts,
  type OptionRule,
  type Order,
  Pace,
  type Projection,
  parseOrder,
  SIGNAL,
  textPaths,
} from '@fieldmesh/core'
import type { CollectionContext } from '../collection/services.ts'
import { type Includes, loadIncludes, parseIncludes } from '../relations/include.ts'
import { StoredDocument } from '../stored-document.ts'
import type { Selection } from './plan.ts'
import type { Reader } from './select.ts'

/** A checked `find`. Its `limit` counts the skipped documents too. */
export interface Query extends Selection {
  readonly order: Order
  readonly skip: number
  readonly projection: Projection | undefined
  readonly includes: Includes
  readonly markTexts: boolean
  readonly pace: Pace
}

export const RESULT_RULES = {
  sort: ANYTHING,
  limit: COUNT,
  skip: COUNT,
  fields: ANYTHING,
  include: ANYTHING,
  deleted: BOOLEAN,
  markTexts: BOOLEAN,
}
export const FIND_RULES = { ...RESULT_RULES, signal: SIGNAL, timeout: DURATION }

interface Options {
  sort?: unknown
  limit?: number
  skip?: number
  fields?: unknown
  include?: unknown
  deleted?: boolean
  markTexts?: boolean
  signal?: AbortSignal
  timeout?: number
}

export function parseQuery(
  { name, store }: CollectionContext,
  call: string,
  filter: unknown = {},
  options: Options = {},
  rules: Record<string, OptionRule> = FIND_RULES,
): Query {
  checkOptions(call, options, rules)
  const { sort, limit, skip = 0, fields, include, deleted = false } = options
  return {
    collection: name,
    filter: compileFilter(filter),
    order: sort === undefined ? BY_ID : parseOrder(sort, 'A sort'),
    deleted,
    markTexts: options.markTexts === true,
    skip,
    limit: limit === undefined ? undefined : skip + limit,
    projection: fields === undefined ? undefined : compileProjection(fields),
    includes: parseIncludes(store.relations, name, include),
    pace: new Pace(call, options, store.environment),
  }
}

/** The documents as the caller gets them: projected, with their relations. It may change those that it is given. */
export async function present(reader: Reader, query: Query, documents: Document[]): Promise<Document[]> {
  const related = await loadIncludes(reader, query.includes, documents)
  const marked = query.markTexts
    ? documents.map((document) => withTextsMarked(reader, query.collection, document))
    : documents
  const shown = query.projection ? marked.map(query.projection) : marked
  return related ? shown.map((document, at) => Object.assign(document, related[at])) : shown
}

function withTextsMarked({ source, store }: Reader, collection: string, document: Document): Document {
  const state = StoredDocument.load(source, collection, keyOf(document._id))?.decode()
  return markTexts(document, state ? textPaths(store.viewOf(collection).named(state)) : []) as Document
}
