import { ALL_KEYS, type Source } from '@fieldmesh/core'
import type { Change, ChangesByCollection } from '../records/change.ts'
import { scanDocuments } from '../records/scan-documents.ts'
import type { Derivation } from './derivation.ts'

/**
 * For each collection, a key that no stored document is above. Generated ids and a first sync both come in rising
 * order, so most new documents need not be looked for on the disk.
 */
export class HighestKeys implements Derivation {
  readonly #disk: Source
  readonly #known = new Map<string, string>()

  constructor(disk: Source) {
    this.#disk = disk
  }

  isUnstored(collection: string, key: string): boolean {
    const highest = this.#known.get(collection)
    return highest !== undefined && key > highest
  }

  /** The keys are raised at once. If the batch is then not stored, they are only higher than they need be. */
  summarise(changes: ChangesByCollection): Promise<undefined> | undefined {
    const raising: Promise<void>[] = []
    changes.forEach((list, collection) => {
      if (list.some(({ before }) => !before.stored)) raising.push(this.#raise(collection, list))
    })
    return raising.length > 0 ? Promise.all(raising).then(() => undefined) : undefined
  }

  async #raise(collection: string, changes: readonly Change[]): Promise<void> {
    // Damage to the last document must not stop writes to others, so the key then stays unknown.
    let highest = this.#known.get(collection) ?? (await lastKey(this.#disk, collection).catch(() => undefined))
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
