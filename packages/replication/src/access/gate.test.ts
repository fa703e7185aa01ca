import { ALL_KEYS, keyOf, Tally } from '@fieldmesh/core'
import { describe, expect, test, vi } from 'vitest'
import { AccessGate } from './gate.ts'

const COLLECTIONS = ['jobs', 'prices', 'forms', 'pay', '$fleet']
/** It has every right to jobs, may only read prices, may only write forms, and has no right to pay. */
const VAN = { id: 'van-invite', name: 'van', read: ['jobs', 'prices'], write: ['jobs', 'forms'] }

const delta = (collection, more) => ({ collection, key: keyOf(1), record: new Uint8Array(), whole: true, ...more })
const collectionsOf = (deltas) => deltas.map(({ collection }) => collection)

function gateWith(ends) {
  const replica = {
    position: () => new Map(COLLECTIONS.map((name) => [name, 9])),
    deliveryMark: () => 5,
    tallies: () => new Map(COLLECTIONS.map((name) => [name, new Tally()])),
    merge: vi.fn(async (deltas) => deltas.map(({ whole }) => (whole ? 'stored' : 'needs-whole'))),
    ...Object.fromEntries(
      ['digests', 'get', 'scan', 'changesAfter', 'setDeliveryMark', 'markSent'].map((name) => [
        name,
        vi.fn(() => name),
      ]),
    ),
  }
  return { replica, gate: new AccessGate(replica, { peerName: 'phone', ...ends }) }
}

describe('towards a peer with an invite', () => {
  const toVan = () => gateWith({ peerGrant: VAN })

  test.each([
    ['digests', []],
    ['get', [keyOf(1)]],
    ['scan', [ALL_KEYS, true]],
    ['changesAfter', [{ sequence: 0, key: '' }, 5]],
  ])('%s reaches the replica only for a collection that the peer may read', (method, rest) => {
    const { gate, replica } = toVan()
    for (const name of ['forms', 'pay'])
      expect(() => gate[method](name, ...rest)).toThrow(`The invite of "van" does not let it read "${name}".`)
    expect(gate[method]('prices', ...rest)).toBe(method)
    expect(replica[method].mock.calls).toEqual([['prices', ...rest]])
  })

  test('a share is sought only in a collection that the peer may read', () => {
    const { gate } = toVan()
    for (const method of ['findShare', 'evictedAfter']) expect(() => gate[method]('pay')).toThrow('not let it read')
  })

  test('the latest changes are sought only in collections that the peer may read', () => {
    const search = { collections: new Set(['prices', 'pay']), after: 0, most: 1 }
    expect(() => toVan().gate.latestChanges(search)).toThrow('not let it read "pay"')
  })

  test('the sums leave out what the peer may not read', () => {
    expect([...toVan().gate.tallies().keys()]).toEqual(['jobs', 'prices', '$fleet'])
  })

  test('a write that it may not make is refused alone, and each receipt keeps its place', async () => {
    const { gate, replica } = toVan()
    const receipts = await gate.merge([delta('prices'), delta('forms', { whole: false }), delta('pay'), delta('jobs')])
    expect(receipts).toMatchObject([{ code: 'UNAUTHORIZED' }, 'needs-whole', { code: 'UNAUTHORIZED' }, 'stored'])
    expect(collectionsOf(replica.merge.mock.calls[0][0])).toEqual(['forms', 'jobs'])
  })

  test('it may write the layout only of a collection that it may write, and not under an unreadable key', async () => {
    const keys = [keyOf({ collection: 'jobs' }), keyOf({ collection: 'prices' }), '\xff\xff']
    const receipts = await toVan().gate.merge(keys.map((key) => delta('$layout', { key })))
    expect(receipts).toMatchObject(['stored', { code: 'UNAUTHORIZED' }, { code: 'UNAUTHORIZED' }])
  })

  test('it is sent only what it may read', () => {
    const deltas = ['jobs', 'prices', 'forms', 'pay'].map((name) => delta(name))
    const { gate } = toVan()
    expect(collectionsOf(gate.sendable(deltas))).toEqual(['jobs', 'prices'])
    expect(collectionsOf(gate.forwardable({ deltas }))).toEqual(['jobs', 'prices'])
  })

  test('what it wrote is forwarded through other gates, and not back through its own', async () => {
    const { gate, replica } = toVan()
    await gate.merge([delta('jobs')])
    const commit = { deltas: [delta('jobs', { from: replica.merge.mock.calls[0][1] })] }
    expect(gate.forwardable(commit)).toEqual([])
    expect(toVan().gate.forwardable(commit)).toEqual(commit.deltas)
  })

  test('its acknowledgement counts only where it could pass the change on', () => {
    const { gate, replica } = toVan()
    const names = ['jobs', 'prices', 'forms', 'pay']
    gate.confirm(new Map(names.map((name) => [name, 7])))
    gate.confirm(new Map([['jobs', 4]]))
    gate.confirmEach(names.map((name) => delta(name)))
    expect(replica.setDeliveryMark.mock.calls).toEqual([['jobs', 7]])
    expect(replica.markSent.mock.calls).toEqual([[[delta('jobs')]]])
  })

  test('its request for an attachment keeps only the collections that it may read, and no system collection', () => {
    const request = { id: 'photo', referrers: COLLECTIONS, restricted: false }
    expect(toVan().gate.narrow(request)).toEqual({ id: 'photo', referrers: ['jobs', 'prices'], restricted: true })
  })

  test('it is not asked about the attachments of a collection to which it has no right', () => {
    const { gate } = toVan()
    const asked = [['prices'], ['forms'], ['pay'], []].map((referrers) => gate.sharesAttachmentsOf(referrers))
    expect(asked).toEqual([true, true, false, false])
  })

  test('its invite stops passing once it has expired or is revoked', () => {
    const { gate } = gateWith({ peerGrant: { ...VAN, expiresMs: 1000 } })
    const check = (nowMs, revoked) => () => gate.checkInvite({ now: () => nowMs }, (id) => id === revoked)
    expect(check(999, 'another')).not.toThrow()
    expect(check(1000)).toThrow(/expired/)
    expect(check(999, VAN.id)).toThrow(/revoked/)
  })
})

describe('from a device with an invite, towards one with the mesh key', () => {
  const { gate } = gateWith({ ownGrant: VAN })

  test('it sends what it may write, receives what it may read, and offers the rest without comparing', () => {
    const names = ['jobs', 'prices', 'forms', 'pay']
    expect(names.filter((name) => gate.sends(name))).toEqual(['jobs', 'forms'])
    expect(names.filter((name) => gate.receives(name))).toEqual(['jobs', 'prices'])
    expect(names.filter((name) => gate.compares(name))).toEqual(['jobs', 'prices'])
    expect(gate.writeOnly()).toEqual(['forms'])
  })

  test('a request for an attachment that was restricted on its way stays so', () => {
    for (const restricted of [true, false])
      expect(gate.narrow({ referrers: ['pay'], restricted })).toEqual({ referrers: ['pay'], restricted })
  })
})
