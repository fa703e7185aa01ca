import { type Duplex, type FieldmeshError, malformed } from '@fieldmesh/core'
import type { Codec } from './codec.ts'
import { type Frame, type Frames, FrameType, type Traffic } from './frames.ts'

/** A request that one end of a link can make of the other. */
export interface Call<Request, Reply> {
  readonly code: number
  readonly request: Codec<Request>
  readonly reply: Codec<Reply>
}

export function call<Request, Reply>(code: number, request: Codec<Request>, reply: Codec<Reply>): Call<Request, Reply> {
  return { code, request, reply }
}

/** An honest peer keeps within these. They bound the work and the memory that any peer can tie up. */
export const MAX_UNANSWERED = 32
const MAX_UNANSWERED_BYTES = 160 * 1024 * 1024

interface Unanswered {
  resolve(body: Frame['body']): void
  reject(error: FieldmeshError): void
}

/** Requests and replies in both directions. Handlers start in the order of their requests, and may finish in any. */
export class Calls {
  readonly #frames: Frames<Duplex>
  readonly #fail: (error: unknown) => void
  readonly #handlers = new Map<number, (id: number, body: Frame['body']) => Promise<void>>()
  readonly #unanswered = new Map<number, Unanswered>()
  /** The requests that are in hand, each with its code. */
  readonly #answering = new Map<Promise<void>, number>()
  #nextId = 0
  #servingBytes = 0
  #ended: FieldmeshError | undefined

  constructor(frames: Frames<Duplex>, fail: (error: unknown) => void) {
    this.#frames = frames
    this.#fail = fail
  }

  get traffic(): Readonly<Traffic> {
    return this.#frames.traffic
  }

  /** A handler that throws ends the link. */
  handle<Request, Reply>(call: Call<Request, Reply>, handler: (request: Request) => Reply | Promise<Reply>): void {
    this.#handlers.set(call.code, async (id, body) => {
      const request = call.request.read(body)
      body.end()
      const reply = await handler(request)
      if (this.#ended) return
      this.#frames.send(FrameType.reply, (writer) => {
        writer.uint(id)
        call.reply.write(writer, reply)
      })
    })
  }

  ask<Request, Reply>(call: Call<Request, Reply>, request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended
      const id = this.#nextId++
      this.#frames.send(FrameType.request, (writer) => {
        writer.uint(id)
        writer.byte(call.code)
        call.request.write(writer, request)
      })
      const read = (body: Frame['body']): void => {
        const reply = call.reply.read(body)
        body.end()
        resolve(reply)
      }
      this.#unanswered.set(id, { resolve: read, reject })
    })
  }

  /** Resolves once all such requests that have come so far are answered. */
  async answered({ code }: { readonly code: number }): Promise<void> {
    await Promise.all([...this.#answering].flatMap(([answering, its]) => (its === code ? answering : [])))
  }

  /** Throws if the frame breaks the protocol. */
  receive({ type, body }: Frame): void {
    if (type !== FrameType.request && type !== FrameType.reply) throw malformed(`a frame has the wrong type, ${type}`)
    const id = body.uint()
    if (type === FrameType.request) {
      this.#serve(id, body)
      return
    }
    const unanswered = this.#unanswered.get(id)
    if (!unanswered) throw malformed('a reply answers no request')
    unanswered.resolve(body)
    this.#unanswered.delete(id)
  }

  end(reason: FieldmeshError): void {
    this.#ended = reason
    for (const { reject } of this.#unanswered.values()) reject(reason)
    this.#unanswered.clear()
  }

  #serve(id: number, body: Frame['body']): void {
    const code = body.byte()
    const handler = this.#handlers.get(code)
    if (!handler) throw malformed(`request ${code} is not one that this end answers`)
    if (this.#answering.size >= MAX_UNANSWERED) throw malformed(`more than ${MAX_UNANSWERED} requests came at once`)
    const bytes = body.remaining
    this.#servingBytes += bytes
    if (this.#servingBytes > MAX_UNANSWERED_BYTES) throw malformed('too many bytes of requests came at once')
    const answering = handler(id, body)
    this.#answering.set(answering, code)
    answering.then(() => {
      this.#answering.delete(answering)
      this.#servingBytes -= bytes
    }, this.#fail)
  }
}
