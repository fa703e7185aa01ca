import { AsyncLocalStorage } from 'node:async_hooks'
import { randomBytes } from 'node:crypto'
import { setMaxListeners } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { type Context, createContext, Script } from 'node:vm'
import { deflateRawSync, inflateRawSync } from 'node:zlib'
import {
  type AsyncContext,
  describe,
  type Environment,
  FieldmeshError,
  MAX_TIME_MS,
  useFastPaths,
} from '@fieldmesh/core'
import { nodeFastPaths } from './fast-paths.ts'

// Nothing runs the engine on Node without this module, so this is where the native paths are switched on.
useFastPaths(nodeFastPaths)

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

function asyncContext<T>(): AsyncContext<T> {
  const storage = new AsyncLocalStorage<T>()
  return {
    run: (value, task) => storage.run(value, task),
    current: () => storage.getStore(),
    stop: () => storage.disable(),
  }
}

/** The real clock, randomness and timers. */
export function nodeEnvironment(wallClock: () => number = () => Date.now()): Environment {
  return {
    bounded,
    asyncContext,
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
    nextTurn: () => setImmediate(),
    sharedAbortController() {
      const controller = new AbortController()
      setMaxListeners(0, controller.signal)
      return controller
    },
    deflate: (bytes) => deflateRawSync(bytes, { level: 1 }),
    inflate: (bytes, maxBytes) => inflateRawSync(bytes, { maxOutputLength: maxBytes, chunkSize: 64 * 1024 }),
  }
}

/** `FIELDMESH_LAN=off` keeps a process off the local network, whatever its options say. */
export function isLanAllowed(): boolean {
  return process.env.FIELDMESH_LAN?.trim().toLowerCase() !== 'off'
}
