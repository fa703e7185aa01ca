import {
  type Bounded,
  type Clock,
  type Condition,
  type Document,
  type DocumentKey,
  type Environment,
  type Id,
  idOf,
  type Order,
  Pace,
  placeOf,
  type Reading,
  rankOf,
  type Source,
  STRIDE,
  type View,
} from '@fieldmesh/core'
import { readRegistry } from '../derivations/index-registry.ts'
import { StoredDocument } from '../records/stored-document.ts'
import { BestRows } from './best-rows.ts'
import { type Candidate, type Candidates, candidatesOf } from './candidates.ts'
import { choosePlan } from './choose-plan.ts'
import { type Plan, plansOf, type Selection } from './plan.ts'

const MAX_BATCH_BYTES = 256 * 1024
const SIFT_DOCUMENTS = 100
const SIFT_MS = 5

export interface Row {
  readonly key: DocumentKey
  readonly document: Document
}

interface SizedRow extends Row {
  /** As it is stored. */
  readonly size: number
}

/** Where a selection is read, and through what. */
export interface Reader {
  readonly source: Source
  viewOf(collection: string): View
  readonly environment: Clock & Pick<Environment, 'bounded'>
  readonly pace?: Pace | undefined
  /** Hears of each selection that is made through it. */
  onSelect?(selection: Selection): void
}

/** One run of a selection. The whole filter is applied to every candidate, so an index only ever saves work. */
export class Select {
  /** Set once it has begun. */
  plan: Plan | undefined
  /** How many documents it has read. */
  examined = 0
  readonly #source: Source
  readonly #view: View
  readonly #clock: Clock
  readonly #pace: Pace
  readonly #selection: Selection
  readonly #bounded: Bounded | undefined

  constructor({ source, viewOf, environment, pace, onSelect }: Reader, selection: Selection) {
    this.#source = source
    this.#view = viewOf(selection.collection)
    this.#clock = environment
    this.#pace = pace ?? new Pace('The query', {}, environment)
    this.#selection = selection
    this.#bounded = selection.filter.hasPattern ? environment.bounded : undefined
    onSelect?.(selection)
  }

  async all(): Promise<SizedRow[]> {
    const rows: SizedRow[] = []
    for await (const batch of this.#rows(true)) for (const row of batch) rows.push(row)
    return rows
  }

  /** Holds a batch of documents at a time. To sort without an index, it also holds each match's sort key. */
  batches(): AsyncIterable<SizedRow[]> {
    return this.#rows(false)
  }

  async *#rows(keepDocuments: boolean): AsyncGenerator<SizedRow[]> {
    const selection = this.#selection
    const { order, limit = Number.POSITIVE_INFINITY } = selection
    const { view, indexes } = readRegistry(this.#source, selection.collection)
    this.plan = await choosePlan(
      this.#source,
      selection,
      plansOf(selection, view === this.#view.signature ? indexes : []),
    )
    const { batches, inOrder } = candidatesOf(this.#source, selection, this.plan)
    yield* order && !inOrder ? this.#sorted(batches, order, limit, keepDocuments) : this.#matches(batches, limit)
  }

  async *#sorted(
    batches: Candidates['batches'],
    order: Order,
    limit: number,
    keepDocuments: boolean,
  ): AsyncGenerator<SizedRow[]> {
    const { from } = this.#selection
    const start = from ? rankOf(order, from) : ''
    const best = new BestRows<{ rank: string; key: DocumentKey; size: number; document: Document | undefined }>(limit)
    for await (const rows of this.#matches(batches, Number.POSITIVE_INFINITY)) {
      for (const { key, size, document } of rows) {
        const rank = rankOf(order, placeOf(order, document, key))
        if (rank > start) best.offer({ rank, key, size, document: keepDocuments ? document : undefined })
      }
    }
    const sorted = best.sorted()
    if (keepDocuments) return yield sorted as SizedRow[]
    for (let at = 0; at < sorted.length; at += STRIDE) {
      yield* this.#matches([sorted.slice(at, at + STRIDE).map(({ key }) => key)], limit)
    }
  }

  async *#matches(batches: Candidates['batches'], limit: number): AsyncGenerator<SizedRow[]> {
    let wanted = limit
    this.#pace.check()
    if (wanted === 0) return
    for await (const all of batches) {
      const candidates = this.#bounded ? await this.#sift(all, this.#bounded) : all
      let rows: SizedRow[] = []
      let bytes = 0
      for (const candidate of candidates) {
        const stored = this.#load(candidate)
        const document = stored && this.#match(stored)
        if (!document) continue
        rows.push({ key: stored.key, document, size: stored.bytes.length })
        if (--wanted === 0) return yield rows
        bytes += stored.bytes.length
        if (bytes < MAX_BATCH_BYTES) continue
        yield rows
        rows = []
        bytes = 0
      }
      if (rows.length > 0) yield rows
      await this.#pace.breathe()
    }
  }

  /** Those that the filter passes, a few milliseconds at a time, so that no pattern holds up the event loop. */
  async #sift(candidates: readonly Candidate[], bounded: Bounded): Promise<Candidate[]> {
    const passed: Candidate[] = []
    for (let next = 0; next < candidates.length; next += SIFT_DOCUMENTS) {
      const read = candidates.slice(next, next + SIFT_DOCUMENTS).flatMap((candidate) => {
        const stored = this.#load(candidate)
        return stored ? { stored, reading: this.#view.read(idOf(stored.key), stored.decode()) } : []
      })
      while (read.length > 0) {
        const endMs = this.#clock.elapsedMs() + SIFT_MS
        bounded(() => {
          for (let one = read.shift(); one; one = this.#clock.elapsedMs() < endMs ? read.shift() : undefined) {
            if (matchOf(this.#selection, one.reading)) passed.push(one.stored)
          }
        })
        await this.#pace.breathe()
      }
    }
    return passed
  }

  #load(candidate: Candidate): StoredDocument | undefined {
    if (typeof candidate !== 'string') return candidate
    const { collection, deleted } = this.#selection
    return (deleted ? StoredDocument.load : StoredDocument.loadUnburied)(this.#source, collection, candidate)
  }

  #match(stored: StoredDocument): Document | undefined {
    this.examined++
    const reading = this.#view.read(idOf(stored.key), stored.decode())
    return this.#bounded ? reading?.document : matchOf(this.#selection, reading)
  }
}

/** The document, if it is one that the selection asks for. */
export function matchOf({ filter, deleted, held }: Selection, reading: Reading | undefined): Document | undefined {
  const wanted = reading?.status === (deleted ? 'deleted' : 'live') || (held && reading?.status === 'held')
  return wanted && filter.matches(reading.document) ? reading.document : undefined
}

/** The ids of the live matches, in any order. */
export async function selectIds(reader: Reader, collection: string, filter: Condition, held = false): Promise<Id[]> {
  const ids: Id[] = []
  for await (const rows of new Select(reader, { collection, filter, held, order: undefined }).batches()) {
    for (const { document } of rows) ids.push(document._id)
  }
  return ids
}
