import {
  ALL_KEYS,
  type ChangeMark,
  type Delta,
  type DocumentKey,
  fromLatin1,
  hashOf,
  type Position,
  toBase64Url,
  writeValue,
} from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { DeltaSender } from './delta-sender.ts'
import type { PeerWants } from './peer-wants.ts'
import type { Priority } from './priority.ts'

/**
 * How much of one collection one peer has been sent, in the order of this device's changes. The peer has all up to
 * `history`, and all from the change numbered `gapEnd` up to `recent`. The gap between is what other peers had been sent
 * before this one was met.
 */
interface Bookmark {
  history: ChangeMark
  gapEnd: number
  recent: ChangeMark
}

export interface WriteOnlyOptions {
  readonly gate: AccessGate
  readonly sender: DeltaSender
  readonly peerWants: PeerWants
  readonly priority: Priority
  /** Names the peer's store. It changes whenever that may have lost something that it had. */
  readonly peerStore: string
  /** The peer has stored all that it wants of this device's changes up to here. */
  delivered(position: Position): void
}

/**
 * Sends the collections that this device may write and not read. These cannot be compared, so the store keeps a bookmark
 * for each peer instead. Undelivered changes go first. Older ones follow, once, to a peer that has not had them.
 */
export class WriteOnlySender {
  readonly #options: WriteOnlyOptions
  /** Those of the collections whose offer has ended on this link. Live deltas move them on. */
  readonly #offered = new Map<string, { readonly name: string; readonly bookmark: Bookmark }>()

  constructor(options: WriteOnlyOptions) {
    this.#options = options
  }

  /** Resolves once the peer has all that it wants of what this device had at the call. */
  async offer(): Promise<void> {
    const { gate, peerWants } = this.#options
    this.#offered.clear()
    const taken = gate.writeOnly().filter((collection) => peerWants.interest.takes(collection))
    await Promise.all(taken.map((collection) => this.#offer(collection)))
  }

  /** The peer has acknowledged live deltas up to here, with no gap since the offer. */
  advance(position: Position): void {
    for (const [collection, sequence] of position) {
      const { name, bookmark } = this.#offered.get(collection) ?? {}
      if (!name || !bookmark || sequence <= bookmark.recent.sequence) continue
      bookmark.recent = endOf(sequence)
      this.#options.gate.bookmarks.set(name, bookmark)
    }
  }

  async #offer(collection: string): Promise<void> {
    const { gate, peerWants, priority, delivered } = this.#options
    // The bookmark belongs to the peer's present subscriptions, so it must not move once those have changed.
    const { revision } = peerWants
    const name = this.#nameOfBookmark(collection)
    const bookmark = await this.#load(name, collection)
    const moveRecent = (mark: ChangeMark): void => {
      if (peerWants.revision !== revision) return
      bookmark.recent = mark
      gate.bookmarks.set(name, bookmark)
      const sequence = mark.key === ALL_KEYS.end ? mark.sequence : mark.sequence - 1
      delivered(new Map([[collection, sequence]]))
    }
    const moveHistory = (mark: ChangeMark): void => {
      if (peerWants.revision !== revision) return
      bookmark.history = mark
      gate.bookmarks.set(name, bookmark)
    }
    const rank = priority.rankOf(collection)
    if (!(await this.#send(collection, bookmark.recent, undefined, rank, moveRecent))) return
    if (hasGap(bookmark)) {
      if (!(await this.#send(collection, bookmark.history, bookmark.gapEnd, priority.ordinary + 1, moveHistory))) return
      // A document that was edited meanwhile has left the history, and its live delta carried only that edit.
      if (!(await this.#send(collection, bookmark.recent, undefined, rank, moveRecent))) return
    }
    this.#offered.set(collection, { name, bookmark })
  }

  async #load(name: string, collection: string): Promise<Bookmark> {
    const { gate } = this.#options
    const saved = (await gate.bookmarks.get(name)) as Bookmark | undefined
    const written = gate.position().get(collection) ?? 0
    const delivered = written - (gate.pending().get(collection) ?? 0)
    const isSound = saved !== undefined && saved.recent.sequence <= written
    const bookmark = isSound ? saved : { history: { sequence: 0, key: ALL_KEYS.start }, gapEnd: 0, recent: endOf(0) }
    if (delivered <= bookmark.recent.sequence) return bookmark
    // Other peers have had the changes up to there, so for this peer they are history.
    return {
      history: hasGap(bookmark) ? bookmark.history : bookmark.recent,
      gapEnd: delivered,
      recent: endOf(delivered),
    }
  }

  /**
   * Sends the documents that were last changed after `from`, and no later than `last`, in the order of their changes.
   * `reached` hears how far the peer has stored them all. Resolves with whether it took every one.
   */
  async #send(
    collection: string,
    from: ChangeMark,
    last: number | undefined,
    rank: number,
    reached: (mark: ChangeMark) => void,
  ): Promise<boolean> {
    const { gate, sender, peerWants } = this.#options
    const end = last ?? gate.position().get(collection) ?? 0
    if (from.sequence >= end && from.key === ALL_KEYS.end) return true
    let mark = from
    let tookAll = true
    for await (const changes of gate.changesAfter(collection, from, last)) {
      const finished = new Set<string>()
      let next = 0
      const finish = (documents: readonly { readonly key: string }[]): void => {
        if (!tookAll) return
        for (const { key } of documents) finished.add(key)
        const before = next
        while (finished.delete(changes[next]?.key as string)) mark = changes[next++] as ChangeMark
        if (next > before) reached(mark)
      }
      async function* wanted(): AsyncGenerator<Delta[]> {
        for (const change of changes) {
          const document = await gate.get(collection, change.key as DocumentKey)
          if (document && peerWants.wants(document)) yield [document]
          else finish([change])
        }
      }
      await sender.deliver(wanted(), { rank, onStored: finish })
      // The mark stays before a document that was refused, but that must not keep the later ones back.
      tookAll &&= next === changes.length
    }
    if (tookAll) reached(endOf(Math.max(end, mark.sequence)))
    return tookAll
  }

  /** A peer that changes its subscriptions may want documents that were passed over, so it gets another bookmark. */
  #nameOfBookmark(collection: string): string {
    const { peerStore, peerWants } = this.#options
    const hash = hashOf((writer) => {
      writer.text(peerStore)
      writer.text(collection)
      const { interest } = peerWants
      if (interest.keepsWhole(collection)) return
      const own = interest.data.subscriptions?.filter((subscription) => subscription.collection === collection) ?? []
      writeValue(
        writer,
        own.map(({ filter, olderThan }) => [filter, olderThan]),
      )
      writeValue(writer, interest.data.views?.find((described) => described.collection === collection)?.view ?? null)
    })
    return toBase64Url(fromLatin1(hash.slice(0, 16)))
  }
}

/** The place after every document whose last change has this number. */
function endOf(sequence: number): ChangeMark {
  return { sequence, key: ALL_KEYS.end }
}

function hasGap({ history, gapEnd }: Bookmark): boolean {
  return history.sequence < gapEnd || history.key !== ALL_KEYS.end
}
