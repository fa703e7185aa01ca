import {
  ALL_KEYS,
  type Clock,
  decodeSortKey,
  FieldmeshError,
  messageOf,
  Pace,
  type Path,
  type Progress,
  type SortField,
  type View,
  type Warning,
} from '@fieldmesh/core'
import type { Scope } from '../commit/scope.ts'
import type { Catalog } from '../derivations/catalog.ts'
import {
  defineIndex,
  findIndex,
  hasRoomFor,
  type Index,
  markDropped,
  sameFields,
  specOf,
  stagedRegistry,
} from '../derivations/index-registry.ts'
import { prefixed, REGISTRY_PREFIX } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import { advanceIndex } from './index-steps.ts'

/** The indexes that the app's definitions ask for, by collection. */
export type DeclaredIndexes = ReadonlyMap<string, readonly (readonly SortField[])[]>

export interface IndexProgress extends Progress {
  collection: string
  index: Record<string, 1 | -1>
}

export interface IndexBuilderParts {
  readonly scope: Scope
  readonly catalog: Pick<Catalog, 'of'>
  readonly clock: Clock
  viewOf(collection: string): View
  warn(warning: Warning): void
}

/** Fills new indexes and erases dropped ones, a short step at a time. Every commit keeps them up to date meanwhile. */
export class IndexBuilder {
  readonly #parts: IndexBuilderParts
  /** How many `create` calls are waiting for each new index. */
  readonly #builds = new Map<string, { waiting: number }>()

  constructor(parts: IndexBuilderParts) {
    this.#parts = parts
  }

  /** Says whether the index is ready, and not dropped meanwhile. A new index is dropped if every call that wants it fails. */
  async create(
    collection: string,
    fields: readonly SortField[],
    pace: Pace,
    onProgress?: (progress: Progress) => void,
  ): Promise<boolean> {
    const { scope, viewOf } = this.#parts
    const { signature } = viewOf(collection)
    const { id, name, build } = await pace.write(scope, ({ overlay }) => {
      const { id, created } = defineIndex(overlay, collection, signature, fields, false)
      const name = `${id} ${collection}`
      if (created) this.#builds.set(name, { waiting: 0 })
      const build = this.#builds.get(name)
      if (build) build.waiting++
      return { id, name, build }
    })
    try {
      const isReady = await this.finish(collection, id, pace, onProgress)
      this.#builds.delete(name)
      return isReady
    } catch (error) {
      if (!build || --build.waiting > 0) throw error
      this.#builds.delete(name)
      // After a close this fails, the index stays registered, and the next open goes on building it.
      scope
        .write(({ overlay }) => markDropped(overlay, collection, id))
        .then(() => this.#erase(collection, id))
        .catch(() => {})
      throw error
    }
  }

  /** Builds an index on each field that no index begins with, as long as the collection has fewer than `most`. */
  async addInBackground(collection: string, paths: readonly Path[], most: number): Promise<void> {
    const { scope, viewOf } = this.#parts
    const add = ({ overlay }: { overlay: Overlay }): [string, Index][] =>
      paths.flatMap((path) => {
        if (!hasRoomFor(stagedRegistry(overlay, collection), path, most)) return []
        const fields = [{ path, direction: 1 } as const]
        defineIndex(overlay, collection, viewOf(collection).signature, fields, false)
        return [[collection, findIndex(stagedRegistry(overlay, collection), fields) as Index]]
      })
    // If even this cannot be stored, the next caller tries again.
    await this.#finishInBackground(await scope.write(add).catch(() => []))
  }

  async drop(collection: string, fields: readonly SortField[]): Promise<void> {
    const dropped = await this.#parts.scope.write(({ overlay }) => {
      const index = findIndex(stagedRegistry(overlay, collection), fields)
      if (index) markDropped(overlay, collection, index.id)
      return index
    })
    if (dropped) await this.#erase(collection, dropped.id)
  }

  /**
   * Brings the indexes in line with the definitions, as a store opens. It waits for the declared ones. Work that a crash
   * left on others goes on in the background, and until it is done their queries scan.
   */
  async prepare(declared: DeclaredIndexes, pace: Pace, onProgress?: (progress: IndexProgress) => void): Promise<void> {
    const { scope } = this.#parts
    const collections = new Set(declared.keys())
    for await (const entries of (await scope.source()).scan(prefixed(REGISTRY_PREFIX, ALL_KEYS))) {
      for (const [key] of entries) collections.add(decodeSortKey(key.slice(REGISTRY_PREFIX.length)) as string)
    }
    const leftOver: [collection: string, index: Index][] = []
    for (const collection of collections) {
      const wanted = declared.get(collection)
      for (const index of await scope.write(({ overlay }) => this.#align(overlay, collection, wanted))) {
        if (index.state === 'building' && wanted?.some((fields) => sameFields(fields, index.fields))) {
          const report = (progress: Progress): void =>
            onProgress?.({ collection, index: specOf(index.fields), ...progress })
          await this.finish(collection, index.id, pace, report)
        } else if (index.state !== 'ready') leftOver.push([collection, index])
      }
    }
    void this.#finishInBackground(leftOver)
  }

  /** For a view that changed while the store was open. Queries scan until the indexes are made again. */
  async followView(collection: string): Promise<void> {
    // If even this cannot be stored, the indexes stay unused, and the next open makes them again.
    const indexes = await this.#parts.scope.write(({ overlay }) => this.#align(overlay, collection)).catch(() => [])
    await this.#finishInBackground(indexes.filter(({ state }) => state !== 'ready').map((index) => [collection, index]))
  }

  /** Builds or erases until the index is ready or gone, and says whether it is ready. Several callers share the work. */
  async finish(
    collection: string,
    id: number,
    pace: Pace,
    onProgress?: (progress: Progress) => void,
  ): Promise<boolean> {
    const { scope, catalog, viewOf } = this.#parts
    for (;;) {
      const index = await pace.write(scope, ({ overlay }) => advanceIndex(overlay, collection, id, viewOf))
      if (!index) return false
      const total = catalog.of(collection).tally.count
      if (index.state !== 'dropped') onProgress?.({ done: index.state === 'ready' ? total : index.built, total })
      if (index.state === 'ready') return true
      await pace.breathe()
    }
  }

  #erase(collection: string, id: number): Promise<unknown> {
    return this.finish(collection, id, new Pace('dropIndex', {}, this.#parts.clock))
  }

  /** `wanted` is `undefined` where the app has no definition, which is no reason to drop another app's indexes. */
  #align(overlay: Overlay, collection: string, wanted?: readonly (readonly SortField[])[]): readonly Index[] {
    const view = this.#parts.viewOf(collection).signature
    const registry = stagedRegistry(overlay, collection)
    const isWanted = ({ fields, declared }: Index): boolean =>
      !declared || (wanted?.some((other) => sameFields(other, fields)) ?? true)
    const going = registry.indexes.filter(
      (index) => index.state !== 'dropped' && (registry.view !== view || !isWanted(index)),
    )
    for (const { id } of going) markDropped(overlay, collection, id)
    for (const { fields, declared } of going.filter(isWanted)) defineIndex(overlay, collection, view, fields, declared)
    for (const fields of wanted ?? []) defineIndex(overlay, collection, view, fields, true)
    return stagedRegistry(overlay, collection).indexes
  }

  async #finishInBackground(work: readonly [string, Index][]): Promise<void> {
    for (const [collection, { id, fields }] of work) {
      try {
        await this.finish(collection, id, new Pace('Building an index', {}, this.#parts.clock))
      } catch (error) {
        if (error instanceof FieldmeshError && error.code === 'CLOSED') return
        const message = `The index ${JSON.stringify(specOf(fields))} of "${collection}" is unfinished: ${messageOf(error)}`
        this.#parts.warn({ code: 'BACKGROUND_FAILED', message, collection, error })
      }
    }
  }
}
