import {
  type Clock,
  checkOptions,
  FieldmeshError,
  invalidQuery,
  LONG_CALL_RULES,
  Pace,
  parseOrder,
  type SortField,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import type { Scope } from '../commit/scope.ts'
import { readRegistry, specOf } from '../derivations/index-registry.ts'
import type { IndexBuilder } from '../query/index-builder.ts'

const MAX_INDEX_FIELDS = 32

/** Every index ends in `_id` by itself. So an index of `_id` alone has no fields, and is the collection. */
export function parseIndex(spec: unknown): readonly SortField[] {
  const { fields } = parseOrder(spec, 'An index')
  const names = Object.keys(spec as object)
  if (names.length === 0 || fields.length > MAX_INDEX_FIELDS) {
    throw invalidQuery(`An index has 1 to ${MAX_INDEX_FIELDS} fields, but this has ${names.length}.`)
  }
  if (names.length > fields.length + 1) throw invalidQuery('In an index, "_id" can only come last.')
  return fields
}

export function indexCalls(
  name: string,
  scope: Scope,
  builder: IndexBuilder,
  clock: Clock,
): Pick<Collection, 'createIndex' | 'dropIndex' | 'indexes'> {
  return {
    async createIndex(spec, options = {}) {
      checkOptions('createIndex', options, LONG_CALL_RULES)
      const fields = parseIndex(spec)
      const pace = new Pace('createIndex', options, clock)
      pace.check()
      if (fields.length === 0 || (await builder.create(name, fields, pace, options.onProgress))) return
      throw new FieldmeshError('CANCELLED', 'The index was dropped while it was being built.')
    },

    dropIndex: async (spec) => builder.drop(name, parseIndex(spec)),

    async indexes() {
      const { indexes } = readRegistry(await scope.source(), name)
      return indexes
        .filter(({ state }) => state !== 'dropped')
        .map(({ fields, state }) => ({ index: specOf(fields), ready: state === 'ready' }))
    },
  }
}
