import {
  type Digest,
  type DocumentKey,
  type DocumentState,
  digestOf,
  EMPTY_STATE,
  encodeRecord,
  gained,
  isLive,
  merge,
  newestTime,
  type Source,
  type View,
  type Warning,
} from '@fieldmesh/core'
import { stageReferences } from '../attachments/references.ts'
import type { Catalog } from '../catalog.ts'
import { IndexWriter } from '../indexes/index-writer.ts'
import { documentAddress } from '../storage/keys.ts'
import { StoredDocument } from '../stored-document.ts'
import { NOTHING_UNSENT, type Unsent, unsentAfter } from '../unsent.ts'
import type { Change } from './change.ts'
import type { HighestKeys } from './highest-keys.ts'
import { Overlay } from './overlay.ts'
import { Traces } from './traces.ts'

/** A document as a write found it. */
export interface Loaded {
  readonly collection: string
  readonly key: DocumentKey
  readonly stored: StoredDocument | undefined
  readonly state: DocumentState
}

/** A delta from a peer, with the bytes that it came in. */
export interface Arrival {
  readonly origin: object
  readonly record: Uint8Array
}

/** The writes that will be stored together. Local and remote changes both enter through `merge`. */
export class Batch {
  readonly overlay: Overlay
  changes: Change[] = []
  /** It writes the totals and segments itself, so those in memory are read again. Its job must run alone. */
  isRepair = false
  /** Told to the app only if the batch is stored. */
  readonly warnings: Warning[] = []
  readonly indexes: IndexWriter
  readonly traces: Traces
  readonly #catalog: Catalog
  readonly #highestKeys: HighestKeys

  constructor(storage: Source, catalog: Catalog, highestKeys: HighestKeys, viewOf: (collection: string) => View) {
    this.overlay = new Overlay(storage)
    this.indexes = new IndexWriter(this.overlay, viewOf)
    this.traces = new Traces(this.overlay)
    this.#catalog = catalog
    this.#highestKeys = highestKeys
  }

  load(collection: string, key: DocumentKey): Loaded {
    const isNew = this.#highestKeys.isUnstored(collection, key) && !this.overlay.has(documentAddress(collection, key))
    const stored = isNew ? undefined : StoredDocument.load(this.overlay, collection, key)
    return { collection, key, stored, state: stored?.decode() ?? EMPTY_STATE }
  }

  /** Stages the document with the delta merged in, and returns it. A delta that adds nothing stages nothing. */
  merge(loaded: Loaded, delta: DocumentState, arrival?: Arrival): Loaded {
    const { collection, key, stored: before } = loaded
    const state = merge(loaded.state, delta)
    if (state === loaded.state) return loaded
    // Where the delta is the whole of the new state, the bytes that it came in are stored as they are.
    const whole = state === delta
    const record = whole && arrival ? arrival.record : encodeRecord(state)
    const unsent = arrival ? (before?.unsent ?? NOTHING_UNSENT) : this.#unsentAfter(loaded, delta)
    const after = StoredDocument.of(collection, key, digestOf(key, state, record), unsent, record)
    this.overlay.put(documentAddress(collection, key), after.bytes)
    this.indexes.replace(collection, key, loaded.state, state)
    this.#add({
      before,
      after,
      delta: whole ? after.record : encodeRecord(gained(loaded.state, delta, state)),
      origin: arrival?.origin,
      lives: Number(isLive(state.cells)) - Number(isLive(loaded.state.cells)),
    })
    return { collection, key, stored: after, state }
  }

  /** Forgets a document on this device only. To its readers here, it has become empty. */
  evict({ collection, key, stored: before, state }: Loaded): void {
    const record = encodeRecord(EMPTY_STATE)
    const after = StoredDocument.of(collection, key, digestOf(key, EMPTY_STATE), NOTHING_UNSENT, record)
    this.overlay.put(documentAddress(collection, key), null)
    this.indexes.replace(collection, key, state, EMPTY_STATE)
    this.#add({
      before,
      after,
      delta: record,
      origin: undefined,
      lives: -Number(isLive(state.cells)),
      evicted: true,
    })
  }

  /** A peer has the document with this digest, so none of the cells that it has then count as unsent. */
  markSent(collection: string, key: DocumentKey, digest: Digest | undefined): void {
    const stored = StoredDocument.load(this.overlay, collection, key)
    if (!stored || stored.digest !== digest || stored.unsent.writers.length === 0) return
    const unsent = { ...stored.unsent, sinceTime: newestTime(stored.decode().cells) + 1, writers: [] }
    this.overlay.put(
      documentAddress(collection, key),
      StoredDocument.of(collection, key, stored.digest, unsent, stored.record).bytes,
    )
  }

  /** Returns a function that takes back everything staged after this call. */
  savepoint(): () => void {
    const undoWrites = this.overlay.savepoint()
    const changes = this.changes.length
    const warnings = this.warnings.length
    return () => {
      undoWrites()
      this.indexes.forget()
      this.changes.length = changes
      this.warnings.length = warnings
    }
  }

  #add(change: Change): void {
    stageReferences(this.overlay, change)
    this.changes.push(change)
  }

  #unsentAfter({ collection, stored, state }: Loaded, delta: DocumentState): Unsent {
    const pending = stored && stored.unsent.sequence > this.#catalog.delivered(collection) ? stored.unsent : undefined
    return unsentAfter(pending, this.#catalog.of(collection).written + 1, state.cells, delta.cells)
  }
}
