import { expect, onTestFinished, test, vi } from 'vitest'
import { startLibp2p } from './load.ts'

const servers = vi.hoisted(() => [])
vi.mock('@libp2p/circuit-relay-v2', async (original) => {
  const real = await original()
  const circuitRelayServer = (options) => (components) => {
    servers.push(real.circuitRelayServer(options)(components))
    return servers.at(-1)
  }
  return { ...real, circuitRelayServer }
})

const { signal } = new AbortController()

async function start(options) {
  const transport = await startLibp2p({ listen: [], relay: false, isLinked: () => true, ...options }, () => {})
  onTestFinished(() => transport.stop())
  return transport
}

const startRelay = () => start({ listen: ['/ip4/127.0.0.1/tcp/0'], relay: true })

async function behind(...relays) {
  const device = await start()
  for (const relay of relays) await device.dial(relay.addresses()[0], signal)
  return device
}

async function expectReachable(device, relay) {
  const caller = await behind(relay)
  const stream = await caller.dial(`${relay.addresses()[0]}/p2p/${relay.id}/p2p-circuit/p2p/${device.id}`, signal)
  expect(stream).toMatchObject({ transport: 'circuit', remoteId: device.id })
}

test('a device that asks two relays at once can be called through both', async () => {
  const relays = [await startRelay(), await startRelay()]
  const device = await behind(...relays)
  await Promise.all(relays.map(({ id }) => device.reserve(id)))
  for (const relay of relays) await expectReachable(device, relay)
})

test("a device can be called through a relay whose clock is years behind the device's", async () => {
  const relay = await startRelay()
  const device = await behind(relay)
  // The relay's half of libp2p reads this clock, and the device's half reads `new Date()`.
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.UTC(1971, 0))
  await device.reserve(relay.id).finally(() => clock.mockRestore())
  await expectReachable(device, relay)
})

test('a relay takes calls for a device however long it stays, and forgets it when it leaves', async () => {
  const hoursPass = new AbortController()
  const timeout = AbortSignal.timeout
  const timers = vi.spyOn(AbortSignal, 'timeout')
  timers.mockImplementation((ms) => (ms >= 3_600_000 ? hoursPass.signal : timeout(ms)))
  onTestFinished(() => timers.mockRestore())
  const relay = await startRelay()
  const device = await behind(relay)
  await device.reserve(relay.id)
  await device.reserve(relay.id)
  hoursPass.abort()
  await expectReachable(device, relay)
  expect(servers.at(-1).reservations.size).toBe(1)
  await device.stop()
  await expect.poll(() => servers.at(-1).reservations.size).toBe(0)
})
