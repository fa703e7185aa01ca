import {
  BOOLEAN,
  checkOptions,
  type DocumentState,
  type Id,
  LONG_CALL_RULES,
  type LongCallOptions,
  merge,
  Pace,
} from '@fieldmesh/core'
import type { DefinedView } from '@fieldmesh/schema-guard'
import { checkRights, rewriteAll, type Store, visitAll } from '@fieldmesh/store'
import type { MigrateResult } from '../api/schema.ts'

/** Each batch is atomic and a migrated document needs nothing more, so after a crash a second run does just the rest. */
export async function migrate(
  store: Store,
  collection: string,
  view: DefinedView,
  options: LongCallOptions & { dryRun?: boolean } = {},
): Promise<MigrateResult> {
  checkOptions('migrate', options, { dryRun: BOOLEAN, ...LONG_CALL_RULES })
  if (!options.dryRun) checkRights(store, collection)
  const result = { migrated: 0, failed: 0 }
  const deltaOf = (id: Id, state: DocumentState): DocumentState | undefined => {
    const reading = view.read(id, state)
    if (reading?.status === 'held') result.failed++
    if (reading?.status !== 'live' && reading?.status !== 'deleted') return undefined
    // Under `older: 'accept'` it is read in its old names, and a migration never changes what its device reads.
    if (((reading.document.schema_version ?? 0) as number) < view.schema.version) return undefined
    const delta = view.adopt(state)
    if (merge(state, delta) === state) return undefined
    if (reading.status === 'live') result.migrated++
    return delta
  }
  await (options.dryRun ? visitAll : rewriteAll)(
    store,
    collection,
    deltaOf,
    new Pace('migrate', options, store.environment),
    options.onProgress,
  )
  return result
}
