import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const directory = fileURLToPath(new URL('.', import.meta.url))

export function installRivals(): void {
  const run = (command: string): boolean =>
    spawnSync(command, { cwd: directory, shell: true, stdio: 'ignore' }).status === 0
  if (run('npm ls --depth=0') && run(`node -e "require('better-sqlite3')(':memory:')"`)) return
  console.error('Installing the rivals…')
  // Of all these packages, only SQLite needs its install script, which fetches or compiles its binary.
  for (const command of ['npm install --ignore-scripts --no-package-lock', 'npm rebuild better-sqlite3'])
    if (!run(command)) throw new Error(`${command} failed in ${directory}`)
}
