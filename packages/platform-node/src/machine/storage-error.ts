import { corruptError, FieldmeshError, messageOf } from '@fieldmesh/core'

/** LevelDB reports a table that is missing or cut short as a failure to read. */
const DAMAGE = /^Corruption|does not exist \(create_if_missing|(\.ldb|MANIFEST-\d+): (No such file|Invalid argument)/

/** Turns a failure of Level or the file system into an error that says what to do. */
export function storageError(error: unknown, place: string): FieldmeshError {
  if (error instanceof FieldmeshError) return error
  const cause = (error instanceof Error && error.cause) || error
  const reason = messageOf(cause)
  if (/ENOSPC|EDQUOT|No space left|quota exceeded|not enough space/i.test(reason)) {
    return new FieldmeshError('DISK_FULL', `The disk that holds ${place} is full. Free space, then retry.`, { cause })
  }
  if (/EROFS|EACCES|Read-only file system|Permission denied/.test(reason)) {
    const advice = 'Give this user the right to write there, or copy it to a place where it has that.'
    return new FieldmeshError('STORAGE_FAILED', `Could not use ${place}: ${reason}. ${advice}`, { cause })
  }
  if (codeOf(cause) === 'LEVEL_CORRUPTION' || DAMAGE.test(reason)) {
    return corruptError(place, reason, cause)
  }
  return new FieldmeshError('STORAGE_FAILED', `Could not use ${place}: ${reason}`, { cause })
}

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code
}
