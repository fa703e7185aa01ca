export const SEED_BYTES = 32
export const PUBLIC_KEY_BYTES = 32
export const SIGNATURE_BYTES = 64

/**
 * The port to signatures and ciphers. Every call is synchronous and deterministic, and gives the same bytes on every
 * platform. Hashing needs no key and is called from pure code everywhere, so it is one of the `FastPaths` instead.
 */
export interface Crypto {
  /** The Ed25519 key that a seed of `SEED_BYTES` stands for, as in RFC 8032. */
  signerOf(seed: Uint8Array): Signer
  /** It is false, and never throws, for a key or a signature that is malformed. */
  isSignedBy(publicKey: string, message: Uint8Array, signature: Uint8Array): boolean
  /** HMAC with SHA-256. */
  hmac(key: Uint8Array, message: Uint8Array): Uint8Array
  /** AES-256-GCM, with the tag at the end. The nonce is all zeros, so each key may seal only one message. */
  seal(key: Uint8Array, message: Uint8Array): Uint8Array
  /** `undefined` if the bytes were altered, cut short, or sealed with another key. */
  unseal(key: Uint8Array, sealed: Uint8Array): Uint8Array | undefined
}

/** An Ed25519 key. The secret is in a closure, where no log or dump of an object finds it. */
export interface Signer {
  /** In base64url. That of the mesh key is the mesh's id. */
  readonly publicKey: string
  /** Every kind of message starts with words of its own, so that no signature is of use for another kind. */
  sign(message: Uint8Array): Uint8Array
}
