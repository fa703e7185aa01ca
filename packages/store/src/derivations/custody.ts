import { type AttachmentId, generationOf, type Reference, startingWith } from '@fieldmesh/core'
import type { Change } from '../records/change.ts'
import { decodeJson, encodeJson } from '../records/json.ts'
import { documentAddress, handedOverKey, keyAt, promisedKey, referencePrefix, unsharedKey } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import { StoredDocument } from '../records/stored-document.ts'

// Some device is always answerable for an attachment's bytes, and its `gc` keeps them. At first that is the device that
// put them, for which they are "unshared". It hands them over once a peer has promised to keep them. If that peer later
// evicts a document that refers to them, they become unshared there, until it too has found a peer that promises.

/** A document that has referred to an unshared attachment. Only a purge of it shows that no device can still need the bytes. */
export interface FormerReferrer {
  readonly collection: string
  readonly generation: number
}

/** For bytes that have been put here. Documents may refer to them already. */
export async function stageUnshared(overlay: Overlay, id: AttachmentId, size: number): Promise<void> {
  overlay.put(unsharedKey(id), encodeJson(size))
  const prefix = referencePrefix(id)
  for await (const entries of overlay.scan(startingWith(prefix))) {
    for (const [key, value] of entries) {
      const address = key.slice(prefix.length)
      const { collection } = decodeJson<Reference>(value)
      const stored = StoredDocument.load(overlay, collection, keyAt(collection, address))
      if (stored) noteReferrer(overlay, id, stored)
    }
  }
}

/** Keeps these marks in step with the references that a change adds and drops. */
export function stageCustody(
  overlay: Overlay,
  { before, after, cause }: Change,
  added: readonly Reference[],
  dropped: readonly Reference[],
): void {
  const takeBack = ({ id, size }: Reference): void => {
    if (!overlay.get(unsharedKey(id))) overlay.put(unsharedKey(id), encodeJson(size))
  }
  for (const reference of added) {
    // The peer that promised may have freed the bytes since, if nothing referred to them for a while.
    if (cause.kind === 'local' && overlay.get(handedOverKey(reference.id))) takeBack(reference)
    if (after.stored && overlay.get(unsharedKey(reference.id))) noteReferrer(overlay, reference.id, after.stored)
  }
  if (cause.kind !== 'eviction' || !before.stored) return
  for (const reference of dropped) {
    if (overlay.get(promisedKey(reference.id))) takeBack(reference)
    if (overlay.get(unsharedKey(reference.id))) noteReferrer(overlay, reference.id, before.stored)
  }
}

export function forgetUnshared(overlay: Overlay, id: AttachmentId): Promise<void> {
  return overlay.deleteRange(startingWith(unsharedKey(id)))
}

function noteReferrer(overlay: Overlay, id: AttachmentId, { collection, key, record }: StoredDocument): void {
  const referrer: FormerReferrer = { collection, generation: generationOf(record) }
  overlay.put(unsharedKey(id) + documentAddress(collection, key), encodeJson(referrer))
}
