import { randomBytes } from 'node:crypto'
import { pureJsCrypto } from '@chainsafe/libp2p-noise'
import { expect, test } from 'vitest'
import { deriveKeys, nativeNoise } from './noise.ts'

test.each([0, 32])('the keys derived from %i bytes are those that Noise derives itself', (length) => {
  const [chainingKey, material] = [randomBytes(32), randomBytes(length)]
  const inHex = (keys) => keys.map((key) => Buffer.from(key).toString('hex'))
  expect(inHex(deriveKeys(chainingKey, material))).toEqual(inHex(pureJsCrypto.getHKDF(chainingKey, material)))
})

test('this version of Noise still lets its derivation be replaced', () => {
  expect(nativeNoise()({ logger: { forComponent() {} } }).crypto.hkdf).toBe(deriveKeys)
})
