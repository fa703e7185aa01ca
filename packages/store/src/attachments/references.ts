import { Buffer } from 'node:buffer'
import {
  type AttachmentId,
  after,
  type Entry,
  type KeyRange,
  type Reference,
  type Source,
  startingWith,
  tokensIn,
} from '@fieldmesh/core'
import type { Change } from '../commit/change.ts'
import type { Overlay } from '../commit/overlay.ts'
import { decodeJson, encodeJson } from '../storage/json.ts'
import { documentAddress, documentPrefix, referencePrefix, unattachedKey } from '../storage/keys.ts'
import type { StoredDocument } from '../stored-document.ts'
import { stageCustody } from './custody.ts'

const TOKEN_MARK = Buffer.from('$attachment')
const NONE: ReadonlyMap<AttachmentId, Reference> = new Map()

/** From every cell, whether or not it is read: deleted, held and outranked ones can all come back. */
export function referencesOf(stored: StoredDocument | undefined): ReadonlyMap<AttachmentId, Reference> {
  if (!stored || !(stored.record as Buffer).includes(TOKEN_MARK)) return NONE
  const { collection } = stored
  const tokens = stored.decode().cells.flatMap(({ value }) => tokensIn(value))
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

/** Keeps the index from attachments to documents in the batch of the document. */
export function stageReferences(overlay: Overlay, change: Change): void {
  const changes = referenceChanges(change)
  if (!changes) return
  const address = documentAddress(change.after.collection, change.after.key)
  for (const { id } of changes.dropped) overlay.put(referencePrefix(id) + address, null)
  for (const { id, collection, size } of changes.added) {
    overlay.put(referencePrefix(id) + address, encodeJson({ collection, size }))
    if (overlay.get(unattachedKey(id))) overlay.put(unattachedKey(id), null)
  }
  stageCustody(overlay, change, changes.added, changes.dropped)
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
