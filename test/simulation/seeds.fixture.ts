import { spawn } from 'node:child_process'
import { mkdtemp, readFile, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
/** Virtual time cannot end a loop that never waits. */
const LONGEST_SEED_MS = 120_000

/**
 * Yields `{ seed, hash }` or `{ seed, failure }` for each seed. They run in a process of their own, since they replace
 * its clock, and from a bundle, in which a `bug` can be planted.
 */
export async function* runSeeds({ from, to, step = 1, trace = false, bug }) {
  const directory = await mkdtemp(join(tmpdir(), 'fieldmesh-simulation-'))
  let child
  try {
    const program = await bundle(directory, bug)
    const task = JSON.stringify({ from, to, step, trace })
    child = spawn(process.execPath, ['--max-semi-space-size=64', program, task], {
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    const watchdog = setTimeout(() => child.kill(), LONGEST_SEED_MS)
    child.on('exit', () => clearTimeout(watchdog))
    let next = from
    for await (const line of createInterface({ input: child.stdout })) {
      watchdog.refresh()
      next += step
      yield JSON.parse(line)
    }
    if (next <= to) yield { seed: next, failure: 'The process hung or crashed, and later seeds were not run.' }
  } finally {
    child?.kill()
    await rm(directory, { recursive: true, force: true })
  }
}

export async function firstFailure(seeds) {
  for await (const outcome of runSeeds(seeds)) if (outcome.failure) return outcome
}

async function bundle(directory, bug) {
  const outfile = join(directory, 'simulation.mjs')
  await build({
    entryPoints: [join(ROOT, 'test/simulation/worker.fixture.ts')],
    tsconfig: join(ROOT, 'tsconfig.base.json'),
    ...{ outfile, bundle: true, format: 'esm', platform: 'node', target: 'node20', logLevel: 'silent' },
    banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url)" },
    plugins: [
      { name: 'simulation', setup: (hooks) => hooks.onLoad({ filter: /\.ts$/ }, ({ path }) => load(path, bug)) },
    ],
  })
  return outfile
}

async function load(path, bug) {
  // These load native code, and the simulation has a disk and a network of its own.
  if (path.endsWith(join('libp2p', 'load.ts'))) return { contents: 'export let startLibp2p' }
  if (path.endsWith(join('directory', 'directory.ts'))) return { contents: 'export let openDirectory' }
  if (!bug || path !== join(ROOT, bug.file)) return undefined
  const source = await readFile(path, 'utf8')
  if (!source.includes(bug.sound)) throw new Error(`${bug.file} no longer has the code "${bug.sound}".`)
  return { contents: source.replace(bug.sound, () => bug.broken), loader: 'ts' }
}
