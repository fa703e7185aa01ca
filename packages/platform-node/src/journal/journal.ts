import {
  type Clock,
  closedError,
  type Entry,
  type FieldmeshError,
  type KeyRange,
  type KeyValue,
  Pace,
  type ScanOptions,
  type Snapshot,
  type Source,
  type Writes,
} from '@fieldmesh/core'
import { WriteSet } from '@fieldmesh/store'
import type { LevelKeyValue } from '../level/level-key-value.ts'
import { storageError } from '../machine/storage-error.ts'
import type { JournalFile, JournalFiles } from './journal-files.ts'
import { type CheckedPlace, PlaceChecks } from './place-checks.ts'
import { encodeJournalRecord, sizeOfRecord } from './records.ts'
import { movedUpTo, upTo } from './replay.ts'

// Handing a write to LevelDB's thread and waiting for it takes longer than making the write. So a commit is appended to a
// file instead, without leaving this thread, and is kept in memory for readers. When that file is full, the other takes
// over, and the full one's commits are moved to LevelDB as one batch.
//
// 1. LevelDB, then the older half, then the newer half hold every commit, in that order.
// 2. A file is emptied only once LevelDB has synced its commits.
// 3. Neither half grows beyond `fileBytes`. A write waits for room, and one that could never fit goes straight to LevelDB.

export interface JournalSettings extends CheckedPlace {
  readonly fileBytes: number
}

/** One file, and the same commits in memory. */
interface Half {
  readonly file: JournalFile
  writes: WriteSet
  bytes: number
}

/** The files must have been replayed. */
export class Journal implements KeyValue {
  readonly #level: LevelKeyValue
  readonly #settings: JournalSettings
  readonly #placeChecks: PlaceChecks
  readonly #pace: Pace
  readonly #onLost: (error: FieldmeshError) => void
  #newer: Half
  #older: Half
  /** The numbers of the last commit, and of the last in the older half. */
  #last: number
  #lastOlder = 0
  /** Each is set while that is under way, and never rejects. */
  #moving: Promise<void> | undefined
  #syncing: Promise<void> | undefined
  #recovery: Promise<void> | undefined
  #failure: FieldmeshError | undefined
  #closed = false

  constructor(
    level: LevelKeyValue,
    files: JournalFiles,
    settings: JournalSettings,
    clock: Clock,
    onLost: (error: FieldmeshError) => void,
  ) {
    this.#level = level
    this.#settings = settings
    this.#placeChecks = new PlaceChecks(settings, clock, onLost)
    this.#pace = new Pace('write', {}, clock)
    this.#onLost = onLost
    this.#newer = { file: files[0], writes: new WriteSet(), bytes: 0 }
    this.#older = { file: files[1], writes: new WriteSet(), bytes: 0 }
    this.#last = movedUpTo(level) ?? 0
  }

  get needsRecovery(): boolean {
    return this.#failure !== undefined
  }

  get readable(): boolean {
    return this.#level.readable
  }

  checkInPlace(): void {
    this.#placeChecks.now()
  }

  get(key: string): Uint8Array | undefined {
    if (this.#closed) throw closedError()
    let value = this.#newer.writes.get(key)
    if (value === undefined) value = this.#older.writes.get(key)
    return value === undefined ? this.#level.get(key) : (value ?? undefined)
  }

  async *scan(range: KeyRange, options?: ScanOptions): AsyncGenerator<Entry[]> {
    yield* this.#over(this.#level).scan(range, options)
  }

  snapshot(): Snapshot {
    const snapshot = this.#level.snapshot()
    return { ...this.#over(snapshot), close: snapshot.close }
  }

  /** LevelDB may take the older half at any moment. That changes nothing for a reader, who sees the same writes on top. */
  #over(level: Source): Source {
    return this.#newer.writes.over(this.#older.writes.over(level))
  }

  async write(given: Writes): Promise<void> {
    // Nothing below need wait, so a loop of awaited writes would otherwise keep the event loop from ever running.
    if (this.#pace.isDue) await this.#pace.breathe()
    if (this.#closed) throw closedError()
    this.#placeChecks.beforeWrite()
    const writes = Array.isArray(given) ? given : [...given]
    const size = sizeOfRecord(writes)
    try {
      if (size > this.#settings.fileBytes) return await this.#writeToLevel(writes)
      if (this.#newer.bytes + size > this.#settings.fileBytes) await this.#startMove()
      const half = this.#newer
      const record = encodeJournalRecord({ number: this.#last + 1, writes }, half.bytes)
      half.file.write(record, half.bytes)
      if (this.#settings.fsync) await this.#sync(half.file)
      this.#placeChecks.afterWrite()
      this.#last++
      half.bytes += record.length
      for (const { 0: key, 1: value } of writes) half.writes.put(key, value)
    } catch (error) {
      throw this.#fail(error)
    } finally {
      this.#syncing = undefined
    }
  }

  #sync(file: JournalFile): Promise<void> {
    const synced = file.sync()
    this.#syncing = synced.catch(() => {})
    return synced
  }

  async #writeToLevel(writes: Writes): Promise<void> {
    await this.moveAll()
    await this.#level.write(upTo(this.#last + 1, writes), this.#pace)
    this.#last++
    this.#placeChecks.afterWrite()
  }

  /** Resolves once LevelDB has synced every commit that was acknowledged before the call. */
  async moveAll(): Promise<void> {
    await this.#startMove()
    await this.#moving
    if (this.#failure) throw this.#failure
  }

  /** Resolves once the newer half is empty. */
  async #startMove(): Promise<void> {
    while (this.#moving || this.#syncing) await (this.#moving ?? this.#syncing)
    if (this.#failure) throw this.#failure
    if (this.#newer.bytes === 0) return
    ;[this.#older, this.#newer, this.#lastOlder] = [this.#newer, this.#older, this.#last]
    this.#moving = this.#moveOlder()
      .catch((error) => this.#onLost(this.#fail(error)))
      .finally(() => {
        this.#moving = undefined
      })
  }

  async #moveOlder(): Promise<void> {
    const half = this.#older
    await this.#level.write(upTo(this.#lastOlder, half.writes.writes), this.#pace)
    await half.file.truncate(0)
    half.writes = new WriteSet()
    half.bytes = 0
  }

  compact(range: KeyRange): void {
    this.moveAll().then(
      () => this.#level.compact(range),
      () => {},
    )
  }

  recover(): Promise<void> {
    this.#recovery ??= this.#recover().finally(() => {
      this.#recovery = undefined
    })
    return this.#recovery
  }

  async #recover(): Promise<void> {
    if (this.#closed) throw closedError()
    if (!this.#failure) return
    try {
      await this.#moving
      this.#placeChecks.now()
      // A commit that failed is cut off, so that no restart finds it. That needs no room, so it comes before the steps that do.
      await this.#newer.file.truncate(this.#newer.bytes)
      if (this.#level.needsRecovery) await this.#level.recover()
      if (this.#settings.fsync) await this.#newer.file.sync()
      // A commit that went straight to LevelDB may have landed although it failed.
      this.#last = Math.max(this.#last, movedUpTo(this.#level) ?? 0)
      if (this.#older.bytes > 0) await this.#moveOlder()
      this.#failure = undefined
    } catch (error) {
      throw this.#fail(error)
    }
  }

  #fail(error: unknown): FieldmeshError {
    this.#failure = storageError(error, this.#settings.place)
    return this.#failure
  }

  /** What cannot be moved stays in the journal, for the next open. */
  async close(): Promise<void> {
    this.#closed = true
    await this.#recovery?.catch(() => {})
    this.#placeChecks.stop()
    try {
      this.#placeChecks.now()
      await this.moveAll()
    } catch {
      await this.#moving
    }
    await this.#level.close().finally(() => this.#placeChecks.now())
  }
}
