import {
  ByteReader,
  type Collections,
  type Crypto,
  concatBytes,
  FieldmeshError,
  idOfPublicKey,
  makeBytes,
  type Rights,
  SIGNATURE_BYTES,
  type Signer,
} from '@fieldmesh/core'
import { type Codec, list, optional, struct, text, uint } from '../wire/codec.ts'

export interface Terms extends Rights {
  readonly name: string
  readonly expiresMs: number | undefined
}

/** What the mesh key allows the holder of one other key. */
export interface Grant extends Terms {
  readonly id: string
  readonly publicKey: string
}

const names = optional(list(text, 1000))

const collections: Codec<Collections> = {
  write: (writer, value) => names.write(writer, value === '*' ? undefined : value),
  read: (reader) => names.read(reader) ?? '*',
}

const TERMS = struct<Terms>({ name: text, read: collections, write: collections, expiresMs: optional(uint) })

/** The signature, then the terms. The key that they are for is signed too, and travels beside them. */
export function signGrant(authority: Signer, publicKey: string, terms: Terms): Uint8Array {
  const bytes = makeBytes((writer) => TERMS.write(writer, terms))
  return concatBytes([authority.sign(messageOf(publicKey, bytes)), bytes])
}

export function openGrant(crypto: Crypto, meshId: string, publicKey: string, signed: Uint8Array): Grant {
  const [signature, bytes] = [signed.subarray(0, SIGNATURE_BYTES), signed.subarray(SIGNATURE_BYTES)]
  if (!crypto.isSignedBy(meshId, messageOf(publicKey, bytes), signature)) {
    throw new FieldmeshError(
      'UNAUTHORIZED',
      'The invite is not as the mesh key signed it: it has been altered. Ask for a new one.',
    )
  }
  const reader = new ByteReader(bytes)
  const terms = TERMS.read(reader)
  // A term that a later release added may be a restriction, so it cannot be passed over.
  if (reader.remaining > 0)
    throw new FieldmeshError('INCOMPATIBLE', 'The invite has terms of a later release. Upgrade Fieldmesh.')
  return { ...terms, id: idOfPublicKey(publicKey), publicKey }
}

/** Throws unless the grant is valid now, by this device's clock and by the revocations that have reached it. */
export function checkGrant({ id, name, expiresMs }: Grant, nowMs: number, isRevoked: (id: string) => boolean): void {
  const hasExpired = expiresMs !== undefined && nowMs >= expiresMs
  if (!hasExpired && !isRevoked(id)) return
  const fault = hasExpired ? `expired at ${new Date(expiresMs).toISOString()}` : 'has been revoked'
  throw new FieldmeshError(
    'UNAUTHORIZED',
    `The invite of ${JSON.stringify(name)} ${fault}. That device needs a new one.`,
  )
}

function messageOf(publicKey: string, terms: Uint8Array): Uint8Array {
  return makeBytes((writer) => {
    writer.text('fieldmesh grant')
    writer.text(publicKey)
    writer.raw(terms)
  })
}
