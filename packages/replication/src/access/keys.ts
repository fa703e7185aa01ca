import {
  type Crypto,
  concatBytes,
  encodeUtf8,
  FieldmeshError,
  fromBase64,
  idOfPublicKey,
  PUBLIC_KEY_BYTES,
  SEED_BYTES,
  type Signer,
  sha256,
  toBase64Url,
} from '@fieldmesh/core'
import { signGrant, type Terms } from './grant.ts'

// Mesh keys and invites as the text that people copy: a prefix, and then bytes and their checksum in base64url.

export const MESH_KEY_PREFIX = 'fmkey1_'
export const INVITE_PREFIX = 'fminv1_'

const CHECKSUM_BYTES = 4
/** A QR code has room for 2,331 characters at its usual level of error correction. */
const MAX_INVITE_LENGTH = 2000

/** A mesh key is the seed of the key pair that signs the mesh's invites. Give it `SEED_BYTES` of randomness. */
export function meshKeyOf(seed: Uint8Array): string {
  return encodeKey(MESH_KEY_PREFIX, seed)
}

/** An invite is the seed of a fresh key, the mesh's id, and the grant for that key. */
export function createInvite(
  crypto: Crypto,
  authority: Signer,
  seed: Uint8Array,
  terms: Terms,
): { id: string; key: string } {
  const { publicKey } = crypto.signerOf(seed)
  const parts = [seed, fromBase64(authority.publicKey), signGrant(authority, publicKey, terms)]
  const key = encodeKey(INVITE_PREFIX, concatBytes(parts))
  if (key.length <= MAX_INVITE_LENGTH) return { id: idOfPublicKey(publicKey), key }
  const advice = "List fewer collections, or use '*'."
  throw new FieldmeshError(
    'TOO_LARGE',
    `The invite would take ${key.length} characters; to fit a QR code, the limit is ${MAX_INVITE_LENGTH}. ${advice}`,
  )
}

export function readInvite(text: string): { seed: Uint8Array; meshId: string; signedGrant: Uint8Array } {
  const bytes = readKey(INVITE_PREFIX, text)
  const grantAt = SEED_BYTES + PUBLIC_KEY_BYTES
  return {
    seed: bytes.subarray(0, SEED_BYTES),
    meshId: toBase64Url(bytes.subarray(SEED_BYTES, grantAt)),
    signedGrant: bytes.subarray(grantAt),
  }
}

export function encodeKey(prefix: string, bytes: Uint8Array): string {
  const checksum = sha256(concatBytes([encodeUtf8(prefix), bytes])).subarray(0, CHECKSUM_BYTES)
  return prefix + toBase64Url(concatBytes([bytes, checksum]))
}

/** No error here may quote the key. */
export function readKey(prefix: string, text: string): Uint8Array {
  const bytes = fromBase64(text.slice(prefix.length)).subarray(0, -CHECKSUM_BYTES)
  if (encodeKey(prefix, bytes) === text) return bytes
  const kind = prefix === INVITE_PREFIX ? 'invite' : 'mesh key'
  throw new FieldmeshError('UNAUTHORIZED', `The ${kind} fails its checksum: it is mistyped or cut short.`)
}

/** Whether a key may have been pasted into this text by mistake, in which case no message may quote it. */
export function holdsKey(text: string): boolean {
  return /fm(key|inv)\d_/.test(text)
}
