import { randomBytes } from 'node:crypto'
import { nodeCrypto, nodeEnvironment } from '@fieldmesh/platform-node'
import { expect, test } from 'vitest'
import { meshKeyOf } from '../access/keys.ts'
import { membershipOf } from '../access/membership.ts'
import { MemoryNetwork } from '../memory/memory-network.ts'
import { Frames } from '../wire/frames.ts'
import { DIALECT, handshake } from './handshake.ts'
import { Interest } from './interest.ts'

const key = meshKeyOf(randomBytes(32))
const greeter = (name, overrides) => ({
  device: { id: name, name },
  membership: membershipOf(nodeCrypto, key),
  environment: nodeEnvironment(() => 5000),
  dialect: DIALECT,
  interest: () => Interest.EVERYTHING,
  ...overrides,
})

async function streams() {
  const network = new MemoryNetwork()
  let accepted
  await network.transportFor('b')([], (stream) => {
    accepted = stream
  })
  return [network.connect('a', 'b'), accepted]
}

async function greet(a, b, [first, second]) {
  const frames = [new Frames(first), new Frames(second)]
  const run = (at, who) => handshake(frames[at], who).catch((error) => frames[at].close(error).then(() => error))
  return { frames, results: await Promise.all([run(0, a), run(1, b)]) }
}

test('each end learns who the other is and how far its clock is off', async () => {
  const ahead = greeter('b', { environment: nodeEnvironment(() => 8000) })
  const { results } = await greet(greeter('a'), ahead, await streams())
  expect(results).toMatchObject([
    { peer: { name: 'b' }, skewMs: 3000, salt: results[1].salt },
    { peer: { name: 'a' }, skewMs: -3000 },
  ])
})

test.each([
  [['deflate', 'teleport'], true],
  [['teleport'], false],
])('a later release that has %j shares what both have', async (capabilities, compressed) => {
  const later = greeter('b', { dialect: { versions: [1, 2], capabilities } })
  const { frames } = await greet(greeter('a'), later, await streams())
  const before = frames[0].traffic.bytesSent
  frames[0].send(6, (writer) => writer.raw(new Uint8Array(10_000)))
  expect((await frames[1].receive()).body.remaining).toBe(10_000)
  expect(frames[0].traffic.bytesSent - before < 1000).toBe(compressed)
})

test('both ends agree on the highest version, and the capabilities, that they share', async () => {
  const later = greeter('a', { dialect: { versions: [3, 1, 2], capabilities: ['steps', 'views', 'teleport'] } })
  const earlier = greeter('b', { dialect: { versions: [1, 2], capabilities: ['deflate', 'steps'] } })
  const { results } = await greet(later, earlier, await streams())
  const agreed = {
    version: 2,
    deflate: false,
    steps: true,
    custody: false,
    views: false,
    pauses: false,
    receipts: false,
    shares: false,
    hints: false,
  }
  expect(results.map((result) => result.agreed)).toEqual([agreed, agreed])
})

test('with no version in common, both ends say so', async () => {
  const later = greeter('b', { dialect: { versions: [2], capabilities: [] } })
  const { results } = await greet(greeter('a'), later, await streams())
  expect(results).toMatchObject([{ code: 'INCOMPATIBLE' }, { code: 'INCOMPATIBLE' }])
})

test('a device with another key is refused, and is not told the name of the one it met', async () => {
  const [first, second] = await streams()
  const sent = []
  const tapped = { ...first, send: (bytes) => sent.push(bytes) && first.send(bytes) }
  const stranger = greeter('b', {
    membership: { ...membershipOf(nodeCrypto, meshKeyOf(randomBytes(32))), verify() {} },
  })
  const { results } = await greet(greeter('office-laptop'), stranger, [tapped, second])
  expect(results).toMatchObject([{ code: 'UNAUTHORIZED' }, { code: 'UNAUTHORIZED' }])
  expect(Buffer.concat(sent).includes('office-laptop')).toBe(false)
})

test('a proof passed on by something in the middle is refused', async () => {
  const [first, second] = await streams()
  const relayed = [first, second].map((stream) => ({ ...stream, remoteId: 'middle' }))
  const { results } = await greet(greeter('a'), greeter('b'), relayed)
  expect(results).toMatchObject([{ code: 'UNAUTHORIZED' }, { code: 'UNAUTHORIZED' }])
})

test("a device's own greeting, echoed back, is refused", async () => {
  const [first, second] = await streams()
  void (async () => {
    for await (const chunk of second.incoming) second.send(chunk)
  })()
  await expect(handshake(new Frames(first), greeter('a'))).rejects.toMatchObject({ code: 'UNAUTHORIZED' })
})
