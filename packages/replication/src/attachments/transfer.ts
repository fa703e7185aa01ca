import {
  type AttachmentId,
  CHUNK_BYTES,
  FieldmeshError,
  isManifestOf,
  type Manifest,
  pause,
  unlessAborted,
} from '@fieldmesh/core'
import type { Link } from '../session/link.ts'
import type { Branches } from './branches.ts'
import { downloadChunks, downloadManifest, type PartialManifest } from './download.ts'
import { DOUBT, MAX_AVOIDED, SEEK, STORED } from './protocol.ts'
import type { AttachmentsHost, Path, Router } from './router.ts'

const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 10_000
/** A peer that has not answered by then is not waited for. Its answer still counts when it comes. */
const PATIENCE_MS = 2000
/** Progress is reported for each chunk, and this often within a chunk that is slow to come. */
const REPORT_EVERY_MS = 2000

export interface TransferHost extends AttachmentsHost {
  readonly router: Router
  /** Runs the task once there is room for another download. */
  inTurn<T>(task: () => Promise<T>): Promise<T>
  /** Whether this device will keep the attachment, now that it has it. If `mustPromise`, it then stores a promise to. */
  keeps(id: AttachmentId, size: number, mustPromise: boolean): Promise<boolean>
  manifestSoFar(): PartialManifest
  forgetManifest(): void
  sized(size: number): void
  progressed(received: number, total: number): void
  /** Nobody that can be reached has it now. */
  missed(): void
}

/** Gets one attachment, from whoever has it, in as many attempts as that takes. */
export class Transfer {
  readonly #id: AttachmentId
  readonly #host: TransferHost
  readonly #signal: AbortSignal
  /** Peers that have yet to answer a search are not sent another. */
  readonly #asked = new Set<Branches>()
  readonly #damaged = new Set<string>()
  #avoid: string[] = []
  #bytes = 0
  /** A peer that has said that it can reach the attachment. It is asked first, and its answer is waited for. */
  #lead: Branches | undefined
  #hasAskedLead = false
  #found: Path | undefined
  #wake = new AbortController()
  /** The last peer that said it had the bytes itself. */
  #holder: Branches | undefined
  /** Set while a download has the partial file, which the next transfer must not open before it is closed. */
  #downloading: Promise<unknown> | undefined

  constructor(id: AttachmentId, host: TransferHost, signal: AbortSignal, lead: Branches | undefined) {
    this.#lead = lead
    this.#id = id
    this.#host = host
    this.#signal = signal
  }

  /** Cuts short the wait for the next attempt. */
  lookAgain(): void {
    this.#wake.abort()
  }

  async run(): Promise<void> {
    const { blobs, environment } = this.#host
    for (let misses = 0; !(await blobs.has(this.#id)); ) {
      this.#signal.throwIfAborted()
      this.#wake = new AbortController()
      const bytesBefore = this.#bytes
      const path = await this.#seek()
      if (path) this.#holder = path.route.length === 0 ? path.first : undefined
      if (path && (await unlessAborted(this.#attempt(path), this.#signal).finally(() => this.#downloading))) {
        if (this.#bytes > bytesBefore) misses = 0
        continue
      }
      if (!path) await this.#checkStillWanted()
      if (!this.#lead && !this.#found) this.#host.missed()
      await pause(
        environment,
        Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** misses++),
        this.#signal,
        this.#wake.signal,
      )
      this.#avoid = []
    }
  }

  async #seek(): Promise<Path | undefined> {
    const { router, environment } = this.#host
    const known = await this.#host.blobs.referrers(this.#id)
    const search = router.newSearch(this.#id, known, this.#avoid)
    const answered = new AbortController()
    let isRefused = false
    const ask = async (first: Branches): Promise<void> => {
      this.#asked.add(first)
      const askedMs = environment.elapsedMs()
      const { route, refused } = (await first.ask(SEEK, search)) ?? {}
      isRefused ||= refused === true
      this.#asked.delete(first)
      if (first === this.#lead) this.#lead = undefined
      if (!route || this.#avoid.includes(route.at(-1) ?? first.link.remoteId)) return
      if (!this.#found || route.length < this.#found.route.length)
        this.#found = {
          first,
          want: search.want,
          route,
          pacer: first.pacerFor(route, environment.elapsedMs() - askedMs),
        }
      if (answered.signal.aborted) this.lookAgain()
      answered.abort()
    }
    const candidates = this.#lead && !this.#hasAskedLead ? [this.#lead] : router.peers
    const peers = this.#found
      ? []
      : candidates.filter((peer) => !this.#asked.has(peer) && peer.link.gate.sharesAttachmentsOf(search.want.referrers))
    if (this.#lead && !this.#hasAskedLead && peers.length === 0) this.#lead = undefined
    this.#hasAskedLead = true
    void Promise.all(peers.map(ask)).then(() => answered.abort())
    await pause(environment, PATIENCE_MS, this.#signal, answered.signal)
    answered.abort()
    const found = this.#found
    this.#found = undefined
    // A refusal is final only if no readable document here refers to the attachment. Otherwise the peer has merely not
    // received that document yet.
    const isGroundless = (link: Link): boolean => !known.some((name) => link.gate.mayRead(name))
    if (!found && isRefused && peers.some(({ link }) => isGroundless(link))) {
      throw new FieldmeshError(
        'UNAUTHORIZED',
        `The attachment ${this.#id} was refused: no document that this device may read refers to it.`,
      )
    }
    return found
  }

  /** Says whether it got further, or learnt whom to avoid, so that the next attempt can follow at once. */
  #attempt(path: Path): Promise<boolean> {
    const attempt = async (): Promise<boolean> => {
      this.#signal.throwIfAborted()
      const manifest = await downloadManifest(path, this.#host.manifestSoFar(), this.#signal)
      if (!manifest) return this.#shun(path)
      if (!isManifestOf(this.#id, manifest)) {
        this.#host.forgetManifest()
        return this.#shunDamaged(path)
      }
      this.#host.sized(manifest.size)
      this.#signal.throwIfAborted()
      const downloading = this.#download(path, manifest)
      this.#downloading = downloading.catch(() => {})
      return downloading
    }
    return path.first.downloadInTurn(() => this.#host.inTurn(attempt))
  }

  async #download(path: Path, manifest: Manifest): Promise<boolean> {
    const intake = await this.#host.blobs.receive(this.#id, manifest)
    try {
      const start = Math.min(manifest.size, intake.chunks * CHUNK_BYTES + intake.tail.length)
      const progressed = this.#reporter(start, manifest.size)
      const outcome = await downloadChunks(path, manifest, intake, { signal: this.#signal, progressed })
      if (outcome === 'mixed') return true
      if (outcome === 'damaged') {
        void path.first.ask(DOUBT, { ...path, index: intake.chunks })
        return this.#shunDamaged(path)
      }
      if (outcome === 'lost') {
        path.first.noteLost(path.route)
        return this.#bytes > start || this.#shun(path)
      }
      await intake.finish()
    } finally {
      await intake.close()
    }
    this.#host.forgetManifest()
    await this.#tellHolder(path, manifest.size)
    return true
  }

  #reporter(start: number, size: number): (bytes: number) => void {
    const { environment } = this.#host
    let reportedMs = Number.NEGATIVE_INFINITY
    const progressed = (bytes: number): void => {
      this.#bytes = bytes
      const nowMs = environment.elapsedMs()
      if (bytes % CHUNK_BYTES !== 0 && bytes !== size && nowMs < reportedMs + REPORT_EVERY_MS) return
      reportedMs = nowMs
      this.#host.progressed(bytes, size)
    }
    progressed(start)
    return progressed
  }

  /** A device that only looks at an attachment says nothing, since a 0.1 holder would then feel free to remove its copy. */
  async #tellHolder(path: Path, size: number): Promise<void> {
    const { environment, keeps } = this.#host
    const mayBeOld = path.route.length > 0 || !path.first.link.agreed.custody
    if (!(await keeps(this.#id, size, mayBeOld))) return
    const told = new AbortController()
    const stopWaiting = (): void => told.abort()
    path.first.ask(STORED, path).then(stopWaiting, stopWaiting)
    await pause(environment, PATIENCE_MS, this.#signal, told.signal)
  }

  #shun({ first, route }: Path): boolean {
    const holder = route.at(-1) ?? first.link.remoteId
    this.#found = undefined
    return this.#avoid.length < MAX_AVOIDED && !this.#avoid.includes(holder) && this.#avoid.push(holder) > 0
  }

  #shunDamaged(path: Path): boolean {
    const { name } = path.first.link.peer
    if (!this.#damaged.has(name)) {
      const source = `${path.route.length > 0 ? 'through' : 'from'} ${JSON.stringify(name)}`
      const message = `Part of the attachment ${this.#id} came damaged ${source}. It will be fetched from another device.`
      this.#host.warn({ code: 'DAMAGED_ATTACHMENT', message, peer: name })
    }
    this.#damaged.add(name)
    return this.#shun(path)
  }

  /** A holder that is still linked no longer has it, and nothing here says that anyone should. */
  async #checkStillWanted(): Promise<void> {
    if (!this.#holder?.link.isOpen || this.#damaged.size > 0 || this.#asked.has(this.#holder)) return
    if ((await this.#host.blobs.referrers(this.#id)).length === 0) throw removedError(this.#id)
  }
}

export function removedError(id: AttachmentId): FieldmeshError {
  return new FieldmeshError(
    'NOT_FOUND',
    `The attachment ${id} was removed while it was being fetched: no document refers to it now.`,
  )
}
