import { Buffer } from 'node:buffer'
import { createHash } from 'node:crypto'
import { type FileHandle, open, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { promisify } from 'node:util'
import { deflateRaw, inflateRaw } from 'node:zlib'
import { FieldmeshError, formatBytes, type Progress } from '@fieldmesh/core'
import { FORMAT_VERSION } from '../directory/format-file.ts'
import { storageError } from '../machine/storage-error.ts'

export const Block = { entries: 1, attachment: 2, bytes: 3, end: 4 } as const

export type BlockType = (typeof Block)[keyof typeof Block]

const MAGIC = 'fieldmesh backup'
/** The body's length in four bytes, the type, and a hash of all the file up to the end of the body. */
const HEADER_BYTES = 21
const MAX_BLOCK_BYTES = 256 * 1024 * 1024

function opening(version: number): Buffer {
  return Buffer.concat([Buffer.from(MAGIC), Uint8Array.of(version)])
}

/** Each hash covers the one before, so no block can be changed, dropped or moved unnoticed. */
function chained(previous: Uint8Array, type: number, body: Uint8Array): Buffer {
  return createHash('sha256').update(previous).update(Uint8Array.of(type)).update(body).digest().subarray(0, 16)
}

/** Turns blocks into the bytes of a backup. */
export async function* encodeBlocks(
  blocks: AsyncIterable<readonly [BlockType, Uint8Array]>,
): AsyncGenerator<Uint8Array> {
  let hash = opening(FORMAT_VERSION)
  yield hash
  for await (const [type, plain] of blocks) {
    if (plain.length > MAX_BLOCK_BYTES)
      throw new FieldmeshError('TOO_LARGE', `A document of ${formatBytes(plain.length)} cannot be backed up.`)
    const body = type === Block.entries ? await promisify(deflateRaw)(plain, { level: 1 }) : plain
    hash = chained(hash, type, body)
    const header = Buffer.concat([Buffer.alloc(4), Uint8Array.of(type), hash])
    header.writeUInt32BE(body.length)
    yield* [header, body]
  }
}

/** Gives only blocks that are intact, and throws unless the file ends as it should. */
export async function* decodeBlocks(
  file: FileHandle,
  name: string,
  onProgress?: (bytes: Progress) => void,
): AsyncGenerator<[type: number, body: Buffer]> {
  const { size } = await file.stat()
  let position = 0
  const read = async (length: number): Promise<Buffer> => {
    if (length > Math.min(size - position, MAX_BLOCK_BYTES)) throw damagedBackup(name, 'it is cut short')
    const { buffer } = await file
      .read(Buffer.alloc(length), 0, length, position)
      .catch((error) => Promise.reject(storageError(error, name)))
    position += length
    return buffer
  }
  let hash = await read(Math.min(size, MAGIC.length + 1))
  const version = hash[MAGIC.length] ?? 0
  if (!hash.equals(opening(version))) throw new FieldmeshError('INVALID_VALUE', `${name} is not a Fieldmesh backup.`)
  if (version > FORMAT_VERSION)
    throw new FieldmeshError(
      'INCOMPATIBLE',
      `${name} is a backup of format ${version}. Upgrade Fieldmesh to restore it.`,
    )
  for (;;) {
    const header = await read(HEADER_BYTES)
    const [type, body] = [header[4] as number, await read(header.readUInt32BE())]
    hash = chained(hash, type, body)
    if (!hash.equals(header.subarray(5))) throw damagedBackup(name, `its checksum fails before byte ${position}`)
    onProgress?.({ done: position, total: size })
    if (type === Block.end) return
    const expand = (): Promise<Buffer> =>
      promisify(inflateRaw)(body, { maxOutputLength: MAX_BLOCK_BYTES }).catch(() =>
        Promise.reject(damagedBackup(name, 'a block cannot be expanded')),
      )
    yield [type, type === Block.entries ? await expand() : body]
  }
}

export function damagedBackup(name: string, reason: string): FieldmeshError {
  return new FieldmeshError(
    'CORRUPT',
    `The backup ${name} is damaged: ${reason}. Nothing was restored. Use another copy.`,
  )
}

/** A slip of the path must not cost a file that is no backup. */
export async function checkReplaceable(path: string): Promise<void> {
  if (!(await stat(dirname(path)).catch(() => undefined)))
    throw new FieldmeshError('NOT_FOUND', `There is no directory ${dirname(path)} to put the backup in.`)
  const file = await open(path).catch(() => undefined)
  const start = await file
    ?.read({ length: MAGIC.length })
    .catch(() => undefined)
    .finally(() => file.close())
  if (start?.bytesRead && start.buffer.toString('latin1', 0, MAGIC.length) !== MAGIC)
    throw new FieldmeshError('ALREADY_EXISTS', `${path} exists and is not a backup. Choose another name.`)
}
