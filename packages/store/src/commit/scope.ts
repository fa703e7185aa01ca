import type { Snapshot, Source } from '@fieldmesh/core'
import { encodeJson, readJson } from '../records/json.ts'
import { settingKey } from '../records/keys.ts'
import type { Job } from './commit-queue.ts'

/** Where a call reads and writes: on the store itself, or inside one transaction. */
export interface Scope {
  /** Its reads then see writes that are not stored yet, and that the totals in memory do not count. */
  readonly isTransaction: boolean
  /** For a read of one key. */
  source(): Promise<Source>
  /** For a read of many keys, which must agree with each other. */
  snapshot(): Promise<Snapshot>
  /** All that the job stages is kept, or none of it. */
  write<T>(job: Job<T>, alone?: boolean): Promise<T>
}

export async function withSnapshot<T>(scope: Scope, read: (source: Source) => Promise<T>): Promise<T> {
  const snapshot = await scope.snapshot()
  try {
    return await read(snapshot)
  } finally {
    await snapshot.close()
  }
}

/** Settings are small facts about this store. They do not replicate. */
export async function readSetting<T>(scope: Scope, name: string): Promise<T | undefined> {
  return readJson<T>(await scope.source(), settingKey(name))
}

export function writeSetting(scope: Scope, name: string, value: unknown): Promise<void> {
  return scope.write((batch) => batch.overlay.put(settingKey(name), encodeJson(value)))
}
