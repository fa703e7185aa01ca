import { CHUNK_BYTES, keepRecent, type Manifest } from '@fieldmesh/core'
import type { Call } from '../wire/calls.ts'
import { CHUNK, CHUNK_PART, MANIFEST, MANIFEST_PART, type Part, type Route, type Want } from './protocol.ts'

/** Enough for each download that a peer runs at once to be in the middle of one. */
const MAX_WHOLE_REPLIES = 8

interface Peer {
  ask<Request, Reply>(call: Call<Request, Reply>, request: Request): Promise<Reply | undefined>
}

interface PartRequest extends Part {
  readonly want: Want
  readonly route: Route
}

/**
 * Asks one peer for parts of chunks and manifests. A 0.1 peer can only send them whole, so its reply is kept until the
 * last part has been taken from it. A device on a weak link can then fetch in small steps through this one.
 */
export class Parts {
  readonly #peer: Peer
  readonly #takesSteps: boolean
  readonly #whole = new Map<string, Promise<unknown>>()

  constructor(peer: Peer, takesSteps: boolean) {
    this.#peer = peer
    this.#takesSteps = takesSteps
  }

  /** The length to ask for, where the link would allow `stepBytes`. */
  lengthFor(stepBytes: number): number {
    return this.#takesSteps ? stepBytes : CHUNK_BYTES
  }

  async chunk(request: PartRequest & { readonly index: number }): Promise<Uint8Array | undefined> {
    if (this.#takesSteps) return this.#peer.ask(CHUNK_PART, request)
    const chunk = await this.#once(
      request,
      request.index,
      () => this.#peer.ask(CHUNK, request),
      (bytes) => bytes,
    )
    return chunk && partOf(chunk, request)
  }

  async manifest(request: PartRequest): Promise<Manifest | undefined> {
    if (this.#takesSteps) return this.#peer.ask(MANIFEST_PART, request)
    const manifest = await this.#once(
      request,
      'manifest',
      () => this.#peer.ask(MANIFEST, request),
      ({ hashes }) => hashes,
    )
    return manifest && { size: manifest.size, hashes: partOf(manifest.hashes, request) }
  }

  async #once<Reply>(
    { want, route, offset, length }: PartRequest,
    what: number | 'manifest',
    ask: () => Promise<Reply | undefined>,
    bytesOf: (reply: Reply) => Uint8Array,
  ): Promise<Reply | undefined> {
    // The want is part of the name, since the holder judged by it whether the asker may have the bytes.
    const name = JSON.stringify([want, route, what])
    const asked = keepRecent(this.#whole, name, this.#whole.get(name) ?? ask(), MAX_WHOLE_REPLIES)
    const reply = (await asked) as Reply | undefined
    if (!reply || offset + length >= bytesOf(reply).length) this.#whole.delete(name)
    return reply
  }
}

export function partOf(bytes: Uint8Array, { offset, length }: Part): Uint8Array {
  return bytes.subarray(offset, offset + length)
}
