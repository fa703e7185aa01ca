import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { codeOf } from '../machine/storage-error.ts'
import { nativeLevel } from './native-level.ts'

export function isLockError(error: unknown): boolean {
  return error instanceof Error && codeOf(error.cause) === 'LEVEL_LOCKED'
}

/** LevelDB takes its lock first, and then fails on these options whatever it finds, before it reads or changes any data. */
export async function isLevelLocked(directory: string): Promise<boolean> {
  const location = join(directory, 'level')
  if (!existsSync(join(location, 'LOCK'))) return false
  const probe = nativeLevel(location, { createIfMissing: false, errorIfExists: true })
  return probe.open().then(() => false, isLockError)
}
