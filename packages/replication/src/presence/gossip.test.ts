import { randomBytes } from 'node:crypto'
import { nodeEnvironment } from '@fieldmesh/platform-node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { encodeAwarenessUpdate } from 'y-protocols/awareness'
import { Gossip } from './gossip.ts'

test('in a large mesh, a burst of changes crosses a link as one message', async () => {
  const [timers, sent] = [[], []]
  const gossip = new Gossip({ randomBytes, setTimer: (_, callback) => timers.push(callback) && (() => {}) }, () => {})
  onTestFinished(() => gossip.stop())
  const peer = { closed: new Promise(() => {}), gossip: async (update) => sent.push(Buffer.from(update).toString()) }
  for (let client = 0; client < 100; client++) gossip.awareness.states.set(client, {})
  gossip.join(peer)
  await expect.poll(() => sent.length).toBe(1)
  for (const name of ['first', 'second', 'third']) {
    gossip.publish({ id: 'me', name })
    await new Promise(setImmediate)
  }
  timers.at(-1)()
  await expect.poll(() => sent.slice(1)).toEqual([expect.stringContaining('third')])
})

function startGossip() {
  const gossip = new Gossip(nodeEnvironment(), () => {})
  onTestFinished(() => gossip.stop())
  return gossip
}

const hear = (gossip, { awareness }) => gossip.receive(encodeAwarenessUpdate(awareness, [awareness.clientID]), {})

/** y-protocols keeps its own hold of `Date.now`, so time is moved by shifting what it has noted. */
function shiftClock({ awareness }, ms) {
  for (const noted of awareness.meta.values()) noted.lastUpdated -= ms
}

test('devices that said goodbye are not remembered for ever', () => {
  const relay = startGossip()
  for (let visits = 0; visits < 10; visits++) {
    const device = startGossip()
    device.publish({ id: 'van' })
    hear(relay, device)
    device.stop()
    hear(relay, device)
    shiftClock(relay, 60_000)
  }
  expect(relay.awareness.meta.size).toBe(2)
})

test('after the clock is set back, a device still renews its notice and drops those of others', () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  const [gossip, crashed] = [startGossip(), startGossip()]
  crashed.publish({ id: 'van' })
  hear(gossip, crashed)
  const { meta, states, clientID } = gossip.awareness
  const { clock } = meta.get(clientID)
  shiftClock(gossip, -3_600_000)
  for (let seconds = 0; seconds < 60; seconds++) {
    shiftClock(gossip, 1000)
    vi.advanceTimersByTime(1000)
  }
  expect(meta.get(clientID).clock).toBeGreaterThan(clock)
  expect([...states.keys()]).toEqual([clientID])
})
