import { ALL_KEYS, type Delta, type Digest, type DocumentKey, Tally, type WholeDocument } from '@fieldmesh/core'
import { wholeDocuments } from '../deltas/delta-sender.ts'
import { CATCH_UP, CHECK_SHARE, LIST_SHARE, SHARE_DOCUMENTS } from '../protocol/messages.ts'
import { type CollectionRange, fingerprintOf, MAX_LISTED_BYTES, shortDigest, sizeOfList } from '../reconcile/ranges.ts'
import type { RoundContext } from './round.ts'

// Where a device keeps only part of a collection, the two ends' digests never match, so ranges cannot be narrowed down.
// Instead that device walks through its own share. For each run of it, the peer sums what it has that the device
// subscribes to, and only a run that differs is listed. The bytes follow the share, and never the whole collection.

interface Run extends CollectionRange {
  readonly documents: { readonly key: DocumentKey; readonly digest: Digest }[]
}

/** Leaves each end with all that it wants of what the other holds in one collection. */
export async function catchUp(context: RoundContext, collection: string): Promise<undefined> {
  const { calls, replica, sender, peerWants, memory, salt } = context
  for await (const { documents, ...range } of runsOf(context, collection)) {
    memory.walkedTo.set(collection, range.start)
    const tally = documents.reduce((sum, { digest }) => sum.addDigest(digest), new Tally())
    // Noted first, so that a change made while the peer answers is sent to it. The answer corrects this.
    for (const { key } of documents) peerWants.holds(collection, key)
    if (tally.count > 0 && (await calls.ask(CHECK_SHARE, { ...range, fingerprint: fingerprintOf(tally, salt) })))
      continue
    const listed = documents.map(({ key, digest }) => ({ key, digest: shortDigest(digest) }))
    const askedAt = peerWants.moment
    const { lacking, differing } = await calls.ask(LIST_SHARE, { ...range, listed })
    const named = (positions: readonly number[]): { collection: string; key: DocumentKey }[] =>
      positions.flatMap((at) => documents[at] ?? []).map(({ key }) => ({ collection, key }))
    for (const { key } of named(lacking)) peerWants.lacked(collection, key, askedAt)
    await sender.deliver(wholeDocuments(replica, named([...lacking, ...differing])))
  }
  memory.walkedTo.delete(collection)
}

/**
 * Runs that between them cover every key, so that the gaps are asked about too. They begin where the last walk was cut
 * short, since short links would otherwise never get past the first part of a large share.
 */
async function* runsOf({ replica, memory }: RoundContext, collection: string): AsyncGenerator<Run> {
  const resumed = memory.walkedTo.get(collection) ?? ALL_KEYS.start
  const ranges = [
    { start: resumed, end: ALL_KEYS.end },
    { start: ALL_KEYS.start, end: resumed },
  ]
  for (const range of ranges.filter(({ start, end }) => start < end)) {
    let run: Run = { collection, ...range, documents: [] }
    let bytes = 0
    for await (const batch of replica.scan(collection, range)) {
      for (const { key, digest } of batch) {
        if (run.documents.length === SHARE_DOCUMENTS || bytes > MAX_LISTED_BYTES) {
          yield { ...run, end: key }
          run = { collection, start: key, end: range.end, documents: [] }
          bytes = 0
        }
        run.documents.push({ key, digest })
        bytes += sizeOfList([key])
      }
    }
    yield run
  }
}

export function answerCatchUps(context: RoundContext): void {
  const { calls, replica, sender, peerWants, salt } = context

  calls.handle(CATCH_UP, (collection) => catchUp(context, collection))

  calls.handle(CHECK_SHARE, async ({ collection, fingerprint, ...range }) => {
    const share: Pick<WholeDocument, 'key' | 'digest'>[] = []
    for await (const batch of replica.scan(collection, range)) {
      for (const { key, record, digest } of batch) {
        if (peerWants.interest.subscribesTo(collection, key, record) && share.push({ key, digest }) > SHARE_DOCUMENTS)
          return false
      }
    }
    if (
      fingerprintOf(
        share.reduce((sum, { digest }) => sum.addDigest(digest), new Tally()),
        salt,
      ) !== fingerprint
    )
      return false
    for (const { key } of share) peerWants.holds(collection, key)
    // One may have left the filter since it was read, at a moment when the peer was not known to hold it.
    for (const { key, digest } of share) if ((await replica.get(collection, key))?.digest !== digest) return false
    return true
  })

  calls.handle(LIST_SHARE, async ({ collection, listed, ...range }) => {
    const theirs = new Map(listed.map(({ key, digest }) => [key, digest]))
    const reply = { lacking: [] as number[], differing: [] as number[] }
    for (const [at, { key, digest }] of listed.entries()) {
      peerWants.holds(collection, key)
      const mine = await replica.get(collection, key)
      if (!mine || shortDigest(mine.digest) !== digest) reply[mine ? 'differing' : 'lacking'].push(at)
    }
    async function* unlike(): AsyncGenerator<Delta[]> {
      for await (const batch of replica.scan(collection, range)) {
        // The list is all that it holds here, so one that it once held and does not list has been evicted.
        yield batch.filter(({ key, record, digest }) =>
          theirs.has(key)
            ? theirs.get(key) !== shortDigest(digest)
            : peerWants.interest.subscribesTo(collection, key, record),
        )
      }
    }
    await sender.deliver(unlike())
    return reply
  })
}
