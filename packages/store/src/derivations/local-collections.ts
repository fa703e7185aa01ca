import type { Source } from '@fieldmesh/core'
import { encodeJson, readJson } from '../records/json.ts'
import { settingKey } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'

/** Holds the layouts and names of local collections, in place of `$layout`. It is itself local. */
export const LOCAL_LAYOUTS = '$local-layout'

const KEY = settingKey('local')

/** The collections that never leave this device. The store records them, so they stay so whoever opens it. */
export class LocalCollections {
  /** For each, whether peers are known to have a collection of that name. */
  #all = new Map<string, boolean>()

  load(source: Source): void {
    this.#all = new Map(readJson<[string, boolean][]>(source, KEY))
  }

  get isEmpty(): boolean {
    return this.#all.size === 0
  }

  has(collection: string): boolean {
    return this.#all.has(collection) || collection === LOCAL_LAYOUTS
  }

  /** Peers must be told not to send these. The names of the others are never mentioned. */
  usedByPeers(): string[] {
    return [...this.#all].flatMap(([collection, isUsed]) => (isUsed ? collection : []))
  }

  /** It takes effect at once. Returns whether that is news, which `stage` can then store. */
  noteUsedByPeers(collection: string): boolean {
    if (this.#all.get(collection) !== false) return false
    this.#all.set(collection, true)
    return true
  }

  add(collection: string, isUsedByPeers: boolean): void {
    this.#all.set(collection, isUsedByPeers)
  }

  delete(collection: string): void {
    this.#all.delete(collection)
  }

  stage(overlay: Overlay): void {
    overlay.put(KEY, encodeJson([...this.#all]))
  }
}
