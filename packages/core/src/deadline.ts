import { FieldmeshError } from './errors.ts'
import type { Environment } from './ports/environment.ts'

/** The longest delay that a timer takes. A longer one would fire at once. */
const MAX_TIMER_MS = 2 ** 31 - 1

export interface Limits {
  /** In milliseconds. */
  timeout?: number
  signal?: AbortSignal
}

export function cancelledError(call: string, signal: AbortSignal): FieldmeshError {
  return new FieldmeshError('CANCELLED', `${call} was cancelled.`, { cause: signal.reason })
}

/** Runs `task` with one signal that carries `TIMEOUT` or `CANCELLED` as its reason. The task must heed it. */
export async function withDeadline<T>(
  call: string,
  { timeout, signal }: Limits,
  environment: Pick<Environment, 'setTimer'>,
  task: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  if (signal?.aborted) throw cancelledError(call, signal)
  const controller = new AbortController()
  const cancel = (): void => controller.abort(cancelledError(call, signal as AbortSignal))
  const expire = (): void => controller.abort(new FieldmeshError('TIMEOUT', `${call} took more than ${timeout} ms.`))
  const stopTimer = timeout === undefined || timeout > MAX_TIMER_MS ? undefined : environment.setTimer(timeout, expire)
  signal?.addEventListener('abort', cancel)
  try {
    return await task(controller.signal)
  } finally {
    stopTimer?.()
    signal?.removeEventListener('abort', cancel)
  }
}

/** Settles as `promise` does, unless a signal fires first. The work behind the promise goes on. */
export function unlessAborted<T>(promise: Promise<T>, ...signals: AbortSignal[]): Promise<T> {
  let abort = (): void => {}
  return new Promise<T>((resolve, reject) => {
    abort = () => reject(signals.find(({ aborted }) => aborted)?.reason)
    promise.then(resolve, reject)
    for (const signal of signals) signal.addEventListener('abort', abort)
    if (signals.some(({ aborted }) => aborted)) abort()
  }).finally(() => {
    for (const signal of signals) signal.removeEventListener('abort', abort)
  })
}

/** Gives up while the task waits its turn. Once it has begun only the task can, since it may already have taken effect. */
export function unlessAbortedInQueue<Input extends unknown[], Output, T>(
  enqueue: (task: (...input: Input) => Output) => Promise<T>,
  task: (...input: Input) => Output,
  signal: AbortSignal,
): Promise<T> {
  let begun = false
  const done = enqueue((...input) => {
    signal.throwIfAborted()
    begun = true
    return task(...input)
  })
  return unlessAborted(done, signal).catch((error) => (begun ? done : Promise.reject(error)))
}

/** Waits for a time, or until a signal fires. It never rejects. */
export function pause(
  environment: Pick<Environment, 'setTimer'>,
  delayMs: number,
  ...signals: AbortSignal[]
): Promise<void> {
  let cancel = (): void => {}
  const elapsed = new Promise<void>((resolve) => {
    cancel = environment.setTimer(delayMs, resolve)
  })
  return unlessAborted(elapsed, ...signals).catch(cancel)
}
