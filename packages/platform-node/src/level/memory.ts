import type { StorageBackend } from '@fieldmesh/store'
import { LEVEL_ENCODINGS, type Level, type LevelHandle } from './level-handle.ts'
import { LevelKeyValue } from './level-key-value.ts'
import { memoryFiles } from './memory-files.ts'

/** A store that keeps nothing once it is closed. */
export async function openMemory(): Promise<StorageBackend> {
  return (await memoryDisk())()
}

/** Memory that can be opened again after a close, with all that it held. It stands in for a directory in tests. */
export async function memoryDisk(): Promise<() => Promise<StorageBackend>> {
  const { MemoryLevel } = await import('memory-level')
  const level = new MemoryLevel(LEVEL_ENCODINGS) as unknown as Level
  const files = memoryFiles()
  return async () => {
    await level.open()
    const backend: LevelHandle & StorageBackend = {
      place: 'the in-memory database',
      level,
      reopen: async () => {},
      close: () => level.close(),
      keyValue: () => new LevelKeyValue(backend),
      files,
      fingerprint: 'memory',
      provenWriter: undefined,
      seal: async () => {},
    }
    return backend
  }
}
