import { Buffer } from 'node:buffer'
import { constants, type FileHandle, mkdir, open, opendir, rename, rm, stat } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Files, Folder, OpenFile } from '@fieldmesh/core'
import { syncDirectory } from '../machine/durable-files.ts'
import { codeOf, storageError } from '../machine/storage-error.ts'

export function directoryFiles(root: string): Files {
  const pathOf = (folder: Folder, name = ''): string => join(root, folder, name)
  const explain = (error: unknown): never => {
    throw storageError(error, root)
  }
  const unlessMissing = (error: unknown): undefined => (codeOf(error) === 'ENOENT' ? undefined : explain(error))
  const makeFolder = async (folder: Folder): Promise<void> => {
    // A database's directory that has been moved away must not be made again, or it could not be moved back.
    await stat(dirname(root)).catch(explain)
    if (!(await mkdir(pathOf(folder), { recursive: true }).catch(explain))) return
    for (const parent of [root, dirname(root)]) await syncDirectory(parent)
  }

  return {
    open: (folder, name) => open(pathOf(folder, name)).then((handle) => toOpenFile(handle, explain), unlessMissing),

    async create(folder, name) {
      await makeFolder(folder)
      return toOpenFile(await open(pathOf(folder, name), constants.O_RDWR | constants.O_CREAT).catch(explain), explain)
    },

    size: (folder, name) => stat(pathOf(folder, name)).then(({ size }) => size, unlessMissing),

    async move(from, to) {
      await makeFolder(to[0])
      await rename(pathOf(...from), pathOf(...to)).catch(explain)
      await syncDirectory(pathOf(to[0]))
    },

    remove: (folder, name) => rm(pathOf(folder, name), { force: true }).catch(explain),

    async *list(folder) {
      for await (const entry of (await opendir(pathOf(folder)).catch(unlessMissing)) ?? []) yield entry.name
    },
  }
}

function toOpenFile(handle: FileHandle, explain: (error: unknown) => never): OpenFile {
  return {
    size: () => handle.stat().then(({ size }) => size, explain),

    async read(position, length) {
      const bytes = Buffer.allocUnsafeSlow(length)
      let done = 0
      while (done < length) {
        const { bytesRead } = await handle.read(bytes, done, length - done, position + done).catch(explain)
        if (bytesRead === 0) break
        done += bytesRead
      }
      return bytes.subarray(0, done)
    },

    async write(position, bytes) {
      // A disk that is filling up takes part of a write, and fails only the next.
      for (let done = 0; done < bytes.length; ) {
        done += (await handle.write(bytes, done, bytes.length - done, position + done).catch(explain)).bytesWritten
      }
    },

    async seal(length) {
      await handle.truncate(length).catch(explain)
      await handle.sync().catch(explain)
    },

    close: () => handle.close().catch(explain),
  }
}
