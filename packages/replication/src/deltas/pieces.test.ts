import { randomBytes } from 'node:crypto'
import { ALL_RIGHTS } from '@fieldmesh/core'
import { expect, test } from 'vitest'
import { AccessGate } from '../access/gate.ts'
import { Assemblies, cutIntoPieces, PieceCache } from './pieces.ts'

const WRITE_ONLY = { read: [], write: ['forms'] }

test('a peer that may not read resumes from its own pieces, and cannot tell which others have sent', async () => {
  const cache = new PieceCache()
  const [{ hash, bytes }] = cutIntoPieces(randomBytes(1000))
  const mustSend = async (rights, inviteId) => {
    const gate = new AccessGate({ get: async () => undefined }, { peerGrant: rights })
    const link = new Assemblies(gate, cache, inviteId)
    const [isLacked] = await link.offer(0, { collection: 'forms', key: 'a' }, [hash])
    if (isLacked) link.receive(0, [bytes])
    return isLacked
  }
  expect([await mustSend(ALL_RIGHTS), await mustSend(ALL_RIGHTS, 'van')]).toEqual([true, false])
  expect([await mustSend(WRITE_ONLY, 'sensor'), await mustSend(WRITE_ONLY, 'sensor')]).toEqual([true, false])
  expect(await mustSend(WRITE_ONLY, 'another')).toBe(true)
})
