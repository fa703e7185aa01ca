import { existsSync } from 'node:fs'
import { mkdir, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { syncDirectory } from '../machine/durable-files.ts'
import { directoryFiles } from './directory-files.ts'
import { checkFormatFile } from './format-file.ts'
import type { Holder } from './holder.ts'
import { isLevelLocked } from './level-lock.ts'

/** The folder in which a restore builds its store. */
export const RESTORING = 'fieldmesh.restoring'
const RESTORED = 'fieldmesh.restored'

/** One rename decides: a crash before it leaves the old database, and a crash after it the new one. */
export async function commitRestore(directory: string): Promise<void> {
  await rename(join(directory, RESTORING), join(directory, RESTORED))
  await syncDirectory(directory)
  await moveIntoPlace(directory)
}

/** Finishes a killed restore that had committed, and clears away one that had not. */
export async function recoverRestore(directory: string, holder: Holder): Promise<void> {
  if (![RESTORING, RESTORED].some((name) => existsSync(join(directory, name)))) return
  await holder.checkAlone()
  if (await isLevelLocked(join(directory, RESTORING))) throw await holder.lockedError()
  await moveIntoPlace(directory)
  await rm(join(directory, RESTORING), { recursive: true, force: true })
}

/** Each step can be taken again after a crash. */
async function moveIntoPlace(directory: string): Promise<void> {
  const restored = join(directory, RESTORED)
  const hasFormatFile = await checkFormatFile(join(restored, 'fieldmesh.json'))
  const whole = join(directory, 'attachments', 'whole')
  for await (const id of directoryFiles(join(restored, 'attachments')).list('whole')) {
    await mkdir(whole, { recursive: true })
    await rename(join(restored, 'attachments', 'whole', id), join(whole, id))
  }
  await syncDirectory(whole)
  if (existsSync(join(restored, 'level'))) {
    for (const part of ['seal.json', 'level']) await rm(join(directory, part), { recursive: true, force: true })
    await rename(join(restored, 'level'), join(directory, 'level'))
  }
  if (hasFormatFile) await rename(join(restored, 'fieldmesh.json'), join(directory, 'fieldmesh.json'))
  await syncDirectory(directory)
  await rm(restored, { recursive: true, force: true })
}
