import { execFileSync, spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

/** One line of the report. */
export interface Result {
  readonly measure: string
  readonly found: string
  readonly budget: string
  readonly met: boolean
}

export async function timeMs(task: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now()
  await task()
  return performance.now() - startMs
}

/** Processes on one machine share this clock. */
export function clockMs(): number {
  return Number(process.hrtime.bigint()) / 1e6
}

/** Resident memory, without the files that LevelDB maps. `NaN` off Linux, or once the process has ended. */
export function anonymousBytes(pid: number | undefined): number {
  try {
    return Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024
  } catch {
    return Number.NaN
  }
}

/** The processor time that a process's threads have used, to the nanosecond. Linux only. */
export function cpuMsOf(pid: number | undefined): number {
  const nanoseconds = (thread: string): number =>
    Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'), 10)
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nanoseconds(thread), 0) / 1e6
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN
}

/** Runs the tasks in turn, again and again, so that a noisy moment falls on all alike. Returns each one's median. */
export async function medians<Name extends string>(
  runs: number,
  tasks: Record<Name, () => number | Promise<number>>,
): Promise<Record<Name, number>> {
  const samples = Object.entries<() => number | Promise<number>>(tasks).map(([name, task]) => ({
    name,
    task,
    values: [] as number[],
  }))
  for (let run = 0; run < runs; run++) for (const { task, values } of samples) values.push(await task())
  const entries = samples.map(({ name, values }) => [name, median(values)])
  return Object.fromEntries(entries)
}

/** Calls a function that a module exports, in a process that has run nothing else. */
export function inFreshProcess(moduleUrl: string, name: string, ...args: (string | number)[]): number {
  const runner = fileURLToPath(new URL('fresh-process.ts', import.meta.url))
  const argv = [...process.execArgv, runner, moduleUrl, name, JSON.stringify(args)]
  return Number(execFileSync(process.execPath, argv, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }))
}

/** As `inFreshProcess`, in a network namespace that has only loopback. `undefined` where none can be made. */
export function inOwnNetwork(moduleUrl: string, name: string): number | undefined {
  const runner = fileURLToPath(new URL('fresh-process.ts', import.meta.url))
  const unshare = ['--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh']
  if (spawnSync('unshare', [...unshare, 'true']).status !== 0) return undefined
  const argv = [...unshare, process.execPath, ...process.execArgv, runner, moduleUrl, name, '[]']
  return Number(execFileSync('unshare', argv, { encoding: 'utf8', env: { ...process.env, FIELDMESH_LAN: 'on' } }))
}

/** The heap and its buffers, after a collection. */
export function liveBytes(): number {
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

export async function inScratch<T>(task: (directory: string) => T | Promise<T>): Promise<T> {
  const directory = await mkdtemp(join(tmpdir(), 'fieldmesh-bench-'))
  const remove = (): void => rmSync(directory, { recursive: true, force: true, maxRetries: 5 })
  process.once('exit', remove)
  try {
    return await task(directory)
  } finally {
    process.off('exit', remove)
    await rm(directory, { recursive: true, force: true })
  }
}

export function whole(number: number): string {
  return Math.round(number).toLocaleString('en-US')
}
