import { isSystemCollection, type Source, sortKey, type View } from '@fieldmesh/core'
import type { Scope } from '../commit/scope.ts'
import type { Catalog } from '../derivations/catalog.ts'
import type { Feed } from '../derivations/feed.ts'
import { encodeJson, readJson } from '../records/json.ts'
import { FEED_VIEW_PREFIX } from '../records/keys.ts'

/** The view through which the feed last gave out a collection's documents. */
interface Served {
  readonly signature: string
  /** The number of the entry that said that it had changed, if it ever has. */
  readonly restatedAt?: number | undefined
}

/**
 * A change of definitions can show, hide or alter a document without writing it. Readers of the feed learn of that from one
 * entry that restates the whole collection. It is made when the feed is next read, so an app that has no reader pays nothing.
 */
export class ServedViews {
  readonly #scope: Scope
  readonly #catalog: Pick<Catalog, 'names'>
  readonly #feed: Pick<Feed, 'stageRestatement' | 'advance'>
  readonly #viewOf: (collection: string) => View
  /** The views that are known to be on record. */
  readonly #recorded = new Map<string, View>()

  constructor(
    scope: Scope,
    catalog: Pick<Catalog, 'names'>,
    feed: Pick<Feed, 'stageRestatement' | 'advance'>,
    viewOf: (collection: string) => View,
  ) {
    this.#scope = scope
    this.#catalog = catalog
    this.#feed = feed
    this.#viewOf = viewOf
  }

  /** The collection's view, or `undefined` if `record` must be called before anything is read through it. */
  of(collection: string): View | undefined {
    const view = this.#viewOf(collection)
    return this.#recorded.get(collection) === view ? view : undefined
  }

  /** Puts every collection's present view on record, and restates each that readers have seen through another. */
  async record(): Promise<void> {
    const source = await this.#scope.source()
    const unknown = [...this.#catalog.names()]
      .filter((collection) => !isSystemCollection(collection) && !this.of(collection))
      .map((collection) => ({ collection, view: this.#viewOf(collection) }))
    const changed = unknown.filter(
      ({ collection, view }) => readServed(source, collection)?.signature !== readingSignatureOf(view),
    )
    if (changed.length > 0) {
      await this.#scope.write(({ overlay }) => {
        for (const { collection, view } of changed) {
          const [served, signature] = [readServed(overlay, collection), readingSignatureOf(view)]
          if (served?.signature === signature) continue
          if (!served) this.#feed.advance(overlay)
          const restatedAt = served && this.#feed.stageRestatement(overlay, collection, served.restatedAt)
          overlay.put(servedKey(collection), encodeJson({ signature, restatedAt } satisfies Served))
        }
      })
    }
    for (const { collection, view } of unknown) this.#recorded.set(collection, view)
  }
}

/** Differs whenever the view is known to read any document differently, or to give it under another collection's name. */
export function readingSignatureOf(view: View): string {
  return view.signature + (view.validatorSignature?.() ?? '') + (view.renamedTo ?? '')
}

function servedKey(collection: string): string {
  return FEED_VIEW_PREFIX + sortKey(collection)
}

function readServed(source: Source, collection: string): Served | undefined {
  return readJson<Served>(source, servedKey(collection))
}
