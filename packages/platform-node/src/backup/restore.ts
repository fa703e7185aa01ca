import { type FileHandle, mkdir, open, rm, rmdir } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import {
  BOOLEAN,
  ByteReader,
  checkArgument,
  checkOptions,
  type Entry,
  FieldmeshError,
  type Files,
  isAttachmentId,
  type KeyValue,
  LONG_CALL_RULES,
  type LongCallOptions,
  type OpenFile,
  Pace,
  TEXT,
} from '@fieldmesh/core'
import type { BackupResult } from '@fieldmesh/store'
import { isUsersDocument } from '@fieldmesh/store'
import { hasDatabase } from '../directory/database-parts.ts'
import { openDirectory } from '../directory/directory.ts'
import { Holder } from '../directory/holder.ts'
import { commitRestore, RESTORING, recoverRestore } from '../directory/staged-restore.ts'
import { nodeEnvironment } from '../machine/environment.ts'
import { codeOf, storageError } from '../machine/storage-error.ts'
import { Block, damagedBackup, decodeBlocks } from './backup-file.ts'

/** Ten times what a backup puts in one. A small file could otherwise expand into a hundred million empty entries. */
const MAX_BLOCK_ENTRIES = 10_000

export interface RestoreBackupOptions extends LongCallOptions {
  /** Replaces the database that is there. */
  overwrite?: boolean
}

/**
 * Makes a database in a directory from a file of `db.backup()`. All of the file is read and checked before anything that is
 * there is replaced. The result is a new device, and catches up from its peers as any other does.
 */
export async function restore(file: string, path: string, options: RestoreBackupOptions = {}): Promise<BackupResult> {
  for (const [name, value] of Object.entries({ file, path })) checkArgument('restore', name, value, TEXT)
  checkOptions('restore', options, { overwrite: BOOLEAN, ...LONG_CALL_RULES })
  const directory = resolve(path)
  const backup = await open(file).catch((error) => {
    throw codeOf(error) === 'ENOENT'
      ? new FieldmeshError('NOT_FOUND', `There is no backup at ${file}.`)
      : storageError(error, file)
  })
  let made: string | undefined
  try {
    made = await mkdir(directory, { recursive: true, mode: 0o700 })
    return await restoreInto(directory, backup, file, options)
  } catch (error) {
    if (made) await removeEmpty(directory, made).catch(() => {})
    throw storageError(error, directory)
  } finally {
    await backup.close()
  }
}

/** Each folder from `directory` up to `top`, unless something else has been put there meanwhile. */
async function removeEmpty(directory: string, top: string): Promise<void> {
  for (let folder = directory; folder.length >= top.length; folder = dirname(folder)) await rmdir(folder)
}

async function restoreInto(
  directory: string,
  backup: FileHandle,
  name: string,
  options: RestoreBackupOptions,
): Promise<BackupResult> {
  const staging = join(directory, RESTORING)
  const holder = await Holder.claim(directory)
  try {
    await holder.checkAlone()
    await recoverRestore(directory, holder)
    if (!options.overwrite && hasDatabase(directory)) {
      throw new FieldmeshError(
        'ALREADY_EXISTS',
        `${directory} already holds a database. Restore elsewhere, or pass overwrite to replace it.`,
      )
    }
    // Outside Linux, only this keeps another process's open from clearing the staging folder away.
    holder.announce()
    const backend = await openDirectory({ path: staging, fsync: true, schemaVersions: '' })
    const storage = backend.keyValue(nodeEnvironment())
    const result = await unpack(backup, name, storage, backend.files, options).finally(() => storage.close())
    await holder.checkAlone()
    await commitRestore(directory)
    return result
  } finally {
    await holder.release(() => rm(staging, { recursive: true, force: true }))
  }
}

async function unpack(
  backup: FileHandle,
  name: string,
  storage: KeyValue,
  files: Files,
  options: RestoreBackupOptions,
): Promise<BackupResult> {
  const pace = new Pace('restore', options, nodeEnvironment())
  const result = { documents: 0, attachments: 0 }
  let attachment: { file: OpenFile; length: number } | undefined
  const finishAttachment = async (): Promise<void> =>
    attachment?.file.seal(attachment.length).finally(attachment.file.close)
  try {
    for await (const [type, body] of decodeBlocks(backup, name, options.onProgress)) {
      await pace.breathe()
      const id = type === Block.attachment && body.toString('latin1', 0, 65)
      if (type === Block.entries) {
        const entries = readEntries(body, name)
        await storage.write(entries)
        result.documents += entries.filter(([key]) => isUsersDocument(key)).length
      } else if (isAttachmentId(id)) {
        await finishAttachment()
        attachment = { file: await files.create('whole', id), length: 0 }
        result.attachments++
      } else if (type === Block.bytes && attachment) {
        await attachment.file.write(attachment.length, body)
        attachment.length += body.length
      } else throw damagedBackup(name, 'a block is of no known form')
    }
    await finishAttachment()
    return result
  } finally {
    await attachment?.file.close().catch(() => {})
  }
}

function readEntries(body: Uint8Array, name: string): Entry[] {
  const reader = new ByteReader(body)
  const entries: Entry[] = []
  try {
    while (reader.remaining > 0 && entries.length < MAX_BLOCK_ENTRIES)
      entries.push([reader.byteString(), reader.bytes()])
  } catch {
    throw damagedBackup(name, 'an entry is cut short')
  }
  if (reader.remaining > 0) throw damagedBackup(name, 'a block has too many entries')
  return entries
}
