import { closeSync, constants, fdatasync, ftruncate, openSync, readFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { corruptError } from '@fieldmesh/core'
import { syncDirectory } from '../machine/durable-files.ts'
import { codeOf } from '../machine/storage-error.ts'

/** They are in LevelDB's folder, which LevelDB does not mind, so whatever moves or replaces that takes them along. */
export const JOURNAL_NAMES = ['a.journal', 'b.journal'] as const

export interface JournalFile {
  readonly name: string
  read(): Uint8Array
  /** Once it returns, the bytes outlive the process. If it throws, some of them may have been written. */
  write(bytes: Uint8Array, position: number): void
  /** Once it resolves, the file outlives a power cut as it is now. */
  sync(): Promise<void>
  truncate(length: number): Promise<void>
  close(): void
}

/** One takes new commits while the other's are moved to LevelDB. */
export type JournalFiles = readonly [JournalFile, JournalFile]

/** The files are never removed, so in a store that has had them, a missing one is damage. */
export async function openJournalFiles(levelDirectory: string, isNew: boolean): Promise<JournalFiles> {
  const files: JournalFile[] = []
  try {
    for (const name of JOURNAL_NAMES) files.push(openFile(levelDirectory, name, isNew))
  } catch (error) {
    for (const file of files) file.close()
    throw codeOf(error) === 'ENOENT' ? corruptError(levelDirectory, 'its journal is missing') : error
  }
  if (isNew) await syncDirectory(levelDirectory)
  return files as unknown as JournalFiles
}

function openFile(levelDirectory: string, name: string, mayCreate: boolean): JournalFile {
  const fd = openSync(join(levelDirectory, name), constants.O_RDWR | (mayCreate ? constants.O_CREAT : 0))
  return {
    name,
    read: () => readFileSync(fd),
    write(bytes, position) {
      for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, position + done)
    },
    sync: () => promisify(fdatasync)(fd),
    truncate: (length) => promisify(ftruncate)(fd, length),
    close: () => closeSync(fd),
  }
}
