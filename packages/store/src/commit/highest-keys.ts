import { ALL_KEYS, type Source } from '@fieldmesh/core'
import { scanDocuments } from '../scan-documents.ts'
import type { Change } from './change.ts'

/**
 * For each collection, a key that no stored document is above. Generated ids and a first sync both come in rising
 * order, so most new documents need not be looked for on the disk.
 */
export class HighestKeys {
  readonly #known = new Map<string, string>()

  isUnstored(collection: string, key: string): boolean {
    const highest = this.#known.get(collection)
    return highest !== undefined && key > highest
  }

  /** Call it before the changes are stored. If they then are not, the key is only higher than it need be. */
  async raise(collection: string, changes: readonly Change[], stored: Source): Promise<void> {
    // Damage there must not stop writes elsewhere, so the key then stays unknown.
    let highest = this.#known.get(collection) ?? (await lastKey(stored, collection).catch(() => undefined))
    if (highest === undefined) return
    for (const { after } of changes) if (after.key > highest) highest = after.key
    this.#known.set(collection, highest)
  }
}

async function lastKey(source: Source, collection: string): Promise<string> {
  for await (const [last] of scanDocuments(source, collection, ALL_KEYS, { reverse: true, expected: 1 })) {
    if (last) return last.key
  }
  return ALL_KEYS.start
}
