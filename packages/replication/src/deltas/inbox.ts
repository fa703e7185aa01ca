import {
  type Delta,
  type Digest,
  type DocumentKey,
  decodeRecord,
  digestOf,
  encodeRecord,
  type FieldmeshError,
  isOutdated,
} from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import { ASSEMBLE, KEEP, type Named, OFFER_PIECES, PIECES, PULL, PUSH, type PushReply } from '../protocol/messages.ts'
import type { CollectionRange } from '../reconcile/ranges.ts'
import type { Calls } from '../wire/calls.ts'
import { type DeltaSender, wholeDocuments } from './delta-sender.ts'
import type { PeerWants } from './peer-wants.ts'
import type { Assemblies } from './pieces.ts'
import type { Priority } from './priority.ts'

export interface PushEvents {
  received(deltas: readonly Delta[]): void
  /** For each of them that was valid, and has been stored. */
  stored(delta: Delta): void
  /** Some more of a large record has come. */
  progressed(): void
  /** For the first delta of a push that was refused. */
  invalid(delta: Delta, error: FieldmeshError): void
}

/** Stores what the peer pushes, whole or in pieces, and replies once it is stored. */
export function answerPushes(
  calls: Calls,
  gate: AccessGate,
  peerWants: PeerWants,
  assemblies: Assemblies,
  events: PushEvents,
): void {
  /** A peer that keeps the whole collection is sent every change anyway, so only a subscriber is told of a stale copy. */
  const mayBeStale = ({ collection, whole }: Delta): boolean =>
    whole && gate.sends(collection) && !peerWants.interest.keepsWhole(collection)

  const store = async (deltas: readonly Delta[]): Promise<PushReply> => {
    for (const { collection, key } of deltas) peerWants.noteHas(collection, key)
    const reply = { needWhole: [] as number[], stale: [] as number[], refused: [] as number[], declined: false }
    let reason: FieldmeshError | undefined
    const purges: Delta[] = []
    for (const [at, receipt] of (await gate.merge(deltas)).entries()) {
      const delta = deltas[at] as Delta
      if (receipt === 'stored') {
        events.stored(delta)
        if (mayBeStale(delta) && (await isStale(gate, delta))) reply.stale.push(at)
      } else if (receipt === 'needs-whole') reply.needWhole.push(at)
      else if (receipt === 'declined') reply.declined = true
      else if (isOutdated(receipt)) {
        // The peer must learn of the purge before its write counts as delivered, or it would get no `conflict` event.
        if (gate.sends(delta.collection) && peerWants.interest.takes(delta.collection)) reply.stale.push(at)
        else if (gate.mayWrite(delta.collection)) purges.push(barePurge(delta, receipt.purgedTo))
      } else if (reply.refused.push(at) === 1) {
        reason = receipt
        events.invalid(delta, receipt)
      }
    }
    events.received(deltas)
    // This does not wait for the pacer, whose turns may all be taken by pushes that are waiting for replies like this one.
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
}

/** Pushes the documents that the peer asks for. */
export function answerPulls(calls: Calls, gate: AccessGate, sender: DeltaSender, priority: Priority): void {
  async function* read(wanted: readonly (Named | CollectionRange)[]): AsyncGenerator<Delta[]> {
    for (const each of wanted) yield* 'key' in each ? wholeDocuments(gate, [each]) : gate.scan(each.collection, each)
  }
  calls.handle(PULL, async ({ ranges, documents }) => {
    // A 0.1 leader knows nothing of priorities, and asks for all collections at once.
    await sender.dispatch(read(priority.groups([...documents, ...ranges]).flat()))
    return undefined
  })
}

/** Tells a peer that wants to evict documents which of them this device keeps, exactly as the peer has them. */
export function answerKeeps(calls: Calls, gate: AccessGate, keepsWhole: (collection: string) => boolean): void {
  calls.handle(KEEP, async ({ collection, documents }) => {
    // The peer is about to remove its own copies on the strength of this answer.
    gate.checkStored()
    const keeps = async ({ key, digest }: { key: DocumentKey; digest: Digest }): Promise<boolean> =>
      (await gate.get(collection, key))?.digest === digest && keepsWhole(collection)
    return Promise.all(documents.map(keeps))
  })
}

/**
 * Tells of a purge to a peer that may not be sent the document. It has no cells, and gives only the generation that the
 * peer's later writes must have if they are to be kept.
 */
function barePurge({ collection, key }: Delta, generation: number): Delta {
  return { collection, key, whole: true, record: encodeRecord({ generation, cells: [] }) }
}

/** A subscriber may have been given, by someone else, an old state of a document that has since left its filter. */
async function isStale(gate: AccessGate, { collection, key, record }: Delta): Promise<boolean> {
  const mine = await gate.get(collection, key)
  return mine !== undefined && mine.digest !== digestOf(key, decodeRecord(record), record)
}
