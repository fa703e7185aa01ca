import type { Value } from '../values/value.ts'
import type { Writer } from './stamp.ts'

// A position orders an item of a list. It is a path in a tree, as in the Fugue algorithm, and each step of it is three
// numbers: a slot, the tag of the writer that took the step, and a count. A step with a negative slot leads to before
// the position that it starts from, and one with a positive slot to after it.
//
// A writer that adds items in a row raises only the count. Its items then share a slot and a tag, so those that another
// writer adds at the same place come before or after all of them. A writer that follows another takes the next slot, so
// a list that many devices push to in turn still has positions of one step.

export type Position = readonly number[]

const STEP = 3

/** A position, and the time at which an item was given it. */
export interface Place {
  readonly position: Position
  readonly time: number
}

/** Anything else can only come from a faulty peer, and is put at the root of the tree. */
export function toPosition(value: Value): Position {
  return Array.isArray(value) && value.length % STEP === 0 && value.every(Number.isSafeInteger)
    ? (value as number[])
    : []
}

export function comparePositions(a: Position, b: Position): number {
  const shared = Math.min(a.length, b.length)
  for (let at = 0; at < shared; at++) if (a[at] !== b[at]) return (a[at] as number) - (b[at] as number)
  return (a[shared] ?? 0) - (b[shared] ?? 0)
}

/** The position of the item at this index, in a list that one write has made. */
export function firstPosition(writer: Writer, index: number): Position {
  return [1, tagOf(writer), index]
}

/** `count` rising positions between two neighbours. `left` must come before `right`. */
export function positionsBetween(
  left: Place | undefined,
  right: Place | undefined,
  count: number,
  writer: Writer,
): Position[] {
  if (!left && !right) return Array.from({ length: count }, (_, index) => firstPosition(writer, index))
  const tag = tagOf(writer)
  const ownTime = (place: Place | undefined): number => (place?.position.at(-2) === tag ? place.time : -1)
  // The new items stay beside the one that this writer placed last, on whichever side that is.
  const side = !left || ownTime(right) > ownTime(left) ? -1 : 1
  const [start, limit] = side > 0 ? [left, right] : [right, left]
  const positions = [beside((start as Place).position, side, limit?.position, tag)]
  while (positions.length < count) positions.push(beside(positions.at(-1) as Position, side, limit?.position, tag))
  return side > 0 ? positions : positions.reverse()
}

/** A short position on one side of `start`, and on this side of `limit`. */
function beside(start: Position, side: number, limit: Position | undefined, tag: number): Position {
  const fits = (position: Position): boolean => !limit || comparePositions(position, limit) * side < 0
  // A writer goes on with its own run of items. A position nearer the root would let other writers' items into it.
  for (let at = start.at(-2) === tag ? start.length - STEP : 0; at < start.length; at += STEP) {
    const [slot, owner, count] = start.slice(at) as [number, number, number]
    const step = owner === tag ? [slot, tag, count + side] : [slot + side || side, tag, 0]
    const position = [...start.slice(0, at), ...step]
    if (fits(position)) return position
  }
  const child = [...start, side, tag, 0]
  // Only a limit that lies beneath `start` leaves no room for a child, and then there is room beneath the limit.
  return fits(child) ? child : [...(limit as Position), -side, tag, 0]
}

/** Half of the writer's random bytes. Two writers with one tag may interleave their items, and no worse. */
function tagOf(writer: Writer): number {
  let tag = 0
  for (let at = 0; at < 4; at++) tag = tag * 256 + writer.charCodeAt(at)
  return tag
}
