import { expect, test } from 'vitest'
import { UpgradeMonitor } from './upgrade-monitor.ts'

/** A monitor of an app at version 1, with a clock and an event loop that move only when the test says so. */
function monitorUnder(policy) {
  const clock = { nowMs: 0, turns: [], timers: new Set() }
  const timers = {
    now: () => clock.nowMs,
    nextTurn: () => new Promise((resolve) => clock.turns.push(resolve)),
    setTimer(_, callback) {
      clock.timers.add(callback)
      return () => clock.timers.delete(callback)
    },
  }
  const notices = []
  const store = new AbortController()
  const collections = () => [{ collection: 'cars', version: 1, policy, met: [], running: [] }]
  const monitor = new UpgradeMonitor(collections, ({ state }) => notices.push(state), timers, store.signal)
  const turn = async () => {
    for (const resolve of clock.turns.splice(0)) resolve()
  }
  return { monitor, notices, clock, turn, close: () => store.abort() }
}

test('a device that opens below the minimum refuses documents at once, and is told a turn later, once', async () => {
  const { monitor, notices, turn } = monitorUnder({ minimum: 2 })
  monitor.start()
  expect(monitor.takesDocuments()).toBe(false)
  expect(monitor.status().state).toBe('upgrade-required')
  expect(notices).toEqual([])

  await turn()
  expect(notices).toEqual(['upgrade-required'])
  monitor.refresh()
  expect(notices).toEqual(['upgrade-required'])
})

test('closing cancels the first notice and the check for a sunset', async () => {
  const { monitor, notices, clock, turn, close } = monitorUnder({ deprecated: [1], sunset: new Date(1000) })
  monitor.start()
  expect(clock.timers.size).toBe(1)

  close()
  await turn()
  expect(notices).toEqual([])
  expect(clock.timers.size).toBe(0)
})

test('once the clock jumps past a sunset, no document is taken, even before the timer fires', async () => {
  const { monitor, notices, clock, turn } = monitorUnder({ deprecated: [1], sunset: new Date(1000) })
  const intake = []
  monitor.onIntakeChange(() => intake.push(monitor.takesDocuments()))
  monitor.start()
  await turn()
  expect(monitor.takesDocuments()).toBe(true)

  clock.nowMs = 1000
  expect(monitor.takesDocuments()).toBe(false)
  expect(intake).toEqual([false])
  expect(notices).toEqual(['upgrade-available', 'upgrade-required'])
})
