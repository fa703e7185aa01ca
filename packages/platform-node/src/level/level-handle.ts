import type { Buffer } from 'node:buffer'
import type { AbstractLevel } from 'abstract-level'

export type Level = AbstractLevel<Buffer | Uint8Array | string, string, Buffer>

// UTF-8 keeps the order of keys, and Level makes a string several times faster than a buffer.
export const LEVEL_ENCODINGS = { keyEncoding: 'utf8', valueEncoding: 'buffer' } as const

/** Where the bytes are: a directory, or memory. */
export interface LevelHandle {
  /** Names it in messages. */
  readonly place: string
  readonly level: Level
  /** Rewrites the files that hold these keys, without what has been deleted. Absent where there are no files. */
  compact?(start: string, end: string): Promise<void>
  /** Closes Level and opens it again. It refuses, and leaves Level open, while that could not succeed. */
  reopen(): Promise<void>
  close(): Promise<void>
}
