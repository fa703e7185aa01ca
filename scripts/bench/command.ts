import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { anonymousBytes, cpuMsOf } from './measure.ts'

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url))

export interface Command<Result> extends AsyncDisposable {
  /** Its first line. */
  readonly result: Result
  /** The most anonymous memory that it has had, which leaves out the files that LevelDB maps. Linux only. */
  peakBytes(): number
  /** The processor time that its threads have used. Linux only. */
  cpuMs(): number
}

/** Runs the built command line with --json, until it is disposed of. */
export async function startCommand<Result>(args: string[], env: object = {}): Promise<Command<Result>> {
  const child = spawn(process.execPath, [CLI, ...args, '--json'], {
    env: { ...process.env, ...env, FIELDMESH_LAN: 'off' },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(child, 'close')
  let peak = Number.NaN
  const sampling = setInterval(() => {
    const bytes = anonymousBytes(child.pid)
    if (bytes) peak = Math.max(peak || 0, bytes)
  }, 50)
  const { value } = await createInterface({ input: child.stdout })[Symbol.asyncIterator]().next()
  return {
    result: JSON.parse(value),
    peakBytes: () => peak,
    cpuMs: () => cpuMsOf(child.pid),
    async [Symbol.asyncDispose]() {
      clearInterval(sampling)
      child.kill()
      await exited
    },
  }
}

export type Relay = Command<{ addresses: string[]; http: string; subjects?: string }>

/** On free ports of loopback. */
export function startRelay(directory: string, flags: string[], env: object, logLevel = 'error'): Promise<Relay> {
  const ports = ['--listen', '/ip4/127.0.0.1/tcp/0', '--http', '127.0.0.1:0']
  return startCommand(['relay', '--dir', directory, ...ports, '--log-level', logLevel, ...flags], env)
}
