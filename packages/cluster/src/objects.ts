import {
  type AttachmentId,
  type BlobStore,
  CHUNK_HASH_BYTES,
  chunkCount,
  chunkLength,
  FieldmeshError,
  isChunkOf,
  isManifestOf,
  type Manifest,
} from '@fieldmesh/core'
import type { StoredMsg } from '@nats-io/jetstream'
import { type ObjectInfo, type ObjectStore, Objm } from '@nats-io/obj'
import { type Nats, withMostCopies } from './connection.ts'
import { type Read, readSubject } from './read-subject.ts'

/** How long what was put may wait to be attached, as on a device. */
const GRACE_MS = 24 * 60 * 60 * 1000

/** Attachments in the object store. Each object is the hashes of its chunks and then its bytes, so it is checked as it is read. */
export class Objects {
  /** The stream that NATS keeps the bucket in. */
  readonly stream: string
  readonly #blobs: BlobStore
  readonly #nats: Nats
  readonly #bucket: string
  readonly #moving = new Map<string, Promise<boolean>>()
  #opening: Promise<ObjectStore> | undefined

  constructor(blobs: BlobStore, nats: Nats, bucket: string) {
    this.#blobs = blobs
    this.#nats = nats
    this.#bucket = bucket
    this.stream = `OBJ_${bucket}`
  }

  /** Does nothing if it is there already, or is not on this relay. */
  async upload(id: AttachmentId): Promise<void> {
    await this.#once(`up ${id}`, async (store) => {
      const manifest = await this.#blobs.manifest(id)
      if (!manifest || (await this.#whole(store, id))) return false
      await store.put(
        { name: id, metadata: { size: String(manifest.size) } },
        ReadableStream.from(this.#piecesOf(id, manifest)) as never,
      )
      return true
    })
  }

  /** Resolves with whether the object store had it. */
  download(id: AttachmentId): Promise<boolean> {
    return this.#once(`down ${id}`, async (store) => {
      const object = await this.#whole(store, id)
      if (!object) return false
      await readSubject(this.#nats, this.stream, this.#chunksOf(object.nuid), (read) =>
        this.#shelve(id, Number(object.metadata?.size), read),
      )
      return true
    })
  }

  /** Uploads whatever a failure or a crash left only here. */
  async uploadAll(signal: AbortSignal): Promise<void> {
    for await (const references of this.#blobs.references()) {
      for (const id of new Set(references.map((reference) => reference.id))) {
        signal.throwIfAborted()
        if (await this.#blobs.has(id)) await this.upload(id)
      }
    }
  }

  /**
   * Only for a relay that has every document, and so knows that none refers to them. `purged` get no grace. Chunks that
   * belong to no object, as an upload that was cut or doubled leaves, go too.
   */
  async removeUnused(purged: ReadonlySet<string>, graceMs = GRACE_MS): Promise<void> {
    const isOld = (time: string): boolean => Date.now() - Date.parse(time) >= graceMs
    await this.#once(`remove ${graceMs} ${[...purged]}`, async (store) => {
      const strays = new Set(Object.keys(await this.#countMessages(this.#chunksOf('*'))))
      for (const { name, nuid, mtime } of await store.list()) {
        strays.delete(this.#chunksOf(nuid))
        const mayGo = purged.has(name) || isOld(mtime)
        if (mayGo && (await this.#blobs.referrers(name as AttachmentId)).length === 0) await store.delete(name)
      }
      await this.#removeStrays(strays, isOld)
      return true
    })
  }

  async #removeStrays(subjects: ReadonlySet<string>, isOld: (time: string) => boolean): Promise<void> {
    const { streams } = this.#nats
    const lastOn = (subject: string): Promise<StoredMsg | null> =>
      streams.getMessage(this.stream, { last_by_subj: subject })
    const old = new Set<string>()
    for (const subject of subjects) {
      const last = await lastOn(subject)
      if (last && isOld(last.timestamp)) old.add(subject)
    }
    if (old.size === 0) return
    // The client's list ends with no error when its consumer falls idle, so it is no proof that nothing owns these.
    for (const subject of Object.keys(await this.#countMessages(`$O.${this.#bucket}.M.>`))) {
      const object = (await lastOn(subject))?.json<ObjectInfo>()
      if (object && !object.deleted) old.delete(this.#chunksOf(object.nuid))
    }
    for (const filter of old) await streams.purge(this.stream, { filter })
  }

  /** When the last acknowledgement of an upload is lost, the client removes the chunks and leaves the object listed. */
  async #whole(store: ObjectStore, id: AttachmentId): Promise<ObjectInfo | undefined> {
    const object = await store.info(id)
    if (!object || object.deleted) return undefined
    const subject = this.#chunksOf(object.nuid)
    return ((await this.#countMessages(subject))[subject] ?? 0) === object.chunks ? object : undefined
  }

  #chunksOf(nuid: string): string {
    return `$O.${this.#bucket}.C.${nuid}`
  }

  /** For each subject that matches. */
  async #countMessages(filter: string): Promise<Record<string, number>> {
    return (await this.#nats.streams.info(this.stream, { subjects_filter: filter })).state.subjects ?? {}
  }

  async *#piecesOf(id: AttachmentId, manifest: Manifest): AsyncGenerator<Uint8Array> {
    yield manifest.hashes
    for (let index = 0; index < chunkCount(manifest.size); index++) {
      const chunk = await this.#blobs.chunk(id, index)
      if (!chunk || !isChunkOf(manifest, index, chunk)) {
        await this.#blobs.doubt(id, index)
        throw damaged(id)
      }
      yield Uint8Array.from(chunk)
    }
  }

  async #shelve(id: AttachmentId, size: number, read: Read): Promise<void> {
    const manifest = { size, hashes: await read(chunkCount(size) * CHUNK_HASH_BYTES) }
    if (!isManifestOf(id, manifest)) throw damaged(id)
    const intake = await this.#blobs.receive(id, manifest)
    try {
      for (let index = 0; index < chunkCount(size); index++) {
        const chunk = await read(chunkLength(size, index))
        if (!isChunkOf(manifest, index, chunk)) throw damaged(id)
        if (index >= intake.chunks) await intake.append(chunk)
      }
      await intake.finish()
    } finally {
      await intake.close()
    }
  }

  /** Those who ask for the same work share it. After a failure the bucket is looked for again, since it may have been lost. */
  #once(name: string, work: (store: ObjectStore) => Promise<boolean>): Promise<boolean> {
    this.#opening ??= withMostCopies((replicas) => new Objm(this.#nats.client).create(this.#bucket, { replicas }))
    const moving = this.#moving.get(name) ?? this.#opening.then(work).finally(() => this.#moving.delete(name))
    this.#moving.set(name, moving)
    moving.catch(() => {
      this.#opening = undefined
    })
    return moving
  }
}

function damaged(id: AttachmentId): FieldmeshError {
  return new FieldmeshError('CORRUPT', `The attachment ${id} does not match its hash.`)
}
