import {
  BOOLEAN,
  type Condition,
  type Custody,
  checkOptions,
  compileFilter,
  deletionsOf,
  LONG_CALL_RULES,
  refuseOptions,
  type Source,
} from '@fieldmesh/core'
import type { Collection } from '../api/collection.ts'
import type { DeleteOptions, DeleteResult } from '../api/options.ts'
import type { Batch } from '../commit/commit-path.ts'
import { type Scope, withSnapshot } from '../commit/scope.ts'
import type { Editor } from '../editing/editor.ts'
import { selectIds } from '../query/select.ts'
import { type DeletePlan, planDelete, restrictError } from '../relations/delete-plan.ts'
import { withIds } from '../relations/lookup.ts'
import { removedWith } from '../relations/removed-with.ts'
import type { Queries } from '../results/queries.ts'
import { idArgument } from './arguments.ts'

type DeleteCalls = Pick<Collection, 'delete' | 'deleteMany' | 'restore' | 'purge'>

interface DeleteParts {
  readonly editor: Editor
  readonly queries: Queries
  readonly custody: Pick<Custody, 'keepsWhole'>
  newId(): string
}

export function deleteCalls(name: string, scope: Scope, parts: DeleteParts): DeleteCalls {
  const { editor, queries } = parts
  return {
    delete: async (id, options) => remove(name, scope, parts, 'delete', withIds([idArgument(name, id)]), options),

    deleteMany: async (filter, options) => remove(name, scope, parts, 'deleteMany', compileFilter(filter), options),

    async restore(input, options = {}) {
      checkOptions('restore', options, { cascade: BOOLEAN, ...LONG_CALL_RULES })
      const id = idArgument(name, input)
      const pace = queries.pace('restore', options)
      return pace.write(scope, async (batch) => {
        const writing = editor.begin(batch)
        const root = writing.write(name, id, (writer) => writer.restore())
        // Devices that were apart may each have cascaded from it, to different children.
        const notes = new Set(
          deletionsOf(root.state.cells).flatMap(({ value }) => (typeof value === 'string' ? value : [])),
        )
        const follows = options.cascade !== false && notes.size > 0
        const others = follows
          ? await removedWith(queries.reader(batch.overlay, pace), queries.relations, name, id, notes)
          : []
        await pace.each(
          others,
          (other) => writing.write(other.collection, other.id, (writer) => writer.restore()),
          (done) => options.onProgress?.({ done, total: others.length }),
        )
        return root.copy()
      })
    },

    async purge(input, ...extra) {
      refuseOptions('purge', extra)
      const id = idArgument(name, input)
      await scope.write((batch) => editor.begin(batch).writer(name, id).purge())
    },
  }
}

/** Plans first and stages after, in one job: nothing can change in between, and a failure leaves nothing deleted. */
async function remove(
  name: string,
  scope: Scope,
  { editor, queries, custody, newId }: DeleteParts,
  call: string,
  filter: Condition,
  options: DeleteOptions = {},
): Promise<DeleteResult> {
  checkOptions(call, options, { dryRun: BOOLEAN, partial: BOOLEAN, ...LONG_CALL_RULES })
  const { dryRun, partial = false, onProgress } = options
  if (!dryRun) editor.checkRights(name)
  const pace = queries.pace(call, options)

  const plan = async (source: Source): Promise<DeletePlan> => {
    const reader = queries.reader(source, pace)
    const report = (found: number): void => onProgress?.({ phase: 'planning', done: 0, total: found })
    return planDelete(
      reader,
      queries.relations,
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
    const note = cascades ? newId() : null
    const writing = editor.begin(batch)
    await pace.each(
      documents,
      ({ collection, id }) => writing.writer(collection, id).delete(note),
      (done) => onProgress?.({ phase: 'deleting', done, total: documents.length }),
    )
    return planned
  }

  const mayBeLong = call === 'deleteMany' || queries.relations.dependants(name).length > 0
  const { documents, blocked } = await (dryRun ? withSnapshot(scope, plan) : pace.write(scope, carryOut, mayBeLong))
  const counts = new Map([[name, 0]])
  for (const { collection } of documents) counts.set(collection, (counts.get(collection) ?? 0) + 1)
  const parents = [...counts].filter(([, count]) => count > 0).map(([collection]) => collection)
  const children = new Set(parents.flatMap((parent) => queries.relations.dependants(parent).map(({ child }) => child)))
  const unchecked = [...children].filter((child) => !custody.keepsWhole(child)).sort()
  return { deleted: Object.fromEntries(counts), blocked, unchecked, ms: pace.elapsedMs }
}
