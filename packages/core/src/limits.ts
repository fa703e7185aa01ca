export const MAX_DOCUMENT_BYTES = 4_000_000
/** From here on a document is slow enough to rewrite and send that its author should hear of it. */
export const LARGE_DOCUMENT_BYTES = 250_000
/** The most steps in the path to any value, counting array positions. */
export const MAX_DEPTH = 64
export const MAX_ID_BYTES = 1000
export const MAX_COLLECTION_NAME_BYTES = 200
/** The last moment that a `Date` can hold. It leaves stamps room to grow below 2^53. */
export const MAX_TIME_MS = 8.64e15
/** Leaves room for more purges than anyone can make. */
export const MAX_GENERATION = 2 ** 48
/** The most entries that a document's history may keep for each device. */
export const MAX_HISTORY_KEEP = 10_000
/** History records a larger value as its hash and its size. */
export const MAX_HISTORY_VALUE_BYTES = 1000
/** Of the paths and values in one entry. */
export const MAX_HISTORY_CHANGES_BYTES = 16_000
/** Of an actor, and of a device's name in an entry. */
export const MAX_HISTORY_NAME_LENGTH = 200

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} bytes`
  const [unit, size] = bytes < 1e6 ? ['kB', 1e3] : bytes < 1e9 ? ['MB', 1e6] : ['GB', 1e9]
  // Rounded up, so that a size just over a limit never prints as the limit.
  return `${Math.ceil((bytes * 10) / size) / 10} ${unit}`
}
