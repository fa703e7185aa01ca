import {
  checkOptions,
  FieldmeshError,
  invalidQuery,
  LONG_CALL_RULES,
  Pace,
  type Progress,
  parseOrder,
  type SortField,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import type { Services } from '../collection/services.ts'
import { advanceIndex, defineIndex, markDropped } from './index-jobs.ts'
import { findIndex, readRegistry, specOf } from './registry.ts'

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

/** Builds or erases until the index is ready or gone, and says whether it is ready. Several callers share the work. */
export async function finishIndex(
  store: Services,
  collection: string,
  id: number,
  pace: Pace,
  onProgress?: (progress: Progress) => void,
): Promise<boolean> {
  for (;;) {
    const index = await pace.write(store, (batch) => advanceIndex(batch, collection, id))
    if (!index) return false
    const total = store.committer.catalog.of(collection).tally.count
    if (index.state !== 'dropped') onProgress?.({ done: index.state === 'ready' ? total : index.built, total })
    if (index.state === 'ready') return true
    await pace.breathe()
  }
}

/** The calls that are waiting for each new index of each store. */
const builds = new WeakMap<Services, Map<string, { waiting: number }>>()

/** `leave` says whether the index should be dropped: when it is new, and the last call that wanted it has failed. */
function joinBuild(store: Services, index: string, created: boolean): { leave(succeeded: boolean): boolean } {
  const running = builds.get(store) ?? new Map<string, { waiting: number }>()
  builds.set(store, running)
  if (created) running.set(index, { waiting: 0 })
  const build = running.get(index)
  if (build) build.waiting++
  return {
    leave(succeeded) {
      const abandoned = build !== undefined && !succeeded && --build.waiting === 0
      if (succeeded || abandoned) running.delete(index)
      return abandoned
    },
  }
}

export function indexCalls(store: Services, name: string): Pick<Collection, 'createIndex' | 'dropIndex' | 'indexes'> {
  const erase = (id: number): Promise<unknown> =>
    finishIndex(store, name, id, new Pace('dropIndex', {}, store.environment))

  return {
    async createIndex(spec, options = {}) {
      checkOptions('createIndex', options, LONG_CALL_RULES)
      const fields = parseIndex(spec)
      const pace = new Pace('createIndex', options, store.environment)
      pace.check()
      if (fields.length === 0) return
      const { signature } = store.viewOf(name)
      const { id, build } = await pace.write(store, (batch) => {
        const { id, created } = defineIndex(batch, name, signature, fields, false)
        return { id, build: joinBuild(store, `${id} ${name}`, created) }
      })
      const ready = await finishIndex(store, name, id, pace, options.onProgress).then(
        (finished) => build.leave(true) || finished,
        (error) => {
          // After a close the index stays registered, and the next open goes on building it.
          const dropping = build.leave(false) ? store.write((batch) => markDropped(batch, name, id)) : undefined
          dropping?.then(() => erase(id)).catch(() => {})
          throw error
        },
      )
      if (!ready) throw new FieldmeshError('CANCELLED', 'The index was dropped while it was being built.')
    },

    async dropIndex(spec) {
      const fields = parseIndex(spec)
      const dropped = await store.write((batch) => {
        const index = findIndex(batch.indexes.registry(name), fields)
        if (index) markDropped(batch, name, index.id)
        return index
      })
      if (dropped) await erase(dropped.id)
    },

    async indexes() {
      const { indexes } = readRegistry(await store.source(), name)
      return indexes
        .filter(({ state }) => state !== 'dropped')
        .map(({ fields, state }) => ({ index: specOf(fields), ready: state === 'ready' }))
    },
  }
}
