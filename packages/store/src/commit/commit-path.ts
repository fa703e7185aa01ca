import {
  type Author,
  type Cell,
  type Digest,
  type DocumentKey,
  type DocumentState,
  type Edit,
  EMPTY_STATE,
  encodeRecord,
  equalBytes,
  gained,
  type KeyValue,
  merge,
  messageOf,
  newestTime,
  normalise,
  type Position,
  type View,
  type Warning,
} from '@fieldmesh/core'
import type { Catalog } from '../derivations/catalog.ts'
import type { Derivation, OnStored, Rebuild } from '../derivations/derivation.ts'
import type { Feed } from '../derivations/feed.ts'
import type { HighestKeys } from '../derivations/highest-keys.ts'
import { type Cause, Change, groupByCollection, LOCAL, netChanges } from '../records/change.ts'
import { Overlay, type Parsed } from '../records/overlay.ts'
import { type Read, Revision } from '../records/revision.ts'
import { belongsBuried, StoredDocument } from '../records/stored-document.ts'
import { NOTHING_UNSENT, type Unsent, unsentAfter } from '../records/unsent.ts'

// Every change to a document takes the path in this file: load, edit, merge, derive, store, publish. A job in the
// commit queue takes the first four steps on a `Batch`, once for each document. The `Committer` then takes the last two,
// once for the batch.
//
// Most local writes take all six. A purge, a migration, a signed record and a peer's delta are cells already, so they
// skip the edit. An eviction has no cells to merge. A repair derives afresh from all of a collection's undamaged
// documents, and then stores the batch.

/** A batch keeps its documents decoded up to this size. Beyond it, a bulk write would hold too much memory. */
const DECODED_BYTES = 64 * 1024

/** What the steps consult and keep up to date. The catalog, the feed and the highest keys are among the derivations too. */
export interface Derived {
  readonly derivations: readonly Derivation[]
  readonly catalog: Pick<Catalog, 'of' | 'delivered'>
  readonly feed: Pick<Feed, 'nextNumber'>
  readonly highestKeys: Pick<HighestKeys, 'isUnstored'>
}

/** The writes that will be stored together. Each job sees those of the jobs before it. */
export class Batch {
  readonly overlay: Overlay
  /** They are told to the app only if the batch is stored. */
  readonly warnings: Warning[] = []
  readonly #derived: Derived
  #changes: Change[] = []
  readonly #onStored: OnStored[] = []

  constructor(overlay: Overlay, derived: Derived) {
    this.overlay = overlay
    this.#derived = derived
  }

  get changes(): readonly Change[] {
    return this.#changes
  }

  // 1. Load

  load(collection: string, key: DocumentKey): Revision {
    const { overlay } = this
    const isNew =
      this.#derived.highestKeys.isUnstored(collection, key) && !StoredDocument.isStaged(overlay, collection, key)
    return new Revision(collection, key, isNew ? undefined : StoredDocument.loadStaged(overlay, collection, key))
  }

  // 2. Edit

  /**
   * The view turns the app's edit into stamped cells, and throws if the result would be invalid. `historyOf` gives the
   * cells that record the write, which no view reads.
   */
  edit(
    before: Revision,
    edit: Edit,
    view: View,
    author: Author,
    historyOf: (written: DocumentState) => readonly Cell[],
  ): Change | undefined {
    const written = view.write(before.id, before.state, edit, author)
    const { generation, reading } = written
    const history = historyOf(written)
    const cells = history.length > 0 ? normalise(written.cells.concat(history)) : written.cells
    return this.merge(before, { generation, cells }, LOCAL, { read: reading && { view, isValidated: true, reading } })
  }

  // 3. Merge

  /**
   * Stages the document with the delta merged in. A delta that adds nothing stages nothing, and makes no change.
   * The caller may already have the delta as a record, or the result as a reading, which spares making them again.
   */
  merge(
    before: Revision,
    delta: DocumentState,
    cause: Cause,
    made?: { encoded?: Uint8Array; read?: Read | undefined },
  ): Change | undefined {
    const { collection, key, state: known } = before
    const state = merge(known, delta)
    if (state === known) return undefined
    const isWhole = known.cells.length === 0 || delta.generation > known.generation
    const unsent = cause.kind === 'local' ? this.#unsentAfter(before, delta) : (before.stored?.unsent ?? NOTHING_UNSENT)
    const number = this.#derived.feed.nextNumber(collection)
    const header = { number, unsent, isBuried: belongsBuried(state.cells) }
    const stored = StoredDocument.encode(collection, key, header, state, isWhole ? made?.encoded : undefined)
    stored.stage(this.overlay, before.stored)
    const after = new Revision(collection, key, stored, state, made?.read)
    const gain = isWhole ? stored.record : () => encodeRecord(gained(known, delta, state))
    return this.#derive(new Change(before, after, cause, isWhole, gain))
  }

  /** Forgets a document on this device only. */
  evict(before: Revision): void {
    if (before.stored) this.overlay.put(before.stored.place, null)
    const after = new Revision(before.collection, before.key, undefined)
    this.#derive(new Change(before, after, { kind: 'eviction' }, false, encodeRecord(EMPTY_STATE)))
  }

  /** A peer has the document with this digest, so none of its cells is unsent any more. The document itself is unchanged. */
  markSent(collection: string, key: DocumentKey, digest: Digest | undefined): void {
    const stored = StoredDocument.loadStaged(this.overlay, collection, key)
    if (!stored || stored.digest !== digest || stored.unsent.writers.length === 0) return
    const unsent = { ...stored.unsent, sinceTime: newestTime(stored.decode().cells) + 1, writers: [] }
    stored.with({ unsent }).stage(this.overlay, stored)
  }

  #unsentAfter({ collection, stored, state }: Revision, delta: DocumentState): Unsent {
    const { catalog } = this.#derived
    const pending = stored && stored.unsent.sequence > catalog.delivered(collection) ? stored.unsent : undefined
    return unsentAfter(pending, catalog.of(collection).written + 1, state.cells, delta.cells)
  }

  // 4. Derive

  #derive(change: Change): Change {
    for (const derivation of this.#derived.derivations) derivation.derive?.(change, this.overlay)
    this.#changes.push(change)
    if (this.overlay.bytes > DECODED_BYTES) this.#changes.at(-2)?.release()
    return change
  }

  /** Makes all that derives from a collection again, from the documents that `survey` shows it. Its job must run alone. */
  async repair(collection: string, survey: (add: (document: Revision) => void) => Promise<void>): Promise<void> {
    const rebuilds: Rebuild[] = []
    for (const derivation of this.#derived.derivations)
      rebuilds.push((await derivation.rebuild?.(collection, this.overlay)) ?? {})
    await survey((document) => {
      for (const rebuild of rebuilds) rebuild.add?.(document)
    })
    this.#onStored.push(...rebuilds.flatMap((rebuild) => rebuild.finish?.() ?? []))
  }

  /** Stages the sums, once every job has run. Returns what must be done in memory if the batch is stored. */
  async summarise(): Promise<readonly OnStored[]> {
    const changes = groupByCollection(this.#changes)
    for (const derivation of this.#derived.derivations) {
      const staging = derivation.summarise?.(changes, this.overlay)
      const onStored = staging instanceof Promise ? await staging : staging
      if (onStored) this.#onStored.push(onStored)
    }
    return this.#onStored
  }

  /** Returns a function that takes back everything staged after this call. */
  savepoint(): () => void {
    const undoWrites = this.overlay.savepoint()
    const before = { changes: this.#changes.length, warnings: this.warnings.length, onStored: this.#onStored.length }
    return () => {
      undoWrites()
      this.#changes.length = before.changes
      this.warnings.length = before.warnings
      this.#onStored.length = before.onStored
    }
  }

  /** Leaves one change for each document, so that nobody sees the steps of a transaction. */
  collapse(): void {
    this.#changes = netChanges(this.#changes)
  }
}

/** What one stored batch held. */
export interface Committed {
  readonly changes: readonly Change[]
  readonly warnings: readonly Warning[]
  /** Of the collections that it changed locally. */
  readonly position: Position
}

/** Sees a batch before it is stored, and stops it by rejecting. What it resolves with is told whether the batch was stored. */
export type CommitCheck = (batch: Batch) => Promise<(isStored: boolean) => void>

export class Committer {
  readonly #keyValue: KeyValue
  readonly #derived: Derived
  readonly #warn: (warning: Warning) => void
  readonly #checks: CommitCheck[] = []
  readonly #listeners = new Set<(committed: Committed) => void>()
  /** A batch whose write failed. It may have reached the disk all the same, which shows once that has recovered. */
  #doubtful: Batch | undefined
  /** Set while a write is with the disk. */
  #afterWrite: (() => void)[] | undefined
  /** What the derivations keep in memory may differ from the disk. */
  #stale = true
  /** The values that every write consults. It is absent while a batch has it, since that batch may never be stored. */
  #parsed: Parsed | undefined

  constructor(keyValue: KeyValue, derived: Derived, warn: (warning: Warning) => void) {
    this.#keyValue = keyValue
    this.#derived = derived
    this.#warn = warn
  }

  async begin(): Promise<Batch> {
    if (this.#stale || this.#keyValue.needsRecovery) await this.load()
    const overlay = new Overlay(this.#keyValue, this.#parsed)
    this.#parsed = undefined
    return new Batch(overlay, this.#derived)
  }

  // 5. Store

  /** A relay of a cluster uses this to have each later batch stored upstream first. */
  beforeCommit(check: CommitCheck): void {
    this.#checks.push(check)
  }

  async commit(batch: Batch): Promise<void> {
    const awaitingOutcome: ((isStored: boolean) => void)[] = []
    let isStored = false
    try {
      for (const check of this.#checks) awaitingOutcome.push(await check(batch))
      await this.#store(batch)
      isStored = true
      this.#parsed = batch.overlay.allParsed
    } finally {
      for (const tell of awaitingOutcome) tell(isStored)
    }
  }

  /** One atomic write holds the documents and all that derives from them. */
  async #store(batch: Batch): Promise<void> {
    const onStored = await batch.summarise()
    if (batch.overlay.isEmpty) return
    const waiting: (() => void)[] = []
    this.#afterWrite = waiting
    this.#stale = true
    try {
      await this.#keyValue.write(batch.overlay.writes)
      this.#stale = false
      for (const apply of onStored) apply()
      this.#publish(batch)
    } catch (error) {
      this.#doubtful = batch
      if (!(await this.load().catch(() => false))) throw error
    } finally {
      this.#afterWrite = undefined
      for (const step of waiting) step()
    }
  }

  /**
   * Reads afresh what is kept in memory, and resolves with whether a failed write had landed. Such a write is published,
   * or it would never be sent to a peer.
   */
  async load(): Promise<boolean> {
    this.#stale = true
    if (this.#keyValue.needsRecovery) await this.#keyValue.recover()
    for (const derivation of this.#derived.derivations) await derivation.load?.(this.#keyValue)
    const landed = this.#doubtful && this.#hasLanded(this.#doubtful) ? this.#doubtful : undefined
    this.#doubtful = undefined
    this.#stale = false
    if (landed) this.#publish(landed)
    return landed !== undefined
  }

  /** A batch is stored whole or not at all, so one of its documents tells. */
  #hasLanded({ changes, overlay }: Batch): boolean {
    const last = changes.at(-1)?.after
    if (!last) return false
    const [written, found] = [overlay, this.#keyValue].map(
      (source) => StoredDocument.load(source, last.collection, last.key)?.bytes,
    )
    return written && found ? equalBytes(written, found) : !written && !found
  }

  // 6. Publish

  /** Live queries, events and links all listen here. Returns a function that stops it. */
  onCommit(listener: (committed: Committed) => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  /** Runs `step` at a moment when the listeners have heard of exactly what is on disk. */
  async betweenCommits<T>(step: () => T): Promise<T> {
    const waiting = this.#afterWrite
    if (!waiting) return step()
    return new Promise((resolve) => waiting.push(() => resolve(this.betweenCommits(step))))
  }

  /** A listener that throws affects neither the write nor the other listeners. */
  #publish({ changes, warnings }: Batch): void {
    const position = new Map<string, number>()
    for (const {
      after: { collection },
      cause,
    } of changes) {
      if (cause.kind === 'local') position.set(collection, this.#derived.catalog.of(collection).written)
    }
    const committed = { changes, warnings, position }
    for (const listener of [...this.#listeners]) {
      try {
        listener(committed)
      } catch (error) {
        const message = `A write was stored, but something that follows the writes failed on it: ${messageOf(error)}`
        this.#warn({ code: 'BACKGROUND_FAILED', message, error })
      }
    }
  }
}
