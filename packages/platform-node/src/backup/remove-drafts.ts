import { readdir, rm } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { checkReplaceable } from './backup-file.ts'

/** What `replaceFile` adds to a name. */
const DRAFT_ENDING = /^\.[0-9a-f]{12}\.part$/

/**
 * A backup that is killed leaves its draft, which can be as large as the store. A store makes one backup at a time, so
 * the next one to that file clears them. That is a courtesy, and never fails.
 */
export async function removeDrafts(file: string): Promise<void> {
  const [directory, name] = [dirname(file), basename(file)]
  for (const other of await readdir(directory).catch(() => [])) {
    if (!other.startsWith(name) || !DRAFT_ENDING.test(other.slice(name.length))) continue
    const draft = join(directory, other)
    await checkReplaceable(draft)
      .then(() => rm(draft))
      .catch(() => {})
  }
}
