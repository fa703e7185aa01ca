import { Buffer } from 'node:buffer'
import {
  closedError,
  corruptError,
  type Entry,
  type FieldmeshError,
  type KeyRange,
  type KeyValue,
  type Pace,
  type ScanOptions,
  type Snapshot,
  STRIDE,
  type Writes,
} from '@fieldmesh/core'
import type { AbstractSnapshot } from 'abstract-level'
import { storageError } from '../machine/storage-error.ts'
import { withChecksum, withoutChecksum } from './checksum.ts'
import { LEVEL_ENCODINGS, type LevelHandle } from './level-handle.ts'

const BEYOND_ASCII = /[\x80-\xff]/
const SCAN_BATCH = 1000
const SCAN_BATCH_BYTES = 256 * 1024

/** Level, with a checksum on each value, and with our errors. Each write is synced, so a directory has a journal in front of it. */
export class LevelKeyValue implements KeyValue {
  readonly #handle: LevelHandle
  #needsRecovery = false
  #closed = false

  constructor(handle: LevelHandle) {
    this.#handle = handle
  }

  checkInPlace(): void {}

  /** After a failed write, LevelDB's log may end in half a record, which would hide later ones. */
  get needsRecovery(): boolean {
    return this.#needsRecovery
  }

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
    const options = { ...LEVEL_ENCODINGS, snapshot }
    return {
      get: (key) => this.#get(key, options),
      scan: (range, options) => this.#scan(range, options, snapshot),
      close: () => snapshot.close(),
    }
  }

  /** With `pace`, the event loop runs while a large batch is put together. */
  async write(writes: Writes, pace?: Pace): Promise<void> {
    try {
      const batch = this.#handle.level.batch()
      for (const { 0: key, 1: value } of writes) {
        if (value) batch.put(key, withChecksum(key, value))
        else batch.del(key)
        if (batch.length % STRIDE === 0) await pace?.breathe()
      }
      await batch.write({ sync: true } as object)
    } catch (error) {
      this.#needsRecovery = true
      throw this.#explain(error)
    }
  }

  compact({ start, end }: KeyRange): void {
    this.#handle.compact?.(start, end).catch(() => {})
  }

  async recover(): Promise<void> {
    if (this.#closed) throw closedError()
    await this.#handle.reopen().catch((error) => Promise.reject(this.#explain(error)))
    this.#needsRecovery = false
  }

  async close(): Promise<void> {
    this.#closed = true
    await this.#handle.close().catch((error) => Promise.reject(storageError(error, this.#handle.place)))
  }

  #get(key: string, options: { snapshot: AbstractSnapshot } | undefined): Uint8Array | undefined {
    const { level } = this.#handle
    let stored: Buffer | undefined
    try {
      // classic-level's getSync can cut a string key short at a multi-byte character.
      if (BEYOND_ASCII.test(key))
        stored = level.getSync<Buffer, Buffer>(Buffer.from(key), { keyEncoding: 'buffer', snapshot: options?.snapshot })
      else stored = options ? level.getSync(key, options) : level.getSync(key)
    } catch (error) {
      throw this.#explain(error)
    }
    return stored && this.#checked(key, stored)
  }

  #checked(key: string, stored: Buffer): Buffer {
    const value = withoutChecksum(key, stored)
    if (!value) throw corruptError(this.#handle.place, 'a value does not match its checksum')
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
    return this.#closed ? closedError() : storageError(error, this.#handle.place)
  }
}
