import { inflateRawSync } from 'node:zlib'
import { FieldmeshError, keyOf, subscriptionOf } from '@fieldmesh/core'
import { nodeCrypto, nodeEnvironment, openMemory } from '@fieldmesh/platform-node'
import { Store, StoreReplica } from '@fieldmesh/store'
import { text } from 'fieldmesh'
import { membershipOf } from '../../packages/replication/src/access/membership.ts'
import { PieceCache } from '../../packages/replication/src/deltas/pieces.ts'
import { Pipe } from '../../packages/replication/src/memory/pipe.ts'
import { Links } from '../../packages/replication/src/mesh/links.ts'
import { Interest } from '../../packages/replication/src/protocol/interest.ts'
import { LastShares } from '../../packages/replication/src/session/last-shares.ts'
import { NOW_MS, VALUES } from './sample.fixture.ts'

const DIALECT = { versions: [1], capabilities: ['deflate'] }
const rows = (from, to) => Array.from({ length: to - from }, (_, at) => ({ _id: from + at, even: at % 2 === 0 }))

/** Each step is taken by one end once both have fallen silent. Between them they use every request. */
export const STEPS = [
  ['van', ({ docs }) => docs.insertMany([...rows(0, 1000), { _id: 'values', ...VALUES }])],
  ['office', ({ docs }) => docs.insertMany([...rows(990, 1010), { _id: 'note', body: text('hello'), count: 1 }])],
  ['office', (end) => void end.admit()],
  ['van', (end) => void end.admit()],
  ['van', ({ docs }) => docs.update('note', { $set: { body: 'hello, world' }, $inc: { count: 2 } })],
  ['office', ({ docs }) => docs.delete(1)],
  ['office', ({ docs }) => docs.purge(2)],
  ['office', ({ link }) => link().session.reconcile()],
  ['office', (end) => end.subscribe({ even: true })],
  ['van', (end) => end.subscribe(undefined)],
  ['office', async ({ link, replica }) => link().session.keeps('docs', [await replica.get('docs', keyOf(3))])],
  ['van', ({ link }) => link().gossip(Uint8Array.of(0))],
  ['van', ({ links }) => links.stop(new FieldmeshError('CLOSED', 'The conversation is over.'))],
]

/** The real store and protocol, with nothing left to chance. The van dials, and `send` gets each frame. */
export async function openEnd(name, key, send) {
  const dialled = name === 'van'
  const environment = {
    ...nodeEnvironment(),
    now: () => NOW_MS,
    elapsedMs: () => 0,
    randomBytes: (length) => Buffer.alloc(length, name),
    setTimer: () => () => {},
  }
  const store = await Store.open(await openMemory(), { crypto: nodeCrypto, environment })
  const replica = new StoreReplica(store)
  const incoming = new Pipe()
  let interest = Interest.EVERYTHING
  const links = new Links({
    ...{
      device: { id: name, name },
      membership: membershipOf(nodeCrypto, key),
      dialect: DIALECT,
      environment,
      replica,
      pieces: new PieceCache(),
      lastShares: new LastShares(),
    },
    ...{
      interest: () => interest,
      isRevoked: () => false,
      warn() {},
      roundEnded() {},
      gossiped() {},
      linkChanged() {},
    },
  })
  const stream = { dialled, localId: name, remoteId: dialled ? 'office' : 'van', incoming, send, close: async () => {} }
  const link = () => links.open[0]
  return {
    ...{ store, replica, links, link, incoming, docs: store.collection('docs') },
    admit: () => links.admit(stream),
    subscribe(filter) {
      interest = new Interest({
        takesDocuments: true,
        subscriptions: [subscriptionOf('docs', filter ?? {})],
      })
      link().session.sayWhatItTakes()
    },
  }
}

/** Its type and body in hexadecimal. Releases of zlib compress differently, so the body is expanded. */
export function contentOf(frame) {
  const body = frame[4] & 0x80 ? inflateRawSync(frame.subarray(5)) : frame.subarray(5)
  return Buffer.concat([Uint8Array.of(frame[4] & 0x7f), body]).toString('hex')
}
