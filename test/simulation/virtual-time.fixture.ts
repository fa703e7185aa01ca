import TinyQueue from 'tinyqueue'

const START_MS = Date.UTC(2030, 0)
/** A run that needs more is a storm. */
const MAX_EVENTS = 1_000_000
/** A library may yield to the real event loop, which is no event here. */
const MAX_IDLE_TURNS = 100

/** Every wait of one run. All promises that can settle do so between two events, so the order of events decides everything. */
export class VirtualTime {
  static current = new VirtualTime()

  nowMs = START_MS
  #events = new TinyQueue([], (a, b) => a.dueMs - b.dueMs || a.order - b.order)
  #made = 0
  #waiting = 0

  get elapsedMs() {
    return this.nowMs - START_MS
  }

  /** How many events are still to come. */
  get waiting() {
    return this.#waiting
  }

  /** Returns a function that cancels the call. */
  after(delayMs, callback) {
    const event = { dueMs: this.nowMs + Math.ceil(delayMs), order: this.#made++, callback }
    this.#events.push(event)
    this.#waiting++
    return () => void this.#withdraw(event)
  }

  pause(delayMs) {
    return new Promise((resolve) => this.after(delayMs, resolve))
  }

  /** Runs events until the task has ended. */
  async run(task) {
    let ended = false
    const outcome = task().finally(() => {
      ended = true
    })
    outcome.catch(() => {})
    await new Promise(setImmediate)
    for (let idleTurns = 0; !ended; ) {
      const event = this.#events.pop()
      idleTurns = event ? 0 : idleTurns + 1
      if (idleTurns > MAX_IDLE_TURNS) throw new Error('A call never ends, and nothing is left that could end it.')
      if (!event) {
        await new Promise(setImmediate)
        continue
      }
      if (event.order > MAX_EVENTS) throw new Error(`The run has not ended after ${MAX_EVENTS} events.`)
      const callback = this.#withdraw(event)
      if (!callback) continue
      this.nowMs = event.dueMs
      callback()
      await new Promise(setImmediate)
    }
    return outcome
  }

  #withdraw(event) {
    const { callback } = event
    event.callback = undefined
    if (callback) this.#waiting--
    return callback
  }
}

// y-protocols takes no clock as an argument, and keeps `Date.now` as it loads. So this module is imported first.
Date.now = () => VirtualTime.current.nowMs
performance.now = () => VirtualTime.current.elapsedMs
globalThis.setInterval = (callback, everyMs) => {
  const time = VirtualTime.current
  const tick = () => {
    interval.cancel = time.after(everyMs, tick)
    callback()
  }
  const interval = { cancel: time.after(everyMs, tick) }
  return interval
}
globalThis.clearInterval = (interval) => interval.cancel()
