import { checkCollectionName, type Fields, isFields } from '@fieldmesh/core'
import { Chain } from '../layout/chain.ts'
import type { SystemRecords } from './host.ts'

// Each version of an app publishes its chain as a record in `$layout`, so that devices without the definition can name
// its fields. The chain is the only item of an array. An array is one register, so a second chain for the same version
// replaces the first whole, where an object would merge with it field by field.

export function publishLayout(
  records: Pick<SystemRecords, 'putShared'>,
  collection: string,
  chain: Chain,
): Promise<void> {
  return records.putShared('$layout', { _id: { collection, version: chain.version }, chain: [chain.toData()] })
}

/** Shows the listener every published chain, now and as more arrive. Records that cannot be read are skipped. */
export function followLayouts(
  records: Pick<SystemRecords, 'follow'>,
  listener: (collection: string, chain: Chain) => void,
): Promise<void> {
  return records.follow('$layout', (record) => {
    const collection = isFields(record?._id) ? record._id.collection : undefined
    const chain = Array.isArray(record?.chain) ? Chain.fromData(record.chain[0]) : undefined
    if (typeof collection === 'string' && chain) listener(collection, chain)
  })
}

// A collection's new name is a record of its own there, because a rename needs no new version. It has no chain, so release
// 0.1 stores it, passes it on and otherwise skips it. Its id names the stored collection, which decides who may write it.

export function publishName(records: Pick<SystemRecords, 'putShared'>, name: string, stored: string): Promise<void> {
  return records.putShared('$layout', { _id: { collection: stored, name } })
}

/** Shows the listener every published name, now and as more arrive. */
export function followNames(
  records: Pick<SystemRecords, 'follow'>,
  listener: (name: string, stored: string) => void,
): Promise<void> {
  return records.follow('$layout', (record) => {
    const { collection, name } = isFields(record?._id) ? record._id : ({} as Fields)
    if (isCollectionName(collection) && isCollectionName(name) && name !== collection) listener(name, collection)
  })
}

function isCollectionName(name: unknown): name is string {
  try {
    checkCollectionName(name)
    return true
  } catch {
    return false
  }
}
