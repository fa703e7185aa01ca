import type { CollectionNames } from '@fieldmesh/schema-guard'
import type { DeleteResult, TransactionCollection } from '@fieldmesh/store'
import { type Renames, rewording } from './messages.ts'

/**
 * Opens a collection by any of its names. Its results and errors then use that name for it, and the app's names for the
 * collections that it is related to.
 */
export function openByName<Calls extends TransactionCollection>(
  names: CollectionNames,
  name: string,
  open: (stored: string) => Calls,
): Calls {
  const stored = names.stored(name)
  if (stored === name && names.renames.length === 0) return open(name)
  const renames = renamesWith(names, name)
  const calls = rewording(renames, () => open(stored))
  const shown = (collection: string): string => (collection === stored ? name : names.shown(collection))
  const translated: TransactionCollection = {
    ...calls,
    name,
    delete: async (id, options) => showDeleted(await calls.delete(id, options), shown),
    deleteMany: async (filter, options) => showDeleted(await calls.deleteMany(filter, options), shown),
  }
  const reworded = Object.entries(translated).map(([call, member]) => [
    call,
    typeof member === 'function' ? (...args: unknown[]) => rewording(renames, () => member(...args)) : member,
  ])
  return Object.fromEntries(reworded)
}

/** The app's renames, but with this name for the collection that it stands for. */
export function renamesWith(names: CollectionNames, name: string): Renames {
  const stored = names.stored(name)
  const others = names.renames.filter(([, other]) => other !== stored)
  return stored === name ? others : [[name, stored], ...others]
}

export function withKeys<T>(record: Record<string, T>, keyOf: (key: string) => string): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [keyOf(key), value]))
}

function showDeleted(result: DeleteResult, shown: (stored: string) => string): DeleteResult {
  return {
    ...result,
    deleted: withKeys(result.deleted, shown),
    blocked: result.blocked.map(({ collection, id, by }) => ({
      collection: shown(collection),
      id,
      by: { ...by, collection: shown(by.collection) },
    })),
    unchecked: result.unchecked.map(shown).sort(),
  }
}
