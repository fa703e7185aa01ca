import {
  type Delta,
  type DocumentKey,
  FieldmeshError,
  mayRead,
  mayWrite,
  type Receipt,
  type Replica,
  type Rights,
} from '@fieldmesh/core'

/** What the rights of its two ends let cross one link. */
export class LinkRights {
  readonly mine: Rights
  readonly theirs: Rights

  constructor(mine: Rights, theirs: Rights) {
    this.mine = mine
    this.theirs = theirs
  }

  sends(collection: string, key?: DocumentKey): boolean {
    return mayRead(this.theirs, collection) && mayWrite(this.mine, collection, key)
  }

  receives(collection: string): boolean {
    return mayRead(this.mine, collection) && mayWrite(this.theirs, collection)
  }

  /** Comparing shows each end the other's ids, so both must be able to read. */
  compares(collection: string): boolean {
    return mayRead(this.mine, collection) && mayRead(this.theirs, collection)
  }

  /** Whether the peer's copy is as good as this one: a peer that may not write cannot pass it on. */
  entrusts(collection: string): boolean {
    return this.sends(collection) && mayWrite(this.theirs, collection)
  }
}

/** The replica as one link sees it. The protocol has no other way to the store, so no request can get round this. */
export interface LinkReplica
  extends Pick<
    Replica,
    | 'checkStored'
    | 'tallies'
    | 'digests'
    | 'get'
    | 'scan'
    | 'changesAfter'
    | 'merge'
    | 'refresh'
    | 'position'
    | 'pending'
    | 'confirm'
    | 'confirmEach'
    | 'bookmarks'
  > {
  /** The collections that this device may write and not read. They cannot be compared. */
  writeOnly(): string[]
}

export function restrict(replica: Replica, rights: LinkRights, peerName: string): LinkReplica {
  const refusal = (verb: string, collection: string): FieldmeshError =>
    new FieldmeshError(
      'UNAUTHORIZED',
      `The invite of ${JSON.stringify(peerName)} does not let it ${verb} ${JSON.stringify(collection)}.`,
    )
  const readable = (collection: string): string => {
    if (mayRead(rights.theirs, collection)) return collection
    throw refusal('read', collection)
  }
  const isAllowed = ({ collection, key }: Delta): boolean => {
    try {
      return mayWrite(rights.theirs, collection, key)
    } catch {
      return false
    }
  }
  return {
    tallies: () => new Map([...replica.tallies()].filter(([collection]) => rights.compares(collection))),
    writeOnly: () => [...replica.tallies().keys()].filter((name) => rights.sends(name) && !rights.compares(name)),
    digests: (collection) => replica.digests(readable(collection)),
    get: (collection, key) => replica.get(readable(collection), key),
    scan: (collection, range) => replica.scan(readable(collection), range),
    changesAfter: (collection, from, last) => replica.changesAfter(readable(collection), from, last),
    bookmarks: replica.bookmarks,
    checkStored: () => replica.checkStored(),
    pending: () => replica.pending(),
    refresh: replica.refresh?.bind(replica),
    position: () => replica.position(),
    confirm: (position) =>
      replica.confirm(new Map([...position].filter(([collection]) => rights.entrusts(collection)))),
    confirmEach: (deltas) => replica.confirmEach(deltas.filter(({ collection }) => rights.entrusts(collection))),

    async merge(deltas, origin) {
      const allowed = deltas.map(isAllowed)
      const receipts = (
        await replica.merge(
          deltas.filter((_, at) => allowed[at]),
          origin,
        )
      ).values()
      return deltas.map(({ collection }, at) =>
        allowed[at] ? (receipts.next().value as Receipt) : refusal('write', collection),
      )
    },
  }
}
