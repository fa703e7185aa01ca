import type { Pace } from '@fieldmesh/core'
import { stagedRegistry } from '../derivations/index-registry.ts'
import { documentAddress, salvageKey } from '../records/keys.ts'
import type { Store } from '../store.ts'
import { surveyCollection } from './survey.ts'

/** Other writes wait while the sums are made again, and go on while the indexes are. */
export async function repairCollection(store: Store, collection: string, pace: Pace): Promise<void> {
  const indexes = await store.scope.write(async (batch) => {
    const { overlay } = batch
    const setAside = (key: string, bytes: Uint8Array): void => {
      const address = documentAddress(collection, key)
      overlay.put(salvageKey(address), bytes)
      overlay.put(address, null)
      // The copy that comes back from a peer may lack this writer's latest total.
      store.writers.renew()
    }
    await batch.repair(collection, (good) => surveyCollection(overlay, collection, { good, damaged: setAside }, pace))
    return stagedRegistry(overlay, collection).indexes
  }, true)
  for (const { id } of indexes) await store.indexes.finish(collection, id, pace)
  store.viewChanged(collection)
}
