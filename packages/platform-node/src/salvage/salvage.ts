import { existsSync } from 'node:fs'
import { mkdtemp, rename, rm } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import {
  checkArgument,
  checkOptions,
  type Environment,
  FieldmeshError,
  LONG_CALL_RULES,
  type LongCallOptions,
  Pace,
  TEXT,
} from '@fieldmesh/core'
import { invalidateCursors, type StorageBackend, Store, settingKey, verify } from '@fieldmesh/store'
import { DATABASE_PARTS, hasDatabase } from '../directory/database-parts.ts'
import { openDirectory } from '../directory/directory.ts'
import { checkFormatFile } from '../directory/format-file.ts'
import { Holder } from '../directory/holder.ts'
import { nodeCrypto } from '../machine/crypto.ts'
import { syncDirectory } from '../machine/durable-files.ts'
import { storageError } from '../machine/storage-error.ts'
import { gather } from './gather.ts'

export interface SalvageResult {
  /** How many the store has now. Deleted ones count too. */
  documents: number
  /** How many places in its files could not be read. A file that is missing altogether is not counted. */
  damaged: number
  /** The folder that now holds the old files, unchanged. */
  keptIn: string
}

/** Builds a new store beside the old, and swaps them only when it is whole. */
export async function salvage(
  path: string,
  environment: Environment,
  options: LongCallOptions = {},
): Promise<SalvageResult> {
  checkArgument('salvage', 'path', path, TEXT)
  checkOptions('salvage', options, LONG_CALL_RULES)
  const directory = resolve(path)
  if (!hasDatabase(directory)) throw new FieldmeshError('NOT_FOUND', `There is no database in ${directory}.`)
  const staging = join(directory, 'salvaging')
  const holder = await Holder.claim(directory)
  try {
    await holder.checkAlone()
    await checkFormatFile(join(directory, 'fieldmesh.json')).catch(
      (error) => error.code === 'CORRUPT' || Promise.reject(error),
    )
    await rm(staging, { recursive: true, force: true })
    const found = await rebuild(directory, staging, environment, options)
    await holder.checkAlone()
    return { ...found, keptIn: await swap(directory, join(staging, 'store')) }
  } catch (error) {
    throw storageError(error, directory)
  } finally {
    await holder.release(() => rm(staging, { recursive: true, force: true }).catch(() => {}))
  }
}

async function rebuild(
  directory: string,
  staging: string,
  environment: Environment,
  { signal, timeout, onProgress }: LongCallOptions,
): Promise<Omit<SalvageResult, 'keptIn'>> {
  const openIn = (name: string): Promise<StorageBackend> =>
    openDirectory({ path: join(staging, name), fsync: false, schemaVersions: '' })
  const pace = new Pace('salvage', { signal, timeout }, environment)
  const values = (await openIn('store')).keyValue(environment)
  let damaged: number
  try {
    const sequences = (await openIn('sequences')).keyValue(environment)
    damaged = await gather(join(directory, 'level'), { values, sequences }, pace, onProgress).finally(() =>
      sequences.close(),
    )
    // A relay of a cluster would not fetch again what it believes that it has.
    await values.write([[settingKey('upstream'), null]])
  } finally {
    await values.close()
  }
  const store = await Store.open(await openIn('store'), { environment, crypto: nodeCrypto })
  const repaired = invalidateCursors(store).then(() => verify(store, { repair: true, signal }))
  const { documents } = await repaired.finally(() => store.close())
  return { documents, damaged }
}

/** A crash in between leaves a store that is refused as damaged, with the old files beside it. */
async function swap(directory: string, rebuilt: string): Promise<string> {
  const keptIn = await mkdtemp(join(directory, 'damaged-'))
  if (existsSync(join(directory, 'level'))) await rename(join(directory, 'level'), join(keptIn, 'level'))
  for (const part of DATABASE_PARTS) await rename(join(rebuilt, part), join(directory, part))
  await syncDirectory(directory)
  return keptIn
}
