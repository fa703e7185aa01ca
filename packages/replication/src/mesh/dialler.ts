import { about, type Environment, type FieldmeshError, pause } from '@fieldmesh/core'
import type { Link } from '../session/link.ts'
import { linkError } from '../wire/frames.ts'

const FIRST_DELAY_MS = 100
const LONGEST_DELAY_MS = 5000
/**
 * A link that fails sooner than this, having carried nothing, counts as one more failed try. The delay then keeps
 * growing for a peer that admits this device and fails at once, as one with a full disk does.
 */
const STEADY_MS = 10_000

export interface DiallerHost {
  readonly environment: Environment
  dial(signal: AbortSignal): Promise<Link>
  linkTo(remoteId: string): Link | undefined
  /** Called when the reason differs from the last, so that a peer that is down makes one warning. */
  failed(error: FieldmeshError): void
}

/** Keeps a link to one address, dialling again with a jittered, growing delay. */
export class Dialler {
  readonly address: string
  link: Link | undefined
  /** Failed tries since the last steady link. */
  retries = 0
  error: FieldmeshError | undefined
  readonly #host: DiallerHost
  readonly #stop = new AbortController()
  #attempt: Promise<Link> | undefined
  #keeping: Promise<void> | undefined

  constructor(address: string, host: DiallerHost) {
    this.address = address
    this.#host = host
  }

  get isKept(): boolean {
    return this.#keeping !== undefined
  }

  /** Resolves with the open link. If there is none, it dials once, and calls made meanwhile share that try. */
  connect(): Promise<Link> {
    // The link may have given way to another with the same peer, which then serves this address too.
    this.link = (this.link && this.#host.linkTo(this.link.remoteId)) ?? this.link
    if (this.link?.isOpen) return Promise.resolve(this.link)
    this.#attempt ??= this.#dial().finally(() => {
      this.#attempt = undefined
    })
    return this.#attempt
  }

  keep(): void {
    this.#keeping ??= this.#keep()
  }

  async stop(reason: FieldmeshError): Promise<void> {
    this.#stop.abort(reason)
    await Promise.allSettled([this.#attempt, this.#keeping])
  }

  async #dial(): Promise<Link> {
    const { signal } = this.#stop
    try {
      signal.throwIfAborted()
      this.link = await this.#host.dial(signal)
      this.error = undefined
      return this.link
    } catch (error) {
      throw signal.aborted ? signal.reason : about(this.address, linkError(error))
    }
  }

  async #keep(): Promise<void> {
    const { signal } = this.#stop
    while (!signal.aborted) {
      try {
        await this.#whileOpen(await this.connect())
      } catch (caught) {
        const error = caught as FieldmeshError
        if (error.code !== this.error?.code && !signal.aborted) this.#host.failed(error)
        this.error = error
      }
      await this.#backOff()
    }
  }

  async #whileOpen(link: Link): Promise<void> {
    const cancel = this.#host.environment.setTimer(STEADY_MS, () => {
      this.retries = 0
    })
    const reason = await link.closed
    cancel()
    if (link.hasProgressed) this.retries = 0
    // The status shows a revoked or expired invite at once, without waiting for the next dial to be refused.
    if (reason.code === 'UNAUTHORIZED') this.error = reason
  }

  async #backOff(): Promise<void> {
    const { environment } = this.#host
    const longest = Math.min(LONGEST_DELAY_MS, FIRST_DELAY_MS * 2 ** this.retries++)
    const jitter = (environment.randomBytes(1)[0] as number) / 255
    await pause(environment, (longest * (1 + jitter)) / 2, this.#stop.signal)
  }
}
