import {
  ALL_KEYS,
  type AttachmentId,
  type BlobStore,
  CHUNK_BYTES,
  chunkCount,
  chunkLength,
  type Environment,
  type Files,
  type Intake,
  isChunkOf,
  keepRecent,
  type Manifest,
  type OpenFile,
  type Reference,
  startingWith,
  type Undelivered,
  type Warning,
} from '@fieldmesh/core'
import type { Committer } from '../commit/commit-path.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import { forgetUnshared, stageUnshared } from '../derivations/custody.ts'
import type { LocalCollections } from '../derivations/local-collections.ts'
import { referenceChanges, referrersOf } from '../derivations/references.ts'
import { decodeJson, encodeJson } from '../records/json.ts'
import {
  HANDED_OVER_PREFIX,
  handedOverKey,
  ID_LENGTH,
  prefixed,
  promisedKey,
  REFERENCE_PREFIX,
  unsharedKey,
} from '../records/keys.ts'
import { setAside } from './attachment.ts'
import { readChunk, readManifest, sealWithManifest, sizeOfContent } from './attachment-file.ts'
import { OpenFiles } from './open-files.ts'
import type { UndeliveredAttachments } from './undelivered.ts'

const REMEMBERED_TAILS = 1024
const TAKEN_BACK_AT_ONCE = 200

export interface BlobStoreParts {
  readonly files: Files
  readonly scope: StoreScope
  readonly commits: Pick<Committer, 'onCommit'>
  readonly local: Pick<LocalCollections, 'has' | 'isEmpty'>
  readonly environment: Environment
  warn(warning: Warning): void
}

/** The store's attachments, as transfers see them. */
export class LocalBlobStore implements BlobStore {
  /** Those that are arriving now, whose partial files are in use. */
  readonly receiving = new Set<AttachmentId>()
  readonly #scope: StoreScope
  readonly #commits: BlobStoreParts['commits']
  readonly #warn: BlobStoreParts['warn']
  readonly #local: BlobStoreParts['local']
  readonly #files: Files
  readonly #open: OpenFiles
  readonly #undelivered: UndeliveredAttachments
  /** How many unchecked bytes follow the good chunks of a partial file. After a restart, the file's length tells. */
  readonly #tails = new Map<AttachmentId, number>()

  constructor(
    { files, scope, commits, local, environment, warn }: BlobStoreParts,
    undelivered: UndeliveredAttachments,
  ) {
    this.#undelivered = undelivered
    this.#scope = scope
    this.#commits = commits
    this.#warn = warn
    this.#local = local
    this.#files = files
    this.#open = new OpenFiles(files, environment)
    scope.closing.addEventListener('abort', () => this.#open.dropAll())
  }

  async has(id: AttachmentId): Promise<boolean> {
    return (await this.#files.size('whole', id)) !== undefined
  }

  async manifest(id: AttachmentId): Promise<Manifest | undefined> {
    const manifest = await this.#open.use(id, ({ file }) => readManifest(file, id))
    if (!manifest) await this.doubt(id, 0)
    return manifest
  }

  chunk(id: AttachmentId, index: number, part?: { offset: number; length: number }): Promise<Uint8Array | undefined> {
    return this.#open.use(id, ({ file, size }) => readChunk(file, size, index, part))
  }

  async doubt(id: AttachmentId, index: number): Promise<void> {
    const isDamaged = await this.#open.use(id, async ({ file, size }) => {
      const manifest = await readManifest(file, id)
      return !manifest || (index < chunkCount(size) && !isChunkOf(manifest, index, await readChunk(file, size, index)))
    })
    if (!isDamaged) return
    this.#open.dropAll()
    const { message } = await setAside(this.#files, id)
    this.#warn({ code: 'DAMAGED_ATTACHMENT', message })
  }

  async receive(id: AttachmentId, manifest: Manifest): Promise<Intake> {
    const files = this.#files
    const file = await files.create('partial', id)
    this.receiving.add(id)
    const close = async (): Promise<void> => {
      this.receiving.delete(id)
      await file.close().catch(() => {})
    }
    const discard = async (error: unknown): Promise<never> => {
      await close()
      await files.remove('partial', id).catch(() => {})
      throw error
    }
    const noteTail = (length: number): void => void keepRecent(this.#tails, id, length, REMEMBERED_TAILS)
    const chunks = await countGoodChunks(file, manifest, this.#scope.closing).catch(discard)
    const intake = {
      chunks,
      tail: await readTail(file, manifest, chunks, this.#tails.get(id)).catch(discard),
      async appendPart(offset: number, bytes: Uint8Array) {
        await file.write(intake.chunks * CHUNK_BYTES + offset, bytes).catch(discard)
        noteTail(offset + bytes.length)
      },
      dropTail: () => noteTail(0),
      async append(chunk: Uint8Array) {
        await file.write(intake.chunks * CHUNK_BYTES, chunk).catch(discard)
        intake.chunks++
        noteTail(0)
      },
      async finish() {
        await sealWithManifest(file, manifest).catch(discard)
        await file.close().catch(discard)
        await files.move(['partial', id], ['whole', id]).catch(discard)
      },
      close,
    }
    return intake
  }

  /** It is decided in the commit queue, so that no eviction or collection comes in between. */
  promise(id: AttachmentId): Promise<boolean> {
    return this.#scope.write(async ({ overlay }) => {
      if (!(await this.has(id)) || (await referrersOf(overlay, id)).length === 0) return false
      if (!overlay.get(promisedKey(id))) overlay.put(promisedKey(id), encodeJson(true))
      return true
    })
  }

  async handOver(id: AttachmentId): Promise<void> {
    await this.#scope.write(async ({ overlay }) => {
      if (overlay.get(unsharedKey(id))) overlay.put(handedOverKey(id), encodeJson(true))
      await forgetUnshared(overlay, id)
    })
    this.#undelivered.forget(id)
  }

  async takeBackAll(): Promise<void> {
    for await (const entries of (await this.#scope.source()).scan(startingWith(HANDED_OVER_PREFIX))) {
      const ids = entries.map(([key]) => key.slice(HANDED_OVER_PREFIX.length) as AttachmentId)
      while (ids.length > 0) {
        const some = ids.splice(0, TAKEN_BACK_AT_ONCE)
        await this.#scope.write(async ({ overlay }) => {
          for (const id of some) {
            const length = await this.#files.size('whole', id)
            if (length !== undefined) await stageUnshared(overlay, id, sizeOfContent(length))
          }
        })
      }
    }
    await this.#undelivered.load()
  }

  async isPrivate(id: AttachmentId): Promise<boolean> {
    if (this.#local.isEmpty) return false
    const source = await this.#scope.source()
    const referrers = [...(await referrersOf(source, id)), ...(await referrersOf(source, id, unsharedKey(id)))]
    return referrers.length > 0 && referrers.every((collection) => this.#local.has(collection))
  }

  undelivered(): ReadonlyMap<AttachmentId, Undelivered> {
    return this.#undelivered.all
  }

  onUndelivered(listener: () => void): () => void {
    return this.#undelivered.onChange(listener)
  }

  async referrers(id: AttachmentId): Promise<string[]> {
    return (await referrersOf(await this.#scope.source(), id)).filter((name) => !this.#local.has(name))
  }

  async formerReferrers(id: AttachmentId): Promise<string[]> {
    return (await referrersOf(await this.#scope.source(), id, unsharedKey(id))).filter((name) => !this.#local.has(name))
  }

  async *references(from = ALL_KEYS.start): AsyncGenerator<Reference[]> {
    for await (const entries of (await this.#scope.source()).scan(
      prefixed(REFERENCE_PREFIX, { ...ALL_KEYS, start: from }),
    )) {
      const references = entries.map(([key, value]) => {
        const id = key.slice(REFERENCE_PREFIX.length, REFERENCE_PREFIX.length + ID_LENGTH) as AttachmentId
        return { id, ...decodeJson<Omit<Reference, 'id'>>(value) }
      })
      yield references.filter(({ collection }) => !this.#local.has(collection))
    }
  }

  onReferences(listener: (added: readonly Reference[], dropped: readonly Reference[]) => void): () => void {
    return this.#commits.onCommit(({ changes }) => {
      const all = changes.flatMap(
        (change) => (!this.#local.has(change.after.collection) && referenceChanges(change)) || [],
      )
      if (all.length === 0) return
      listener(
        all.flatMap(({ added }) => added),
        all.flatMap(({ dropped }) => dropped),
      )
    })
  }
}

/** A file that goes on past the next chunk was found damaged there, and so has no tail worth keeping. */
async function readTail(
  file: OpenFile,
  { size }: Manifest,
  index: number,
  known: number | undefined,
): Promise<Uint8Array> {
  const length = known ?? (await file.size()) - index * CHUNK_BYTES
  return length > 0 && length < chunkLength(size, index) ? file.read(index * CHUNK_BYTES, length) : new Uint8Array()
}

/** Nothing is taken on trust from an earlier attempt, which a crash or a power cut may have ended. */
async function countGoodChunks(file: OpenFile, manifest: Manifest, closing: AbortSignal): Promise<number> {
  let good = 0
  while (good < chunkCount(manifest.size) && !closing.aborted) {
    if (!isChunkOf(manifest, good, await readChunk(file, manifest.size, good))) break
    good++
  }
  return good
}
