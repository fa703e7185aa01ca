import { type Document, plainView } from '@fieldmesh/core'
import { eventOf, type Store } from '@fieldmesh/store'

/**
 * Shows the listener every document of a system collection, and from then on each change at the moment that it is
 * stored. Call it before anything can write. The documents come from peers, so the listener must check them.
 */
export async function follow(
  store: Store,
  collection: `$${string}`,
  listener: (document: Document | undefined, previous: Document | undefined) => void,
): Promise<void> {
  if (store.committer.catalog.of(collection).live > 0) {
    for await (const document of store.systemCollection(collection).iterate()) listener(document as Document, undefined)
  }
  store.committer.onCommit(({ changes }) => {
    for (const change of changes) {
      const event = change.after.collection === collection && eventOf(change, plainView)
      if (event) listener(event.doc, event.previous)
    }
  })
}

/** An object that must replace the last one whole, and not merge with it, is stored as the one item of an array. */
export function soleItem(value: unknown): unknown {
  return Array.isArray(value) ? value[0] : undefined
}
