import { Buffer } from 'node:buffer'
import { corruptError, type Source } from '@fieldmesh/core'

export function readJson<T>(source: Source, key: string): T | undefined {
  const bytes = source.get(key)
  return bytes && decodeJson<T>(bytes)
}

export function decodeJson<T>(bytes: Uint8Array): T {
  try {
    return JSON.parse(Buffer.from(bytes).toString()) as T
  } catch (error) {
    throw corruptError('The database', 'a setting cannot be read', error)
  }
}

export function encodeJson(value: unknown): Uint8Array {
  return Buffer.from(JSON.stringify(value))
}
