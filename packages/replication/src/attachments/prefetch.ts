import {
  type AttachmentId,
  checkOptions,
  FieldmeshError,
  keepRecent,
  messageOf,
  type OptionRule,
  type Reference,
} from '@fieldmesh/core'
import pLimit, { type LimitFunction } from 'p-limit'
import { type Branches, MAX_DOWNLOADS_PER_PEER } from './branches.ts'
import { type Fetches, type FetchProgress, MAX_DOWNLOADS } from './fetches.ts'
import type { Batch } from './protocol.ts'
import type { AttachmentsHost } from './router.ts'
import type { Searches } from './searches.ts'

export interface PrefetchRule {
  /** By default all. */
  collections?: readonly string[]
  /** In bytes. By default there is no limit. */
  maxSize?: number
}

const RULES: Record<keyof PrefetchRule, OptionRule> = {
  collections: [
    'an array of names',
    (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
  ],
  maxSize: ['a number of bytes', (value) => typeof value === 'number' && value >= 0],
}

/** Beyond this many, the missing attachments take turns to be looked for. */
const MAX_MISSING = 50_000
const MAX_FRESH_BATCHES = 1000
/** One miss may only mean that the holder left for a while. */
const MAX_FAILURES = 2
const FIRST_RETRY_MS = 1000
const LONGEST_RETRY_MS = 300_000
/** A peer rests for this many times as long as its last search took, so that searches take little of a slow link. */
const REST_PER_SEARCH = 10

/** A peer as a place to fetch from. Each is searched at its own pace, so a slow one holds up no other. */
interface Source {
  readonly peer: Branches
  /** Searches for what documents have only now come to refer to. The latest goes first. */
  readonly fresh: Batch[]
  isSearchingFresh: boolean
  /** Infinite while it is being searched for everything. */
  restsUntilMs: number
  readonly inTurn: LimitFunction
  /** How many fetches of each attachment have failed since the last of its bytes came this way. */
  readonly failures: Map<AttachmentId, number>
}

/**
 * Fetches what the rules cover. It asks each peer which of the missing attachments it can reach, many to a request, and
 * begins a download only for those. So an attachment that cannot be found takes no download's place.
 */
export class Prefetch {
  readonly #host: AttachmentsHost
  readonly #fetches: Pick<Fetches, 'fetch'>
  readonly #searches: Searches
  readonly #rules = new Set<PrefetchRule>()
  readonly #sources = new Map<Branches, Source>()
  /** Those that were last looked for in vain come last, so that short links get round to all of them. */
  readonly #missing = new Map<string, Reference>()
  readonly #fetching = new Set<AttachmentId>()
  /** Half of the downloads, so that what the app asks for never waits behind these. */
  readonly #inTurn = pLimit(MAX_DOWNLOADS / 2)
  #run: { readonly stop: AbortController; readonly stopWatching: () => void } | undefined
  /** Set if some missing attachments are not listed: the id from which the store's index is to be read next. */
  #unlistedFrom: string | undefined
  #retries = 0
  #cancelRetry: (() => void) | undefined
  #lastFailure: string | undefined

  constructor(host: AttachmentsHost, fetches: Pick<Fetches, 'fetch'>, searches: Searches) {
    this.#host = host
    this.#fetches = fetches
    this.#searches = searches
  }

  get hasRules(): boolean {
    return this.#rules.size > 0
  }

  /** Returns a function that ends the rule. */
  add(given: PrefetchRule = {}): () => void {
    checkOptions('prefetch', given, RULES)
    const rule = structuredClone(given)
    this.#rules.add(rule)
    this.#run ??= {
      stop: new AbortController(),
      stopWatching: this.#host.blobs.onReferences((added) => this.#inBackground(this.#added(added))),
    }
    this.#inBackground(this.#list('').then((listed) => this.#searchFor(listed)))
    return () => {
      if (this.#rules.delete(rule) && this.#rules.size === 0) this.stop()
    }
  }

  stop(): void {
    this.#run?.stop.abort()
    this.#run?.stopWatching()
    this.#run = undefined
    this.#cancelRetry?.()
    this.#cancelRetry = undefined
    this.#rules.clear()
    this.#missing.clear()
  }

  covers(reference: Reference): boolean {
    return this.#maxSize(reference) >= reference.size
  }

  join(peer: Branches): void {
    const inTurn = pLimit(MAX_DOWNLOADS_PER_PEER / 2)
    const source = {
      peer,
      fresh: [],
      isSearchingFresh: false,
      restsUntilMs: 0,
      inTurn,
      failures: new Map<AttachmentId, number>(),
    }
    this.#sources.set(peer, source)
    void peer.link.closed.then(() => this.#sources.delete(peer))
    this.#inBackground(this.#searchForAll(source, this.#searches.batchesOf(this.#missing.values())))
  }

  /** Fetches an attachment that the peer says it can reach. Returns false if that keeps failing on this link. */
  take(reference: Reference, from: Branches): boolean {
    const source = this.#sources.get(from)
    const signal = this.#run?.stop.signal
    if (!source || !signal) return false
    const { id } = reference
    if (!this.#fetching.has(id) && this.#fetching.size < MAX_MISSING) {
      this.#fetching.add(id)
      const fetch = (): Promise<void> => this.#fetch(reference, source, signal)
      this.#inBackground(source.inTurn(() => this.#inTurn(fetch)).finally(() => this.#fetching.delete(id)))
    }
    return (source.failures.get(id) ?? 0) < MAX_FAILURES
  }

  async #fetch(reference: Reference, { peer, failures }: Source, signal: AbortSignal): Promise<void> {
    const { id } = reference
    if (signal.aborted || !this.covers(reference)) return
    let hadBytes: number | undefined
    const onProgress = ({ received }: FetchProgress): void => {
      hadBytes ??= received
      if (received > hadBytes) failures.delete(id)
    }
    try {
      const once = { maxSize: this.#maxSize(reference), from: peer }
      if (peer.link.isOpen && (await this.#fetches.fetch(id, { signal, once, onProgress }))) {
        this.#missing.delete(nameOf(reference))
        failures.delete(id)
      } else keepRecent(failures, id, (failures.get(id) ?? 0) + 1, MAX_MISSING)
    } catch (error) {
      keepRecent(failures, id, MAX_FAILURES, MAX_MISSING)
      if (!signal.aborted) throw error
    }
  }

  async #added(references: readonly Reference[]): Promise<void> {
    const missing = await this.#whichAreMissing(references)
    for (const reference of missing) {
      if (this.#missing.size === MAX_MISSING) this.#unlistedFrom ??= ''
      keepRecent(this.#missing, nameOf(reference), reference, MAX_MISSING)
    }
    this.#searchFor(missing)
  }

  /** Lists missing attachments from the store's index, from this id on, for as long as there is room. */
  async #list(from: string): Promise<Reference[]> {
    const listed: Reference[] = []
    // If reading the index fails, the next retry takes it up.
    this.#unlistedFrom = from
    for await (const references of this.#host.blobs.references(from)) {
      if (!this.#run) break
      for (const reference of await this.#whichAreMissing(references)) {
        if (this.#missing.size >= MAX_MISSING) {
          this.#unlistedFrom = reference.id
          return listed
        }
        this.#missing.set(nameOf(reference), reference)
        listed.push(reference)
      }
    }
    this.#unlistedFrom = from === '' ? undefined : ''
    return listed
  }

  async #whichAreMissing(references: readonly Reference[]): Promise<Reference[]> {
    const missing: Reference[] = []
    for (const reference of references)
      if (this.covers(reference) && !(await this.#host.blobs.has(reference.id))) missing.push(reference)
    return this.#run ? missing : []
  }

  #searchFor(references: readonly Reference[]): void {
    const batches = this.#searches.batchesOf(references).reverse()
    for (const source of this.#sources.values()) {
      // The oldest are dropped, and the next retry looks for them.
      source.fresh.splice(0, source.fresh.push(...batches) - MAX_FRESH_BATCHES)
      if (!source.isSearchingFresh) this.#inBackground(this.#searchFresh(source))
    }
  }

  async #searchFresh(source: Source): Promise<void> {
    source.isSearchingFresh = true
    try {
      for (let batch = source.fresh.pop(); batch; batch = source.fresh.pop()) await this.#search(source, batch)
    } finally {
      source.isSearchingFresh = false
    }
  }

  async #searchForAll(source: Source, batches: readonly Batch[]): Promise<void> {
    const { environment } = this.#host
    const startMs = environment.elapsedMs()
    if (startMs < source.restsUntilMs) return
    source.restsUntilMs = Number.POSITIVE_INFINITY
    for (const batch of batches) await this.#search(source, batch)
    source.restsUntilMs = startMs + REST_PER_SEARCH * (environment.elapsedMs() - startMs)
  }

  async #search({ peer }: Source, batch: Batch): Promise<void> {
    const { collection } = batch
    const items = batch.items.filter(
      ({ id }) => this.#missing.has(nameOf({ id, collection })) && !this.#fetching.has(id),
    )
    if (items.length === 0 || !peer.link.isOpen) return
    const found = await this.#searches.locate(peer, { ...batch, items })
    for (const [at, answer] of found.slice(0, items.length).entries()) {
      const reference = { ...(items[at] as (typeof items)[number]), collection }
      if (answer > 0) this.take(reference, peer)
      else if (this.#missing.has(nameOf(reference)))
        keepRecent(this.#missing, nameOf(reference), reference, MAX_MISSING)
    }
  }

  /** A holder may have joined the mesh further away, or the disk may have room again. */
  async #retry(): Promise<void> {
    const { blobs } = this.#host
    if (this.#unlistedFrom !== undefined) {
      this.#missing.clear()
      await this.#list(this.#unlistedFrom)
    }
    for (const [name, reference] of [...this.#missing]) {
      const { id, collection } = reference
      const isWanted = this.covers(reference) && (await blobs.referrers(id)).includes(collection)
      if (!isWanted || (await blobs.has(id))) this.#missing.delete(name)
    }
    const batches = this.#searches.batchesOf(this.#missing.values())
    for (const source of this.#sources.values()) this.#inBackground(this.#searchForAll(source, batches))
  }

  /** Whatever the task leaves missing is tried again later. */
  #inBackground(task: Promise<void>): void {
    void task.catch((error) => this.#failed(error)).then(() => this.#planRetry())
  }

  #planRetry(): void {
    if (this.#missing.size === 0 && this.#unlistedFrom === undefined) this.#retries = 0
    else if (this.#run && !this.#cancelRetry) {
      const delayMs = Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#retries++)
      const retry = (): void =>
        this.#inBackground(
          this.#retry().finally(() => {
            this.#cancelRetry = undefined
          }),
        )
      this.#cancelRetry = this.#host.environment.setTimer(delayMs, retry, true)
    }
  }

  #maxSize({ collection }: Reference): number {
    const rules = [...this.#rules].filter(({ collections }) => collections?.includes(collection) ?? true)
    return Math.max(-1, ...rules.map(({ maxSize = Number.POSITIVE_INFINITY }) => maxSize))
  }

  #failed(error: unknown): void {
    const code = error instanceof FieldmeshError ? error.code : 'unknown'
    if (code === 'NOT_FOUND' || code === 'CLOSED' || code === this.#lastFailure) return
    this.#lastFailure = code
    this.#host.warn({
      code: 'BACKGROUND_FAILED',
      message: `Prefetching will be tried again: ${messageOf(error)}`,
      error,
    })
  }
}

function nameOf({ id, collection }: Pick<Reference, 'id' | 'collection'>): string {
  return id + collection
}
