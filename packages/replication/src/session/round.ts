import type { LinkReplica, LinkRights } from '../access/link-rights.ts'
import type { Acknowledgements } from '../deltas/acknowledgements.ts'
import type { DeltaSender } from '../deltas/delta-sender.ts'
import type { PeerWants } from '../deltas/peer-wants.ts'
import type { Priority } from '../deltas/priority.ts'
import type { WriteOnlySender } from '../deltas/write-only.ts'
import type { Interest } from '../protocol/interest.ts'
import type { Calls } from '../wire/calls.ts'
import type { Pacer } from '../wire/pacer.ts'
import type { PeerMemory } from './peer-memory.ts'

/**
 * A round leaves each end with all that the other held when it began. The leader narrows down the key ranges whose
 * fingerprints differ, so its cost follows the difference. It uses no memory of earlier rounds.
 */
export interface RoundContext {
  readonly calls: Calls
  readonly replica: LinkReplica
  readonly rights: LinkRights
  readonly sender: DeltaSender
  readonly acknowledgements: Acknowledgements
  readonly peerWants: PeerWants
  readonly writeOnly: WriteOnlySender
  readonly pacer: Pacer
  readonly priority: Priority
  readonly memory: PeerMemory
  readonly salt: string
  /** Whether the peer has the capability `steps`. Without it, the peer answers and pushes in messages of any size. */
  readonly peerTakesSteps: boolean
  /** True while a link that follows a failure has yet to prove that it lasts. */
  isFragile(): boolean
  /** This device's own. */
  interest(): Interest
}

/** Where an end keeps only part, equal fingerprints are not enough: the other must learn which documents it holds. */
export function needsOffer({ interest, peerWants, acknowledgements }: RoundContext): boolean {
  return (
    !acknowledgements.isUnbroken &&
    [interest(), peerWants.interest].some(({ data }) => data.subscriptions !== undefined)
  )
}

/**
 * Each end does this as a round begins. What it may only write is offered beside the comparison, so the round must not
 * end before `offered` has resolved.
 */
export async function prepareRound(context: RoundContext): Promise<{ readonly offered: Promise<void> }> {
  const { replica, sender, acknowledgements, writeOnly } = context
  if (replica.refresh) await replica.refresh()
  // Deltas under way would look like differences, and be sent again as whole documents.
  await acknowledgements.flushed()
  sender.forgetSent()
  const offered = acknowledgements.isUnbroken ? Promise.resolve() : writeOnly.offer()
  // It is awaited later, and until then its failure must not count as unhandled.
  offered.catch(() => {})
  return { offered }
}
