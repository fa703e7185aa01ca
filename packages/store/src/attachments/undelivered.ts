import {
  type AttachmentId,
  type Files,
  type KeyRange,
  type Reference,
  type Source,
  startingWith,
  type Undelivered,
} from '@fieldmesh/core'
import type { Scope } from '../commit/scope.ts'
import { type FormerReferrer, forgetUnshared } from '../derivations/custody.ts'
import type { LocalCollections } from '../derivations/local-collections.ts'
import { referenceChanges } from '../derivations/references.ts'
import type { Change } from '../records/change.ts'
import { decodeJson, readJson } from '../records/json.ts'
import { documentAddress, ID_LENGTH, referencePrefix, UNSHARED_PREFIX, unsharedKey } from '../records/keys.ts'
import { sizeOfContent } from './attachment-file.ts'

interface Entry extends Undelivered {
  readonly documents: Map<string, { readonly collection: string; readonly isEvicted: boolean }>
}

/**
 * The unshared attachments that a peer could take: those that a document refers to, or did when it was evicted. They
 * are listed in memory, since the sync status reads them without waiting.
 */
export class UndeliveredAttachments {
  readonly #source: Source
  readonly #files: Files
  readonly #local: Pick<LocalCollections, 'has'>
  readonly #entries = new Map<AttachmentId, Entry>()
  readonly #listeners = new Set<() => void>()

  constructor(source: Source, files: Files, local: Pick<LocalCollections, 'has'>) {
    this.#local = local
    this.#source = source
    this.#files = files
  }

  get all(): ReadonlyMap<AttachmentId, Undelivered> {
    return this.#entries
  }

  onChange(listener: () => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  /**
   * Reads every mark, as the store opens, and removes those of attachments that are not here. A mark and its file are
   * not written together, so a crash or a backup can leave the mark alone. It would then be pending for ever, since
   * this device has nothing to deliver. A damaged attachment keeps its mark, because fetching it again can mend it.
   */
  async loadAll(scope: Scope): Promise<void> {
    for (const id of await this.#load(startingWith(UNSHARED_PREFIX))) {
      if ((await this.#files.size('whole', id)) !== undefined) continue
      if ((await this.#files.size('partial', id)) !== undefined) continue
      // A full disk must not stop the store from opening. The next open tries again.
      await scope.write(({ overlay }) => forgetUnshared(overlay, id)).catch(() => {})
      this.forget(id)
    }
  }

  /** Reads from the disk the marks of one attachment, or of all. */
  async load(id?: AttachmentId): Promise<void> {
    await this.#load(startingWith(id ? unsharedKey(id) : UNSHARED_PREFIX))
    this.#changed()
  }

  /** A later job in the same batch may have made it unshared again. */
  forget(id: AttachmentId): void {
    if (!this.#source.get(unsharedKey(id)) && this.#entries.delete(id)) this.#changed()
  }

  /** For changes that have just been stored. */
  follow(changes: readonly Change[]): void {
    let hasChanged = false
    for (const change of changes) {
      const references = referenceChanges(change)
      if (!references) continue
      for (const { id, collection, size } of [...references.added, ...references.dropped]) {
        if (!this.#source.get(unsharedKey(id))) continue
        this.#review(id, collection, documentAddress(collection, change.after.key), size)
        hasChanged = true
      }
    }
    if (hasChanged) this.#changed()
  }

  /** Resolves with every attachment that has a mark in the range, whether or not a document refers to it. */
  async #load(range: KeyRange): Promise<Set<AttachmentId>> {
    const marked = new Set<AttachmentId>()
    for await (const entries of this.#source.scan(range)) {
      for (const [key, value] of entries) {
        const id = key.slice(UNSHARED_PREFIX.length, UNSHARED_PREFIX.length + ID_LENGTH) as AttachmentId
        const address = key.slice(unsharedKey(id).length)
        marked.add(id)
        if (address === '') continue
        const size = this.#sizeOf(id, address) ?? sizeOfContent((await this.#files.size('whole', id)) ?? 0)
        if (this.#source.get(unsharedKey(id)))
          this.#review(id, decodeJson<FormerReferrer>(value).collection, address, size)
      }
    }
    return marked
  }

  /** Release 0.1 noted no size with the mark, so there the token's serves. */
  #sizeOf(id: AttachmentId, address: string): number | undefined {
    const noted = readJson<number | true>(this.#source, unsharedKey(id))
    return typeof noted === 'number' ? noted : readJson<Reference>(this.#source, referencePrefix(id) + address)?.size
  }

  #review(id: AttachmentId, collection: string, address: string, claimedSize: number): void {
    if (this.#local.has(collection)) return
    const entry = this.#entries.get(id) ?? { size: this.#sizeOf(id, address) ?? claimedSize, documents: new Map() }
    const isEvicted = !this.#source.get(address)
    if (isEvicted || this.#source.get(referencePrefix(id) + address))
      entry.documents.set(address, { collection, isEvicted })
    else entry.documents.delete(address)
    if (entry.documents.size > 0) this.#entries.set(id, entry)
    else this.#entries.delete(id)
  }

  #changed(): void {
    for (const listener of [...this.#listeners]) listener()
  }
}
