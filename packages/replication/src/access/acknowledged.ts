import { type Delta, isSystemCollection, type Position, type Replica } from '@fieldmesh/core'

// What peers have acknowledged of this device's own changes. A session decides when an acknowledgement proves anything,
// the access gate decides whose counts, and the replica only keeps the resulting marks.

type Marks = Pick<Replica, 'position' | 'deliveryMark' | 'setDeliveryMark' | 'markSent'>

/** A peer has stored this device's changes up to here. A slower peer's acknowledgement never moves a mark back. */
export function acknowledge(marks: Marks, position: Position): void {
  for (const [collection, count] of position) {
    if (count > marks.deliveryMark(collection)) marks.setDeliveryMark(collection, count)
  }
}

/** A peer that keeps only a part of a collection has stored these. They stay pending, but edits of them are no conflict. */
export function acknowledgeEach(marks: Marks, deltas: readonly Delta[]): void {
  if (deltas.length === 0) return
  const position = marks.position()
  const own = deltas.filter(({ collection }) => (position.get(collection) ?? 0) > marks.deliveryMark(collection))
  if (own.length > 0) marks.markSent(own)
}

/** How many of this device's changes no peer has acknowledged, for each of the app's collections that has any. */
export function pendingChanges(marks: Marks): Map<string, number> {
  const pending = new Map<string, number>()
  for (const [collection, written] of marks.position()) {
    const count = written - marks.deliveryMark(collection)
    if (count > 0 && !isSystemCollection(collection)) pending.set(collection, count)
  }
  return pending
}
