import { createHash } from 'node:crypto'
import { open, readFile, rename, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { corruptError, FieldmeshError } from '@fieldmesh/core'
import { syncDirectory } from '../machine/durable-files.ts'
import { codeOf } from '../machine/storage-error.ts'

export const FORMAT_VERSION = 1

/** Whether a store exists here. It reads one small file, so that a store of a newer format is refused untouched. */
export async function checkFormatFile(file: string): Promise<boolean> {
  const text = await readFile(file, 'utf8').catch((error) =>
    codeOf(error) === 'ENOENT' ? undefined : Promise.reject(error),
  )
  if (text === undefined) return false
  const format = parseFormat(text)
  if (format === undefined) throw corruptError(file, 'it names no format version')
  if (format <= FORMAT_VERSION) return true
  throw new FieldmeshError(
    'INCOMPATIBLE',
    `${dirname(file)} has format ${format}, and this release reads up to ${FORMAT_VERSION}. Upgrade Fieldmesh to open it.`,
  )
}

function parseFormat(text: string): number | undefined {
  try {
    const { format } = JSON.parse(text)
    return Number.isInteger(format) && format > 0 ? format : undefined
  } catch {
    return undefined
  }
}

export async function writeFormatFile(file: string): Promise<void> {
  const draft = await open(`${file}.new`, 'w')
  try {
    await draft.writeFile(`${JSON.stringify({ format: FORMAT_VERSION })}\n`)
    await draft.sync()
  } finally {
    await draft.close()
  }
  await rename(`${file}.new`, file)
  await syncDirectory(dirname(file))
  await syncDirectory(dirname(dirname(file)))
}

/** The format file is never rewritten, so it is the same file for as long as this is the same store. */
export async function fingerprintOf(file: string): Promise<string> {
  const { ino, birthtimeNs } = await stat(file, { bigint: true })
  const machine = await readFile('/etc/machine-id', 'utf8').catch(() => '')
  return createHash('sha256').update(`${ino} ${birthtimeNs} ${machine}`).digest('hex').slice(0, 32)
}
