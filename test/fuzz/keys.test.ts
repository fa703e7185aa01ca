import { checkKey, idOf, keyOf } from '@fieldmesh/core'
import { nodeCrypto } from '@fieldmesh/platform-node'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { id } from '../../packages/core/src/values/values.fixture.ts'
import {
  createInvite,
  encodeKey,
  INVITE_PREFIX,
  MESH_KEY_PREFIX,
  readKey,
} from '../../packages/replication/src/access/keys.ts'
import { membershipOf } from '../../packages/replication/src/access/membership.ts'
import { damaged, Outcomes } from './damage.fixture.ts'

const seed = Buffer.alloc(32, 1)
const meshKey = encodeKey(MESH_KEY_PREFIX, seed)
const terms = { name: 'tablet', read: ['cars'], write: '*', expiresMs: 2e12 }
const invite = createInvite(nodeCrypto, nodeCrypto.signerOf(seed), Buffer.alloc(32, 2), terms).key

test('a damaged mesh key or invite is UNAUTHORIZED, and the message never shows it', () => {
  const spelt = fc.constantFrom(meshKey, invite).map((key) => Buffer.from(key))
  fc.assert(
    fc.property(damaged(spelt), (bytes) => {
      const given = Buffer.from(bytes).toString('latin1')
      fc.pre(![meshKey, invite].includes(given.replace(/\s/g, '')))
      const message = expect.not.stringMatching(/[\w-]{20}/)
      expect(() => membershipOf(nodeCrypto, given)).toThrow(expect.objectContaining({ code: 'UNAUTHORIZED', message }))
    }),
  )
})

test('an altered invite is UNAUTHORIZED even with its checksum put right', () => {
  fc.assert(
    fc.property(damaged(fc.constant(readKey(INVITE_PREFIX, invite))), (bytes) => {
      const given = encodeKey(INVITE_PREFIX, bytes)
      fc.pre(given !== invite)
      expect(() => membershipOf(nodeCrypto, given)).toThrow(expect.objectContaining({ code: 'UNAUTHORIZED' }))
    }),
  )
})

test('a damaged proof of membership admits nobody', () => {
  const [challenge, checker] = [Buffer.from('challenge'), membershipOf(nodeCrypto, meshKey)]
  const proofs = [meshKey, invite].map((key) => membershipOf(nodeCrypto, key).prove(challenge))
  expect(proofs.map((proof) => checker.verify(challenge, proof))).toMatchObject([undefined, terms])
  fc.assert(
    fc.property(damaged(fc.constantFrom(...proofs)), (proof) => {
      fc.pre(!proofs.some((good) => good.equals(proof)))
      expect(() => checker.verify(challenge, proof)).toThrow(expect.objectContaining({ code: 'UNAUTHORIZED' }))
    }),
  )
})

test("a damaged document's key is refused, or is the one key of some id", () => {
  const outcomes = new Outcomes()
  fc.assert(
    fc.property(damaged(id.map((valid) => Buffer.from(keyOf(valid), 'latin1'))), (bytes) => {
      const key = outcomes.of(() => checkKey(Buffer.from(bytes).toString('latin1')))
      if (key !== undefined) expect(keyOf(idOf(key))).toBe(key)
    }),
  )
  expect(outcomes.seen).toEqual(expect.arrayContaining(['MALFORMED', 'accepted']))
})
