import {
  ALL_RIGHTS,
  type Bookmarks,
  type ChangeMark,
  type Collections,
  type Commit,
  type Delta,
  type DigestSet,
  type DocumentKey,
  FieldmeshError,
  isSystemCollection,
  type KeyRange,
  type LatestChanges,
  type LatestSearch,
  mayRead,
  mayUse,
  mayWrite,
  type Position,
  type Receipt,
  type Replica,
  type Rights,
  type ShareSearch,
  type Tally,
  type WholeDocument,
} from '@fieldmesh/core'
import { acknowledge, acknowledgeEach, pendingChanges } from './acknowledged.ts'
import { checkGrant, type Grant } from './grant.ts'

/** The two ends of a link. An end that was given the mesh key has no grant, and has every right. */
export interface LinkEnds {
  readonly ownGrant: Grant | undefined
  readonly peerGrant: Grant | undefined
  /** The name of the peer's device, for errors. */
  readonly peerName: string
}

/** Why a request for an attachment should be granted. */
export interface AttachmentAccess {
  /** The collections that are said to refer to the attachment, less any that a device on the way may not read. */
  readonly referrers: readonly string[]
  /** Some device on the way may not read everything, so the attachment must be found in one of those collections. */
  readonly restricted: boolean
}

/**
 * Decides all that may cross one link, by the rights of its two ends. A session is given this gate and never the replica,
 * so no request can reach a document without passing it. Attachments and presence ask it before they send or answer.
 *
 * A read that the peer may not make throws `UNAUTHORIZED`, which ends the link, since an honest peer never asks for one.
 * A write that it may not make is refused alone, since an honest peer may have made it under an earlier invite.
 */
export class AccessGate {
  /** For deciding which of this device's filters the peer is shown. All other questions have a method here. */
  readonly peerRights: Rights
  readonly #ownRights: Rights
  readonly #peerGrant: Grant | undefined
  readonly #peerName: string
  readonly #replica: Replica

  constructor(replica: Replica, { ownGrant, peerGrant, peerName }: LinkEnds) {
    const [own, peer] = [ownGrant ?? ALL_RIGHTS, peerGrant ?? ALL_RIGHTS]
    this.#ownRights = own
    this.peerRights = peer
    this.#peerGrant = peerGrant
    this.#peerName = peerGrant?.name ?? peerName
    this.#replica = replica
  }

  /** Throws if the peer's invite has expired or has been revoked. */
  checkInvite(clock: { now(): number }, isRevoked: (inviteId: string) => boolean): void {
    if (this.#peerGrant) checkGrant(this.#peerGrant, clock.now(), isRevoked)
  }

  // What each end may do.

  /** The collections that this device may read. */
  get readable(): Collections {
    return this.#ownRights.read
  }

  mayRead(collection: string): boolean {
    return mayRead(this.#ownRights, collection)
  }

  mayWrite(collection: string): boolean {
    return mayWrite(this.#ownRights, collection)
  }

  peerMayRead(collection: string): boolean {
    return mayRead(this.peerRights, collection)
  }

  peerMayWrite(collection: string): boolean {
    return mayWrite(this.peerRights, collection)
  }

  get peerReadsAll(): boolean {
    return this.peerRights.read === '*'
  }

  get peerWritesAll(): boolean {
    return this.peerRights.write === '*'
  }

  // What may cross the link. Writes are not signed, so passing a document on takes the right to write it.

  sends(collection: string, key?: DocumentKey): boolean {
    return (
      this.peerMayRead(collection) && mayWrite(this.#ownRights, collection, key) && !this.#replica.isLocal?.(collection)
    )
  }

  receives(collection: string): boolean {
    return this.mayRead(collection) && this.peerMayWrite(collection)
  }

  /** Comparing a collection shows each end the other's ids, so both must be able to read it. */
  compares(collection: string): boolean {
    return this.mayRead(collection) && this.peerMayRead(collection)
  }

  /** Those of the deltas that may go to the peer. */
  sendable<T extends Delta>(deltas: readonly T[]): T[] {
    return deltas.filter(({ collection, key }) => this.sends(collection, key))
  }

  /** What may go to the peer of a commit. That leaves out whatever came from the peer itself. */
  forwardable({ deltas }: Commit): Commit['deltas'] {
    return deltas.filter((delta) => !this.brought(delta) && this.sends(delta.collection, delta.key))
  }

  /** Whether a committed delta came in through this gate. */
  brought(delta: Commit['deltas'][number]): boolean {
    return delta.from === this
  }

  // Reading documents and their digests.

  /** Of the collections that can be compared. */
  tallies(): ReadonlyMap<string, Tally> {
    return new Map([...this.#replica.tallies()].filter(([collection]) => this.compares(collection)))
  }

  /** The collections that have documents to send, and that cannot be compared, since this device may not read them. */
  writeOnly(): string[] {
    return [...this.#replica.tallies().keys()].filter((name) => this.sends(name) && !this.compares(name))
  }

  digests(collection: string): Promise<DigestSet> {
    this.#checkRead(collection)
    return this.#replica.digests(collection)
  }

  get(collection: string, key: DocumentKey): Promise<WholeDocument | undefined> {
    this.#checkRead(collection)
    return this.#replica.get(collection, key)
  }

  scan(collection: string, range: KeyRange, skipsDeleted?: boolean): AsyncIterable<WholeDocument[]> {
    this.#checkRead(collection)
    return this.#replica.scan(collection, range, skipsDeleted)
  }

  findShare(collection: string, search: ShareSearch): Promise<DocumentKey[] | undefined> {
    this.#checkRead(collection)
    return this.#replica.shares.find(collection, search)
  }

  evictedAfter(collection: string, cursor: string, most: number): Promise<DocumentKey[] | undefined> {
    this.#checkRead(collection)
    return this.#replica.shares.evictedAfter(collection, cursor, most)
  }

  /** It tells a peer how many changes this store has had, and nothing about any of them. */
  cursor(): string {
    return this.#replica.shares.cursor()
  }

  changesAfter(collection: string, from: ChangeMark, last?: number): AsyncIterable<ChangeMark[]> {
    this.#checkRead(collection)
    return this.#replica.changesAfter(collection, from, last)
  }

  latestChanges(search: LatestSearch): Promise<LatestChanges> {
    for (const collection of search.collections) this.#checkRead(collection)
    return this.#replica.latestChanges(search)
  }

  // Writing.

  /** Stores the deltas that the peer may write. Each of the others gets an error as its receipt. */
  async merge(deltas: readonly Delta[]): Promise<Receipt[]> {
    const isAllowed = deltas.map((delta) => this.#allowsWrite(delta))
    const allowed = deltas.filter((_, at) => isAllowed[at])
    const receipts = (await this.#replica.merge(allowed, this)).values()
    return deltas.map(({ collection }, at) =>
      isAllowed[at] ? (receipts.next().value as Receipt) : this.#refusal('write', collection),
    )
  }

  // Acknowledgements. One counts only if the peer may write the collection, since it cannot otherwise pass the change on.

  entrusts(collection: string): boolean {
    return this.sends(collection) && this.peerMayWrite(collection)
  }

  /** For colleagues' edits. A device that may not write can pass none on, and needs only a peer to fetch them from again. */
  mayLeaveWithPeer(collection: string): boolean {
    return this.mayWrite(collection)
      ? this.entrusts(collection)
      : this.receives(collection) && this.compares(collection)
  }

  confirm(position: Position): void {
    acknowledge(this.#replica, new Map([...position].filter(([collection]) => this.entrusts(collection))))
  }

  confirmEach(deltas: readonly Delta[]): void {
    acknowledgeEach(
      this.#replica,
      deltas.filter(({ collection }) => this.entrusts(collection)),
    )
  }

  // Attachments. A device gets one only if a document that it may read refers to it, and so must each device on the way.

  /** Whether a reference from this collection gives the peer the right to an attachment. */
  entitlesPeer(collection: string): boolean {
    // Any device can put a token in its own record of the fleet, so a system collection gives no right.
    return this.peerReadsAll || (this.peerMayRead(collection) && !isSystemCollection(collection))
  }

  /** Removes from a request for an attachment the collections that this peer may not read, so that asking through others gains it nothing. */
  narrow<T extends AttachmentAccess>(request: T): T {
    if (this.peerReadsAll) return request
    return { ...request, referrers: request.referrers.filter((name) => this.entitlesPeer(name)), restricted: true }
  }

  /**
   * Whether the peer may learn of an attachment that these collections refer to. One that learnt the id of another's
   * attachment could put it in a document of its own, and so gain the right to the bytes.
   */
  sharesAttachmentsOf(referrers: readonly string[]): boolean {
    return this.peerReadsAll || referrers.some((name) => mayUse(this.peerRights, name))
  }

  // This device's own records of how far sync has got. They are never sent, so they need no check.

  get bookmarks(): Bookmarks {
    return this.#replica.bookmarks
  }

  get feedCursors(): Bookmarks {
    return this.#replica.feedCursors
  }

  position(): Position {
    return this.#replica.position()
  }

  pending(): ReadonlyMap<string, number> {
    return pendingChanges(this.#replica)
  }

  checkStored(): void {
    this.#replica.checkStored()
  }

  /** `undefined` unless the replica is a cache, and so may have something to fetch. */
  refresh(): Promise<void> | undefined {
    return this.#replica.refresh?.()
  }

  #checkRead(collection: string): void {
    if (!this.peerMayRead(collection)) throw this.#refusal('read', collection)
  }

  #allowsWrite({ collection, key }: Delta): boolean {
    try {
      return mayWrite(this.peerRights, collection, key)
    } catch {
      // The right to write a layout depends on its key, which the peer chose and which may not be readable.
      return false
    }
  }

  #refusal(verb: 'read' | 'write', collection: string): FieldmeshError {
    return new FieldmeshError(
      'UNAUTHORIZED',
      `The invite of ${JSON.stringify(this.#peerName)} does not let it ${verb} ${JSON.stringify(collection)}.`,
    )
  }
}
