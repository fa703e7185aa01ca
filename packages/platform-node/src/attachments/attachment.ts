import { Readable } from 'node:stream'
import { COUNT, checkArgument, checkOptions, type Fields, TEXT } from '@fieldmesh/core'
import type { StoredAttachment } from '@fieldmesh/store'
import { replaceFile } from '../machine/durable-files.ts'

/** An attachment that is on this device. Every read checks the bytes against their hash. */
export interface Attachment {
  readonly size: number
  readonly metadata: Fields
  bytes(): Promise<Uint8Array>
  /** As with files, `end` is the position of the last byte that is wanted. */
  stream(range?: { start?: number; end?: number }): Readable
  /** The file appears whole or not at all, in place of any that is there. */
  saveAs(path: string): Promise<void>
}

export function nodeAttachment({ size, metadata, bytes, read }: StoredAttachment): Attachment {
  return {
    size,
    metadata,
    bytes,

    stream(range = {}) {
      checkOptions('stream', range, { start: COUNT, end: COUNT })
      const { start = 0, end = size } = range
      return Readable.from(read(start, end + 1), { objectMode: false })
    },

    async saveAs(path) {
      checkArgument('saveAs', 'path', path, TEXT)
      await replaceFile(path, read(0, size))
    },
  }
}
