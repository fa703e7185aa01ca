import type { LatestChange, LatestChanges, LatestSearch, Source } from '@fieldmesh/core'
import { newestFeedEntries } from '../derivations/feed.ts'
import { StoredDocument } from '../records/stored-document.ts'

/** These bound the work of a search that passes over many changes of other collections, or meets large documents. */
const MAX_ENTRIES_READ = 2048
const MAX_BYTES_READ = 8 * 1024 * 1024

/** Reads the change feed from its end. The result is only a hint, so it needs no snapshot. */
export async function latestChanges(
  source: Source,
  { collections, after, most }: LatestSearch,
): Promise<LatestChanges> {
  const changes: LatestChange[] = []
  const read = { entries: 0, bytes: 0 }
  for await (const entries of newestFeedEntries(source, after + 1, most + 1)) {
    for (const { collection, key, number } of entries) {
      if (++read.entries > MAX_ENTRIES_READ || read.bytes > MAX_BYTES_READ) return { changes, isAll: false }
      if (key === '' || !collections.has(collection)) continue
      const stored = StoredDocument.load(source, collection, key)
      if (stored?.number !== number) continue
      if (changes.length === most) return { changes, isAll: false }
      changes.push({ collection, key, digest: stored.digest, bytes: stored.record.length })
      read.bytes += stored.record.length
    }
  }
  return { changes, isAll: true }
}
