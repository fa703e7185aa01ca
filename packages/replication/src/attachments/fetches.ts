import { type AttachmentId, type FieldmeshError, keepRecent, type Reference, unlessAborted } from '@fieldmesh/core'
import pLimit from 'p-limit'
import type { Branches } from './branches.ts'
import type { PartialManifest } from './download.ts'
import type { AttachmentsHost, Router } from './router.ts'
import { removedError, Transfer, type TransferHost } from './transfer.ts'

/** From all peers together. Each peer has a lower limit of its own, so that slow ones cannot take every place. */
export const MAX_DOWNLOADS = 64
/** A manifest can take 8 MB. */
const REMEMBERED_MANIFESTS = 16

export interface FetchProgress {
  received: number
  total: number
}

export interface FetchRequest {
  readonly signal: AbortSignal
  readonly onProgress?: ((progress: FetchProgress) => void) | undefined
  /** Asks `from` first, and gives up at the first miss, or if the attachment proves larger than `maxSize`. */
  readonly once?: { readonly maxSize: number; readonly from: Branches }
}

interface Waiter extends FetchRequest {
  fail(error: unknown): void
  giveUp(): void
}

interface Shared {
  readonly transfer: Transfer
  readonly stop: AbortController
  readonly waiters: Set<Waiter>
  readonly done: Promise<void>
  progress: FetchProgress | undefined
}

/** Those who want one attachment share one transfer, which runs for as long as any of them waits. */
export class Fetches {
  readonly #host: AttachmentsHost
  readonly #router: Router
  readonly #running = new Map<AttachmentId, Shared>()
  readonly #inTurn = pLimit(MAX_DOWNLOADS)
  readonly #keeps: TransferHost['keeps']
  /** As far as they have come, so that a transfer which is cut again and again asks for none of it twice. */
  readonly #manifests = new Map<AttachmentId, PartialManifest>()
  #stopWatching: (() => void) | undefined
  #closed: FieldmeshError | undefined

  constructor(host: AttachmentsHost, router: Router, keeps: TransferHost['keeps']) {
    this.#keeps = keeps
    this.#host = host
    this.#router = router
  }

  /** Resolves with whether the attachment is here now, which it is unless the request gave up. */
  async fetch(id: AttachmentId, request: FetchRequest): Promise<boolean> {
    if (this.#closed) throw this.#closed
    const running = this.#running.get(id)
    const shared =
      running && !running.stop.signal.aborted ? running : this.#start(id, running?.done, request.once?.from)
    let waiter!: Waiter
    const outcome = new Promise<boolean>((resolve, fail) => {
      waiter = { ...request, fail, giveUp: () => resolve(false) }
      shared.done.then(() => resolve(true), fail)
    })
    shared.waiters.add(waiter)
    if (shared.progress) tell(waiter, shared.progress)
    return unlessAborted(outcome, request.signal).finally(() => leave(shared, waiter))
  }

  /** By default for all. */
  lookAgain(id?: AttachmentId): void {
    for (const shared of id ? [this.#running.get(id)] : this.#running.values()) shared?.transfer.lookAgain()
  }

  async close(reason: FieldmeshError): Promise<void> {
    this.#closed = reason
    const running = [...this.#running.values()]
    for (const { stop } of running) stop.abort(reason)
    await Promise.allSettled(running.map(({ done }) => done))
  }

  #start(id: AttachmentId, previous: Promise<void> | undefined, lead: Branches | undefined): Shared {
    const stop = new AbortController()
    const waiters = new Set<Waiter>()
    const dismiss = (leaves: (once: { maxSize: number }) => boolean): void => {
      for (const waiter of [...waiters].filter(({ once }) => once && leaves(once))) {
        waiter.giveUp()
        leave(shared, waiter)
      }
    }
    const { blobs, environment, warn } = this.#host
    const host: TransferHost = {
      ...{ blobs, environment, warn },
      router: this.#router,
      inTurn: this.#inTurn,
      keeps: this.#keeps,
      manifestSoFar: () =>
        keepRecent(
          this.#manifests,
          id,
          this.#manifests.get(id) ?? { size: undefined, parts: [], length: 0 },
          REMEMBERED_MANIFESTS,
        ),
      forgetManifest: () => void this.#manifests.delete(id),
      sized: (size) => dismiss(({ maxSize }) => size > maxSize),
      missed: () => dismiss(() => true),
      progressed(received, total) {
        shared.progress = { received, total }
        for (const waiter of waiters) tell(waiter, shared.progress)
      },
    }
    const transfer = new Transfer(id, host, stop.signal, lead)
    const done = Promise.allSettled([previous])
      .then(() => transfer.run())
      .finally(() => this.#ended(id, shared))
    const shared: Shared = { transfer, stop, waiters, done, progress: undefined }
    this.#running.set(id, shared)
    this.#stopWatching ??= blobs.onReferences((_, dropped) => void this.#dropped(dropped).catch(() => {}))
    return shared
  }

  #ended(id: AttachmentId, shared: Shared): void {
    if (this.#running.get(id) === shared) this.#running.delete(id)
    if (this.#running.size > 0) return
    this.#stopWatching?.()
    this.#stopWatching = undefined
  }

  async #dropped(references: readonly Reference[]): Promise<void> {
    for (const { id } of references) {
      const shared = this.#running.get(id)
      if (shared && (await this.#host.blobs.referrers(id)).length === 0) shared.stop.abort(removedError(id))
    }
  }
}

function leave({ waiters, stop }: Shared, waiter: Waiter): void {
  if (waiters.delete(waiter) && waiters.size === 0) stop.abort()
}

/** A listener that throws ends its own fetch only. */
function tell(waiter: Waiter, progress: FetchProgress): void {
  try {
    waiter.onProgress?.({ ...progress })
  } catch (error) {
    waiter.fail(error)
  }
}
