import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'
import { open, rename } from 'node:fs/promises'
import { dirname } from 'node:path'
import { corruptError, FieldmeshError } from '@fieldmesh/core'
import { syncDirectory } from '../machine/durable-files.ts'
import { readIfReadable, readIfThere } from './small-files.ts'

export const FORMAT_VERSION = 2

const CONTENT = `${JSON.stringify({ format: FORMAT_VERSION })}\n`

/** The format of the store that is here, if there is one. It reads one small file, so that a store of a newer format is refused untouched. */
export async function checkFormatFile(file: string): Promise<number | undefined> {
  const text = readIfThere(file)?.toString()
  if (text === undefined) return undefined
  const format = parseFormat(text)
  if (format === undefined) throw corruptError(file, 'it names no format version')
  if (format <= FORMAT_VERSION) return format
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
    await draft.writeFile(CONTENT)
    await draft.sync()
  } finally {
    await draft.close()
  }
  await rename(`${file}.new`, file)
  await syncDirectory(dirname(file))
  await syncDirectory(dirname(dirname(file)))
}

/**
 * Call it before a store of an earlier format is changed, so that an earlier release refuses one that is half migrated. The
 * file is written in place, since a new file would make this another device. One short write is atomic on a disk.
 */
export async function raiseFormatFile(file: string): Promise<void> {
  const handle = await open(file, 'r+')
  try {
    await handle.write(CONTENT.padEnd((await handle.stat()).size), 0)
    await handle.sync()
  } finally {
    await handle.close()
  }
}

/** The format file is never replaced, so it is the same file for as long as this is the same store. */
export function fingerprintOf(file: string): string {
  const { ino, birthtimeNs } = statSync(file, { bigint: true })
  const machine = readIfReadable('/etc/machine-id') ?? ''
  return createHash('sha256').update(`${ino} ${birthtimeNs} ${machine}`).digest('hex').slice(0, 32)
}
