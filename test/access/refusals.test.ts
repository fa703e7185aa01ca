import { randomBytes } from 'node:crypto'
import { ALL_KEYS, encodeRecord, keyOf, signRecord, toWriter } from '@fieldmesh/core'
import { nodeCrypto } from '@fieldmesh/platform-node'
import { createMeshKey, text } from 'fieldmesh'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Device } from '../../packages/core/src/cells/devices.fixture.ts'
import { signGrant } from '../../packages/replication/src/access/grant.ts'
import { readInvite } from '../../packages/replication/src/access/keys.ts'
import { membershipOf, proofsOf } from '../../packages/replication/src/access/membership.ts'
import { CHUNK, MANIFEST } from '../../packages/replication/src/attachments/protocol.ts'
import {
  CATCH_UP,
  CHECK_SHARE,
  COMPARE,
  KEEP,
  LIST_SHARE,
  OPEN_ROUND,
  PULL,
  PUSH,
} from '../../packages/replication/src/protocol/messages.ts'
import { Frames } from '../../packages/replication/src/wire/frames.ts'
import { failure, key } from '../support/databases.fixture.ts'
import { askOn, dial, ids, join, startOffice } from './fleet.fixture.ts'

const READER = { name: 'rogue', read: ['jobs'] }

/** An office with one good peer, whose link must carry on whatever another connection does. */
async function target() {
  const { office, invited } = await startOffice()
  const friend = await invited('friend', {})
  await join(friend, office)
  const expectRefusal = async (rogue, code, cause) => {
    await expect
      .poll(() => office.warnings)
      .toContainEqual(expect.objectContaining({ code, message: expect.stringContaining(cause) }))
    await friend.pay.insert({ _id: 'secret-later' })
    await friend.sync.settled()
    expect([await ids(office.jobs), await ids(office.pay)]).toEqual([['job-1'], ['secret-id', 'secret-later']])
    expect(rogue?.heard() ?? '').not.toContain('secret')
  }
  const member = async (terms = READER) => {
    const rogue = await dial(office.address)
    await rogue.greet((await office.access.invite(terms)).key)
    return { ...rogue, ask: askOn(rogue.frames) }
  }
  return { office, friend, invited, member, expectRefusal }
}

/** What the holder of an invite can make from its parts. It accepts any peer, so as to hear all that it can. */
function fromInvite(invite, alter) {
  const { seed, meshId, signedGrant } = readInvite(invite.key)
  return { ...alter(meshId, nodeCrypto.signerOf(seed), Buffer.from(signedGrant)), verify() {} }
}

describe('a connection is refused, and told nothing, with', () => {
  const cases = {
    'the key of another mesh': ['another mesh', () => ({ ...membershipOf(nodeCrypto, createMeshKey()), verify() {} })],
    'an expired invite': [
      'expired at 2001',
      async ({ access }) => (await access.invite({ ...READER, expires: '2001-01-01' })).key,
    ],
    'a revoked invite': [
      'has been revoked',
      async ({ access }) => {
        const invite = await access.invite(READER)
        await access.revoke(invite.id)
        return invite.key
      },
    ],
    'an invite that was widened': [
      'altered',
      async ({ access }) =>
        fromInvite(await access.invite({ name: 'rogue', read: ['pax'] }), (meshId, signer, grant) =>
          proofsOf(nodeCrypto, meshId, signer, Buffer.from(grant.toString('latin1').replace('pax', 'pay'), 'latin1')),
        ),
    ],
    'an invite minted by another invite': [
      'altered',
      async ({ access }) =>
        fromInvite(await access.invite(READER), (meshId, signer) => {
          const child = nodeCrypto.signerOf(randomBytes(32))
          return proofsOf(
            nodeCrypto,
            meshId,
            child,
            signGrant(signer, child.publicKey, { name: 'child', read: '*', write: '*' }),
          )
        }),
    ],
    'an invite posing as the mesh key': [
      'not signed by the key that it claims',
      async ({ access }) =>
        fromInvite(await access.invite(READER), (meshId, signer) => proofsOf(nodeCrypto, meshId, signer)),
    ],
    'a proof replayed from another connection': [
      'replayed',
      async (office) => {
        const real = membershipOf(nodeCrypto, key)
        let proof
        const prove = (challenge) => {
          proof ??= real.prove(challenge)
          return proof
        }
        await (await dial(office.address)).greet({ ...real, prove })
        return { ...real, prove }
      },
    ],
  }

  test.each(Object.keys(cases))('%s', async (name) => {
    const [cause, credential] = cases[name]
    const { office, expectRefusal } = await target()
    const membership = await credential(office)
    const rogue = await dial(office.address)
    await expect(rogue.greet(membership)).rejects.toMatchObject(failure('UNAUTHORIZED', cause))
    await expectRefusal(rogue, 'LINK_FAILED', cause)
    expect(rogue.heard()).not.toMatch(/office|job/)
  })
})

test('a stranger cannot read the grant of the invited device that it dials', async () => {
  const { invited } = await startOffice()
  const rogue = await dial((await invited('van-seven', { read: ['jobs'] })).address)
  await expect(rogue.greet({ ...membershipOf(nodeCrypto, createMeshKey()), verify() {} })).rejects.toMatchObject(
    failure('UNAUTHORIZED'),
  )
  expect(rogue.heard()).not.toMatch(/van-seven|jobs/)
})

test('a connection that never greets learns no addresses, cannot open a branch or a circuit, and is dropped', async () => {
  const { office } = await startOffice()
  await office.sync.stop()
  await office.sync.start({ key, listen: '/ip4/127.0.0.1/tcp/0', relay: true })
  const [{ createLibp2p }, { tcp }, { noise }, { yamux }, { multiaddr }] = await Promise.all(
    ['libp2p', '@libp2p/tcp', '@chainsafe/libp2p-noise', '@chainsafe/libp2p-yamux', '@multiformats/multiaddr'].map(
      (name) => import(name),
    ),
  )
  const node = await createLibp2p({
    transports: [tcp()],
    connectionEncrypters: [noise()],
    streamMuxers: [yamux()],
    connectionMonitor: { enabled: false },
  })
  onTestFinished(() => node.stop())
  const connection = await node.dial(multiaddr(office.sync.addresses()[0]))
  await expect(connection.newStream('/ipfs/id/1.0.0')).rejects.toThrow()
  const branch = await connection.newStream('/fieldmesh/attachments').catch(() => ({ status: 'reset' }))
  await expect.poll(() => branch.status).toBe('reset')

  // Circuit relay v2: a RESERVE, and then its STATUS of 202, PERMISSION_DENIED.
  const hop = await connection.newStream('/libp2p/circuit/relay/0.2.0/hop')
  hop.send(Uint8Array.of(2, 0x08, 0x00))
  for await (const reply of hop) {
    expect([...reply.subarray().slice(-3)]).toEqual([0x28, 0xca, 0x01])
    break
  }
  await expect.poll(() => connection.status).not.toBe('open')
})

describe('an admitted device that may only read jobs', () => {
  const range = { collection: 'pay', ...ALL_KEYS }
  const pushOf = (collection, id, state) => [{ collection, key: keyOf(id), whole: true, record: encodeRecord(state) }]

  test('is told nothing of other collections by a round, a live write, a filter or a cursor', async () => {
    const { office, member } = await target()
    await office.sync.stop()
    await office.sync.start({ key, listen: office.address, subscribe: { jobs: {}, pay: { _id: 'secret-filter' } } })
    const rogue = await member()
    const { collections } = await rogue.ask(OPEN_ROUND, '')
    expect(collections.map(({ collection }) => collection).filter((name) => name[0] !== '$')).toEqual(['jobs'])

    const watcher = await member()
    await office.pay.update('secret-id', { $set: { note: text('secret-text') } })
    ;(await office.pay.editText('secret-id', 'note')).awareness.setLocalStateField('user', 'secret-cursor')
    await office.jobs.update('job-1', { $set: { note: 'public' } })
    await expect.poll(rogue.heard).toContain('public')
    expect(rogue.heard() + watcher.heard()).not.toMatch(/secret|pay/)
    const late = await member({ ...READER, write: ['pay'] })
    await expect.poll(late.heard).toContain('isRelay')
    expect(rogue.heard() + watcher.heard() + late.heard()).not.toContain('secret')
  })

  test.each([
    ['compare', COMPARE, [{ ...range, fingerprint: '' }]],
    ['pull', PULL, { ranges: [range], documents: [] }],
    ['pull', PULL, { ranges: [], documents: [{ collection: 'pay', key: keyOf('secret-id') }] }],
    ['catch up', CATCH_UP, 'pay'],
    ['check share', CHECK_SHARE, { ...range, fingerprint: '' }],
    ['list share', LIST_SHARE, { ...range, listed: [] }],
    ['keep', KEEP, { collection: 'pay', documents: [{ key: keyOf('secret-id'), digest: '' }] }],
  ])('loses its link for asking %s of another collection', async (_, call, request) => {
    const { member, expectRefusal } = await target()
    const rogue = await member()
    const cause = 'does not let it read "pay"'
    await expect(rogue.ask(call, request)).rejects.toMatchObject(failure('UNAUTHORIZED', cause))
    await expectRefusal(rogue, 'LINK_FAILED', cause)
  })

  test.each([
    ['an insert', 'jobs', 'job-2', new Device(1).insert({})],
    ['a purge', 'jobs', 'job-1', { generation: 1, cells: [] }],
    ['a text', 'jobs', 'job-1', new Device(1).insert({ note: text('x') })],
    ['a layout', '$layout', { collection: 'jobs', version: 1 }, new Device(1).insert({})],
    ['a system collection of a later release', '$later', 1, new Device(1).insert({})],
  ])('has %s refused', async (_, collection, id, state) => {
    const { member, expectRefusal } = await target()
    const rogue = await member()
    const cause = `does not let it write "${collection}"`
    expect(await rogue.ask(PUSH, pushOf(collection, id, state))).toMatchObject({
      refused: [0],
      reason: { code: 'UNAUTHORIZED', message: expect.stringContaining(cause) },
    })
    await expectRefusal(rogue, 'REFUSED', cause)
  })

  test('cannot fetch by hash an attachment of another collection, directly or through a device that may', async () => {
    const { office, friend, invited, member, expectRefusal } = await target()
    const [payslip, photo] = [
      await office.attachments.put(Buffer.from('secret-bytes')),
      await office.attachments.put(Buffer.from('roof')),
    ]
    await office.pay.update('secret-id', { $set: { payslip } })
    await office.jobs.update('job-1', { $set: { photo } })
    await office.sync.settled()
    for (const peer of [friend, office]) {
      const tablet = await invited('tablet', { read: ['jobs'] })
      await join(tablet, peer)
      expect((await tablet.attachments.fetch(photo)).size).toBe(4)
      await expect(tablet.attachments.fetch(payslip)).rejects.toMatchObject(
        failure('UNAUTHORIZED', 'no document that this device may read'),
      )
    }

    const branch = new Frames(await (await member()).frames.stream.branch())
    const ask = askOn(branch)
    for (const referrers of [[], ['pay'], ['jobs'], ['$fleet']]) {
      const request = { want: { id: payslip.$attachment, referrers, restricted: false }, route: [], index: 0 }
      expect([await ask(MANIFEST, request), await ask(CHUNK, request)]).toEqual([undefined, undefined])
    }
    await expectRefusal(undefined, 'REFUSED', '"rogue" was refused an attachment')
  })

  test('cannot forge, replay, remove or purge what is signed, even if it may write everything', async () => {
    const { office, friend, member, expectRefusal } = await target()
    await office.schema.setPolicy('jobs', { message: 'real' })
    const rogue = await member({ name: 'rogue' })
    const stamp = { time: Date.now() + 1e9, writer: toWriter(randomBytes(8)) }
    const [own, mesh] = [nodeCrypto.signerOf(randomBytes(32)), membershipOf(nodeCrypto, key).authority]
    const friendId = office.sync.status().peers[0].id
    const once = signRecord('$policy', keyOf('jobs'), { minimum: 9 }, { ...stamp, time: 1 }, mesh)
    const changed = (changes) => ({ ...once, cells: [once.cells[0], { ...once.cells[1], ...changes }] })
    const forgeries = [
      ['$policy', 'jobs', new Device(1).at(stamp.time).insert({ signed: [{ minimum: 9 }] })],
      ['$policy', 'jobs', signRecord('$policy', keyOf('jobs'), { minimum: 9 }, stamp, own)],
      [
        '$policy',
        'jobs',
        signRecord('$policy', keyOf('jobs'), { minimum: 9 }, stamp, { ...own, publicKey: mesh.publicKey }),
      ],
      ['$policy', 'jobs', changed({ stamp })],
      ['$policy', 'jobs', changed({ version: 1 })],
      ['$policy', 'jobs', changed({ stamp, removed: true, value: null })],
      ['$policy', 'jobs', { ...once, generation: 1 }],
      ['$policy', 'jobs', { ...once, cells: [{ ...once.cells[0], removed: true }, once.cells[1]] }],
      ['$policy', 'pay', once],
      ['$revocation', friend.invite.id, signRecord('$revocation', keyOf(friend.invite.id), new Date(), stamp, own)],
      ['$fleet', friendId, signRecord('$fleet', keyOf(friendId), { name: 'renamed' }, stamp, own)],
    ]
    for (const forgery of forgeries) {
      expect(await rogue.ask(PUSH, pushOf(...forgery))).toMatchObject({
        refused: [0],
        reason: { message: expect.stringContaining('is not signed by') },
      })
    }
    await expectRefusal(undefined, 'REFUSED', 'a record of $policy is not signed by the mesh key')
    expect([office.schema.policy('jobs'), office.schema.policy('pay')]).toEqual([{ message: 'real' }, {}])
    expect((await office.schema.fleet()).map(({ name }) => name)).toEqual(['office', 'friend'])
  })
})
