import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { inject, onTestFinished } from 'vitest'
import { scratchDirectory } from './databases.fixture.ts'

/** A file of the real release 0.1, as built from git history. */
export const inOldRelease = (file) => join(inject('release 0.1'), file)

/** A device that runs release 0.1 in this process. It is on disk, and closed when the test ends. */
export async function openOldDevice(options = {}) {
  // That release has its own copy of Yjs. Only bytes pass between the two copies, so its warning is silenced.
  delete globalThis['__ $YJS$ __']
  const { open } = await import(pathToFileURL(inOldRelease('index.js')).href)
  const db = await open({ path: options.path ?? scratchDirectory(), ...options })
  onTestFinished(() => db.close())
  return db
}
