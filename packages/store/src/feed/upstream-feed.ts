import type { UpstreamFeed, View } from '@fieldmesh/core'
import type { FeedChange } from '../api/feed.ts'
import type { Committer } from '../commit/commit-path.ts'
import type { Scope } from '../commit/scope.ts'
import { StoredDocument } from '../records/stored-document.ts'
import type { FeedSource } from './feed-calls.ts'
import { readingSignatureOf } from './served-views.ts'
import { changeOf, PAGE_BYTES } from './store-feed.ts'

/** The feed of a store that is only a cache. Its upstream says which documents have changed, and the store how they read. */
export function upstreamFeed(
  upstream: UpstreamFeed,
  scope: Scope,
  commits: Pick<Committer, 'onCommit'>,
  viewOf: (collection: string) => View,
): FeedSource {
  const signatures = new WeakMap<View, string>()
  const signatureOf = (collection: string): string => {
    const view = viewOf(collection)
    if (!signatures.has(view)) signatures.set(view, readingSignatureOf(view))
    return signatures.get(view) as string
  }
  return {
    now: () => upstream.now(signatureOf),
    onChange: (listener) => commits.onCommit(listener),
    cursorsOf: (changes) => Array<string>(changes.length).fill(upstream.stored(signatureOf)),

    async page(query, pace) {
      const source = await scope.source()
      const changes: FeedChange[] = []
      let bytes = 0
      const take: Parameters<UpstreamFeed['read']>[2] = (cursor, collection, key) => {
        if (changes.length === query.limit || bytes >= PAGE_BYTES) return false
        const stored = StoredDocument.load(source, collection, key)
        // The store lacks only what it has passed over as invalid.
        if (stored) changes.push(changeOf(cursor, collection, key, stored, viewOf(collection)))
        bytes += stored?.record.length ?? 0
        return true
      }
      return { changes, ...(await pace.within((signal) => upstream.read(query, signatureOf, take, signal))) }
    },
  }
}
