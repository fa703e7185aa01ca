import type { Pace } from '@fieldmesh/core'
import { isSystemCollection } from '@fieldmesh/core'
import { stagedRegistry } from '../derivations/index-registry.ts'
import { buriedPrefix, documentAddress, salvageKey } from '../records/keys.ts'
import type { Revision } from '../records/revision.ts'
import type { RawDocument } from '../records/scan-documents.ts'
import type { StoredDocument } from '../records/stored-document.ts'
import type { Store } from '../store.ts'
import { surveyCollection } from './survey.ts'

export type Repairable = Pick<Store, 'scope' | 'writers' | 'feed' | 'indexes' | 'viewChanged'>

/** Other writes wait while the sums are made again, and go on while the indexes are. */
export async function repairCollection(store: Repairable, collection: string, pace: Pace): Promise<void> {
  const indexes = await store.scope.write(async (batch) => {
    const { overlay } = batch
    let hasLost = false
    const damaged = ({ key, bytes, isBuried }: RawDocument, _reason: string, isLeftOver: boolean): void => {
      const address = documentAddress(collection, key)
      overlay.put(salvageKey(address), bytes)
      overlay.put(isBuried ? buriedPrefix(collection) + key : address, null)
      hasLost ||= !isLeftOver
      // The copy that comes back from a peer may lack this writer's latest total.
      store.writers.renew()
    }
    await batch.repair(collection, (add) => {
      const good = (revision: Revision, stored: StoredDocument): void => {
        // This also stores the entry that says that the collection has buried documents, if that is missing.
        if (stored.isBuried && !overlay.get(buriedPrefix(collection))) stored.stage(overlay, stored)
        add(revision)
      }
      return surveyCollection(overlay, collection, { good, damaged }, pace)
    })
    // The feed cannot tell its readers of a document whose very key may be garbled.
    if (hasLost && !isSystemCollection(collection)) await store.feed.invalidateCursors(overlay)
    return stagedRegistry(overlay, collection).indexes
  }, true)
  for (const { id } of indexes) await store.indexes.finish(collection, id, pace)
  store.viewChanged(collection)
}

/** For a store that has lost some writes and kept later ones. Its readers must start again, or they could keep what is gone. */
export function invalidateCursors(store: Pick<Store, 'scope' | 'feed'>): Promise<void> {
  return store.scope.write(({ overlay }) => store.feed.invalidateCursors(overlay))
}
