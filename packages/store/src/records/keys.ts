import { type DocumentKey, type KeyRange, sortKey } from '@fieldmesh/core'

// Every stored key starts with one of these. Keys are bytes, held one in each character.
export const CATALOG_PREFIX = 'c'
export const DOCUMENT_PREFIX = 'd'
export const REFERENCE_PREFIX = 'r'
export const UNSHARED_PREFIX = 'u'
export const EVICTED_TOTALS_PREFIX = 'w'
export const REGISTRY_PREFIX = 'x'

/** Of an attachment's id. */
export const ID_LENGTH = 64

export function catalogKey(collection: string): string {
  return CATALOG_PREFIX + sortKey(collection)
}

/** It is asked for several times for each document that is written. */
let lastPrefix: { readonly collection: string; readonly prefix: string } | undefined

export function documentPrefix(collection: string): string {
  if (lastPrefix?.collection !== collection) lastPrefix = { collection, prefix: DOCUMENT_PREFIX + sortKey(collection) }
  return lastPrefix.prefix
}

/** The key under which a document is stored. It also tells one document from another across collections. */
export function documentAddress(collection: string, key: string): string {
  return documentPrefix(collection) + key
}

export function keyAt(collection: string, address: string): DocumentKey {
  return address.slice(documentPrefix(collection).length) as DocumentKey
}

export function indexPrefix(collection: string, index: number): string {
  return `i${sortKey(collection)}${index}\0`
}

export function registryKey(collection: string): string {
  return REGISTRY_PREFIX + sortKey(collection)
}

/** Followed by the address of each document that refers to the attachment. */
export function referencePrefix(id: string): string {
  return REFERENCE_PREFIX + id
}

/** It was put here, and has not been attached since. */
export function unattachedKey(id: string): string {
  return `n${id}`
}

/** No peer has promised to keep it. Also the prefix of each document that has referred to it meanwhile. */
export function unsharedKey(id: string): string {
  return UNSHARED_PREFIX + id
}

/** It was unshared here, until a peer promised to keep it. */
export function handedOverKey(id: string): string {
  return `h${id}`
}

/** This device has promised a peer to keep it. */
export function promisedKey(id: string): string {
  return `k${id}`
}

/** Where a repair keeps the bytes of a damaged document. */
export function salvageKey(address: string): string {
  return `z${address}`
}

export function tracePrefix(collection: string): string {
  return `e${sortKey(collection)}`
}

export function settingKey(name: string): string {
  return `m${name}`
}

export function segmentPrefix(collection: string): string {
  return `s${sortKey(collection)}`
}

export function prefixed(prefix: string, range: KeyRange): KeyRange {
  return { start: prefix + range.start, end: prefix + range.end }
}

/** The names of system collections start with `$`. */
const SYSTEM_DOCUMENT_PREFIX = documentPrefix('$').slice(0, -1)

export function isUsersDocument(key: string): boolean {
  return key.startsWith(DOCUMENT_PREFIX) && !key.startsWith(SYSTEM_DOCUMENT_PREFIX)
}
