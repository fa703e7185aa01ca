import { Buffer } from 'node:buffer'
import { type DocumentState, formatPath, hashOf, Kind, startingWith, type Writer, winners } from '@fieldmesh/core'
import { encodeJson, readJson } from '../storage/json.ts'
import { documentAddress, EVICTED_TOTALS_PREFIX } from '../storage/keys.ts'
import type { Loaded } from './batch.ts'
import type { Overlay } from './overlay.ts'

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
  const header = readJson<Header>(overlay, EVICTED_TOTALS_PREFIX)
  if (!header || header.writer === writers.current) return
  for await (const entries of overlay.scan(startingWith(EVICTED_TOTALS_PREFIX)))
    for (const [key] of entries) overlay.put(key, null)
}

export function noteEvictedTotals(overlay: Overlay, writers: WriterSource, loaded: Loaded): void {
  const header = readJson<Header>(overlay, EVICTED_TOTALS_PREFIX) ?? { writer: writers.current, notes: 0 }
  // The writer was renewed during this call, and so has no totals in what is left to evict.
  if (header.writer !== writers.current) return
  const earlier = readJson<Note>(overlay, keyOfNote(loaded))
  const writer = earlier?.writer ?? writers.current
  const totals = earlier?.totals ?? hashOfTotals(loaded.state, writer)
  if (totals === undefined) return
  if (header.notes >= MAX_NOTES) {
    writers.renew()
    return
  }
  overlay.put(keyOfNote(loaded), encodeJson({ writer, totals } satisfies Note))
  if (!earlier) overlay.put(EVICTED_TOTALS_PREFIX, encodeJson({ ...header, notes: header.notes + 1 } satisfies Header))
}

/** The writer for a local write to this document. */
export function writerFor(overlay: Overlay, writers: WriterSource, loaded: Loaded): Writer {
  const header = readJson<Header>(overlay, EVICTED_TOTALS_PREFIX)
  const note = header?.writer === writers.current ? readJson<Note>(overlay, keyOfNote(loaded)) : undefined
  if (note?.totals === undefined) return note?.writer ?? writers.current
  const writer = hashOfTotals(loaded.state, note.writer) === note.totals ? note.writer : writers.another()
  overlay.put(keyOfNote(loaded), encodeJson({ writer } satisfies Note))
  return writer
}

function keyOfNote({ collection, key }: Loaded): string {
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
  return Buffer.from(hash, 'latin1').toString('base64url', 0, 12)
}
