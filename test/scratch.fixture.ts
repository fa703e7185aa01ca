import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { bundle } from '../scripts/crash/bundle.ts'
import { buildRelease } from '../scripts/releases.ts'

/** A directory that the test files of one run share, with the library built into it for the programs that they start. */
export default async function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), 'fieldmesh-run-'))
  const library = await bundle(new URL('../packages/sdk/src/index.ts', import.meta.url), join(scratch, 'library'))
  project.provide('release 0.1', buildRelease('0.1'))
  project.provide('scratch', scratch)
  project.provide('library', pathToFileURL(library).href)
  return () => rmSync(scratch, { recursive: true, force: true })
}
