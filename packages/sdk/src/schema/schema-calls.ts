import {
  ANYTHING,
  about,
  checkArgument,
  checkCollectionName,
  checkId,
  checkOptions,
  type Fields,
  isSchemaVersion,
  LONG_CALL_RULES,
  nameDocument,
  Pace,
  parseUpdate,
  type Signer,
  type View,
} from '@fieldmesh/core'
import { checkPolicy, type Held, heldIn } from '@fieldmesh/schema-guard'
import { putSigned, rewriteOne, stateOf, visitAll } from '@fieldmesh/store'
import type { SchemaControl } from '../api/schema.ts'
import type { Guard } from './guard.ts'
import { migrate } from './migrate.ts'
import type { Views } from './views.ts'

export function schemaCalls(guard: Guard, sync: { authority(call: string): Signer }): SchemaControl {
  const { store, views, fleet, upgrades } = guard
  return {
    status() {
      upgrades.refresh()
      return upgrades.status()
    },

    async quarantine(collection, options = {}) {
      checkOptions('quarantine', options, { id: ANYTHING, ...LONG_CALL_RULES })
      store.checkUsable()
      // Without a definition, a device holds nothing back.
      const view = views.defined.get(checkCollectionName(collection))
      const held: Held[] = []
      if (!view) return held
      if (options.id !== undefined) {
        const state = await stateOf(store, collection, checkId(options.id))
        return [heldIn(view, options.id, state) ?? []].flat()
      }
      const pace = new Pace('quarantine', options, store.environment)
      await visitAll(
        store,
        collection,
        (id, state) => held.push(...[heldIn(view, id, state) ?? []].flat()),
        pace,
        options.onProgress,
      )
      return held
    },

    async release(collection, input, changes = {}) {
      const view = views.definedFor('release', collection)
      const id = checkId(input)
      return rewriteOne(store, collection, id, {
        rewrite: (state) => view.adopt(state, 0),
        update: parseUpdate(changes),
        check(state) {
          try {
            return view.checkValid(id, state)
          } catch (error) {
            throw about(nameDocument(collection, id), error)
          }
        },
      })
    },

    migrate: async (collection, options) =>
      migrate(store, collection, views.definedFor('migrate', collection), options),

    async setPolicy(collection, options) {
      const [id, policy] = [checkCollectionName(collection), checkPolicy(options)]
      await putSigned(
        store,
        '$policy',
        id,
        { ...policy, setAt: new Date(store.environment.now()) } as Fields,
        sync.authority('setPolicy'),
      )
    },

    policy: (collection) => structuredClone(guard.policy(checkCollectionName(collection))),
    versions: (collection) => ({
      ...views.versions(checkCollectionName(collection)),
      policySetAt: guard.policySetAt(collection),
    }),
    at: (collection, version) => store.collectionThrough(collection, viewAt(views, collection, version)),
    fleet: () => fleet.list(),
    forget: async (deviceId) => fleet.forget(deviceId, sync.authority('forget')),
    supports: (collection, version) => fleet.supports(collection, version),
  }
}

/** Looked up at each use, since a layout or a policy may arrive meanwhile. */
export function viewAt(views: Views, collection: string, version: number): () => View {
  checkArgument('at', 'version', version, ['a whole number from 0', isSchemaVersion])
  views.at(checkCollectionName(collection), version)
  return () => views.at(collection, version)
}
