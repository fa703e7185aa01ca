import { type DeltaSource, decodeRecord, encodeRecord, merge, type Tally } from '@fieldmesh/core'
import { documentAddress } from './keys.ts'
import type { Revision } from './revision.ts'

/** Why a document changes. */
export type Cause =
  /** This device's own work. It counts as pending until a peer has stored it. */
  | { readonly kind: 'local' }
  /** A delta that a link, or a relay's upstream, has brought. It is not sent back to where it came `from`. */
  | { readonly kind: 'remote'; readonly from: object }
  /** Migrated cells that a device which may not write stores for its own reading. Peers would refuse them, so they are never pending. */
  | { readonly kind: 'adoption' }
  /** The document is forgotten on this device only. Peers are not told. */
  | { readonly kind: 'eviction' }

export const LOCAL: Cause = { kind: 'local' }

export function sourceOf(cause: Cause): DeltaSource {
  return { isLocal: cause.kind === 'local', from: cause.kind === 'remote' ? cause.from : undefined }
}

/** What one write did to one document. */
export class Change {
  readonly before: Revision
  readonly after: Revision
  readonly cause: Cause
  /** Whether the delta is all of the document, as for an insert or a purge. */
  readonly isWhole: boolean
  #delta: Uint8Array | (() => Uint8Array)

  /** Only a peer or an upstream needs the delta, so it may be given as a function that is called only then. */
  constructor(
    before: Revision,
    after: Revision,
    cause: Cause,
    isWhole: boolean,
    delta: Uint8Array | (() => Uint8Array),
  ) {
    this.before = before
    this.after = after
    this.cause = cause
    this.isWhole = isWhole
    this.#delta = delta
  }

  /** The record of the cells that were new here. An eviction has none. */
  get delta(): Uint8Array {
    if (typeof this.#delta === 'function') this.#delta = this.#delta()
    return this.#delta
  }

  /** Keeps only bytes, which take far less memory than the cells that they are made from. */
  release(): void {
    this.#delta = this.delta
    this.before.release()
    this.after.release()
  }
}

export type ChangesByCollection = ReadonlyMap<string, readonly Change[]>

export function groupByCollection(changes: readonly Change[]): ChangesByCollection {
  const groups = new Map<string, Change[]>()
  for (const change of changes) {
    const group = groups.get(change.after.collection)
    if (group) group.push(change)
    else groups.set(change.after.collection, [change])
  }
  return groups
}

/** Makes a tally that counted the document as it was before the change count it as it is after. */
export function applyToTally(tally: Tally, { before, after }: Change): void {
  if (before.stored) tally.addDigest(before.stored.digest, -1)
  if (after.stored) tally.addDigest(after.stored.digest)
}

/** One change for each document, in the place of its first, so that nobody sees the steps in between. */
export function netChanges(changes: readonly Change[]): Change[] {
  const net = new Map<string, Change>()
  for (const change of changes) {
    const name = documentAddress(change.after.collection, change.after.key)
    const first = net.get(name)
    net.set(name, first ? followedBy(first, change) : change)
  }
  return [...net.values()]
}

function followedBy(first: Change, second: Change): Change {
  const whole = first.isWhole || second.isWhole ? second.after.stored?.record : undefined
  const delta = whole ?? encodeRecord(merge(decodeRecord(first.delta), decodeRecord(second.delta)))
  return new Change(first.before, second.after, second.cause, whole !== undefined, delta)
}
