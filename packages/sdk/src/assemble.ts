import {
  checkArgument,
  closedError,
  type Environment,
  FUNCTION,
  isSystemCollection,
  Pace,
  type StartTransport,
  type Upstream,
  type UpstreamHost,
} from '@fieldmesh/core'
import { Replicator } from '@fieldmesh/replication'
import { subscriberViewOf, ViewRegistry } from '@fieldmesh/schema-guard'
import {
  declareLocal,
  feedCalls,
  type Peers,
  repairAll,
  retain,
  type StorageBackend,
  Store,
  StoredReceipts,
  StoreReplica,
  upstreamFeed,
  upstreamFirst,
  verify,
  withScopedCursors,
} from '@fieldmesh/store'
import { accessCalls } from './access-calls.ts'
import { ACTING_AS } from './acting.ts'
import { announce } from './announce.ts'
import type { Database, OpenOptions } from './api/database.ts'
import type { OpenProgress } from './api/schema.ts'
import { attachmentCalls } from './attachment-calls.ts'
import { BRIDGE_INTERNALS } from './bridge/permissions.ts'
import { bridgeInternalsOf } from './bridge-internals.ts'
import { appNameOf, type CompiledDefinitions, versionsOf } from './definitions.ts'
import { Emitter } from './events.ts'
import { inAppNames } from './names/database.ts'
import { rewordError } from './names/messages.ts'
import type { Platform } from './platform.ts'
import { RESUME_EVENTS, resumeEvents } from './resumed-events.ts'
import { guardOf, schemaControl, systemRecordsOf } from './schema-host.ts'
import { savedForUpstream, upstreamHost } from './upstream-host.ts'

export interface Parts extends Pick<OpenOptions, 'actor' | 'headless' | 'onProgress' | 'signal'> {
  readonly name: string
  readonly backend: StorageBackend
  readonly definitions: CompiledDefinitions
  readonly platform: Platform
  readonly environment: Environment
  readonly startTransport: StartTransport
  /** Makes the store a cache of something else. */
  readonly upstream?: ((host: UpstreamHost, storedName: (collection: string) => string) => Upstream) | undefined
}

/** Joins a place to store and a transport into a database. It closes the place if it fails. */
export async function assemble(parts: Parts): Promise<Database> {
  const { name, backend, definitions, platform, environment, startTransport } = parts
  const emitter = new Emitter(platform.reportUnheard)
  const warn = emitter.warn.bind(emitter)
  const views = new ViewRegistry(definitions.schemas)
  // An app's own patterns may take as long as they like. Those of its peers, and of a headless device's clients, may not.
  const forStore = parts.headless ? environment : { ...environment, bounded: undefined }
  const store = await Store.open(backend, {
    environment: forStore,
    crypto: platform.crypto,
    relations: definitions.relations,
    viewOf: views.of,
    history: { deviceName: name, actor: parts.actor, keep: definitions.history },
    warn,
    upgrade: {
      signal: parts.signal,
      onProgress: (progress) =>
        parts.onProgress?.({ ...progress, collection: appNameOf(definitions, progress.collection) }),
    },
  })
  const isLocal = (collection: string): boolean => store.catalog.local.has(collection)
  const sharesAgain = await declareLocal(store, definitions.local, (stored) => appNameOf(definitions, stored)).catch(
    (error) => store.close().then(() => Promise.reject(error)),
  )
  const guard = guardOf(store, emitter, {
    views,
    name,
    versions: versionsOf(definitions).filter(([collection]) => !isLocal(collection)),
    storedNames: definitions.storedNames,
    isHeadless: parts.headless === true,
  })
  const { names } = guard
  const revoked = new Set<unknown>()
  let savedUpstream: UpstreamHost['saved']
  let receipts: StoredReceipts
  try {
    const pace = new Pace('open', { signal: parts.signal }, environment)
    // After a gap, or once a local collection is shared again, the store may lack what it believes it has read from its upstream.
    savedUpstream = await savedForUpstream(store.scope, parts.upstream !== undefined && !backend.gap && !sharesAgain)
    if (backend.gap) await repairAll(store, pace).then(backend.gap.repaired)
    await systemRecordsOf(store).follow('$revocation', (record, previous) =>
      record ? revoked.add(record._id) : revoked.delete(previous?._id),
    )
    const onProgress = (progress: OpenProgress): void =>
      parts.onProgress?.({ ...progress, collection: names.shown(progress.collection) })
    await guard.open(pace, onProgress)
    await store.indexes.prepare(definitions.indexes, pace, onProgress)
    receipts = await StoredReceipts.load(store)
  } catch (error) {
    await store.close()
    throw rewordError(error, names.renames)
  }

  if (backend.gap) {
    const message = `A power cut took some writes from ${backend.place} and left later ones. Its sums and indexes were rebuilt, and sync will fetch what peers have of those writes.`
    // The app can listen only once `open` has resolved.
    environment.setTimer(0, () => warn({ code: 'DATA_GAP', message }))
  }
  store.committer.onCommit(({ changes }) => announce(changes, store.catalog, views, emitter))
  store.committer.onCommit(() => names.warnOfClashes())

  const replica = new StoreReplica(store, guard, { buildsIndexes: parts.headless === true })
  const upstream = parts.upstream?.(upstreamHost(store, replica, savedUpstream), names.stored)
  if (upstream) store.committer.beforeCommit(upstreamFirst(upstream.writeAhead, isLocal))
  const feed = withScopedCursors(
    upstream ? upstreamFeed(upstream.feed, store.scope, store.committer, views.of) : store.changes,
  )
  const replicator = new Replicator({
    device: { id: store.deviceId, name },
    replica: upstream?.replica ?? replica,
    receipts,
    isHeadless: parts.headless === true,
    blobs: upstream?.blobs ?? store.attachments.blobs,
    environment,
    crypto: platform.crypto,
    startTransport,
    lanAllowed: platform.isLanAllowed,
    warn,
    describeView: (collection) => views.of(collection).description,
    subscriberViewOf,
    beyondOldRelease: () => [...views.beyondOldRelease(), ...definitions.history.keys()],
    starting: (links) =>
      upstream?.start(links).then(() => guard.fleet.reportIfDue('met')) ?? guard.fleet.reportIfOutdated(),
    isRevoked: (id) => revoked.has(id),
    roundEnded: () => guard.fleet.reportIfDue('linked'),
    peerChanged(peer) {
      if (peer.state !== 'disconnected') guard.fleet.reportIfDue('met')
      emitter.emit('peer', () => ({ ...peer }))
    },
  })
  const peers: Peers = {
    custody: replicator,
    deviceOf: (writer) => guard.fleet.deviceOf(writer),
    shareCursors: (text, awareness) =>
      replicator.presence[isLocal(text.collection) ? 'localCursors' : 'cursors'].share(text, awareness),
  }
  // A device with no definition reads by the layouts that have reached it, and its subscriptions must follow.
  store.committer.onCommit(({ changes }) => {
    if (changes.some(({ after }) => after.collection === '$layout')) replicator.viewsChanged()
  })
  guard.upgrades.onIntakeChange(() => replicator.sayWhatItTakes())
  replica.onPausesChange(() => replicator.sayWhatItTakes())
  guard.start()

  /** For calls that wait for writes, which a transaction around them would hold up for ever. */
  const outsideTransaction =
    <Args extends unknown[]>(call: (...args: Args) => Promise<void>) =>
    async (...args: Args): Promise<void> => {
      store.scope.checkOutsideTransaction()
      await call(...args)
    }

  const close = outsideTransaction(async () => {
    const stopped = replicator.close(closedError())
    if (upstream) await upstream.close()
    await store.close().finally(() => stopped)
  })

  /** The calls that write. Without an actor, history records them as those of the one that `open` was given. */
  const callsOf = (actor?: string): Pick<Database, 'collection' | 'transaction' | 'schema'> => ({
    collection: (collection) => store.collection(collection, peers, actor) as never,
    async transaction(work, options) {
      checkArgument('transaction', 'its first argument', work, FUNCTION)
      const writing = options?.actor ?? actor
      return store.scope.transaction(
        (scope) =>
          work({
            collection: (name) => store.collectionIn(scope, name, peers, undefined, writing) as never,
            at: (name, version) => store.collectionIn(scope, name, peers, views.at(name, version), writing),
          }),
        options,
      )
    },
    schema: schemaControl(guard, store, peers, replicator, actor),
  })

  const inStoredNames: Database = {
    ...callsOf(),
    ...{ [ACTING_AS]: (actor: string) => inAppNames({ ...inStoredNames, ...callsOf(actor) }, names) },
    async collections() {
      await store.scope.source()
      const { catalog } = store
      const stored = [...catalog.tallies()]
        .filter(([name, { count }]) => count > 0 && !isSystemCollection(name))
        .map(([name]) => name)
      return [...new Set([...stored, ...views.defined.keys()])]
        .sort()
        .map((name) => ({ name, count: catalog.of(name).live }))
    },
    ...feedCalls(feed, store.scope, environment),
    backup: (file, options) => platform.backUp(store, file, options),
    verify: (options) => verify(store, options),
    ...{ [BRIDGE_INTERNALS]: bridgeInternalsOf(store, names), [RESUME_EVENTS]: resumeEvents(store, feed, names) },
    access: accessCalls(store, replicator),
    attachments: attachmentCalls(store, replicator, upstream, platform),
    presence: {
      set: (state) => replicator.presence.set(state),
      peers: () => replicator.presence.peers(),
      observe: (listener) => replicator.presence.observe(listener),
    },
    hash: () => store.hash(),
    on: (event, listener) => emitter.on(event, listener),
    sync: {
      start: outsideTransaction((options) => replicator.start(options)),
      addresses: () => replicator.addresses(),
      connect: outsideTransaction((address) => replicator.connect(address)),
      settled: outsideTransaction((options) => replicator.settled(options)),
      subscribe: (collection, filter, options) => replicator.subscribe(collection, filter, options),
      retain: (collection, options) =>
        retain(store, collection, options, (filter) => replicator.subscribeMoving(collection, filter)),
      status: () => replicator.status(),
      stop: () => replicator.stop(),
    },
    close,
    [Symbol.asyncDispose]: close,
  }
  return inAppNames(inStoredNames, names)
}
