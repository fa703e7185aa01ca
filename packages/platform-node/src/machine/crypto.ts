import { Buffer } from 'node:buffer'
import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createPrivateKey,
  createPublicKey,
  sign,
  verify,
} from 'node:crypto'
import type { Crypto } from '@fieldmesh/core'

/** What PKCS #8 puts before an Ed25519 seed. */
const PKCS8_HEADER = Buffer.from('302e020100300506032b657004220420', 'hex')
const NONCE = Buffer.alloc(12)
const TAG_BYTES = 16

export const nodeCrypto: Crypto = {
  signerOf(seed) {
    const privateKey = createPrivateKey({ key: Buffer.concat([PKCS8_HEADER, seed]), format: 'der', type: 'pkcs8' })
    return {
      publicKey: createPublicKey(privateKey).export({ format: 'jwk' }).x as string,
      sign: (message) => sign(null, message, privateKey),
    }
  },

  isSignedBy(publicKey, message, signature) {
    try {
      return verify(null, message, { key: { kty: 'OKP', crv: 'Ed25519', x: publicKey }, format: 'jwk' }, signature)
    } catch {
      return false
    }
  },

  hmac: (key, message) => createHmac('sha256', key).update(message).digest(),

  seal(key, message) {
    const cipher = createCipheriv('aes-256-gcm', key, NONCE)
    return Buffer.concat([cipher.update(message), cipher.final(), cipher.getAuthTag()])
  },

  unseal(key, sealed) {
    try {
      const decipher = createDecipheriv('aes-256-gcm', key, NONCE, { authTagLength: TAG_BYTES })
      decipher.setAuthTag(sealed.subarray(-TAG_BYTES))
      return Buffer.concat([decipher.update(sealed.subarray(0, -TAG_BYTES)), decipher.final()])
    } catch {
      return undefined
    }
  },
}
