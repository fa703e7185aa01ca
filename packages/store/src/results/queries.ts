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
  type Limits,
  markTexts,
  type OptionRule,
  type Order,
  Pace,
  type Projection,
  parseOrder,
  SIGNAL,
  type Source,
  textPaths,
  type View,
} from '@fieldmesh/core'
import type { Selection } from '../query/plan.ts'
import type { Reader } from '../query/select.ts'
import { StoredDocument } from '../records/stored-document.ts'
import type { RelationGraph } from '../relations/graph.ts'
import { type Includes, loadIncludes, parseIncludes } from '../relations/include.ts'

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

/** Checks queries, and makes the readers that run them, through one set of views. */
export class Queries {
  readonly viewOf: (collection: string) => View
  readonly relations: RelationGraph
  readonly environment: Reader['environment']

  constructor(viewOf: (collection: string) => View, relations: RelationGraph, environment: Reader['environment']) {
    this.viewOf = viewOf
    this.relations = relations
    this.environment = environment
  }

  parse(
    collection: string,
    call: string,
    filter: unknown = {},
    options: Options = {},
    rules: Record<string, OptionRule> = FIND_RULES,
  ): Query {
    checkOptions(call, options, rules)
    const { sort, limit, skip = 0, fields, include, deleted = false } = options
    return {
      collection,
      filter: compileFilter(filter),
      order: sort === undefined ? BY_ID : parseOrder(sort, 'A sort'),
      deleted,
      markTexts: options.markTexts === true,
      skip,
      limit: limit === undefined ? undefined : skip + limit,
      projection: fields === undefined ? undefined : compileProjection(fields),
      includes: parseIncludes(this.relations, collection, include),
      pace: this.pace(call, options),
    }
  }

  pace(call: string, limits: Limits): Pace {
    return new Pace(call, limits, this.environment)
  }

  reader(source: Source, pace?: Pace): Reader {
    return { source, viewOf: this.viewOf, environment: this.environment, pace }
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

function withTextsMarked({ source, viewOf }: Reader, collection: string, document: Document): Document {
  const state = StoredDocument.load(source, collection, keyOf(document._id))?.decode()
  return markTexts(document, state ? textPaths(viewOf(collection).named(state)) : []) as Document
}
