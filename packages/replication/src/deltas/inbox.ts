import {
  type Delta,
  type Digest,
  type DocumentKey,
  decodeRecord,
  digestOf,
  encodeRecord,
  type FieldmeshError,
  isOutdated,
  mayWrite,
} from '@fieldmesh/core'
import type { LinkReplica } from '../access/link-rights.ts'
import { wholeDocuments } from '../deltas/delta-sender.ts'
import type { Assemblies } from '../deltas/pieces.ts'
import { ASSEMBLE, KEEP, type Named, OFFER_PIECES, PIECES, PULL, PUSH, type PushReply } from '../protocol/messages.ts'
import type { CollectionRange } from '../reconcile/ranges.ts'
import type { RoundContext } from './round.ts'

export interface InboxEvents {
  /** The link that the deltas came by, so that they are not sent back on it. */
  readonly origin: object
  received(deltas: readonly Delta[]): void
  /** Some more of a large record has come. */
  progressed(): void
  invalid(delta: Delta, error: FieldmeshError): void
}

/** Stores what the peer pushes, sends what it pulls, and answers for what this device keeps. */
export function openInbox(context: RoundContext, assemblies: Assemblies, events: InboxEvents): void {
  const { calls, replica, rights, sender, peerWants, priority } = context

  const store = async (deltas: readonly Delta[]): Promise<PushReply> => {
    for (const { collection, key } of deltas) peerWants.holds(collection, key)
    const reply = { needWhole: [] as number[], stale: [] as number[], refused: [] as number[], declined: false }
    let reason: FieldmeshError | undefined
    const purges: Delta[] = []
    for (const [at, receipt] of (await replica.merge(deltas, events.origin)).entries()) {
      const delta = deltas[at] as Delta
      if (receipt === 'stored') {
        if (
          delta.whole &&
          rights.sends(delta.collection) &&
          !peerWants.interest.keepsWhole(delta.collection) &&
          (await isStale(replica, delta))
        )
          reply.stale.push(at)
      } else if (receipt === 'needs-whole') reply.needWhole.push(at)
      else if (receipt === 'declined') reply.declined = true
      else if (isOutdated(receipt)) {
        // The peer must learn of the purge before its write counts as delivered, or it would get no `conflict` event.
        if (rights.sends(delta.collection) && peerWants.interest.takes(delta.collection)) reply.stale.push(at)
        else if (mayWrite(rights.mine, delta.collection)) purges.push(barePurge(delta, receipt.purgedTo))
      } else if (reply.refused.push(at) === 1) {
        reason = receipt
        events.invalid(delta, receipt)
      }
    }
    events.received(deltas)
    // This does not wait for the pacer, whose turns may all be held by pushes that are waiting for replies like this one.
    const told = purges.length > 0 ? await calls.ask(PUSH, purges) : undefined
    if (told && (told.declined || told.refused.length > 0)) reply.declined = true
    return { ...reply, reason }
  }

  calls.handle(PUSH, store)
  calls.handle(OFFER_PIECES, ({ transfer, hashes, ...document }) => assemblies.offer(transfer, document, hashes))
  calls.handle(PIECES, ({ transfer, pieces }) => {
    assemblies.receive(transfer, pieces)
    events.progressed()
    return undefined
  })
  calls.handle(ASSEMBLE, ({ transfer, whole, hash }) =>
    assemblies.finish(transfer, hash, (delta) => store([{ ...delta, whole }])),
  )

  calls.handle(PULL, async ({ ranges, documents }) => {
    // A 0.1 leader knows nothing of priorities, and asks for all collections at once.
    await sender.dispatch(pulled(replica, priority.groups([...documents, ...ranges]).flat()))
    return undefined
  })

  calls.handle(KEEP, async ({ collection, documents }) => {
    // The peer is about to remove its own copies on the strength of this answer.
    replica.checkStored()
    const keeps = async ({ key, digest }: { key: DocumentKey; digest: Digest }): Promise<boolean> =>
      (await replica.get(collection, key))?.digest === digest && context.interest().keepsWhole(collection)
    return Promise.all(documents.map(keeps))
  })
}

/** For a peer that may not be sent the document. It tells only the generation, at which the peer's later writes are kept. */
function barePurge({ collection, key }: Delta, generation: number): Delta {
  return { collection, key, whole: true, record: encodeRecord({ generation, cells: [] }) }
}

/** A subscriber may have been given, by someone else, an old state of a document that has since left its filter. */
async function isStale(replica: LinkReplica, { collection, key, record }: Delta): Promise<boolean> {
  const mine = await replica.get(collection, key)
  return mine !== undefined && mine.digest !== digestOf(key, decodeRecord(record), record)
}

async function* pulled(replica: LinkReplica, wanted: readonly (Named | CollectionRange)[]): AsyncGenerator<Delta[]> {
  for (const each of wanted)
    yield* 'key' in each ? wholeDocuments(replica, [each]) : replica.scan(each.collection, each)
}
