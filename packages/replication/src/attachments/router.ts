import type { AttachmentId, BlobStore, Environment, Warning } from '@fieldmesh/core'
import type { AttachmentAccess } from '../access/gate.ts'
import type { Link } from '../session/link.ts'
import type { Call, Calls } from '../wire/calls.ts'
import type { Pacer } from '../wire/pacer.ts'
import { Branches } from './branches.ts'
import { partOf } from './parts.ts'
import {
  type Batch,
  CHUNK,
  CHUNK_PART,
  DOUBT,
  LOCATE,
  MANIFEST,
  MANIFEST_PART,
  MAX_HOPS,
  MAX_REFERRERS,
  type Route,
  SEEK,
  STORED,
  type Want,
} from './protocol.ts'
import { askOnward, type Searches } from './searches.ts'

export interface AttachmentsHost {
  readonly blobs: BlobStore
  readonly environment: Environment
  warn(warning: Warning): void
}

/** A way to a device that has an attachment. */
export interface Path {
  readonly first: Branches
  readonly want: Want
  readonly route: Route
  readonly pacer: Pacer
}

/** What peers have asked of the attachments that are here. */
export interface RouterEvents {
  fetched(id: AttachmentId, by: Branches): void
  /** Only for a whole chunk, which is how a 0.1 device asks. */
  chunkAsked(id: AttachmentId, by: Branches): void
}

/** How a device answers one kind of batch. Answers are numbers, of which the highest from any device counts. */
export interface BatchAnswerer {
  /** An attachment whose answer is this high is not asked about any further. */
  readonly enough: number
  own(item: Batch['items'][number], access: AttachmentAccess): Promise<number>
  ask(peer: Branches, rest: Batch): Promise<readonly number[]>
}

type Search = Parameters<typeof SEEK.request.write>[1]

/** Finds who has an attachment, and answers and passes on the requests of others. What passes through is not stored. */
export class Router {
  readonly #host: AttachmentsHost
  readonly #peers = new Set<Branches>()
  readonly #warnedOf = new WeakSet<Link>()
  readonly #searches: Searches
  readonly #events: RouterEvents

  constructor(host: AttachmentsHost, searches: Searches, events: RouterEvents) {
    this.#host = host
    this.#searches = searches
    this.#events = events
  }

  get peers(): Branches[] {
    return [...this.#peers].filter(({ link }) => link.isOpen)
  }

  /** `serveMore` may answer further requests of the peer. */
  join(link: Link, serveMore: (calls: Calls) => void): Branches {
    const branches: Branches = new Branches(link, this.#host.environment, (calls) => {
      this.#serve(calls, branches)
      serveMore(calls)
    })
    this.#peers.add(branches)
    void link.closed.then(() => this.#peers.delete(branches))
    return branches
  }

  /**
   * The peers to pass a search on to: none if it has been here before. A busy peer is passed over, since searches that
   * waited for each other in a ring would wait for ever.
   */
  #onward(search: string, from: Branches): Branches[] {
    return this.#searches.isNew(search) ? this.peers.filter((next) => next !== from && !next.isBusy) : []
  }

  /** Answers for this device, and asks its other peers about the rest, with the asker's rights and not its own. */
  async answerBatch(batch: Batch, from: Branches, { enough, own, ask }: BatchAnswerer): Promise<number[]> {
    const access = from.link.gate.narrow({ referrers: [batch.collection], restricted: batch.restricted })
    const answers: number[] = []
    for (const item of batch.items) answers.push(await own(item, access))
    return askOnward(
      { ...batch, restricted: access.restricted },
      answers,
      enough,
      this.#onward(batch.search, from),
      ask,
    )
  }

  /** A search that this device begins. `avoid` are holders not to use. */
  newSearch(id: AttachmentId, known: readonly string[], avoid: readonly string[]): Search {
    const search = this.#searches.begin()
    // With no document here that refers to it, any collection that this device may read could.
    const readable = this.peers[0]?.link.gate.readable ?? '*'
    const referrers = (known.length > 0 || readable === '*' ? known : readable).slice(0, MAX_REFERRERS)
    return { want: { id, referrers, restricted: false }, search, hops: MAX_HOPS, avoid }
  }

  #serve(calls: Calls, from: Branches): void {
    const { blobs } = this.#host
    const route = <Request extends { want: Want; route: Route }, Reply>(
      call: Call<Request, Reply | undefined>,
      answer: (request: Request) => Promise<Reply | undefined> | undefined,
      passOn = (next: Branches, request: Request): Promise<Reply | undefined> => next.ask(call, request),
    ): void =>
      calls.handle(call, async (request) => {
        const [nextId, ...rest] = request.route
        const want = from.link.gate.narrow(request.want)
        if (nextId === undefined)
          return (await this.#allows(want, from.link)) && !(await blobs.isPrivate(want.id))
            ? answer(request)
            : undefined
        const next = this.peers.find(({ link }) => link.remoteId === nextId)
        // Requests that queued for busy peers could wait for each other in a ring. Only the last hop may queue, since the
        // device that has the attachment answers without asking anyone.
        return next && (rest.length === 0 || !next.isBusy) ? passOn(next, { ...request, want, route: rest }) : undefined
      })

    calls.handle(SEEK, (search) => this.#seek({ ...search, want: from.link.gate.narrow(search.want) }, from))
    calls.handle(LOCATE, (batch) => this.#locate(batch, from))
    route(MANIFEST, ({ want }) => blobs.manifest(want.id))
    route(
      MANIFEST_PART,
      async (request) => {
        const manifest = await blobs.manifest(request.want.id)
        return manifest && { size: manifest.size, hashes: partOf(manifest.hashes, request) }
      },
      (next, request) => next.parts.manifest(request),
    )
    route(CHUNK, ({ want, index }) => {
      this.#events.chunkAsked(want.id, from)
      return blobs.chunk(want.id, index)
    })
    route(
      CHUNK_PART,
      ({ want, index, offset, length }) => {
        // The asker keeps each part, so one that follows the first shows that the link is getting somewhere.
        if (index + offset > 0) from.link.noteProgress()
        return blobs.chunk(want.id, index, { offset, length })
      },
      (next, request) => next.parts.chunk(request),
    )
    route(DOUBT, ({ want, index }) => blobs.doubt(want.id, index).then(() => undefined))
    route(STORED, ({ want }) => void this.#events.fetched(want.id, from))
  }

  async #seek(search: Search, from: Branches): Promise<{ route: Route | undefined; refused: boolean }> {
    const none = { route: undefined, refused: !(await this.#allows(search.want, from.link)) }
    const hops = Math.min(search.hops, MAX_HOPS) - 1
    const isAvoided = search.avoid.includes(from.link.frames.stream.localId)
    if (!isAvoided && (await this.#shows(search.want.id)) && !none.refused) return { route: [], refused: false }
    const onward = this.#onward(search.search, from).filter(
      ({ link }) => hops > 0 && link.gate.sharesAttachmentsOf(search.want.referrers),
    )
    const seekThrough = async (next: Branches): Promise<Route> => {
      const route = (await next.ask(SEEK, { ...search, hops }))?.route
      if (!route || route.length >= hops) throw new Error('It is not that way.')
      return [next.link.remoteId, ...route]
    }
    return { ...none, route: await Promise.any(onward.map(seekThrough)).catch(() => undefined) }
  }

  async #locate(batch: Batch, from: Branches): Promise<number[]> {
    const { blobs } = this.#host
    if (!from.link.gate.entitlesPeer(batch.collection)) return []
    return this.answerBatch(batch, from, {
      enough: 1,
      own: async ({ id }, access) => Number((await this.#shows(id)) && (await isEntitled({ id, ...access }, blobs))),
      ask: (peer, rest) => this.#searches.locate(peer, rest),
    })
  }

  /** To a peer, an attachment that only local collections refer to is not here. */
  async #shows(id: AttachmentId): Promise<boolean> {
    const { blobs } = this.#host
    return (await blobs.has(id)) && !(await blobs.isPrivate(id))
  }

  async #allows(want: Want, from: Link): Promise<boolean> {
    const { blobs, warn } = this.#host
    if (await isEntitled(want, blobs)) return true
    // If no document here refers to it yet, the peer may only have asked too early, which deserves no warning.
    if (!this.#warnedOf.has(from) && (await blobs.referrers(want.id)).length > 0) {
      const { name } = from.peer
      this.#warnedOf.add(from)
      warn({
        code: 'REFUSED',
        message: `${JSON.stringify(name)} was refused an attachment: no document that it may read refers to it.`,
        peer: name,
      })
    }
    return false
  }
}

/** Whether the asker may have the attachment. If its rights are limited, a document here must refer to it from a collection that the request still names. */
async function isEntitled({ id, referrers, restricted }: Want, blobs: BlobStore): Promise<boolean> {
  const isNamed = (name: string): boolean => referrers.includes(name)
  return !restricted || (await blobs.referrers(id)).some(isNamed) || (await blobs.formerReferrers(id)).some(isNamed)
}
