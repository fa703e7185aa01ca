import { type Document, FieldmeshError, isFields } from '@fieldmesh/core'
import type { SystemRecords } from '@fieldmesh/schema-guard'
import { LOCAL_LAYOUTS } from '@fieldmesh/store'

/**
 * Keeps local collections out of the records that replicate. Their layouts go to a collection of their own, so that a
 * tool with no definitions still reads them rightly. What peers publish under the same name is about another collection.
 */
export function keepingLocal(records: SystemRecords, isLocal: (collection: string) => boolean): SystemRecords {
  const concernsLocal = (record: Document | undefined): boolean => {
    const collection = isFields(record?._id) ? record._id.collection : record?._id
    return typeof collection === 'string' && isLocal(collection)
  }
  return {
    ...records,

    async follow(collection, listener) {
      if (collection !== '$layout' && collection !== '$policy') return records.follow(collection, listener)
      await records.follow(collection, (record, previous) => {
        if (!concernsLocal(record ?? previous)) listener(record, previous)
      })
      if (collection === '$layout') await records.follow(LOCAL_LAYOUTS, listener)
    },

    putShared: (collection, record) =>
      records.putShared(collection === '$layout' && concernsLocal(record) ? LOCAL_LAYOUTS : collection, record),

    async putSigned(collection, id, content, signer) {
      if (collection !== '$policy' || !isLocal(id)) return records.putSigned(collection, id, content, signer)
      throw new FieldmeshError(
        'INVALID_OPTION',
        `${id}: It is local, and a policy is for a collection that devices share. Set it on a device that syncs it.`,
      )
    },
  }
}
