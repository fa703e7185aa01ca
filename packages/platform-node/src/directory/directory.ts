import { existsSync } from 'node:fs'
import { mkdir, readdir, rm, stat, statfs, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { StorageBackend } from '@fieldmesh/store'
import type { ClassicLevel } from 'classic-level'
import { type JournalFile, openJournalFiles } from '../journal/journal-files.ts'
import { journalledBackend } from '../journal/journalled-backend.ts'
import { LEVEL_ENCODINGS, type Level } from '../level/level-handle.ts'
import { syncDirectory } from '../machine/durable-files.ts'
import { storageError } from '../machine/storage-error.ts'
import { directoryFiles } from './directory-files.ts'
import { checkFormatFile, FORMAT_VERSION, fingerprintOf, raiseFormatFile, writeFormatFile } from './format-file.ts'
import { Holder } from './holder.ts'
import { watchPlace } from './in-place.ts'
import { isLockError } from './level-lock.ts'
import { checkLogs } from './level-log.ts'
import { nativeLevel } from './native-level.ts'
import { Seal } from './seal.ts'
import { namesIn } from './small-files.ts'
import { recoverRestore } from './staged-restore.ts'

export interface DirectoryOptions {
  readonly path: string
  readonly fsync: boolean
  /** Any text that changes when the app's schema versions do. */
  readonly schemaVersions: string
  readonly journalFileBytes?: number
}

/** LevelDB's cache is the only one: documents are decoded afresh for each read. */
const TUNING = { cacheSize: 16 * 1024 * 1024, writeBufferSize: 4 * 1024 * 1024, blockSize: 8 * 1024 }
/** The size of each of the journal's two files. It bounds the journal's memory, and the work of an open after a crash. */
const JOURNAL_FILE_BYTES = 2 * 1024 * 1024
const RECOVERY_MARGIN_BYTES = 64 * 1024

export async function openDirectory(options: DirectoryOptions): Promise<StorageBackend> {
  const directory = resolve(options.path)
  let holder: Holder | undefined
  try {
    if (!existsSync(directory)) await makeDirectory(directory)
    holder = await Holder.claim(directory)
    return await openClaimed(directory, holder, options)
  } catch (error) {
    throw isLockError(error) && holder ? await holder.lockedError() : storageError(error, directory)
  }
}

/** Node reports a read-only disk to a recursive mkdir as ENOENT, so a plain one is asked for the cause. */
async function makeDirectory(directory: string): Promise<void> {
  const mode = 0o700
  await mkdir(directory, { recursive: true, mode }).catch(() => mkdir(directory, { mode }))
}

async function openClaimed(directory: string, holder: Holder, options: DirectoryOptions): Promise<StorageBackend> {
  const formatFile = join(directory, 'fieldmesh.json')
  const levelDirectory = join(directory, 'level')
  const gapFile = join(directory, 'gap')
  const seal = new Seal(join(directory, 'seal.json'), levelDirectory, options.schemaVersions)
  let level: ClassicLevel | undefined
  const journal: JournalFile[] = []
  const close = (): Promise<void> =>
    holder.release(async () => {
      for (const file of journal.splice(0)) file.close()
      if (level) await closeLevel(level)
    })
  const gapNote = {
    exists: () => existsSync(gapFile),
    make: () => writeFile(gapFile, '').then(() => syncDirectory(directory)),
    remove: () => rm(gapFile),
  }
  try {
    await recoverRestore(directory, holder)
    const format = await checkFormatFile(formatFile)
    const names = namesIn(levelDirectory)
    // The format file is written last. Once it or a table is there, missing data is damage, and never an empty database.
    const isNew = !format && !names.some((name) => name.endsWith('.ldb'))
    if (!isNew) {
      const { hasGap } = await checkLogs(levelDirectory, names).catch(async (error) => {
        // Logs that another process is writing can look damaged.
        await holder.checkAlone()
        throw error
      })
      // Opening Level removes the logs that show the gap, so it is noted first, in case the repair is cut short.
      if (hasGap) await holder.checkAlone().then(gapNote.make)
    }
    const provenWriter = seal.provenWriter()
    const settings = { ...LEVEL_ENCODINGS, ...TUNING, createIfMissing: isNew }
    const opened = nativeLevel(levelDirectory, settings)
    level = opened
    await opened.open()
    holder.announce()
    if (!format) await writeFormatFile(formatFile)
    else if (format < FORMAT_VERSION) await raiseFormatFile(formatFile)
    return await journalledBackend({
      place: directory,
      level: opened as unknown as Level,
      files: directoryFiles(join(directory, 'attachments')),
      fsync: options.fsync,
      fileBytes: options.journalFileBytes ?? JOURNAL_FILE_BYTES,
      async openJournal(isFirst) {
        const files = await openJournalFiles(levelDirectory, isFirst)
        journal.push(...files)
        return files
      },
      fingerprint: fingerprintOf(formatFile),
      provenWriter,
      checkInPlace: watchPlace(directory, levelDirectory),
      gapNote,
      compact: (start, end) => opened.compactRange(start, end),
      async reopen() {
        await checkRoomToRecover(levelDirectory)
        await opened.close()
        await opened.open({ createIfMissing: false })
      },
      close,
      seal: (writer) => seal.write(writer),
    })
  } catch (error) {
    await close()
    throw error
  }
}

async function closeLevel(level: ClassicLevel): Promise<void> {
  // Compacting no keys turns the log into a table, which is missed if it is lost, and which opens at once.
  if (level.status === 'open') await level.compactRange('\0', '\0')
  await level.close()
}

/** Opening turns LevelDB's logs into tables. Without room for those it would fail, and end reading as well. */
async function checkRoomToRecover(levelDirectory: string): Promise<void> {
  let needed = RECOVERY_MARGIN_BYTES
  for (const name of await readdir(levelDirectory)) {
    if (name.endsWith('.log')) needed += (await stat(join(levelDirectory, name))).size
  }
  const { bavail, bsize } = await statfs(levelDirectory)
  if (bavail * bsize < needed) throw new Error(`ENOSPC: recovery needs ${needed} free bytes`)
}
