import { expect, test } from 'vitest'
import { expectAgreement, openDevice, record } from '../support/databases.fixture.ts'
import { openOldDevice } from '../support/releases.fixture.ts'
import { attach, dialOver, forms } from '../weak-links/weak-link.fixture.ts'

// These wait for real time-outs not to fire, so each runs its cases side by side.

const failuresOf = (...devices) => {
  const warnings = devices.map((db) => record(db, 'warning'))
  return () => warnings.flat().map(({ message }) => message)
}

test('devices with a round trip of 10 s link at the first try, and deliver a photo', { timeout: 400_000 }, async () => {
  const [hub, van] = [await openDevice(), await openDevice()]
  const failures = failuresOf(hub, van)
  const photo = await attach(van, 1000)
  hub.attachments.prefetch()
  const { carried } = await dialOver(van, hub, { roundTripMs: 10_000 })
  await expect.poll(() => hub.attachments.has(photo), { timeout: 400_000, interval: 500 }).toBe(true)
  expect([carried.connections, failures()]).toEqual([1, []])
})

test('a link stays up through one message that takes longer than the limit on silence, to and from 0.1', async () => {
  const pairs = [
    [await openOldDevice(), await openDevice()],
    [await openDevice(), await openOldDevice()],
  ]
  const failures = failuresOf(...pairs.flat())
  const sendOne = async ([hub, van]) => {
    await hub.collection('forms').insertMany(forms(1, 50_000))
    const { carried } = await dialOver(van, hub, { kbits: 9.6 })
    await van.sync.settled()
    await expectAgreement(hub, van)
    return carried.connections
  }
  expect([await Promise.all(pairs.map(sendOne)), failures()]).toEqual([[1, 1], []])
})
