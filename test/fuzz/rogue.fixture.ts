import { nodeCrypto } from '@fieldmesh/platform-node'
import { membershipOf } from '../../packages/replication/src/access/membership.ts'
import { DIALECT, handshake } from '../../packages/replication/src/protocol/handshake.ts'
import { Interest } from '../../packages/replication/src/protocol/interest.ts'
import { PUSH } from '../../packages/replication/src/protocol/messages.ts'
import { Calls } from '../../packages/replication/src/wire/calls.ts'
import { Frames, FrameType } from '../../packages/replication/src/wire/frames.ts'
import { key } from '../support/databases.fixture.ts'
import { MemoryMesh } from '../support/memory-mesh.fixture.ts'

/** A member that makes whatever request it is given, and answers none. A request rejects with why its link closed. */
export async function rogueAt(stream, environment) {
  const frames = new Frames(stream)
  const interest = () => new Interest({ takesDocuments: true, subscriptions: [] })
  const device = { id: 'rogue', name: 'rogue' }
  await handshake(frames, {
    device,
    membership: membershipOf(nodeCrypto, key),
    environment,
    dialect: DIALECT,
    interest,
  })
  const calls = new Calls(frames, () => {})
  const listen = async () => {
    for (;;) {
      const frame = await frames.receive()
      if (frame.type === FrameType.reply) calls.receive(frame)
    }
  }
  listen().catch((error) => calls.end(error))
  return calls
}

/** A device with one good peer, which syncs with these options, and one rogue. */
export async function pushedTo(options) {
  const mesh = new MemoryMesh()
  const [db, friend] = [await mesh.device('target'), await mesh.device('friend', undefined, options)]
  await friend.sync.connect(db.address)
  const calls = await rogueAt(mesh.network.connect('rogue', 'target'), mesh.environment)
  return { mesh, db, friend, calls, push: (delta) => calls.ask(PUSH, [{ collection: 'docs', whole: true, ...delta }]) }
}
