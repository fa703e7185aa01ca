import { statSync } from 'node:fs'
import { join } from 'node:path'
import { FieldmeshError } from '@fieldmesh/core'
import { codeOf } from '../machine/storage-error.ts'

/**
 * A process can go on writing to files that have been removed, and nothing fails until the next open finds them gone.
 * Returns a check that throws once the directory is no longer the one that was opened.
 */
export function watchPlace(directory: string, levelDirectory: string): () => void {
  const identify = (): string | undefined => {
    try {
      // A cleaner may empty the folder and leave it standing. LevelDB cannot open without this file.
      statSync(join(levelDirectory, 'CURRENT'))
      const { dev, ino } = statSync(levelDirectory, { bigint: true })
      return `${dev} ${ino}`
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined
      throw error
    }
  }
  // LevelDB holds files in the folder open, so its inode cannot be given to another.
  const opened = identify()
  return () => {
    if (identify() === opened) return
    throw new FieldmeshError(
      'STORAGE_FAILED',
      `${directory} was removed, moved or replaced while it was open, so writes to it are lost. If it was moved, move it back. Otherwise save what can still be read with db.backup(file) before closing.`,
    )
  }
}
