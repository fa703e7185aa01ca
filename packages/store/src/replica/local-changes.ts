import { ALL_KEYS, type ChangeMark, type Source, sortKey } from '@fieldmesh/core'
import { BestRows } from '../query/best-rows.ts'
import { scanDocuments } from '../records/scan-documents.ts'

/** No index orders documents by their last change, so each page takes a scan of the collection. */
const PAGE_DOCUMENTS = 100_000

/** The documents that were last changed here after `from`, and no later than `last`, in the order of those changes. */
export async function* localChanges(
  source: Source,
  collection: string,
  from: ChangeMark,
  last = Number.POSITIVE_INFINITY,
): AsyncGenerator<ChangeMark[]> {
  for (let after: ChangeMark | undefined = from; after; ) {
    const lowest = rankOf(after)
    const page = new BestRows<ChangeMark & { readonly rank: string }>(PAGE_DOCUMENTS)
    for await (const documents of scanDocuments(source, collection, ALL_KEYS)) {
      for (const { key, unsent } of documents) {
        const rank = rankOf({ sequence: unsent.sequence, key })
        if (rank > lowest && unsent.sequence <= last) page.offer({ sequence: unsent.sequence, key, rank })
      }
    }
    const marks: ChangeMark[] = page.sorted().map(({ sequence, key }) => ({ sequence, key }))
    yield marks
    after = marks.length === PAGE_DOCUMENTS ? marks.at(-1) : undefined
  }
}

function rankOf({ sequence, key }: ChangeMark): string {
  return sortKey(sequence) + key
}
