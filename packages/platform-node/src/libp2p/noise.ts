import { createHmac } from 'node:crypto'
import { noise } from '@chainsafe/libp2p-noise'

type Keys = [Uint8Array, Uint8Array, Uint8Array]

/**
 * Noise, deriving its keys with Node's HMAC. Its own is in JavaScript, and takes several milliseconds of a process's first
 * handshake. The only setting replaces all of its ciphers too, so this is done only if the encrypter is as expected.
 */
export function nativeNoise(): ReturnType<typeof noise> {
  return (components) => {
    const encrypter = noise()(components)
    const { crypto } = encrypter as { crypto?: { hkdf?: typeof deriveKeys } }
    if (crypto?.hkdf) crypto.hkdf = deriveKeys
    return encrypter
  }
}

/** HKDF with SHA-256, no info and three outputs. */
export function deriveKeys(chainingKey: Uint8Array, material: Uint8Array): Keys {
  const key = createHmac('sha256', chainingKey).update(material).digest()
  const next = (previous: Uint8Array, number: number): Uint8Array =>
    createHmac('sha256', key).update(previous).update(Uint8Array.of(number)).digest()
  const first = next(new Uint8Array(), 1)
  const second = next(first, 2)
  return [first, second, next(second, 3)]
}
