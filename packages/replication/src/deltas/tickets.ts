import type { Position } from '@fieldmesh/core'

/** Stands for live deltas of one document, from when they are queued until the peer has stored them. */
export interface Ticket {
  readonly collection: string
  readonly order: number
  /** How many changes this device had made in the collection before the first of them. */
  readonly before: number
}

/**
 * How many of this device's changes the peer on one link has. Deltas overtake each other, so a collection is
 * acknowledged only up to the oldest that is still on its way.
 */
export class Acknowledgements {
  readonly #acknowledged: (position: Position) => void
  /** For each collection that has any, oldest first. */
  readonly #open = new Map<string, Set<Ticket>>()
  readonly #latest = new Map<string, number>()
  #issued = 0
  /** Each waits for the tickets that were open at its call. */
  #flushes: { readonly issued: number; remaining: number; resolve(): void }[] = []
  #unbroken = false
  #gaps = 0

  /** `acknowledged` hears that the peer has all that it wants of this device's changes up to a position. */
  constructor(acknowledged: (position: Position) => void) {
    this.#acknowledged = acknowledged
  }

  /** Whether a round has ended on this link, and the peer has missed nothing since. */
  get isUnbroken(): boolean {
    return this.#unbroken
  }

  /** Whether the peer is known to have stored all that it will take from this device. */
  get isDelivered(): boolean {
    return this.#unbroken && this.#open.size === 0
  }

  /** Call it for the deltas of a commit before `advance` is told of that commit. */
  issue(collection: string): Ticket {
    const ticket = { collection, order: this.#issued++, before: this.#latest.get(collection) ?? 0 }
    this.#open.set(collection, (this.#open.get(collection) ?? new Set()).add(ticket))
    return ticket
  }

  advance(position: Position): void {
    for (const [collection, written] of position) this.#latest.set(collection, written)
    this.#report([...position.keys()].filter((collection) => !this.#open.has(collection)))
  }

  /** For deltas that the peer has stored. If they were dropped instead, call `noteGap` first. */
  close(tickets: readonly Ticket[]): void {
    for (const ticket of tickets) {
      const open = this.#open.get(ticket.collection)
      if (open?.delete(ticket) && open.size === 0) this.#open.delete(ticket.collection)
      for (const flush of this.#flushes) if (ticket.order < flush.issued && --flush.remaining === 0) flush.resolve()
    }
    this.#flushes = this.#flushes.filter(({ remaining }) => remaining > 0)
    this.#report(new Set(tickets.map(({ collection }) => collection)))
  }

  /** Resolves once every ticket that is open now has been closed. */
  flushed(): Promise<void> {
    const remaining = [...this.#open.values()].reduce((sum, { size }) => sum + size, 0)
    if (remaining === 0) return Promise.resolve()
    return new Promise((resolve) => this.#flushes.push({ issued: this.#issued, remaining, resolve }))
  }

  /** The peer missed something, so later acknowledgements prove nothing until a round has ended. */
  noteGap(): void {
    this.#unbroken = false
    this.#gaps++
  }

  /** `position` is this device's as the round begins. Returns the function to call when the round has ended. */
  beginRound(position: Position): () => void {
    const gaps = this.#gaps
    return () => {
      if (gaps !== this.#gaps) return
      this.#unbroken = true
      this.#acknowledged(position)
      this.#report(this.#latest.keys())
    }
  }

  #report(collections: Iterable<string>): void {
    if (!this.#unbroken) return
    const reached = (collection: string): [string, number] => {
      const [oldest] = this.#open.get(collection) ?? []
      return [collection, oldest?.before ?? this.#latest.get(collection) ?? 0]
    }
    this.#acknowledged(new Map(Array.from(collections, reached)))
  }
}
