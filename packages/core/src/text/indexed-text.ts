import * as Y from 'yjs'
import { hashOf, makeBytes } from '../encoding/byte-writer.ts'
import { concatBytes } from '../encoding/bytes.ts'
import { DeletedSpans } from './deleted-spans.ts'
import { canHaveBeenNeighbours, hasPossibleOrigins } from './origins.ts'
import {
  type CharacterId,
  continues,
  lastIdOf,
  makeRun,
  type Run,
  runOf,
  sameId,
  stringOf,
  writeId,
  writeRun,
} from './run.ts'
import { RunSequence } from './run-sequence.ts'
import { RunStore } from './run-store.ts'
import { isInsidePair, type Splice } from './splices.ts'

export type DecodedUpdate = ReturnType<typeof Y.decodeUpdate>

/** Putting an update's runs in order takes time by the square of their number, so a larger one is left to Yjs. */
const MAX_NEW_RUNS = 1000

/**
 * A text in a form that takes an edit, and gives its bytes, string and snapshot again, without a walk through its
 * history. A `Y.Doc` cannot serve, since it visits every client for each edit, and every run to encode or to read.
 * Each result is exactly what `plain-text.ts` gives. Whatever is unusual is declined, and left to that.
 */
export class IndexedText {
  readonly #sequence = new RunSequence()
  readonly #store = new RunStore()
  readonly #deleted = new DeletedSpans()
  /** How many formats and embeds it has. */
  #opaque = 0

  /** `undefined` if some characters or deletions still wait for the ones that they rest on, or if some are forged. */
  static of({ store, share }: Y.Doc): IndexedText | undefined {
    if (store.pendingStructs || store.pendingDs) return undefined
    const text = new IndexedText()
    for (let item = share.get('')?._start; item; item = item.right) text.#add(text.#sequence.last, runOf(item))
    return hasPossibleOrigins(text.#store, text.#sequence.first) ? text : undefined
  }

  /** How many runs and deleted spans it holds, which is what its memory grows with. */
  get size(): number {
    return this.#store.size + this.#deleted.size
  }

  get hasFormatsOrEmbeds(): boolean {
    return this.#opaque > 0
  }

  toString(): string {
    return this.#sequence.toString()
  }

  encode(): Uint8Array {
    return concatBytes([...this.#store.encode(), ...this.#deleted.encode()])
  }

  snapshot(): string {
    const parts = [...this.#store.listForSnapshot(), ...this.#deleted.listForSnapshot()]
    return hashOf((writer) => {
      for (const part of parts) writer.raw(part)
    })
  }

  /** Whether the update would add nothing. */
  covers({ structs, ds }: DecodedUpdate): boolean {
    const isKnown = ({ id: { client, clock }, length, content }: Y.Item): boolean =>
      content instanceof Y.ContentDeleted
        ? this.#deleted.has(client, clock, clock + length)
        : clock + length <= this.#store.endOf(client)
    return (
      structs.every((struct) => !(struct instanceof Y.Item) || isKnown(struct)) &&
      [...ds.clients].every(([client, spans]) =>
        spans.every(({ clock, len }) => len === 0 || this.#deleted.has(client, clock, clock + len)),
      )
    )
  }

  /**
   * Says whether it could. It declines an update that repeats characters, rests on missing ones, is forged, or cuts a
   * surrogate pair. It may have taken a part by then, so it must not be used again.
   */
  apply({ structs, ds }: DecodedUpdate): boolean {
    if (structs.length > MAX_NEW_RUNS || !structs.every((struct) => struct instanceof Y.Item)) return false
    for (let waiting = structs.map(runOf); waiting.length > 0; ) {
      const later: Run[] = []
      for (const run of waiting) {
        if (!this.#isReadyFor(run)) later.push(run)
        else if (!this.#integrate(run)) return false
      }
      if (later.length === waiting.length) return false
      waiting = later
    }
    return [...ds.clients].every(([client, spans]) =>
      spans.every(({ clock, len }) => this.#delete(client, clock, clock + len)),
    )
  }

  /**
   * The update by which a new client makes these changes, as Yjs would make them from the last to the first. The text
   * itself stays as it is. It must have no formats or embeds, which Yjs tidies as it edits. `undefined` if the client is
   * not new.
   */
  updateFor(splices: readonly Splice[], client: number): Uint8Array | undefined {
    if (this.#store.endOf(client) > 0) return undefined
    const runs: Run[] = []
    const deleted = new DeletedSpans()
    let clock = 0
    for (const { at, removed, inserted } of splices.toReversed()) {
      this.#noteCharacters(at, removed, deleted)
      if (inserted === '') continue
      runs.push(makeRun({ client, clock }, inserted.length, ...this.#originsBefore(at + removed), inserted))
      clock += inserted.length
    }
    const written = makeBytes((writer) => {
      writer.uint(runs.length > 0 ? 1 : 0)
      if (runs.length === 0) return
      writer.uint(runs.length)
      writeId(writer, { client, clock: 0 })
      for (const run of runs) writeRun(writer, run)
    })
    return concatBytes([written, ...deleted.encode()])
  }

  /** Adds the ids of some characters of the string to `spans`. */
  #noteCharacters(position: number, count: number, spans: DeletedSpans): void {
    let { run, offset = 0 }: { run?: Run | undefined; offset?: number } = this.#sequence.locate(position) ?? {}
    for (let rest = count; run && rest > 0; run = run.right) {
      const taken = Math.min(rest, stringOf(run).length - offset)
      if (taken > 0) spans.add(run.client, run.clock + offset, run.clock + offset + taken)
      rest -= taken
      offset = 0
    }
  }

  /** Yjs inserts after any deleted characters, and so right before the character at this position. */
  #originsBefore(position: number): [origin: CharacterId | null, rightOrigin: CharacterId | null] {
    const found = this.#sequence.locate(position)
    const right = found ? { client: found.run.client, clock: found.run.clock + found.offset } : null
    if (right && found?.offset) return [{ client: right.client, clock: right.clock - 1 }, right]
    const left = found ? found.run.left : this.#sequence.last
    return [left ? lastIdOf(left) : null, right]
  }

  #isReadyFor({ client, clock, origin, rightOrigin }: Run): boolean {
    const store = this.#store
    return clock === store.endOf(client) && (!origin || store.has(origin)) && (!rightOrigin || store.has(rightOrigin))
  }

  #integrate(run: Run): boolean {
    const { origin, rightOrigin } = run
    const cuts = [origin && { client: origin.client, clock: origin.clock + 1 }, rightOrigin].filter((id) => id !== null)
    if (!cuts.every((id) => this.#cutBefore(id))) return false
    const [left, right] = [origin, rightOrigin].map((id) => (id ? this.#store.runWith(id) : undefined))
    if (!canHaveBeenNeighbours(this.#store, this.#sequence.first, left, right)) return false
    this.#add(this.#placeOf(run, left, right), run)
    for (const id of [...cuts, run]) this.#joinBefore(id)
    return true
  }

  /**
   * The run after which a new one belongs. Others may have been written between its origins meanwhile, and they are
   * ordered by the YATA algorithm, step for step as in `Item.integrate` of Yjs.
   */
  #placeOf(run: Run, origin: Run | undefined, right: Run | undefined): Run | undefined {
    let left = origin
    const [passed, undecided] = [new Set<Run>(), new Set<Run>()]
    for (let other = left ? left.right : this.#sequence.first; other && other !== right; other = other.right) {
      passed.add(other)
      undecided.add(other)
      if (sameId(run.origin, other.origin)) {
        if (other.client >= run.client && sameId(run.rightOrigin, other.rightOrigin)) break
        if (other.client >= run.client) continue
      } else {
        const anchor = other.origin && this.#store.runWith(other.origin)
        if (!anchor || !passed.has(anchor)) break
        if (undecided.has(anchor)) continue
      }
      left = other
      undecided.clear()
    }
    return left
  }

  #delete(client: number, start: number, end: number): boolean {
    if (end <= start || end > this.#store.endOf(client)) return false
    if (!this.#cutBefore({ client, clock: start }) || !this.#cutBefore({ client, clock: end })) return false
    for (let clock = start; clock < end; ) {
      const run = this.#store.runWith({ client, clock })
      if (typeof run.content === 'object') this.#opaque--
      this.#change(run, run.length, undefined)
      clock += run.length
      this.#joinBefore(run)
    }
    this.#joinBefore({ client, clock: end })
    this.#deleted.add(client, start, end)
    return true
  }

  /** Makes a run begin at this character, if the text has it. Says whether it could. */
  #cutBefore(id: CharacterId): boolean {
    const run = this.#store.has(id) ? this.#store.runWith(id) : undefined
    if (!run || run.clock === id.clock) return true
    const { client, length, rightOrigin } = run
    const offset = id.clock - run.clock
    const string = typeof run.content === 'string' ? run.content : undefined
    if (string && isInsidePair(string, offset)) return false
    this.#change(run, offset, string && copyOf(string.slice(0, offset)))
    const after = string && copyOf(string.slice(offset))
    const rest = makeRun(id, length - offset, { client, clock: id.clock - 1 }, rightOrigin, after)
    this.#sequence.insertAfter(run, rest)
    this.#store.add(rest)
    return true
  }

  /** Yjs keeps as few runs as it can, and the bytes are the same as its own only if this does too. */
  #joinBefore(id: CharacterId): void {
    const run = this.#store.has(id) ? this.#store.runWith(id) : undefined
    const left = run?.left
    if (!run || !left || !continues(left, run)) return
    this.#sequence.remove(run)
    this.#store.remove(run)
    this.#change(left, left.length + run.length, left.content && stringOf(left) + stringOf(run))
  }

  #add(left: Run | undefined, run: Run): void {
    this.#sequence.insertAfter(left, run)
    this.#store.add(run)
    if (run.content === undefined) this.#deleted.add(run.client, run.clock, run.clock + run.length)
    if (typeof run.content === 'object') this.#opaque++
  }

  #change(run: Run, length: number, content: string | undefined): void {
    run.length = length
    run.content = content
    this.#sequence.touch(run)
    this.#store.touch(run)
  }
}

/**
 * Engines keep a slice as a view of its whole string, so the few characters that are left of a long run would keep all
 * the deleted ones in memory, where no estimate counts them. Slicing a joined string makes the engine copy it first.
 */
function copyOf(slice: string): string {
  return ` ${slice}`.slice(1)
}
