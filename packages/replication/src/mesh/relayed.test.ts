import { expect, test } from 'vitest'
import { Relayed } from './relayed.ts'

test.each([
  [16, true, true, 1],
  [16, true, false, 0],
  [17, true, true, 0],
  [17, false, false, 1],
])(
  'with %i devices on a relay (carries everything: %s, link is calm: %s), a device asks for %i circuits',
  (devices, carriesEverything, isCalm, expected) => {
    const [timers, reserved] = [[], []]
    new Relayed({
      environment: { setTimer: (_, callback) => timers.push(callback) },
      links: () => [
        { remoteId: 'relay', isOpen: true, carriesEverything, isCalm, frames: { stream: { transport: 'tcp' } } },
      ],
      notices: () => [{ run: 'relay', isRelay: true, relays: [], links: Array(devices).fill('device') }],
      reserve: async (id) => reserved.push(id),
      changed() {},
    }).discover(String, { seen() {} })
    timers[0]()
    expect(reserved).toHaveLength(expected)
  },
)
