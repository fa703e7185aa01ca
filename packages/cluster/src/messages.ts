import { Buffer } from 'node:buffer'
import type { DocumentKey } from '@fieldmesh/core'
import { checkId, type Delta, FieldmeshError, generationOf, idOf, keyOf } from '@fieldmesh/core'

// One message serves relays, which read the cells, and back ends, which read the rest. So neither can miss what the other has.

/** `copy`: the document is repeated, and may not have changed. */
export type ChangeType = 'write' | 'purge' | 'copy'

interface Entry {
  readonly id: unknown
  readonly type: ChangeType
  /** A record in base64, or a part of one. */
  readonly cells: string
  /** A name that the parts share, this one's position, and their number. */
  readonly part?: readonly [name: string, at: number, count: number]
}

export type Typed = Pick<Delta, 'key' | 'record'> & { readonly type: ChangeType }

/** A later one is not passed over, as what is invalid is: a rewrite would then drop it. */
const FORMAT = 1

/** Room for an id, the collection's name and the headers. */
const OVERHEAD_BYTES = 12_000

export function messageWith(collection: string, entries: readonly string[]): Uint8Array {
  return Buffer.from(`{"format":${FORMAT},"collection":${JSON.stringify(collection)},"changes":[${entries.join()}]}`)
}

/** As few messages as will hold them, each of at most `maxBytes`. */
export function* encodeMessages(
  collection: string,
  changes: readonly Typed[],
  maxBytes: number,
  newName: () => string,
): Generator<Uint8Array> {
  const room = Math.max(1000, maxBytes - OVERHEAD_BYTES)
  let [entries, length] = [[] as string[], 0]
  const take = (): Uint8Array => {
    const message = messageWith(collection, entries)
    ;[entries, length] = [[], 0]
    return message
  }
  for (const { key, record, type } of changes) {
    const cells = Buffer.from(record.buffer, record.byteOffset, record.length).toString('base64')
    const count = Math.ceil(cells.length / room)
    const name = count > 1 && newName()
    for (let at = 0; at < count; at++) {
      const entry: Entry = {
        id: idOf(key),
        type,
        cells: cells.slice(at * room, (at + 1) * room),
        ...(name && { part: [name, at, count] }),
      }
      const text = JSON.stringify(entry)
      const bytes = Buffer.byteLength(text) + 1
      if (entries.length > 0 && length + bytes > room) yield take()
      entries.push(text)
      length += bytes
    }
  }
  if (entries.length > 0) yield take()
}

/** The documents that a message changes. One in several parts counts at its last, and what is not valid names none. */
export function keysIn(message: string): DocumentKey[] {
  try {
    const { changes } = JSON.parse(message) as { changes: Entry[] }
    return changes.filter(({ part }) => !part || part[1] === part[2] - 1).map(({ id }) => keyOf(checkId(id)))
  } catch {
    return []
  }
}

interface Unfinished {
  readonly sequence: number
  lastMs: number
  readonly parts: string[]
}

/** Reads one stream's messages in order, and joins the parts of large records. */
export class Decoder {
  readonly #unfinished = new Map<string, Unfinished>()

  /** The first message that holds a part of a record which is not whole yet. */
  get firstUnfinished(): number {
    return this.#unfinished.values().next().value?.sequence ?? Number.POSITIVE_INFINITY
  }

  /** Throws if the message is not one of ours. */
  decode(message: string, sequence: number): Typed[] {
    const { format, changes } = JSON.parse(message) as { format: number; changes: Entry[] }
    if (format > FORMAT)
      throw new FieldmeshError('INCOMPATIBLE', `A stream has a message of format ${format}. Upgrade this relay.`)
    return changes.flatMap((entry) => {
      const cells = entry.part ? this.#join(entry.part, entry.cells, sequence) : entry.cells
      if (cells === undefined) return []
      const record = Buffer.from(cells, 'base64')
      // The store checks the rest.
      generationOf(record)
      return { key: keyOf(checkId(entry.id)), type: entry.type, record }
    })
  }

  /** Gives up the records whose last part came before then, on the clock of `performance`. */
  abandon(beforeMs: number): void {
    for (const [name, { lastMs }] of this.#unfinished) if (lastMs < beforeMs) this.#unfinished.delete(name)
  }

  /** A record whose first parts are missing was compacted away, and a copy of its document follows. */
  #join([name, at, count]: NonNullable<Entry['part']>, cells: string, sequence: number): string | undefined {
    if (at === 0 && !this.#unfinished.has(name)) this.#unfinished.set(name, { sequence, lastMs: 0, parts: [] })
    const record = this.#unfinished.get(name)
    if (record?.parts.length !== at) return undefined
    record.lastMs = performance.now()
    if (record.parts.push(cells) < count) return undefined
    this.#unfinished.delete(name)
    return record.parts.join('')
  }
}
