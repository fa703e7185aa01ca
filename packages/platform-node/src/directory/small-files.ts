import type { Buffer } from 'node:buffer'
import { readdirSync, readFileSync } from 'node:fs'
import { codeOf } from '../machine/storage-error.ts'

// Opening a store reads a dozen small files. Each takes less time to read than to hand to another thread and wait for.

export function readIfThere(file: string): Buffer | undefined {
  return unlessMissing(() => readFileSync(file))
}

export function readIfReadable(file: string): Buffer | undefined {
  try {
    return readFileSync(file)
  } catch {
    return undefined
  }
}

/** A folder that is not there has none. */
export function namesIn(directory: string): string[] {
  return unlessMissing(() => readdirSync(directory)) ?? []
}

function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined
    throw error
  }
}
