import { fromLatin1, hashOf, toBase64, type Value, writeValue } from '@fieldmesh/core'

/** A view's signature, from all the facts that decide how it reads. */
export function signatureOf(facts: Value): string {
  return toBase64(fromLatin1(hashOf((writer) => writeValue(writer, facts))))
}
