import { type Collections, FieldmeshError, isPlainObject } from '@fieldmesh/core'
import type { CollectionNames } from '@fieldmesh/schema-guard'
import type { FeedChange } from '@fieldmesh/store'
import type { Access } from '../api/access.ts'
import type { Database, SchemalessTransaction } from '../api/database.ts'
import type { SchemaControl } from '../api/schema.ts'
import type { Sync } from '../api/sync.ts'
import type { Events } from '../events.ts'
import { openByName, renamesWith, withKeys } from './collection.ts'
import { reword, rewording } from './messages.ts'

// The one boundary between the app's names for its collections and their stored names. Arguments that are not well formed
// pass through unchanged, so that the calls beneath refuse them in their usual words.

/** `db` takes and gives stored names only. The result takes any name of a collection, and gives the app's. */
export function inAppNames(db: Database, names: CollectionNames): Database {
  const named = (tx: SchemalessTransaction): SchemalessTransaction => ({
    collection: (name) => openByName(names, name, tx.collection) as never,
    at: (name, version) => openByName(names, name, (stored) => tx.at(stored, version)),
  })
  return {
    ...db,
    collection: (name) => openByName(names, name, db.collection) as never,
    transaction: (work, options) =>
      db.transaction(typeof work === 'function' ? (tx) => work(named(tx)) : work, options),
    async collections() {
      const reachable = (await db.collections()).filter(({ name }) => !names.isHidden(name))
      return reachable
        .map(({ name, count }) => ({ name: names.shown(name), count }))
        .sort((a, b) => (a.name < b.name ? -1 : 1))
    },
    ...feedCalls(db, names),
    async verify(options) {
      const result = await db.verify(options)
      return { ...result, problems: result.problems.map((problem) => showReport(problem, names)) }
    },
    on: (event, listener) => db.on(event, typeof listener === 'function' ? hearing(event, listener, names) : listener),
    schema: schemaCalls(db.schema, names),
    access: accessCalls(db.access, names),
    sync: syncCalls(db.sync, names),
    attachments: {
      ...db.attachments,
      prefetch: (rule) => db.attachments.prefetch(withStoredLists(rule, ['collections'], names)),
    },
  }
}

function hearing<Name extends keyof Events>(
  name: Name,
  listener: (event: Events[Name]) => unknown,
  names: CollectionNames,
): (event: Events[Name]) => unknown {
  if (names.renames.length === 0 || name === 'peer') return listener
  return (event) => {
    if (name === 'warning') return listener(showReport(event as Events['warning'], names) as Events[Name])
    const { collection } = event as { collection: string }
    // The app would take a document that is stored under a new name for one of the renamed collection.
    return names.isHidden(collection) ? undefined : listener({ ...event, collection: names.shown(collection) })
  }
}

/** For a warning, or a problem that `verify` found. */
function showReport<T extends { collection?: string; message: string }>(report: T, names: CollectionNames): T {
  const { collection: stored, message } = report
  if (stored === undefined) return report
  const collection = names.shown(stored)
  return { ...report, collection, message: reword(message, [[collection, stored]], true) }
}

function feedCalls(db: Database, names: CollectionNames): Pick<Database, 'changes' | 'follow'> {
  const shown = (change: FeedChange): FeedChange[] =>
    names.isHidden(change.collection) ? [] : [{ ...change, collection: names.shown(change.collection) }]
  return {
    async changes(options) {
      const page = await db.changes(withStoredLists(options, ['collections'], names))
      return names.renames.length === 0 ? page : { ...page, changes: page.changes.flatMap(shown) }
    },
    follow(options) {
      const stored = db.follow(withStoredLists(options, ['collections'], names))
      if (names.renames.length === 0) return stored
      return {
        [Symbol.asyncIterator]() {
          const changes = stored[Symbol.asyncIterator]()
          const next = async (): Promise<IteratorResult<FeedChange>> => {
            const result = await changes.next()
            const [value] = result.done ? [] : shown(result.value)
            return result.done ? result : value ? { value } : next()
          }
          return { ...changes, next }
        },
      }
    },
  }
}

function schemaCalls(schema: SchemaControl, names: CollectionNames): SchemaControl {
  const byName =
    <Rest extends unknown[], Result>(call: (stored: string, ...rest: Rest) => Result) =>
    (name: string, ...rest: Rest): Result =>
      rewording(renamesWith(names, name), () => call(names.stored(name), ...rest))
  return {
    ...schema,
    quarantine: byName(schema.quarantine),
    release: byName(schema.release),
    migrate: byName(schema.migrate),
    setPolicy: byName(schema.setPolicy),
    policy: byName(schema.policy),
    versions: byName(schema.versions),
    supports: byName(schema.supports),
    at: (name, version) => openByName(names, name, (stored) => schema.at(stored, version)),
    status() {
      const status = schema.status()
      return status.state === 'current' ? status : { ...status, collection: names.shown(status.collection) }
    },
    fleet: async () =>
      (await schema.fleet()).map((device) => ({ ...device, versions: withKeys(device.versions, names.shown) })),
  }
}

function accessCalls(access: Access, names: CollectionNames): Access {
  const shown = (collections: Collections): Collections => (collections === '*' ? '*' : collections.map(names.shown))
  return {
    ...access,
    invite: (options) => access.invite(withStoredLists(options, ['read', 'write'], names)),
    mayWrite: (name) => access.mayWrite(names.stored(name)),
    list: async () =>
      (await access.list()).map((invite) => ({ ...invite, read: shown(invite.read), write: shown(invite.write) })),
  }
}

function syncCalls(sync: Sync, names: CollectionNames): Sync {
  return {
    ...sync,
    async start(given) {
      const options = withStoredLists(given, ['priority'], names)
      const subscribe = options?.subscribe
      await sync.start(isPlainObject(subscribe) ? { ...options, subscribe: storedFilters(subscribe, names) } : options)
    },
    subscribe: (name, filter, options) =>
      rewording(renamesWith(names, name), () => sync.subscribe(names.stored(name), filter, options)),
    retain: (name, options) => rewording(renamesWith(names, name), () => sync.retain(names.stored(name), options)),
    status() {
      const status = sync.status()
      return { ...status, unauthorized: withKeys(status.unauthorized, names.shown) }
    },
  }
}

function storedFilters(filters: Record<string, object>, names: CollectionNames): Record<string, object> {
  const given = Object.keys(filters)
  const stored = given.map(names.stored)
  const twice = stored.find((name, at) => stored.indexOf(name) < at)
  if (twice === undefined) return withKeys(filters, names.stored)
  const both = given.filter((name) => names.stored(name) === twice).map((name) => JSON.stringify(name))
  throw new FieldmeshError(
    'INVALID_OPTION',
    `sync.start: "subscribe" has ${both.join(' and ')}, which are names of one collection. Join their filters with $or.`,
  )
}

/** The options, with stored names in those of the given lists that they have. */
function withStoredLists<Options>(options: Options, lists: readonly string[], names: CollectionNames): Options {
  if (!isPlainObject(options)) return options
  const translated = lists.flatMap((option) => {
    const list = options[option]
    return Array.isArray(list) ? [[option, list.map(names.stored)]] : []
  })
  return { ...options, ...Object.fromEntries(translated) }
}
