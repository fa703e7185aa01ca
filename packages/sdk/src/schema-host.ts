import {
  checkCollectionName,
  contentOf,
  type Document,
  keyOf,
  plainView,
  readDocument,
  type Signer,
} from '@fieldmesh/core'
import {
  type GuardOptions,
  SchemaGuard,
  type StoredDocuments,
  type SystemRecords,
  schemaCalls,
} from '@fieldmesh/schema-guard'
import {
  eventOf,
  type Peers,
  putSigned,
  readSetting,
  readSigned,
  rewriteAll,
  rewriteOne,
  type Store,
  stateOf,
  visitAll,
  writeSetting,
} from '@fieldmesh/store'
import type { SchemaControl } from './api/schema.ts'
import type { Emitter } from './events.ts'
import { keepingLocal } from './local-records.ts'

// The schema guard and the store do not import each other. This file gives the guard what it needs of a store.

type Rewritable = Pick<Store, 'scope' | 'catalog' | 'membership' | 'editor'>

export function guardOf(
  store: Store,
  emitter: Emitter,
  { name, ...options }: { name: string } & Pick<GuardOptions, 'views' | 'versions' | 'storedNames' | 'isHeadless'>,
): SchemaGuard {
  return new SchemaGuard({
    ...options,
    device: { id: store.deviceId, name, key: store.deviceKey, writers: () => store.writers.recent },
    settings: {
      read: (setting) => readSetting(store.scope, setting),
      write: (setting, value) => writeSetting(store.scope, setting, value),
    },
    records: keepingLocal(systemRecordsOf(store), (collection) => store.catalog.local.has(collection)),
    documents: storedDocumentsOf(store),
    environment: store.environment,
    closing: store.scope.closing,
    listener: {
      viewChanged: (collection) => store.viewChanged(collection),
      upgradeNotice: (notice) => emitter.emit(notice.state, () => structuredClone(notice)),
      warning: (warning) => emitter.warn(warning),
    },
  })
}

export function schemaControl(
  guard: SchemaGuard,
  store: Rewritable & Pick<Store, 'collectionIn' | 'environment'>,
  peers: Peers,
  sync: { authority(call: string): Signer },
  actor?: string,
): SchemaControl {
  return {
    ...schemaCalls(guard, storedDocumentsOf(store, actor), store.environment, (call) => sync.authority(call)),
    storedName: (collection) => guard.names.stored(checkCollectionName(collection)),
    at: (collection, version) =>
      store.collectionIn(store.scope, collection, peers, guard.views.at(collection, version), actor),
  }
}

export function systemRecordsOf(
  store: Pick<Store, 'scope' | 'committer' | 'catalog' | 'writers' | 'systemCollection' | 'environment'>,
): SystemRecords {
  return {
    async follow(collection, listener) {
      if (store.catalog.of(collection).live > 0) {
        for await (const record of store.systemCollection(collection).iterate()) listener(record as Document, undefined)
      }
      store.committer.onCommit(({ changes }) => {
        for (const change of changes) {
          const event = change.after.collection === collection && eventOf(change, plainView)
          if (event) listener(event.doc, event.previous)
        }
      })
    },

    async putShared(collection, record) {
      // Initial data has the same stamp on every device. The upsert writes nothing unless another record has the id.
      await store.systemCollection(collection).insert(record, { initial: true })
      await store.systemCollection(collection).upsert(record)
    },

    putSigned: (collection, id, content, signer) => putSigned(store, collection, id, content, signer),
    listSigned: (collection) => readSigned(store, collection),

    async getSigned(collection, id) {
      const record = await store.systemCollection(collection).get(id)
      return record && contentOf(record as Document)
    },

    onReceived(collection, id, listener) {
      const key = keyOf(id)
      store.committer.onCommit(({ changes }) => {
        const last = changes.findLast(({ after }) => after.key === key && after.collection === collection)
        if (last?.cause.kind === 'remote') listener(contentOf(readDocument(id, last.after.state.cells)))
      })
    },
  }
}

function storedDocumentsOf(store: Rewritable, actor?: string): StoredDocuments {
  return {
    checkUsable: () => store.scope.checkUsable(),
    checkWritable: (collection) => store.membership.checkRights(collection),
    hasAny: (collection) => store.catalog.of(collection).live > 0,
    stateOf: (collection, id) => stateOf(store.scope, collection, id),
    visitAll: (collection, visit, pace, onProgress) => visitAll(store, collection, visit, pace, onProgress),
    rewriteAll: (collection, deltaOf, pace, onProgress) => rewriteAll(store, collection, deltaOf, pace, onProgress),
    rewriteOne: (collection, id, steps) => rewriteOne(store, collection, id, steps, actor),
  }
}
