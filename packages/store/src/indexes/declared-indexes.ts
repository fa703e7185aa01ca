import {
  ALL_KEYS,
  decodeSortKey,
  FieldmeshError,
  messageOf,
  Pace,
  type Progress,
  type SortField,
} from '@fieldmesh/core'
import type { Services } from '../collection/services.ts'
import type { Batch } from '../commit/batch.ts'
import { prefixed, REGISTRY_PREFIX } from '../storage/keys.ts'
import { finishIndex } from './index-calls.ts'
import { defineIndex, markDropped } from './index-jobs.ts'
import { type Index, sameFields, specOf } from './registry.ts'

/** The indexes that the app's definitions ask for, by collection. */
export type DeclaredIndexes = ReadonlyMap<string, readonly (readonly SortField[])[]>

export interface IndexProgress extends Progress {
  collection: string
  index: Record<string, 1 | -1>
}

/**
 * Brings the indexes in line with the definitions, as a store opens. It waits for the declared ones. Work that a crash
 * left on others goes on in the background, and until it is done their queries scan.
 */
export async function prepareIndexes(
  store: Services,
  declared: DeclaredIndexes,
  pace: Pace,
  onProgress?: (progress: IndexProgress) => void,
): Promise<void> {
  const collections = new Set(declared.keys())
  for await (const entries of (await store.source()).scan(prefixed(REGISTRY_PREFIX, ALL_KEYS))) {
    for (const [key] of entries) collections.add(decodeSortKey(key.slice(REGISTRY_PREFIX.length)) as string)
  }
  const leftOver: [collection: string, index: Index][] = []
  for (const collection of collections) {
    const wanted = declared.get(collection)
    const view = store.viewOf(collection).signature
    for (const index of await store.write((batch) => align(batch, collection, view, wanted))) {
      if (index.state === 'building' && wanted?.some((fields) => sameFields(fields, index.fields))) {
        const report = (progress: Progress): void =>
          onProgress?.({ collection, index: specOf(index.fields), ...progress })
        await finishIndex(store, collection, index.id, pace, report)
      } else if (index.state !== 'ready') leftOver.push([collection, index])
    }
  }
  void finishInBackground(store, leftOver)
}

/** For a view that changed while the store was open. Queries scan until the indexes are made again. */
export async function rebuildIndexes(store: Services, collection: string): Promise<void> {
  const realign = (batch: Batch): readonly Index[] => align(batch, collection, store.viewOf(collection).signature)
  // If even this cannot be stored, the indexes stay unused, and the next open makes them again.
  const indexes = await store.write(realign).catch(() => [])
  await finishInBackground(
    store,
    indexes.filter(({ state }) => state !== 'ready').map((index) => [collection, index]),
  )
}

/** `wanted` is `undefined` where the app has no definition, which is no reason to drop another app's indexes. */
function align(
  batch: Batch,
  collection: string,
  view: string,
  wanted?: readonly (readonly SortField[])[],
): readonly Index[] {
  const registry = batch.indexes.registry(collection)
  const isWanted = ({ fields, declared }: Index): boolean =>
    !declared || (wanted?.some((other) => sameFields(other, fields)) ?? true)
  const going = registry.indexes.filter(
    (index) => index.state !== 'dropped' && (registry.view !== view || !isWanted(index)),
  )
  for (const { id } of going) markDropped(batch, collection, id)
  for (const { fields, declared } of going.filter(isWanted)) defineIndex(batch, collection, view, fields, declared)
  for (const fields of wanted ?? []) defineIndex(batch, collection, view, fields, true)
  return batch.indexes.registry(collection).indexes
}

async function finishInBackground(store: Services, work: readonly [string, Index][]): Promise<void> {
  for (const [collection, { id, fields }] of work) {
    try {
      await finishIndex(store, collection, id, new Pace('Building an index', {}, store.environment))
    } catch (error) {
      if (error instanceof FieldmeshError && error.code === 'CLOSED') return
      const message = `The index ${JSON.stringify(specOf(fields))} of "${collection}" is unfinished: ${messageOf(error)}`
      store.warn({ code: 'BACKGROUND_FAILED', message, collection, error })
    }
  }
}
