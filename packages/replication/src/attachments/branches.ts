import { CHUNK_BYTES, type Duplex, type Environment, FieldmeshError, keepRecent } from '@fieldmesh/core'
import pLimit from 'p-limit'
import type { Link } from '../session/link.ts'
import { type Call, Calls, MAX_UNANSWERED } from '../wire/calls.ts'
import { Frames, linkError, MAX_FRAME_BYTES } from '../wire/frames.ts'
import { Pacer } from '../wire/pacer.ts'
import { Parts } from './parts.ts'
import { MAX_REQUEST_BYTES, type Route } from './protocol.ts'

export const MAX_DOWNLOADS_PER_PEER = 8
const MAX_CHUNKS_IN_FLIGHT = 8
const REMEMBERED_ROUTES = 64

/** The streams beside one link that carry attachments. Each end opens its own when it first has something to ask. */
export class Branches {
  readonly link: Link
  readonly parts: Parts
  /** Runs a download once there is room for another through this peer. */
  readonly downloadInTurn = pLimit(MAX_DOWNLOADS_PER_PEER)
  readonly #environment: Environment
  readonly #pacers = new Map<string, Pacer>()
  readonly #lostRoutes = new Map<string, true>()
  readonly #inTurn = pLimit(MAX_UNANSWERED)
  #asking: Promise<Calls> | undefined

  constructor(link: Link, environment: Environment, serve: (calls: Calls) => void) {
    this.link = link
    this.#environment = environment
    this.parts = new Parts(this, link.agreed.steps)
    link.frames.stream.onBranch((branch) => serve(this.#converse(branch, MAX_REQUEST_BYTES, () => {})))
  }

  get isBusy(): boolean {
    return this.#inTurn.activeCount + this.#inTurn.pendingCount >= MAX_UNANSWERED
  }

  /** `undefined` if no answer can come. */
  ask<Request, Reply>(call: Call<Request, Reply>, request: Request): Promise<Reply | undefined> {
    return this.#inTurn(async () => (await this.#open()).ask(call, request)).catch(() => undefined)
  }

  /** All downloads by one route share a pacer. `searchMs` is how long the search that found the route took. */
  pacerFor(route: Route, searchMs: number): Pacer {
    const name = route.join()
    const pacer =
      this.#pacers.get(name) ??
      new Pacer({
        clock: this.#environment,
        roundTripMs: route.length === 0 ? this.link.roundTripMs : searchMs,
        maxStepBytes: CHUNK_BYTES,
        maxSteps: MAX_CHUNKS_IN_FLIGHT,
        followsFailure: this.link.followsFailure || this.#lostRoutes.has(name),
      })
    return keepRecent(this.#pacers, name, pacer, REMEMBERED_ROUTES)
  }

  /** A link further along the route has failed, so the next download by it begins with small steps. */
  noteLost(route: Route): void {
    this.#pacers.delete(route.join())
    keepRecent(this.#lostRoutes, route.join(), true, REMEMBERED_ROUTES)
  }

  #open(): Promise<Calls> {
    if (this.#asking) return this.#asking
    const forget = (): void => {
      if (this.#asking === asking) this.#asking = undefined
    }
    const asking = this.link.frames.stream.branch().then((branch) => this.#converse(branch, MAX_FRAME_BYTES, forget))
    asking.catch(forget)
    this.#asking = asking
    return asking
  }

  /** Reads requests or replies from a branch. A fault closes only the branch, so documents go on syncing. */
  #converse(branch: Duplex, maxFrameBytes: number, ended: () => void): Calls {
    const frames = new Frames(branch, this.link.frames.traffic)
    frames.admit(undefined, maxFrameBytes)
    const fail = (error: unknown): void => {
      const reason = linkError(error)
      calls.end(reason)
      ended()
      void frames.close(reason)
    }
    const calls = new Calls(frames, fail)
    const listen = async (): Promise<void> => {
      for (let frame = await frames.receive(); this.link.isInGoodStanding(); frame = await frames.receive())
        calls.receive(frame)
      throw new FieldmeshError('UNAVAILABLE', 'The link has closed.')
    }
    listen().catch(fail)
    return calls
  }
}
