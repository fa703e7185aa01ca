import {
  type AttachmentId,
  after,
  type Entry,
  encodeUtf8,
  includesBytes,
  isTextCell,
  type KeyRange,
  type Reference,
  type Source,
  startingWith,
  tokensIn,
} from '@fieldmesh/core'
import type { Change } from '../records/change.ts'
import { decodeJson, encodeJson } from '../records/json.ts'
import {
  documentAddress,
  documentPrefix,
  ID_LENGTH,
  REFERENCE_PREFIX,
  referencePrefix,
  unattachedKey,
} from '../records/keys.ts'
import type { Revision } from '../records/revision.ts'
import { stageCustody } from './custody.ts'
import type { Derivation } from './derivation.ts'

const TOKEN_MARK = encodeUtf8('$attachment')
const QUICK_TO_SEARCH_BYTES = 8000
const NONE: ReadonlyMap<AttachmentId, Reference> = new Map()

/** From every cell, whether or not it is read: deleted, held and outranked ones can all come back. */
export function referencesOf(revision: Revision): ReadonlyMap<AttachmentId, Reference> {
  const { collection, stored } = revision
  // A text holds no token, and searching a long one takes far longer than looking at the cells beside it.
  const hasLongText = stored && stored.record.length > QUICK_TO_SEARCH_BYTES && revision.state.cells.some(isTextCell)
  if (!stored || !(hasLongText || includesBytes(stored.record, TOKEN_MARK))) return NONE
  const tokens = revision.state.cells.flatMap(({ value }) => tokensIn(value))
  return new Map(
    tokens.map(({ $attachment, size }) => {
      const id = $attachment as AttachmentId
      return [id, { id, collection, size }]
    }),
  )
}

export function referenceChanges({ before, after }: Change): { added: Reference[]; dropped: Reference[] } | undefined {
  const [was, is] = [referencesOf(before), referencesOf(after)]
  if (was.size + is.size === 0) return undefined
  return {
    added: [...is.values()].filter(({ id }) => !was.has(id)),
    dropped: [...was.values()].filter(({ id }) => !is.has(id)),
  }
}

/** The index from each attachment to the documents that refer to it, and the marks of who must keep its bytes. */
export const attachmentReferences: Derivation = {
  derive(change, overlay) {
    const changes = referenceChanges(change)
    if (!changes) return
    for (const { id } of changes.dropped) overlay.put(referenceKey(id, change.after), null)
    for (const { id, collection, size } of changes.added) {
      overlay.put(referenceKey(id, change.after), encodeJson({ collection, size }))
      if (overlay.get(unattachedKey(id))) overlay.put(unattachedKey(id), null)
    }
    stageCustody(overlay, change, changes.added, changes.dropped)
  },

  /** The marks record what peers have promised, which the documents cannot tell, so they stay as they are. */
  async rebuild(collection, overlay) {
    for await (const entries of overlay.scan(startingWith(REFERENCE_PREFIX))) {
      for (const [key] of entries)
        if (key.startsWith(documentPrefix(collection), REFERENCE_PREFIX.length + ID_LENGTH)) overlay.put(key, null)
    }
    return {
      add(document) {
        for (const { id, size } of referencesOf(document).values())
          overlay.put(referenceKey(id, document), encodeJson({ collection, size }))
      },
    }
  },
}

export function referenceKey(id: AttachmentId, { collection, key }: Revision): string {
  return referencePrefix(id) + documentAddress(collection, key)
}

/** One seek for each collection, however many of its documents refer to the attachment. */
export async function referrersOf(source: Source, id: AttachmentId, prefix = referencePrefix(id)): Promise<string[]> {
  const collections: string[] = []
  const { start, end } = startingWith(prefix)
  for (let from: string | undefined = `${start}\0`; from !== undefined; ) {
    const rest: KeyRange = { start: from, end }
    from = undefined
    for await (const [first] of source.scan(rest, { expected: 1 })) {
      const { collection } = decodeJson<Reference>((first as Entry)[1])
      collections.push(collection)
      from = after(start + documentPrefix(collection))
      break
    }
  }
  return collections
}
