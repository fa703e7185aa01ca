import { about, type Document, FieldmeshError, isFields, startingWith } from '@fieldmesh/core'
import type { FormerReferrer } from '../derivations/custody.ts'
import { LOCAL_LAYOUTS } from '../derivations/local-collections.ts'
import { decodeJson } from '../records/json.ts'
import { ID_LENGTH, keyAt, UNSHARED_PREFIX } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import { StoredDocument } from '../records/stored-document.ts'
import type { Store } from '../store.ts'

/**
 * Records which collections the definitions make local, and which they share again. One that they do not mention stays
 * as it is. Call it as the store opens, and close the store if it fails. Resolves with whether any is shared again.
 */
export async function declareLocal(
  store: Pick<Store, 'scope' | 'catalog' | 'attachments' | 'systemCollection'>,
  declared: ReadonlyMap<string, boolean>,
  appName: (collection: string) => string,
): Promise<boolean> {
  const { catalog, scope } = store
  const { local } = catalog
  const changed = [...declared].filter(([collection, isLocal]) => local.has(collection) !== isLocal)
  const nowLocal = changed.filter(([, isLocal]) => isLocal).map(([collection]) => collection)
  const nowShared = changed.filter(([, isLocal]) => !isLocal).map(([collection]) => collection)
  for (const collection of nowLocal) if (hasUndelivered(store, collection)) throw refusal(appName(collection))

  // The layouts are copied before the record and moved after it, so the next open finishes what a crash cuts short.
  if (nowLocal.length > 0) await copyLayouts(store, '$layout', LOCAL_LAYOUTS, (name) => nowLocal.includes(name))
  if (changed.length > 0) {
    await scope.write(async ({ overlay }) => {
      for (const collection of nowLocal) local.add(collection, catalog.of(collection).tally.count > 0)
      for (const collection of nowShared) {
        local.delete(collection)
        catalog.setDelivered(collection, 0)
        await forgetEvictedReferrers(overlay, collection)
      }
      local.stage(overlay)
    })
  }
  for (const { _id } of await copyLayouts(store, LOCAL_LAYOUTS, '$layout', (name) => !local.has(name)))
    await store.systemCollection(LOCAL_LAYOUTS).evict({ _id }, { force: true })
  if (nowShared.length > 0) await store.attachments.undelivered.load()
  return nowShared.length > 0
}

function hasUndelivered({ catalog, attachments }: Pick<Store, 'catalog' | 'attachments'>, collection: string): boolean {
  const { written, tally } = catalog.of(collection)
  if (tally.count > 0 && written > catalog.delivered(collection)) return true
  return [...attachments.undelivered.all.values()].some(({ documents }) =>
    [...documents.values()].some((document) => document.collection === collection),
  )
}

function refusal(name: string): unknown {
  const fault = 'It cannot become local, since it has writes or attachments that no peer has yet, and none ever would.'
  const advice = 'Open it without "local" and sync first, or give the local collection another name.'
  return about(name, new FieldmeshError('INVALID_SCHEMA', `${fault} ${advice}`))
}

/** Resolves with the records that it copied. */
async function copyLayouts(
  store: Pick<Store, 'catalog' | 'systemCollection'>,
  from: `$${string}`,
  to: `$${string}`,
  concerns: (collection: string) => boolean,
): Promise<Document[]> {
  if (store.catalog.of(from).live === 0) return []
  const records = ((await store.systemCollection(from).find()) as Document[]).filter(
    ({ _id }) => isFields(_id) && typeof _id.collection === 'string' && concerns(_id.collection),
  )
  for (const record of records) await store.systemCollection(to).insert(record, { initial: true })
  return records
}

/** No peer ever had these documents, so none would take their attachments, which would be pending for good. */
async function forgetEvictedReferrers(overlay: Overlay, collection: string): Promise<void> {
  for await (const entries of overlay.scan(startingWith(UNSHARED_PREFIX))) {
    for (const [key, value] of entries) {
      const address = key.slice(UNSHARED_PREFIX.length + ID_LENGTH)
      if (address === '' || decodeJson<FormerReferrer>(value).collection !== collection) continue
      if (!StoredDocument.load(overlay, collection, keyAt(collection, address))) overlay.put(key, null)
    }
  }
}
