import type { Mark, Stream } from './stream.ts'

const MAX_MARKS = 16
/** Stands for more marks than are kept. No stream has this message, so the relay copies its disk. */
const NEVER_FOUND: Mark = { sequence: Number.MAX_SAFE_INTEGER, id: '' }

/** The marks that are still in doubt, then the last message published unless a later one was read, then the last read. */
export function marksOf(doubted: readonly Mark[], published: Mark | undefined, read: Mark | undefined): Mark[] {
  const unread = published && published.sequence > (read?.sequence ?? 0) ? published : undefined
  const earlier = doubted.length > MAX_MARKS ? [NEVER_FOUND] : doubted
  const latest = [unread, read].filter((mark) => mark !== undefined)
  return [...earlier.filter((mark) => !latest.includes(mark)), ...latest]
}

/** Whether the stream now lacks one of these messages, or has another in its place. */
export async function hasLostAny(stream: Stream, marks: readonly Mark[]): Promise<boolean> {
  for (const { sequence, timeMs, id } of marks) {
    const found = await stream.markAt(sequence)
    if (!found || (id === undefined ? found.timeMs !== timeMs : found.id !== id)) return true
  }
  return false
}
