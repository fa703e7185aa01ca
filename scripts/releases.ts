import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const ROOT = fileURLToPath(new URL('..', import.meta.url))

const COMMITS = { '0.1': '0eac2ba81078864bf45023c3f0e9bc9140abdff4' }

/**
 * Builds an earlier release from git history, with the dependencies in its own lockfile, and gives its `dist` folder.
 * The build is kept in `.releases`, so only the first call takes time.
 */
export function buildRelease(version: keyof typeof COMMITS): string {
  const directory = join(ROOT, '.releases', version)
  const receipt = join(directory, 'built')
  if (!existsSync(receipt)) {
    console.error(`Building release ${version} from git history…`)
    rmSync(directory, { recursive: true, force: true })
    mkdirSync(directory, { recursive: true })
    execFileSync('tar', ['-x'], { cwd: directory, input: sourceOf(COMMITS[version]) })
    for (const script of ['setup.mjs', 'build.mjs'])
      execFileSync(process.execPath, [join('scripts', script)], { cwd: directory, stdio: 'pipe' })
    writeFileSync(receipt, '')
  }
  return join(directory, 'dist')
}

function sourceOf(commit: string): Buffer {
  try {
    return execFileSync('git', ['archive', commit], { cwd: ROOT, maxBuffer: 2 ** 28, stdio: 'pipe' })
  } catch (cause) {
    throw new Error(`The commit ${commit} is not in this clone. Fetch it with: git fetch --unshallow`, { cause })
  }
}
