import type { Position } from '@fieldmesh/core'

/** Stands for the live deltas of one document, from when they are queued until the peer has stored them. */
export interface Ticket {
  readonly collection: string
  readonly order: number
  /** How many changes this device had made in the collection before the first of them. */
  readonly before: number
}

/**
 * Works out how far an outbox's deltas have been answered. Deltas overtake each other, so a collection counts as answered
 * only up to the oldest that is still on its way.
 */
export class Tickets {
  readonly #answered: (position: Position) => void
  /** For each collection that has any, oldest first. */
  readonly #open = new Map<string, Set<Ticket>>()
  /** This device's position, as of the last commit that had deltas for the peer. */
  readonly #latest = new Map<string, number>()
  #issued = 0
  /** Each waits for the tickets that were open at its call. */
  #flushes: { readonly issued: number; remaining: number; resolve(): void }[] = []

  /** `answered` hears the positions of the collections that may have moved on. */
  constructor(answered: (position: Position) => void) {
    this.#answered = answered
  }

  get isEmpty(): boolean {
    return this.#open.size === 0
  }

  /** Call it for the deltas of a commit before `advance` is told of that commit. */
  issue(collection: string): Ticket {
    const ticket = { collection, order: this.#issued++, before: this.#latest.get(collection) ?? 0 }
    this.#open.set(collection, (this.#open.get(collection) ?? new Set()).add(ticket))
    return ticket
  }

  advance(position: Position): void {
    for (const [collection, written] of position) this.#latest.set(collection, written)
    this.#answered(this.position([...position.keys()].filter((collection) => !this.#open.has(collection))))
  }

  close(tickets: readonly Ticket[]): void {
    for (const ticket of tickets) {
      const open = this.#open.get(ticket.collection)
      if (open?.delete(ticket) && open.size === 0) this.#open.delete(ticket.collection)
      for (const flush of this.#flushes) if (ticket.order < flush.issued && --flush.remaining === 0) flush.resolve()
    }
    this.#flushes = this.#flushes.filter(({ remaining }) => remaining > 0)
    this.#answered(this.position(new Set(tickets.map(({ collection }) => collection))))
  }

  /** Resolves once every ticket that is open now has been closed. */
  flushed(): Promise<void> {
    const remaining = [...this.#open.values()].reduce((sum, { size }) => sum + size, 0)
    if (remaining === 0) return Promise.resolve()
    return new Promise((resolve) => this.#flushes.push({ issued: this.#issued, remaining, resolve }))
  }

  /** For each of these collections, how many of this device's changes have no open ticket among or before them. */
  position(collections: Iterable<string> = this.#latest.keys()): Position {
    const reached = (collection: string): [string, number] => {
      const [oldest] = this.#open.get(collection) ?? []
      return [collection, oldest?.before ?? this.#latest.get(collection) ?? 0]
    }
    return new Map(Array.from(collections, reached))
  }
}
