import {
  ByteReader,
  type Crypto,
  describe,
  encodeUtf8,
  FieldmeshError,
  makeBytes,
  SEED_BYTES,
  type Signer,
} from '@fieldmesh/core'
import { bytes, optional, struct, text } from '../wire/codec.ts'
import { type Grant, openGrant } from './grant.ts'
import { INVITE_PREFIX, MESH_KEY_PREFIX, readInvite, readKey } from './keys.ts'

/** A device's right to be in one mesh. */
export interface Membership {
  readonly meshId: string
  /** `undefined` for the mesh key, which has every right. */
  readonly grant: Grant | undefined
  /** The mesh key, if that is what this device was given. */
  readonly authority: Signer | undefined
  prove(challenge: Uint8Array): Uint8Array
  /** Gives the peer's grant. Throws `UNAUTHORIZED` unless a member of this mesh made the proof for this challenge. */
  verify(challenge: Uint8Array, proof: Uint8Array): Grant | undefined
}

const PROOF = struct({ signature: bytes, invite: optional(struct({ publicKey: text, signedGrant: bytes })) })

/** Takes a mesh key or an invite. No error here may quote it. */
export function membershipOf(crypto: Crypto, key: unknown): Membership {
  // A key that was read from a file or pasted often has white space in or around it.
  const text = typeof key === 'string' ? key.replace(/\s/g, '') : ''
  if (text.startsWith(INVITE_PREFIX)) {
    const { seed, meshId, signedGrant } = readInvite(text)
    const signer = signerOfKey(crypto, seed)
    return {
      ...proofsOf(crypto, meshId, signer, signedGrant),
      grant: openGrant(crypto, meshId, signer.publicKey, signedGrant),
      authority: undefined,
    }
  }
  if (text.startsWith(MESH_KEY_PREFIX)) {
    const authority = signerOfKey(crypto, readKey(MESH_KEY_PREFIX, text))
    return { ...proofsOf(crypto, authority.publicKey, authority), grant: undefined, authority }
  }
  const given =
    text === '' ? describe(key) : `mistyped: it starts with neither "${MESH_KEY_PREFIX}" nor "${INVITE_PREFIX}"`
  const advice = 'Make one with createMeshKey() or db.access.invite().'
  throw new FieldmeshError('UNAUTHORIZED', `Syncing needs a mesh key or an invite, but "key" is ${given}. ${advice}`)
}

function signerOfKey(crypto: Crypto, seed: Uint8Array): Signer {
  if (seed.length === SEED_BYTES) return crypto.signerOf(seed)
  throw new FieldmeshError('UNAUTHORIZED', 'The key has the wrong length.')
}

/** A proof is sealed under the mesh's id, which never travels. So a stranger cannot read the grant in it. */
export function proofsOf(
  crypto: Crypto,
  meshId: string,
  signer: Signer,
  signedGrant?: Uint8Array,
): Pick<Membership, 'meshId' | 'prove' | 'verify'> {
  // A challenge names its link and its sender, so each key seals only one proof, as `seal` requires.
  const keyFor = (challenge: Uint8Array): Uint8Array => crypto.hmac(encodeUtf8(meshId), challenge)
  return {
    meshId,

    prove(challenge) {
      const invite = signedGrant && { publicKey: signer.publicKey, signedGrant }
      const signature = signer.sign(challenge)
      return crypto.seal(
        keyFor(challenge),
        makeBytes((writer) => PROOF.write(writer, { signature, invite })),
      )
    },

    verify(challenge, proof) {
      const unsealed = crypto.unseal(keyFor(challenge), proof)
      if (!unsealed) throw otherMeshError()
      const { signature, invite } = PROOF.read(new ByteReader(unsealed))
      const grant = invite && openGrant(crypto, meshId, invite.publicKey, invite.signedGrant)
      if (crypto.isSignedBy(grant?.publicKey ?? meshId, challenge, signature)) return grant
      throw new FieldmeshError('UNAUTHORIZED', 'The proof of membership is not signed by the key that it claims.')
    },
  }
}

function otherMeshError(): FieldmeshError {
  const cause = 'The proof of membership is for another mesh, or was replayed from another connection.'
  return new FieldmeshError('UNAUTHORIZED', `${cause} Give both devices the same mesh key, or invites made with it.`)
}
