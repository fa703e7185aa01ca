import { randomBytes } from 'node:crypto'
import { nodeCrypto } from '@fieldmesh/platform-node'
import { expect, test } from 'vitest'
import { meshKeyOf } from './keys.ts'
import { membershipOf } from './membership.ts'

test('any one wrong character fails the checksum, and the message never shows the key', () => {
  const key = meshKeyOf(randomBytes(32))
  for (let at = 'fmkey1_'.length; at < key.length; at++) {
    const mistyped = key.slice(0, at) + (key[at] === 'A' ? 'B' : 'A') + key.slice(at + 1)
    expect(() => membershipOf(nodeCrypto, mistyped)).toThrow(
      /^The mesh key fails its checksum: it is mistyped or cut short\.$/,
    )
  }
})

test('white space around a key does not matter', () => {
  const key = meshKeyOf(randomBytes(32))
  expect(membershipOf(nodeCrypto, `\ufeff ${key}\r\n`).meshId).toBe(membershipOf(nodeCrypto, key).meshId)
})

test.each([[undefined], [''], ['hunter2'], [42]])('%j is not a key', (key) => {
  expect(() => membershipOf(nodeCrypto, key)).toThrow(/needs a mesh key(?!.*hunter2).*createMeshKey/)
})
