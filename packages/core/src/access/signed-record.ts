import { type Cell, type DocumentState, Kind, makeCell, ROOT } from '../cells/cell.ts'
import { type Stamp, ZERO_STAMP } from '../cells/stamp.ts'
import { makeBytes } from '../encoding/byte-writer.ts'
import { encodeUtf8, sha256, toHex } from '../encoding/bytes.ts'
import { FieldmeshError } from '../errors.ts'
import type { Crypto, Signer } from '../ports/crypto.ts'
import type { Document } from '../values/document.ts'
import { type DocumentKey, idOf } from '../values/id.ts'
import { inStoredOrder, type Value } from '../values/value.ts'
import { writeValue } from '../values/value-encoding.ts'

// Any member carries these and none can alter them. A record is one register whose signature also covers its stamp,
// and no other cell is accepted: so an old one cannot be given a new stamp, and none can be removed, deleted or purged.

export const SIGNED_COLLECTIONS = ['$fleet', '$invite', '$policy', '$revocation'] as const

export type SignedCollection = (typeof SIGNED_COLLECTIONS)[number]

export function isSignedCollection(name: string): name is SignedCollection {
  return SIGNED_COLLECTIONS.includes(name as SignedCollection)
}

/** The id of a device or of an invite, which only the holder of this key can act under. */
export function idOfPublicKey(publicKey: string): string {
  return toHex(sha256(encodeUtf8(publicKey))).slice(0, 32)
}

export function signRecord(
  collection: SignedCollection,
  key: DocumentKey,
  content: Value,
  stamp: Stamp,
  signer: Signer,
): DocumentState {
  const signed = [
    inStoredOrder(content),
    signer.publicKey,
    new Uint8Array(signer.sign(messageOf(collection, key, content, stamp))),
  ]
  return {
    generation: 0,
    cells: [makeCell(ROOT, Kind.touch, ZERO_STAMP, 0, null), makeCell(['signed'], Kind.register, stamp, 0, signed)],
  }
}

export function contentOf({ signed }: Document): Value | undefined {
  return Array.isArray(signed) ? signed[0] : undefined
}

/** Throws `UNAUTHORIZED` unless the mesh key signed it, or it is a device's own record in the fleet. */
export function checkSignedRecord(
  collection: SignedCollection,
  key: DocumentKey,
  { generation, cells }: DocumentState,
  meshId: string | undefined,
  crypto: Crypto,
): void {
  const [register, ...others] = cells.filter((cell) => !isFixedTouch(cell))
  const isPlain =
    register?.kind === Kind.register && register.path.join() === 'signed' && register.version === 0 && !register.mirror
  const value = isPlain && generation === 0 && others.length === 0 ? register.value : undefined
  const [content = null, signer, signature] = Array.isArray(value) && value.length === 3 ? value : []
  if (register && typeof signer === 'string' && signature instanceof Uint8Array) {
    const mayWrite = signer === meshId || (collection === '$fleet' && idOf(key) === idOfPublicKey(signer))
    if (mayWrite && crypto.isSignedBy(signer, messageOf(collection, key, content, register.stamp), signature)) return
  }
  const owner = collection === '$fleet' ? 'that device or the mesh key' : 'the mesh key'
  throw new FieldmeshError('UNAUTHORIZED', `a record of ${collection} is not signed by ${owner}`)
}

function isFixedTouch({ kind, stamp, version, removed, mirror }: Cell): boolean {
  return (
    kind === Kind.touch &&
    stamp.time === 0 &&
    stamp.writer === ZERO_STAMP.writer &&
    version === 0 &&
    !removed &&
    !mirror
  )
}

function messageOf(collection: string, key: DocumentKey, content: Value, { time, writer: author }: Stamp): Uint8Array {
  return makeBytes((writer) => {
    writer.text('fieldmesh record')
    writer.text(collection)
    writer.byteString(key)
    writer.uint(time)
    writer.rawString(author)
    writeValue(writer, content)
  })
}
