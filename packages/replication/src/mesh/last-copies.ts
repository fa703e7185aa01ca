import { type Digest, type DocumentKey, unlessAborted } from '@fieldmesh/core'
import { MAX_DELTAS } from '../protocol/messages.ts'
import type { Link } from '../session/link.ts'

/** The copies that no peer keeps. All peers are asked at once, so a stalled one matters only if no other has them. */
export async function lastCopies<T extends { readonly key: DocumentKey; readonly digest: Digest }>(
  links: readonly Link[],
  collection: string,
  copies: readonly T[],
  signal: AbortSignal,
): Promise<T[]> {
  const unkept = new Set(copies)
  const askAll = async (link: Link): Promise<void> => {
    for (let at = 0; at < copies.length && !signal.aborted; at += MAX_DELTAS) {
      const some = copies.slice(at, at + MAX_DELTAS).filter((copy) => unkept.has(copy))
      const answers = some.length > 0 ? await link.session.keeps(collection, some).catch(() => []) : []
      for (const [index, copy] of some.entries()) if (answers[index]) unkept.delete(copy)
    }
    if (unkept.size > 0) throw new Error('Others may have the rest.')
  }
  await unlessAborted(
    Promise.any(links.map(askAll)).catch(() => {}),
    signal,
  )
  return [...unkept]
}
