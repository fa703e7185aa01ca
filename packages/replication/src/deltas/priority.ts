import { isSystemCollection } from '@fieldmesh/core'

/** The order in which collections cross one link: the system's own, then those that either end named, then the rest. */
export class Priority {
  readonly #ranks: ReadonlyMap<string, number>

  constructor(mine: readonly string[], theirs: readonly string[]) {
    this.#ranks = new Map(Array.from(new Set([...mine, ...theirs]), (collection, at) => [collection, at + 1]))
  }

  /** The rank of every collection that neither end named. */
  get ordinary(): number {
    return this.#ranks.size + 1
  }

  /** Lower ranks go first. */
  rankOf(collection: string): number {
    return isSystemCollection(collection) ? 0 : (this.#ranks.get(collection) ?? this.ordinary)
  }

  /** One group for each rank that occurs, lowest first. Within a group the order is kept. */
  groups<T extends { readonly collection: string }>(items: readonly T[]): T[][] {
    const groups: T[][] = Array.from({ length: this.ordinary + 1 }, () => [])
    for (const item of items) groups[this.rankOf(item.collection)]?.push(item)
    return groups.filter((group) => group.length > 0)
  }
}
