import { randomBytes } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { open, rename, rm } from 'node:fs/promises'
import { dirname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { storageError } from './storage-error.ts'

/** The file appears whole and durable, or not at all. */
export async function replaceFile(path: string, bytes: AsyncIterable<Uint8Array>, mode = 0o666): Promise<void> {
  const draft = `${path}.${randomBytes(6).toString('hex')}.part`
  try {
    await pipeline(bytes, createWriteStream(draft, { flags: 'wx', flush: true, mode }))
    await rename(draft, path)
    await syncDirectory(dirname(path))
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {})
    throw storageError(error, path)
  }
}

/** Makes new names survive a power cut, where the system allows it: Windows cannot open a directory. */
export async function syncDirectory(directory: string): Promise<void> {
  const handle = await open(directory, 'r').catch(() => undefined)
  await handle?.sync().catch(() => {})
  await handle?.close()
}
