import {
  type DocumentState,
  formatPath,
  fromLatin1,
  hashOf,
  Kind,
  newestTime,
  startingWith,
  toBase64Url,
  type Writer,
  winners,
} from '@fieldmesh/core'
import { encodeJson, readJson } from '../records/json.ts'
import { documentAddress, EVICTED_TOTALS_PREFIX, settingKey, tracePrefix } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import type { Revision } from '../records/revision.ts'

// What an eviction leaves behind, so that a later write to the same id is still right when it meets the evicted copy.

/** What a new write to an evicted id must be above, or the evicted copy would beat it. */
export interface Trace {
  readonly generation: number
  readonly time: number
}

/** Few documents need one: those that were once purged, and those stamped ahead of this device's clock. */
export function leaveTrace(overlay: Overlay, { collection, key, state }: Revision, nowMs: number): void {
  const [generation, time] = [state.generation, newestTime(state.cells)]
  if (generation === 0 && time < nowMs) return
  overlay.put(tracePrefix(collection), encodeJson(true))
  overlay.put(tracePrefix(collection) + key, encodeJson({ generation, time } satisfies Trace))
}

export function traceOf(overlay: Overlay, { collection, key }: Revision): Trace | undefined {
  const prefix = tracePrefix(collection)
  // The bare prefix says whether the collection has any, which spares most inserts a second read.
  return overlay.parsed(prefix, (source) => source.get(prefix)) && readJson<Trace>(overlay, prefix + key)
}

/** Peers that may only write must learn that this device may lack what they have sent it. */
export function countEviction(overlay: Overlay): void {
  const key = settingKey('evictions')
  overlay.put(key, encodeJson((readJson<number>(overlay, key) ?? 0) + 1))
}

// A counter holds one running total for each writer, which that writer extends. An evicted document may come back from
// a peer that lacks this writer's latest total, or may be inserted afresh. Extending the total from there would lose
// increments. So an eviction notes the totals that go. If the document is next written without them, it gets a writer of
// its own, and no other document pays for that.

/** When there are this many notes, the store takes a new writer instead, which makes all of them needless. */
const MAX_NOTES = 10_000

export interface WriterSource {
  readonly current: Writer
  renew(): void
  /** A new writer for one document. */
  another(): Writer
}

/** The notes hold only while the store has the writer that it had when they were made. */
interface Header {
  readonly writer: Writer
  readonly notes: number
}

interface Note {
  /** The document's writer. */
  readonly writer: Writer
  /** A hash of the totals that were evicted, until the document is seen to have them again. */
  readonly totals?: string | undefined
}

/** Call it before the first eviction of a call. */
export async function clearStaleNotes(overlay: Overlay, writers: WriterSource): Promise<void> {
  const header = headerIn(overlay)
  if (!header || header.writer === writers.current) return
  await overlay.deleteRange(startingWith(EVICTED_TOTALS_PREFIX))
}

export function noteEvictedTotals(overlay: Overlay, writers: WriterSource, document: Revision): void {
  const header = headerIn(overlay) ?? { writer: writers.current, notes: 0 }
  // The writer was renewed during this call, and so has no totals in what is left to evict.
  if (header.writer !== writers.current) return
  const earlier = readJson<Note>(overlay, keyOfNote(document))
  const writer = earlier?.writer ?? writers.current
  const totals = earlier?.totals ?? hashOfTotals(document.state, writer)
  if (totals === undefined) return
  if (header.notes >= MAX_NOTES) {
    writers.renew()
    return
  }
  overlay.put(keyOfNote(document), encodeJson({ writer, totals } satisfies Note))
  if (!earlier) overlay.put(EVICTED_TOTALS_PREFIX, encodeJson({ ...header, notes: header.notes + 1 } satisfies Header))
}

/** The writer for a local write to this document. */
export function writerFor(overlay: Overlay, writers: WriterSource, document: Revision): Writer {
  const header = headerIn(overlay)
  const note = header?.writer === writers.current ? readJson<Note>(overlay, keyOfNote(document)) : undefined
  if (note?.totals === undefined) return note?.writer ?? writers.current
  const writer = hashOfTotals(document.state, note.writer) === note.totals ? note.writer : writers.another()
  overlay.put(keyOfNote(document), encodeJson({ writer } satisfies Note))
  return writer
}

function headerIn(overlay: Overlay): Header | undefined {
  return overlay.parsed(EVICTED_TOTALS_PREFIX, (source) => readJson<Header>(source, EVICTED_TOTALS_PREFIX))
}

function keyOfNote({ collection, key }: Revision): string {
  return EVICTED_TOTALS_PREFIX + documentAddress(collection, key)
}

/** `undefined` if the writer has none in the document. */
function hashOfTotals({ cells }: DocumentState, writer: Writer): string | undefined {
  const totals = winners(cells).filter(({ kind, stamp }) => kind === Kind.total && stamp.writer === writer)
  if (totals.length === 0) return undefined
  const hash = hashOf((bytes) => {
    for (const { path, stamp } of totals) {
      bytes.text(formatPath(path))
      bytes.uint(stamp.time)
    }
  })
  return toBase64Url(fromLatin1(hash.slice(0, 12)))
}
