import { type AttachmentId, type Environment, keepRecent, type Reference, toLatin1 } from '@fieldmesh/core'
import pLimit from 'p-limit'
import type { Branches } from './branches.ts'
import { type Batch, Keeping, LOCATE, MAX_BATCH, MAX_HOPS, OFFER, SEARCH_BYTES, SEEK } from './protocol.ts'

const REMEMBERED_SEARCHES = 16_384
/** How many of a batch's attachments a 0.1 peer is asked about at once. */
const SEEKS_AT_ONCE = 8

/** The ids of the searches that have passed through this device, so that none goes round a ring for ever. */
export class Searches {
  readonly #environment: Environment
  readonly #seen = new Map<string, true>()

  constructor(environment: Environment) {
    this.#environment = environment
  }

  begin(): string {
    const search = toLatin1(this.#environment.randomBytes(SEARCH_BYTES))
    this.isNew(search)
    return search
  }

  isNew(search: string): boolean {
    return !this.#seen.has(search) && keepRecent(this.#seen, search, true, REMEMBERED_SEARCHES)
  }

  /** New searches for these references. Each is for one collection, since rights are given by collection. */
  batchesOf(references: Iterable<Reference>): Batch[] {
    const batches: Batch[] = []
    const filling = new Map<string, { id: AttachmentId; size: number }[]>()
    for (const { id, collection, size } of references) {
      const items = filling.get(collection) ?? []
      if (items.length === 0)
        batches.push({ collection, restricted: false, items, search: this.begin(), hops: MAX_HOPS })
      if (items.push({ id, size }) < MAX_BATCH) filling.set(collection, items)
      else filling.delete(collection)
    }
    return batches
  }

  /** For each attachment, 1 if the peer has it or can reach a device that does, and otherwise 0. */
  async locate(peer: Branches, batch: Batch): Promise<readonly number[]> {
    if (!peer.link.gate.sharesAttachmentsOf([batch.collection])) return []
    if (peer.link.agreed.custody) return (await peer.ask(LOCATE, batch)) ?? []
    return (await this.#seekEach(peer, batch, batch.hops)).map(Number)
  }

  /** For each attachment, the most that the peer, or a device beyond it, will do to keep it. */
  async offer(peer: Branches, batch: Batch, isRelay: boolean): Promise<readonly number[]> {
    const { link } = peer
    const { collection } = batch
    // A device that may not read the documents cannot be trusted with their attachments.
    if (!link.gate.peerMayRead(collection)) return []
    if (link.agreed.custody) return (await peer.ask(OFFER, batch)) ?? batch.items.map(() => Keeping.failing)
    // A 0.1 peer cannot promise. But a 0.1 relay keeps an attachment for as long as a document refers to it, so it is
    // enough that such a relay has the bytes.
    if (!isRelay || !link.session.peerInterest.keepsWhole(collection) || !link.gate.mayRead(collection)) return []
    return (await this.#seekEach(peer, batch, 1)).map((has) => (has ? Keeping.kept : Keeping.perhaps))
  }

  #seekEach(peer: Branches, { collection, restricted, items }: Batch, hops: number): Promise<boolean[]> {
    return pLimit(SEEKS_AT_ONCE).map(items, async ({ id }) => {
      const want = { id, referrers: [collection], restricted }
      return (await peer.ask(SEEK, { want, search: this.begin(), hops, avoid: [] }))?.route !== undefined
    })
  }
}

/**
 * Raises each of this device's own answers to the highest that a peer gives. Only the attachments whose answer is below
 * `enough` are passed on, and it stops waiting once none is.
 */
export function askOnward(
  batch: Batch,
  own: readonly number[],
  enough: number,
  peers: readonly Branches[],
  ask: (peer: Branches, rest: Batch) => Promise<readonly number[]>,
): Promise<number[]> {
  const answers = [...own]
  const open = [...own.keys()].filter((at) => (own[at] as number) < enough)
  const rest = {
    ...batch,
    items: open.flatMap((at) => batch.items[at] ?? []),
    hops: Math.min(batch.hops, MAX_HOPS) - 1,
  }
  if (open.length === 0 || rest.hops <= 0) return Promise.resolve(answers)
  return new Promise((resolve, reject) => {
    const hear = async (peer: Branches): Promise<void> => {
      const theirs = await ask(peer, rest)
      for (const [index, at] of open.entries()) answers[at] = Math.max(answers[at] as number, theirs[index] ?? 0)
      if (answers.every((answer) => answer >= enough)) resolve([...answers])
    }
    Promise.all(peers.map(hear)).then(() => resolve(answers), reject)
  })
}
