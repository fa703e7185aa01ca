import { corruptError, decodeUtf8, encodeUtf8, type Source } from '@fieldmesh/core'

export function readJson<T>(source: Source, key: string): T | undefined {
  const bytes = source.get(key)
  return bytes && decodeJson<T>(bytes)
}

export function decodeJson<T>(bytes: Uint8Array): T {
  try {
    return JSON.parse(decodeUtf8(bytes)) as T
  } catch (error) {
    throw corruptError('The database', 'a setting cannot be read', error)
  }
}

export function encodeJson(value: unknown): Uint8Array {
  return encodeUtf8(JSON.stringify(value))
}
