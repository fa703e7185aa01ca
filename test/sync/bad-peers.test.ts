import { deflateRawSync } from 'node:zlib'
import { encodeRecord, keyOf } from '@fieldmesh/core'
import { nodeCrypto } from '@fieldmesh/platform-node'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Device } from '../../packages/core/src/cells/devices.fixture.ts'
import { membershipOf } from '../../packages/replication/src/access/membership.ts'
import { DIALECT, handshake } from '../../packages/replication/src/protocol/handshake.ts'
import { Interest } from '../../packages/replication/src/protocol/interest.ts'
import { PUSH } from '../../packages/replication/src/protocol/messages.ts'
import { Calls } from '../../packages/replication/src/wire/calls.ts'
import { Frames, FrameType } from '../../packages/replication/src/wire/frames.ts'
import { key, record } from '../support/databases.fixture.ts'
import { MemoryMesh } from '../support/memory-mesh.fixture.ts'

/** A device with one good peer, and a way to reach it frame by frame. */
async function target() {
  const mesh = new MemoryMesh()
  const [db, friend] = [await mesh.device('target'), await mesh.device('friend')]
  await friend.sync.connect(db.address)
  const stranger = () => new Frames(mesh.network.connect('rogue', 'target'))
  const member = async () => {
    const frames = stranger()
    const device = { id: 'rogue', name: 'rogue' }
    await handshake(frames, {
      device,
      membership: membershipOf(nodeCrypto, key),
      environment: mesh.environment,
      dialect: DIALECT,
      interest: () => Interest.EVERYTHING,
    })
    return frames
  }
  const expectUnharmed = async () => {
    await friend.docs.insert({ _id: 'still syncing' })
    await friend.sync.settled()
    expect(await db.docs.find({})).toEqual([{ _id: 'still syncing' }])
    expect(db.sync.status().peers.map(({ name }) => name)).toEqual(['friend'])
  }
  return { mesh, db, stranger, member, expectUnharmed }
}

function frame(type, body, length = body.length) {
  const header = Buffer.alloc(5, type)
  header.writeUInt32BE(length)
  return Buffer.concat([header, Buffer.from(body)])
}

async function reasonForClosing(frames) {
  try {
    for (;;) await frames.receive()
  } catch (error) {
    return error.message
  }
}

const delta = (id) => ({
  collection: 'docs',
  key: keyOf(id),
  whole: true,
  record: encodeRecord(new Device(1).insert({})),
})

test('documents pushed without a proof never reach the store', async () => {
  const { stranger, expectUnharmed } = await target()
  const frames = stranger()
  void new Calls(frames, () => {}).ask(PUSH, [delta(1)])
  expect(await reasonForClosing(frames)).toContain('bad frame')
  await expectUnharmed()
})

test('a stranger gets a few kilobytes and about half a minute', async () => {
  const { mesh, stranger, expectUnharmed } = await target()
  const [greedy, silent] = [stranger(), stranger()]
  greedy.stream.send(frame(FrameType.hello, [], 5000))
  expect(await reasonForClosing(greedy)).toContain('over the limit of 4.1 kB')
  await mesh.advance(36_000)
  expect(await reasonForClosing(silent)).toContain('took more than 35 s')
  await expectUnharmed()
})

test.each([
  ['of an unknown type', frame(99, []), 'wrong type'],
  ['that is too long', frame(FrameType.request, [], 2 ** 31), 'over the limit'],
  [
    'that expands without end',
    frame(0x80 | FrameType.request, deflateRawSync(Buffer.alloc(1e8))),
    'cannot be expanded',
  ],
  ['with an unknown request', frame(FrameType.request, [0, 99]), 'request 99'],
  ['cut short', frame(FrameType.request, [0, PUSH.code, 1, 200]), 'ends early'],
  ['that answers nothing', frame(FrameType.reply, [7]), 'answers no request'],
])('a frame %s closes that link only, and both sides name the cause', async (_, bytes, cause) => {
  const { db, member, expectUnharmed } = await target()
  const warnings = record(db, 'warning')
  const frames = await member()
  frames.stream.send(bytes)
  expect(await reasonForClosing(frames)).toContain(cause)
  await expectUnharmed()
  await expect
    .poll(() => warnings)
    .toMatchObject([{ code: 'LINK_FAILED', peer: 'rogue', message: expect.stringContaining(cause) }])
})

test('random frames, before or after admission, harm nothing', async () => {
  const { db, stranger, member, expectUnharmed } = await target()
  const warnings = record(db, 'warning')
  const body = fc.array(fc.oneof(fc.nat(7), fc.nat(255)), { maxLength: 40 })
  await fc.assert(
    fc.asyncProperty(
      fc.boolean(),
      fc.array(fc.tuple(fc.constantFrom(1, 2, 6, 6, 6, 7, 0x86), body)),
      async (admitted, list) => {
        const frames = admitted ? await member() : stranger()
        for (const [type, bytes] of list) frames.stream.send(frame(type, bytes))
        frames.stream.send(frame(99, []))
        await reasonForClosing(frames)
      },
    ),
  )
  await expectUnharmed()
  expect(new Set(warnings.map(({ error }) => error?.code))).toEqual(new Set(['MALFORMED']))
})

test('an invalid document is refused, and the valid ones beside it are stored', async () => {
  const { db, member } = await target()
  const warnings = record(db, 'warning')
  const frames = await member()
  const calls = new Calls(frames, () => {})
  const invalid = [{ record: Uint8Array.of(0, 9) }, { key: 'not a key' }, { collection: '' }]
  const reply = calls.ask(PUSH, [delta(1), ...invalid.map((fault) => ({ ...delta(2), ...fault })), delta(3)])
  for (let answered = false; !answered; ) {
    const received = await frames.receive()
    answered = received.type === FrameType.reply
    if (answered) calls.receive(received)
  }
  expect(await reply).toEqual({
    needWhole: [],
    stale: [],
    refused: [1, 2, 3],
    reason: { code: 'MALFORMED', message: 'the data ends early' },
    declined: false,
  })
  expect(await db.docs.find({})).toEqual([{ _id: 1 }, { _id: 3 }])
  expect(warnings).toMatchObject([{ code: 'INVALID_DOCUMENT', peer: 'rogue' }])
})
