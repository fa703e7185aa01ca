import {
  ANYTHING,
  about,
  BOOLEAN,
  type Clock,
  checkCollectionName,
  checkId,
  checkOptions,
  type Document,
  type DocumentState,
  type Id,
  LONG_CALL_RULES,
  type LongCallOptions,
  merge,
  nameDocument,
  Pace,
  parseUpdate,
  type Signer,
  UPDATE_RULES,
} from '@fieldmesh/core'
import { checkPolicy, type Policy, type PolicyOptions } from '../upgrade/policy.ts'
import type { SchemaStatus } from '../upgrade/status.ts'
import { type Held, heldIn } from '../views/quarantine.ts'
import type { FleetDevice } from './fleet.ts'
import type { StoredDocuments } from './host.ts'
import type { SchemaGuard } from './schema-guard.ts'

export interface MigrateResult {
  /** How many live documents were stored at this version. */
  migrated: number
  /** How many could not be. They are unchanged, and in the quarantine. */
  failed: number
}

/**
 * The calls of `db.schema`, which the sdk's `SchemaControl` documents. `authorityFor` gives the mesh key's signer, and
 * throws an error that names the call if this device does not have that key.
 */
export function schemaCalls(
  { views, policies, fleet, upgrades }: SchemaGuard,
  documents: StoredDocuments,
  clock: Clock,
  authorityFor: (call: string) => Signer,
) {
  return {
    status: (): SchemaStatus => upgrades.status(),

    async quarantine(collection: string, options: LongCallOptions & { id?: Id } = {}): Promise<Held[]> {
      checkOptions('quarantine', options, { id: ANYTHING, ...LONG_CALL_RULES })
      documents.checkUsable()
      const view = views.defined.get(checkCollectionName(collection))
      // A device without a definition quarantines nothing.
      if (!view) return []
      const found: Held[] = []
      const visit = (id: Id, state: DocumentState): void => {
        const held = heldIn(view, id, state)
        if (held) found.push(held)
      }
      if (options.id !== undefined) visit(options.id, await documents.stateOf(collection, checkId(options.id)))
      else await documents.visitAll(collection, visit, new Pace('quarantine', options, clock), options.onProgress)
      return found
    },

    async release(
      collection: string,
      givenId: Id,
      changes: object = {},
      options?: { arrayFilters?: readonly object[] },
    ): Promise<Document | undefined> {
      const view = views.definedFor('release', collection)
      checkOptions('release', options, UPDATE_RULES)
      const id = checkId(givenId)
      return documents.rewriteOne(collection, id, {
        rewrite: (state) => view.adopt(state, 0),
        update: parseUpdate(changes, options?.arrayFilters),
        check(state) {
          try {
            return view.checkValid(id, state)
          } catch (error) {
            throw about(nameDocument(collection, id), error)
          }
        },
      })
    },

    /** Each batch is atomic and a migrated document gives no delta, so a run after a crash does only what is left. */
    async migrate(collection: string, options: LongCallOptions & { dryRun?: boolean } = {}): Promise<MigrateResult> {
      const view = views.definedFor('migrate', collection)
      checkOptions('migrate', options, { dryRun: BOOLEAN, ...LONG_CALL_RULES })
      if (!options.dryRun) documents.checkWritable(collection)
      const result = { migrated: 0, failed: 0 }
      const deltaOf = (id: Id, state: DocumentState): DocumentState | undefined => {
        const reading = view.read(id, state)
        if (reading?.status === 'held') result.failed++
        if (reading?.status !== 'live' && reading?.status !== 'deleted') return undefined
        // Under `older: 'accept'` an old document is read in its old names, and migrating must not change what is read.
        if (((reading.document.schema_version ?? 0) as number) < view.schema.version) return undefined
        const delta = view.adopt(state)
        if (merge(state, delta) === state) return undefined
        if (reading.status === 'live') result.migrated++
        return delta
      }
      const pace = new Pace('migrate', options, clock)
      if (options.dryRun) await documents.visitAll(collection, deltaOf, pace, options.onProgress)
      else await documents.rewriteAll(collection, deltaOf, pace, options.onProgress)
      return result
    },

    setPolicy: async (collection: string, options: PolicyOptions): Promise<void> =>
      policies.set(checkCollectionName(collection), checkPolicy(options), authorityFor('setPolicy')),
    policy: (collection: string): Policy => structuredClone(policies.of(checkCollectionName(collection))),
    versions: (collection: string) => ({
      ...views.versions(checkCollectionName(collection)),
      policySetAt: policies.setAt(collection),
    }),
    fleet: (): Promise<FleetDevice[]> => fleet.list(),
    forget: async (deviceId: string): Promise<void> => fleet.forget(deviceId, authorityFor('forget')),
    supports: (collection: string, version: number): Promise<boolean> => fleet.supports(collection, version),
  }
}
