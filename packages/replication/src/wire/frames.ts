import {
  allocateBytes,
  ByteReader,
  type ByteStream,
  type ByteWriter,
  type Compression,
  type Duplex,
  FieldmeshError,
  formatBytes,
  lendBytes,
  malformed,
  messageOf,
  readUint,
  viewBytes,
} from '@fieldmesh/core'
import { struct, text } from './codec.ts'
import { takeBuffer } from './spare-buffers.ts'

export const FrameType = {
  hello: 1,
  proof: 2,
  introduction: 3,
  goodbye: 4,
  heartbeat: 5,
  request: 6,
  reply: 7,
} as const

export interface Frame {
  readonly type: number
  readonly body: ByteReader
}

/** Room for the largest message that the limits on its lists allow: a full answer made of the longest keys. */
export const MAX_FRAME_BYTES = 40 * 1024 * 1024
const MAX_STRANGER_FRAME_BYTES = 4096
const LENGTH_BYTES = 4
/** The body's length, highest byte first, and then the type. */
const HEADER_BYTES = LENGTH_BYTES + 1
const DEFLATED = 0x80
const WORTH_DEFLATING_BYTES = 256
const NO_BYTES = new Uint8Array()

const GOODBYE = struct({ code: text, message: text })

/** The peer ended the link on purpose, with nothing wrong. */
export class Farewell extends FieldmeshError {}

/** A link and its branches share one. */
export interface Traffic {
  bytesSent: number
  bytesReceived: number
}

/** Cuts a byte stream into frames, and counts its bytes. */
export class Frames<Stream extends Duplex = ByteStream> {
  readonly stream: Stream
  readonly traffic: Traffic
  readonly #incoming: AsyncIterator<Uint8Array>
  #unread: Uint8Array = NO_BYTES
  #maxBytes = MAX_STRANGER_FRAME_BYTES
  #compression: Compression | undefined
  #closing: Promise<void> | undefined

  constructor(stream: Stream, traffic: Traffic = { bytesSent: 0, bytesReceived: 0 }) {
    this.traffic = traffic
    this.stream = stream
    this.#incoming = stream.incoming[Symbol.asyncIterator]()
  }

  /** Until this is called, frames are small and never compressed, so that a stranger can tie up little memory. */
  admit(compression: Compression | undefined, maxBytes = MAX_FRAME_BYTES): void {
    this.#maxBytes = maxBytes
    this.#compression = compression
  }

  send(type: number, write: (writer: ByteWriter) => void): void {
    const plain = lendBytes(write)
    const deflated = plain.length >= WORTH_DEFLATING_BYTES ? this.#compression?.deflate(plain) : undefined
    const isDeflated = deflated !== undefined && deflated.length < plain.length
    const body = isDeflated ? deflated : plain
    const frame = allocateBytes(HEADER_BYTES + body.length)
    for (let at = 0; at < LENGTH_BYTES; at++) frame[at] = body.length >>> (8 * (LENGTH_BYTES - 1 - at))
    frame[LENGTH_BYTES] = isDeflated ? type | DEFLATED : type
    frame.set(body, HEADER_BYTES)
    this.traffic.bytesSent += frame.length
    this.stream.send(frame)
  }

  /** Throws once the stream ends, with the peer's reason if it gave one. */
  async receive(): Promise<Frame> {
    const header = await this.#read(HEADER_BYTES)
    const length = readUint(header, 0, LENGTH_BYTES)
    if (length > this.#maxBytes) {
      throw malformed(`a frame of ${formatBytes(length)} is over the limit of ${formatBytes(this.#maxBytes)}`)
    }
    const type = header[LENGTH_BYTES] as number
    const bytes = await this.#read(length)
    const body = new ByteReader(type & DEFLATED ? this.#inflate(bytes) : bytes)
    if ((type & ~DEFLATED) === FrameType.goodbye) throw toError(GOODBYE.read(body))
    return { type: type & ~DEFLATED, body }
  }

  /** Tells the peer why, so that both sides can name the cause. */
  close({ code, message }: FieldmeshError): Promise<void> {
    if (this.#closing) return this.#closing
    this.send(FrameType.goodbye, (writer) => GOODBYE.write(writer, { code, message: shorten(message) }))
    this.#closing = this.stream.close()
    void this.#discardIncoming()
    return this.#closing
  }

  /** The peer can go on sending while the goodbye is on its way, and none of that may pile up. */
  async #discardIncoming(): Promise<void> {
    while ((await this.#incoming.next().catch(() => undefined))?.done === false);
  }

  #inflate(bytes: Uint8Array): Uint8Array {
    if (!this.#compression) throw malformed('a frame is compressed, which was not agreed')
    try {
      return this.#compression.inflate(bytes, this.#maxBytes)
    } catch (error) {
      throw malformed(`a frame cannot be expanded: ${messageOf(error)}`)
    }
  }

  /** Pieces are copied as they come, since a frame that arrives a byte at a time would fill memory with pieces. */
  async #read(length: number): Promise<Uint8Array> {
    while (length > 0 && this.#unread.length === 0) await this.#refill()
    const { buffer, byteOffset } = this.#unread
    if (this.#unread.length >= length) return viewBytes(buffer, byteOffset, this.#take(length).length)
    const bytes = takeBuffer(length)
    for (let at = 0; at < length; ) {
      if (this.#unread.length === 0) await this.#refill()
      const piece = this.#take(length - at)
      bytes.set(piece, at)
      at += piece.length
    }
    return bytes
  }

  async #refill(): Promise<void> {
    if (this.#closing) throw new FieldmeshError('UNAVAILABLE', 'The connection closed.')
    const next = await this.#incoming.next().catch((error) => Promise.reject(lost(error)))
    if (next.done) throw new FieldmeshError('UNAVAILABLE', 'The connection closed.')
    this.#unread = next.value
    this.traffic.bytesReceived += next.value.length
  }

  /** Up to this many of the unread bytes. */
  #take(most: number): Uint8Array {
    const piece = this.#unread.subarray(0, most)
    // An empty view would keep the whole of its buffer alive on an idle link.
    this.#unread = piece.length < this.#unread.length ? this.#unread.subarray(most) : NO_BYTES
    return piece
  }
}

function toError({ code, message }: { code: string; message: string }): FieldmeshError {
  if (code === 'CLOSED') return new Farewell('UNAVAILABLE', 'The peer stopped syncing.')
  const shared = code === 'UNAUTHORIZED' || code === 'INCOMPATIBLE' ? code : 'UNAVAILABLE'
  return new FieldmeshError(shared, `The peer closed the link, saying: ${shorten(message)}`)
}

/** Short enough for a stranger's frame, and with nothing that a terminal or a log would act on. */
export function shorten(message: string): string {
  return message
    .slice(0, 500)
    .replace(/\p{Cc}/gu, ' ')
    .toWellFormed()
}

function lost(cause: unknown): FieldmeshError {
  return new FieldmeshError('UNAVAILABLE', `The connection was lost: ${messageOf(cause)}`, { cause })
}

/** Whatever ended a link, as an error that can be shown and sent to the peer. */
export function linkError(error: unknown): FieldmeshError {
  if (!(error instanceof FieldmeshError)) {
    return new FieldmeshError('UNAVAILABLE', `The link failed: ${messageOf(error)}`, { cause: error })
  }
  if (error.code !== 'MALFORMED') return error
  return new FieldmeshError('MALFORMED', `The link carried a bad frame: ${error.message}.`, { cause: error })
}
