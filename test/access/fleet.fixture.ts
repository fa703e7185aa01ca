import { randomBytes } from 'node:crypto'
import { nodeCrypto } from '@fieldmesh/platform-node'
import { onTestFinished } from 'vitest'
import { startLibp2p } from '../../packages/platform-node/src/libp2p/load.ts'
import { membershipOf } from '../../packages/replication/src/access/membership.ts'
import { DIALECT, handshake } from '../../packages/replication/src/protocol/handshake.ts'
import { Interest } from '../../packages/replication/src/protocol/interest.ts'
import { GOSSIP, PUSH, WANT_ROUND } from '../../packages/replication/src/protocol/messages.ts'
import { Calls } from '../../packages/replication/src/wire/calls.ts'
import { Frames, FrameType } from '../../packages/replication/src/wire/frames.ts'
import { key, LOOPBACK, openDevice, record } from '../support/databases.fixture.ts'

export async function started(withKey, options = {}, syncOptions = {}) {
  const db = await openDevice(options)
  const warnings = record(db, 'warning')
  await db.sync.start({ key: withKey, listen: LOOPBACK, ...syncOptions })
  return Object.assign(db, {
    warnings,
    address: db.sync.addresses()[0],
    jobs: db.collection('jobs'),
    pay: db.collection('pay'),
  })
}

/** The holder of the mesh key, with a job and a secret. */
export async function startOffice(options) {
  const office = await started(key, { name: 'office', ...options })
  await office.jobs.insert({ _id: 'job-1' })
  await office.pay.insert({ _id: 'secret-id', salary: 'secret-value' })
  const invited = async (name, terms, more, syncOptions) => {
    const invite = await office.access.invite({ name, ...terms })
    return Object.assign(await started(invite.key, { name, ...more }, syncOptions), { invite })
  }
  return { office, invited }
}

export async function join(db, ...peers) {
  for (const peer of peers) await db.sync.connect(peer.address)
  await db.sync.settled()
}

export const ids = async (collection) => (await collection.find()).map(({ _id }) => _id)

/** A connection over loopback that the test drives frame by frame, as an altered app could. It keeps all that it hears. */
export async function dial(address) {
  const transport = await startLibp2p({ listen: [], relay: false, isLinked: () => true }, () => {})
  onTestFinished(() => transport.stop())
  const stream = await transport.dial(address, new AbortController().signal)
  const heard = []
  async function* incoming() {
    for await (const bytes of stream.incoming) if (heard.push(Buffer.from(bytes))) yield bytes
  }
  const frames = new Frames({ ...stream, incoming: incoming() })
  const greet = (membership) =>
    handshake(frames, {
      device: { id: 'rogue', name: 'rogue' },
      membership: typeof membership === 'string' ? membershipOf(nodeCrypto, membership) : membership,
      environment: { now: Date.now, elapsedMs: () => 0, randomBytes },
      // Uncompressed, so that the test can search what was sent.
      dialect: { ...DIALECT, capabilities: [] },
      interest: () => Interest.EVERYTHING,
      isRevoked: () => false,
    })
  return { frames, greet, heard: () => Buffer.concat(heard).toString('latin1') }
}

/** Makes requests on these frames, and pretends to do what the peer asks. */
export function askOn(frames) {
  const calls = new Calls(frames, () => {})
  calls.handle(PUSH, () => ({ needWhole: [], stale: [], refused: [], declined: false }))
  for (const call of [GOSSIP, WANT_ROUND]) calls.handle(call, () => undefined)
  const listen = async () => {
    for (;;) {
      const frame = await frames.receive()
      if (frame.type !== FrameType.heartbeat) calls.receive(frame)
    }
  }
  listen().catch((error) => calls.end(error))
  return (call, request) => calls.ask(call, request)
}
