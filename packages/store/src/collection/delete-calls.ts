import {
  BOOLEAN,
  type Condition,
  checkOptions,
  compileFilter,
  type Document,
  deletionsOf,
  LONG_CALL_RULES,
  Pace,
  refuseOptions,
  type Source,
} from '@fieldmesh/core'
import { checkRights } from '../access/check-rights.ts'
import type { Collection } from '../api/collection.ts'
import type { DeleteOptions, DeleteResult } from '../api/options.ts'
import type { Batch } from '../commit/batch.ts'
import { selectIds } from '../query/select.ts'
import { type DeletePlan, planDelete, restrictError } from '../relations/delete-plan.ts'
import { withIds } from '../relations/lookup.ts'
import { removedWith } from '../relations/removed-with.ts'
import { idArgument } from './arguments.ts'
import { withSnapshot } from './scope.ts'
import type { CollectionContext } from './services.ts'
import { Writing } from './writing.ts'

type DeleteCalls = Pick<Collection, 'delete' | 'deleteMany' | 'restore' | 'purge'>

export function deleteCalls(context: CollectionContext): DeleteCalls {
  const { name, store, scope } = context
  return {
    delete: async (id, options) => remove(context, 'delete', withIds([idArgument(context, id)]), options),

    deleteMany: async (filter, options) => remove(context, 'deleteMany', compileFilter(filter), options),

    async restore(input, options = {}) {
      checkOptions('restore', options, { cascade: BOOLEAN, ...LONG_CALL_RULES })
      const id = idArgument(context, input)
      const pace = new Pace('restore', options, store.environment)
      return pace.write(scope, async (batch) => {
        const writing = new Writing(store, batch)
        const root = writing.write(name, id, (writer) => writer.restore())
        // Devices that were apart may each have cascaded from it, to different children.
        const notes = new Set(
          deletionsOf(root.state.cells).flatMap(({ value }) => (typeof value === 'string' ? value : [])),
        )
        const follows = options.cascade !== false && notes.size > 0
        const others = follows
          ? await removedWith({ source: batch.overlay, store, pace }, store.relations, name, id, notes)
          : []
        await pace.each(
          others,
          (other) => writing.write(other.collection, other.id, (writer) => writer.restore()),
          (done) => options.onProgress?.({ done, total: others.length }),
        )
        return root.read()?.document as Document
      })
    },

    async purge(input, ...extra) {
      refuseOptions('purge', extra)
      const id = idArgument(context, input)
      await scope.write((batch) => new Writing(store, batch).writer(name, id).purge())
    },
  }
}

/** Plans first and stages after, in one job: nothing can change in between, and a failure leaves nothing deleted. */
async function remove(
  context: CollectionContext,
  call: string,
  filter: Condition,
  options: DeleteOptions = {},
): Promise<DeleteResult> {
  checkOptions(call, options, { dryRun: BOOLEAN, partial: BOOLEAN, ...LONG_CALL_RULES })
  const { name, store, scope } = context
  const { dryRun, partial = false, onProgress } = options
  if (!dryRun) checkRights(store, name)
  const pace = new Pace(call, options, store.environment)

  const plan = async (source: Source): Promise<DeletePlan> => {
    const reader = { source, store, pace }
    const report = (found: number): void => onProgress?.({ phase: 'planning', done: 0, total: found })
    return planDelete(
      reader,
      store.relations,
      name,
      await selectIds(reader, name, filter, call === 'delete'),
      partial,
      report,
    )
  }

  const carryOut = async (batch: Batch): Promise<DeletePlan> => {
    const planned = await plan(batch.overlay)
    const { documents, blocked, cascades } = planned
    if (blocked[0] && !partial) throw restrictError(blocked)
    const note = cascades ? store.newId() : null
    const writing = new Writing(store, batch)
    await pace.each(
      documents,
      ({ collection, id }) => writing.writer(collection, id).delete(note),
      (done) => onProgress?.({ phase: 'deleting', done, total: documents.length }),
    )
    return planned
  }

  const mayBeLong = call === 'deleteMany' || store.relations.dependants(name).length > 0
  const { documents, blocked } = await (dryRun ? withSnapshot(scope, plan) : pace.write(scope, carryOut, mayBeLong))
  const counts = new Map([[name, 0]])
  for (const { collection } of documents) counts.set(collection, (counts.get(collection) ?? 0) + 1)
  const parents = [...counts].filter(([, count]) => count > 0).map(([collection]) => collection)
  const children = new Set(parents.flatMap((parent) => store.relations.dependants(parent).map(({ child }) => child)))
  const unchecked = [...children].filter((child) => !store.custody.keepsWhole(child)).sort()
  return { deleted: Object.fromEntries(counts), blocked, unchecked, ms: pace.elapsedMs }
}
