import { type AttachmentToken, type Fields, isFields, isMap, isToken, type Value } from './value.ts'

/** The chunk list of a larger one would not fit in one message. */
export const MAX_ATTACHMENT_BYTES = 64_000_000_000

/** Sixty-four hexadecimal digits. Nothing else is ever made into a file's name. */
export type AttachmentId = string & { readonly brand: 'AttachmentId' }

export function isAttachmentId(id: unknown): id is AttachmentId {
  return typeof id === 'string' && /^[0-9a-f]{64}$/.test(id)
}

/** Why an object with `$attachment` is not a token, or `undefined` if it is one. */
export function faultOfToken({ $attachment, size, metadata = {}, ...others }: Fields): string | undefined {
  if (!isAttachmentId($attachment)) return '"$attachment" is not 64 hexadecimal digits'
  if (!Number.isInteger(size) || (size as number) < 0 || (size as number) > MAX_ATTACHMENT_BYTES) {
    return '"size" is not a number of bytes'
  }
  if (!isMap(metadata)) return '"metadata" is not an object'
  return Object.keys(others).length > 0 ? 'it has fields other than "$attachment", "size" and "metadata"' : undefined
}

/** Whether `tokensIn` would find any. Every cell that is written is put to this, so it builds nothing. */
export function holdsToken(value: Value): boolean {
  if (typeof value !== 'object') return false
  if (Array.isArray(value)) return value.some(holdsToken)
  if (!isFields(value)) return false
  for (const name in value) if (name === '$attachment' || holdsToken(value[name] as Value)) return true
  return false
}

/** At any depth, those in another token's metadata included. */
export function tokensIn(value: Value): AttachmentToken[] {
  if (!Array.isArray(value) && !isFields(value)) return []
  const inner = Object.values(value).flatMap(tokensIn)
  return isToken(value) ? [value, ...inner] : inner
}
