import { randomBytes } from 'node:crypto'
import { type Context, createContext, Script } from 'node:vm'
import { describe, type Environment, FieldmeshError, MAX_TIME_MS } from '@fieldmesh/core'

const LONGEST_MATCH_MS = 200

let sandbox: { script: Script; context: Context } | undefined

/** Nothing else can stop a regular expression that is backtracking. The task runs in its own context, as usual. */
function bounded<T>(task: () => T): T {
  sandbox ??= { script: new Script('task()'), context: createContext() }
  sandbox.context.task = task
  try {
    return sandbox.script.runInContext(sandbox.context, { timeout: LONGEST_MATCH_MS })
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
    throw new FieldmeshError(
      'INVALID_QUERY',
      `A $regex took more than ${LONGEST_MATCH_MS} ms on one document. Write it so that it backtracks less.`,
    )
  } finally {
    sandbox.context.task = undefined
  }
}

/** The real clock, randomness and timers. */
export function systemEnvironment(wallClock: () => number): Environment {
  return {
    bounded,
    now() {
      const now = wallClock()
      if (typeof now !== 'number' || Number.isNaN(now)) {
        throw new FieldmeshError('INVALID_OPTION', `open: "now" must return milliseconds, but gave ${describe(now)}.`)
      }
      // However wrong a clock is, documents stay writable.
      return Math.max(0, Math.min(Math.floor(now), MAX_TIME_MS))
    },
    elapsedMs: () => performance.now(),
    randomBytes,
    setTimer(delayMs, callback, background) {
      const timer = setTimeout(callback, delayMs)
      if (background) timer.unref()
      return () => clearTimeout(timer)
    },
  }
}

/** `FIELDMESH_LAN=off` keeps a process off the local network, whatever its options say. */
export function isLanAllowed(): boolean {
  return process.env.FIELDMESH_LAN?.trim().toLowerCase() !== 'off'
}
