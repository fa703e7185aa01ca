import { type DocumentKey, decodeSortKey, type KeyRange, sortKey } from '@fieldmesh/core'

// Every stored key starts with one of these. Keys are bytes, held one in each character.
export const RECEIPT_PREFIX = 'a'
export const CATALOG_PREFIX = 'c'
export const DOCUMENT_PREFIX = 'd'
export const FEED_PREFIX = 'f'
export const FEED_VIEW_PREFIX = 'g'
export const BURIED_PREFIX = 't'
export const EVICTION_TIME_PREFIX = 'v'
export const HANDED_OVER_PREFIX = 'h'
export const REFERENCE_PREFIX = 'r'
export const UNSHARED_PREFIX = 'u'
export const EVICTED_TOTALS_PREFIX = 'w'
export const REGISTRY_PREFIX = 'x'

const NUMBER_DIGITS = 7

/** Of an attachment's id. */
export const ID_LENGTH = 64

/**
 * Makes a function that puts a collection's name behind a letter. It remembers its last result, since each write asks for
 * several of these, and a string that has been used as a key before is far quicker to look up.
 */
function byCollection(letter: string): (collection: string) => string {
  let [lastCollection, lastKey] = ['', letter + sortKey('')]
  return (collection) => {
    if (collection !== lastCollection) [lastCollection, lastKey] = [collection, letter + sortKey(collection)]
    return lastKey
  }
}

export const catalogKey = byCollection(CATALOG_PREFIX)
export const receiptKey = byCollection(RECEIPT_PREFIX)
export const documentPrefix = byCollection(DOCUMENT_PREFIX)
/** Followed by the key of each buried document. By itself, it is stored once the collection has had one. */
export const buriedPrefix = byCollection(BURIED_PREFIX)
export const indexesPrefix = byCollection('i')
export const registryKey = byCollection(REGISTRY_PREFIX)
export const tracePrefix = byCollection('e')
export const segmentPrefix = byCollection('s')

let last = { prefix: '', key: '', address: '' }

/** The key under which a document is stored, unless it is buried. It also tells one document from another across collections. */
export function documentAddress(collection: string, key: string): string {
  const prefix = documentPrefix(collection)
  if (key !== last.key || prefix !== last.prefix) last = { prefix, key, address: prefix + key }
  return last.address
}

/** The digits are seven bits each, since the disk stores a higher byte of a key as two. */
export function numberKey(prefix: string, number: number): string {
  const high = Math.floor(number / 2 ** 28)
  const low = number % 2 ** 28
  return (
    prefix +
    String.fromCharCode(
      digit(high, 2),
      digit(high, 1),
      digit(high, 0),
      digit(low, 3),
      digit(low, 2),
      digit(low, 1),
      digit(low, 0),
    )
  )
}

function digit(part: number, place: number): number {
  return (part >>> (7 * place)) & 0x7f
}

export function numberAt(key: string): number {
  let number = 0
  for (let at = key.length - NUMBER_DIGITS; at < key.length; at++) number = number * 128 + key.charCodeAt(at)
  return number
}

/** Where an earlier epoch of the change feed ended. */
export function epochKey(epoch: string): string {
  return `p${epoch}`
}

export function keyAt(collection: string, address: string): DocumentKey {
  return address.slice(documentPrefix(collection).length) as DocumentKey
}

export function indexPrefix(collection: string, index: number): string {
  return `${indexesPrefix(collection)}${index}\0`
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
  return HANDED_OVER_PREFIX + id
}

/** This device has promised a peer to keep it. */
export function promisedKey(id: string): string {
  return `k${id}`
}

/** Where a repair keeps the bytes of a damaged document. */
export function salvageKey(address: string): string {
  return `z${address}`
}

export function settingKey(name: string): string {
  return `m${name}`
}

export function prefixed(prefix: string, range: KeyRange): KeyRange {
  return { start: prefix + range.start, end: prefix + range.end }
}

/** Splits a stored key that is one letter, a collection's name and then a document's key, if it has one. */
export function splitAddress(address: string): { collection: string; key: DocumentKey } {
  const end = address.indexOf('\0') + 1
  return { collection: decodeSortKey(address.slice(1, end)) as string, key: address.slice(end) as DocumentKey }
}

export function isUsersDocument(address: string): boolean {
  if (!address.startsWith(DOCUMENT_PREFIX) && !address.startsWith(BURIED_PREFIX)) return false
  // The names of system collections start with `$`.
  return !address.startsWith(sortKey('$').slice(0, -1), 1) && address.indexOf('\0') < address.length - 1
}
