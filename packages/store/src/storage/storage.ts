import { Buffer } from 'node:buffer'
import type { FieldmeshError, KeyRange } from '@fieldmesh/core'
import type { AbstractLevel, AbstractSnapshot } from 'abstract-level'
import { withChecksum, withoutChecksum } from './checksum.ts'
import type { PlaceChecks } from './place-checks.ts'
import type { Entry, ScanOptions, Snapshot, Source, Writes } from './source.ts'
import { closedError, corruptError, storageError } from './storage-error.ts'

export type Level = AbstractLevel<Buffer | Uint8Array | string, string, Buffer>

// UTF-8 keeps the order of keys, and Level makes a string several times faster than a buffer.
export const LEVEL_ENCODINGS = { keyEncoding: 'utf8', valueEncoding: 'buffer' } as const
const BEYOND_ASCII = /[\x80-\xff]/

/** Where the bytes are: a directory, or memory. */
export interface LevelHandle {
  /** Names it in messages. */
  readonly place: string
  readonly level: Level
  /** Whether each write waits for the disk. */
  readonly fsync: boolean
  /** Throws if what is written can no longer be found at the place. Absent where that cannot happen. */
  checkInPlace?(): void
  /** Closes Level and opens it again. It refuses, and leaves Level open, while that could not succeed. */
  reopen(): Promise<void>
  close(): Promise<void>
}

const SCAN_BATCH = 1000
const SCAN_BATCH_BYTES = 256 * 1024

/** Level, with our keys and our errors. */
export class Storage implements Source {
  readonly #handle: LevelHandle
  readonly #placeChecks: PlaceChecks | undefined
  #needsRecovery = false
  #recovery: Promise<void> | undefined
  #closed = false

  constructor(handle: LevelHandle, placeChecks?: PlaceChecks) {
    this.#handle = handle
    this.#placeChecks = placeChecks
  }

  get place(): string {
    return this.#handle.place
  }

  /** True after a failed write. LevelDB's log may then end in half a record, which would hide later ones. */
  get needsRecovery(): boolean {
    return this.#needsRecovery
  }

  /** False while a recovery has Level closed. */
  get readable(): boolean {
    return this.#handle.level.status === 'open'
  }

  get(key: string): Uint8Array | undefined {
    return this.#get(key, undefined)
  }

  scan(range: KeyRange, options?: ScanOptions): AsyncIterable<Entry[]> {
    return this.#scan(range, options, undefined)
  }

  snapshot(): Snapshot {
    const snapshot = this.#guard(() => this.#handle.level.snapshot())
    return {
      get: (key) => this.#get(key, snapshot),
      scan: (range, options) => this.#scan(range, options, snapshot),
      close: () => snapshot.close(),
    }
  }

  /** All or nothing. */
  async write(writes: Writes): Promise<void> {
    this.#placeChecks?.beforeWrite()
    try {
      const batch = this.#handle.level.batch()
      for (const [key, value] of writes) {
        if (value) batch.put(key, withChecksum(key, value))
        else batch.del(key)
      }
      await batch.write({ sync: this.#handle.fsync } as object)
      this.#placeChecks?.afterWrite()
    } catch (error) {
      this.#needsRecovery = true
      throw this.#explain(error)
    }
  }

  recover(): Promise<void> {
    this.#recovery ??= this.#reopen().finally(() => {
      this.#recovery = undefined
    })
    return this.#recovery
  }

  async close(): Promise<void> {
    this.#closed = true
    await this.#recovery?.catch(() => {})
    this.#placeChecks?.stop()
    const failure = await this.#handle.close().then(
      () => undefined,
      (error) => storageError(error, this.place),
    )
    this.#placeChecks?.now()
    if (failure) throw failure
  }

  async #reopen(): Promise<void> {
    if (this.#closed) throw closedError()
    try {
      this.#placeChecks?.now()
      await this.#handle.reopen()
      this.#needsRecovery = false
    } catch (error) {
      throw this.#explain(error)
    }
  }

  #get(key: string, snapshot: AbstractSnapshot | undefined): Uint8Array | undefined {
    const { level } = this.#handle
    let stored: Buffer | undefined
    try {
      // classic-level's getSync can cut a string key short at a multi-byte character.
      if (BEYOND_ASCII.test(key))
        stored = level.getSync<Buffer, Buffer>(Buffer.from(key), { keyEncoding: 'buffer', snapshot })
      else stored = snapshot ? level.getSync(key, { ...LEVEL_ENCODINGS, snapshot }) : level.getSync(key)
    } catch (error) {
      throw this.#explain(error)
    }
    return stored && this.#checked(key, stored)
  }

  #checked(key: string, stored: Buffer): Buffer {
    const value = withoutChecksum(key, stored)
    if (!value) throw corruptError(this.place, 'a value does not match its checksum')
    return value
  }

  async *#scan(range: KeyRange, options: ScanOptions = {}, snapshot?: AbstractSnapshot): AsyncGenerator<Entry[]> {
    if (range.start >= range.end) return
    const bounds = { gte: range.start, lt: range.end, reverse: options.reverse, snapshot }
    const tuned = { ...bounds, highWaterMarkBytes: SCAN_BATCH_BYTES }
    const iterator = this.#guard(() => this.#handle.level.iterator(tuned))
    let ahead: Promise<[string, Buffer][]> | undefined
    try {
      for (let size = options.expected ?? SCAN_BATCH, batches = 0; ; size *= 2, batches++) {
        size = Math.max(1, Math.min(size, SCAN_BATCH))
        const entries = await (ahead ?? iterator.nextv(size)).catch((error) => Promise.reject(this.#explain(error)))
        if (entries.length === 0) return
        // In a long scan, Level reads on in its own thread while the caller works.
        ahead = size === SCAN_BATCH && batches > 0 ? iterator.nextv(size) : undefined
        ahead?.catch(() => {})
        for (const entry of entries) entry[1] = this.#checked(entry[0], entry[1])
        yield entries
      }
    } finally {
      await iterator.close()
    }
  }

  #guard<T>(call: () => T): T {
    try {
      return call()
    } catch (error) {
      throw this.#explain(error)
    }
  }

  #explain(error: unknown): FieldmeshError {
    return this.#closed ? closedError() : storageError(error, this.place)
  }
}
