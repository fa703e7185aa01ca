import {
  type AttachmentId,
  type Environment,
  type Files,
  type Folder,
  isAttachmentId,
  type Pace,
  type Progress,
  type Source,
  startingWith,
} from '@fieldmesh/core'
import type { Batch } from '../commit/commit-path.ts'
import type { Scope } from '../commit/scope.ts'
import { type FormerReferrer, forgetUnshared } from '../derivations/custody.ts'
import type { LocalCollections } from '../derivations/local-collections.ts'
import { referrersOf } from '../derivations/references.ts'
import { decodeJson, readJson } from '../records/json.ts'
import { handedOverKey, keyAt, promisedKey, unattachedKey, unsharedKey } from '../records/keys.ts'
import { StoredDocument } from '../records/stored-document.ts'
import { sizeOfContent } from './attachment-file.ts'

export interface GcResult {
  /** How many attachments were removed, and the space that freed, counting abandoned transfers. */
  removed: number
  bytes: number
}

export interface Sweep {
  readonly pace: Pace
  /** How long what was put may wait to be attached. */
  readonly graceMs: number
  readonly receiving: ReadonlySet<AttachmentId>
  readonly onProgress: ((progress: Progress) => void) | undefined
}

interface SweepParts {
  readonly files: Files
  readonly scope: Scope
  readonly local: Pick<LocalCollections, 'has'>
  readonly environment: Pick<Environment, 'now'>
}

/** Each removal is decided and done in one job of the commit queue, so nothing can attach it in between. */
export async function collectGarbage(
  { files, scope, local, environment }: SweepParts,
  { pace, graceMs, receiving, onProgress }: Sweep,
): Promise<GcResult> {
  const result = { removed: 0, bytes: 0 }
  const remove = async (batch: Batch, folder: Folder, id: AttachmentId): Promise<void> => {
    const length = await files.size(folder, id)
    if (
      length === undefined ||
      receiving.has(id) ||
      (await isNeeded(batch.overlay, id, environment.now() - graceMs, local))
    )
      return
    await files.remove(folder, id)
    result.bytes += folder === 'whole' ? sizeOfContent(length) : length
    if (folder === 'whole') result.removed++
    for (const key of [unattachedKey(id), handedOverKey(id), promisedKey(id)]) batch.overlay.put(key, null)
    await forgetUnshared(batch.overlay, id)
  }

  const unneeded: [Folder, AttachmentId][] = []
  for (const folder of ['whole', 'partial'] as const) {
    for await (const name of files.list(folder)) {
      pace.check()
      if (isAttachmentId(name) && (await referrersOf(await scope.source(), name)).length === 0)
        unneeded.push([folder, name])
    }
  }
  for (const [at, [folder, id]] of unneeded.entries()) {
    await pace.write(scope, (batch) => remove(batch, folder, id), true)
    onProgress?.({ done: at + 1, total: unneeded.length })
  }
  return result
}

async function isNeeded(source: Source, id: AttachmentId, oldMs: number, local: SweepParts['local']): Promise<boolean> {
  const putMs = readJson<number>(source, unattachedKey(id))
  if ((putMs !== undefined && putMs > oldMs) || (await referrersOf(source, id)).length > 0) return true
  // This may be the only copy, and some device may still hold the document as it was, or merge the token back in.
  const prefix = unsharedKey(id)
  for await (const entries of source.scan({ ...startingWith(prefix), start: `${prefix}\0` })) {
    for (const [key, value] of entries) {
      const { collection, generation } = decodeJson<FormerReferrer>(value)
      if (local.has(collection)) continue
      const stored = StoredDocument.load(source, collection, keyAt(collection, key.slice(prefix.length)))
      if (!stored || stored.decode().generation <= generation) return true
    }
  }
  return false
}
