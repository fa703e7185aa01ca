import { existsSync } from 'node:fs'
import { join } from 'node:path'

/** What a database is, besides its attachments. */
export const DATABASE_PARTS = ['level', 'fieldmesh.json']

export function hasDatabase(directory: string): boolean {
  return DATABASE_PARTS.some((part) => existsSync(join(directory, part)))
}
