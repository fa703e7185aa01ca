import {
  type DocumentKey,
  intersect,
  type KeyRange,
  type ScanOptions,
  type Snapshot,
  type Source,
} from '@fieldmesh/core'
import { buriedPrefix, documentPrefix, prefixed } from './keys.ts'
import { StoredDocument } from './stored-document.ts'

/** A document's value, which has not been looked into. */
export interface RawDocument {
  readonly key: DocumentKey
  readonly bytes: Uint8Array
  readonly isBuried: boolean
}

/** Leaves out the entry that has no document's key, and only says that the collection has buried some. */
const DOCUMENT_KEYS: KeyRange = { start: '\0', end: '\xff' }

/** The documents in the range that some view may read as live or held, in key order. */
export async function* scanUnburied(
  source: Source,
  collection: string,
  range: KeyRange,
  options?: ScanOptions,
): AsyncGenerator<StoredDocument[]> {
  const prefix = documentPrefix(collection)
  for await (const entries of source.scan(prefixed(prefix, range), options)) {
    yield entries.map(
      ([address, bytes]) => new StoredDocument(collection, address.slice(prefix.length) as DocumentKey, bytes),
    )
  }
}

/** The documents that are deleted or purged for every view, in key order. */
export async function* scanBuried(source: Source, collection: string): AsyncGenerator<StoredDocument[]> {
  const prefix = buriedPrefix(collection)
  for await (const entries of source.scan(prefixed(prefix, DOCUMENT_KEYS))) {
    yield entries.map(
      ([address, bytes]) => new StoredDocument(collection, address.slice(prefix.length) as DocumentKey, bytes, true),
    )
  }
}

/** Every stored document in the range, in key order, deleted and purged ones included. */
export async function* scanDocuments(
  source: Source,
  collection: string,
  range: KeyRange,
  options?: ScanOptions,
): AsyncGenerator<StoredDocument[]> {
  const hasBuried = (): boolean => source.get(buriedPrefix(collection)) !== undefined
  if (!hasBuried()) {
    const batches = scanUnburied(source, collection, range, options)
    try {
      const first = await batches.next()
      // A scan sees no later write, so it is complete if nothing had been buried by the time that it began.
      if (!hasBuried()) {
        if (!first.done) yield first.value
        return yield* batches
      }
    } finally {
      await batches.return(undefined)
    }
  }
  // The two scans must be of one moment, or they could both miss a document that is deleted or restored meanwhile.
  const snapshot = (source as Source & { snapshot?(): Snapshot }).snapshot?.()
  try {
    for await (const documents of scanRaw(snapshot ?? source, collection, range, options))
      yield documents.map(({ key, bytes, isBuried }) => new StoredDocument(collection, key, bytes, isBuried))
  } finally {
    await snapshot?.close()
  }
}

/** As `scanDocuments`, on a source that does not change. After damage, a key may come twice in a row. */
export async function* scanRaw(
  source: Source,
  collection: string,
  range: KeyRange,
  options: ScanOptions = {},
): AsyncGenerator<RawDocument[]> {
  const precedes = (a: RawDocument, b: RawDocument): boolean => (options.reverse ? a.key >= b.key : a.key <= b.key)
  const sideOf = async function* (prefix: string, isBuried: boolean): AsyncGenerator<RawDocument[], undefined> {
    for await (const entries of source.scan(prefixed(prefix, intersect(range, DOCUMENT_KEYS)), options))
      yield entries.map(([address, bytes]) => ({ key: address.slice(prefix.length) as DocumentKey, bytes, isBuried }))
  }
  const [unburied, buried] = [sideOf(documentPrefix(collection), false), sideOf(buriedPrefix(collection), true)]
  try {
    let [left, right] = [(await unburied.next()).value, (await buried.next()).value]
    while (left && right) {
      const merged: RawDocument[] = []
      let [l, r] = [0, 0]
      while (l < left.length && r < right.length)
        merged.push((precedes(left[l] as RawDocument, right[r] as RawDocument) ? left[l++] : right[r++]) as RawDocument)
      yield merged
      left = l < left.length ? left.slice(l) : (await unburied.next()).value
      right = r < right.length ? right.slice(r) : (await buried.next()).value
    }
    const rest = left ?? right
    if (!rest) return
    yield rest
    yield* left ? unburied : buried
  } finally {
    await Promise.all([unburied.return(undefined), buried.return(undefined)])
  }
}
