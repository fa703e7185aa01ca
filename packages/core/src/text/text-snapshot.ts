import { ContentDeleted, decodeUpdate, Item } from 'yjs'
import { hashOf, makeBytes } from '../encoding/byte-writer.ts'

/** Characters of one Yjs client, from `start` up to but not including `end`. */
type Span = readonly [client: number, start: number, end: number]

interface Spans {
  readonly written: readonly Span[]
  readonly deleted: readonly Span[]
}

const known = new WeakMap<Uint8Array, Spans>()

/**
 * A text's snapshot: a hash of which characters its updates write and delete. Equal texts can have different bytes, and
 * this is equal for them. Unlike `Y.snapshot`, it also counts characters that still wait for the ones they were
 * typed beside.
 */
export function hashSpans(updates: readonly Uint8Array[]): string {
  const all = updates.map(spansOf)
  const lists = [all.flatMap(({ written }) => written), all.flatMap(({ deleted }) => deleted)].map(joined)
  return hashOf((writer) => {
    for (const spans of lists) {
      writer.uint(spans.length)
      for (const span of spans) for (const number of span) writer.uint(number)
    }
  })
}

/** Whether `update` would add nothing to `updates`. */
export function coversSpans(updates: readonly Uint8Array[], update: Uint8Array): boolean {
  return hashSpans(updates) === hashSpans([...updates, update])
}

/** The update that deletes every character which this one writes. */
export function retraction(update: Uint8Array): Uint8Array {
  const runs = new Map<number, number[]>()
  for (const [client, start, end] of spansOf(update).written) {
    if (!runs.get(client)?.push(start, end - start)) runs.set(client, [start, end - start])
  }
  return makeBytes((writer) => {
    // Yjs's layout: no new characters, then the deleted runs of each client.
    for (const count of [0, runs.size]) writer.uint(count)
    for (const [client, numbers] of runs)
      for (const number of [client, numbers.length / 2, ...numbers]) writer.uint(number)
  })
}

function spansOf(update: Uint8Array): Spans {
  const cached = known.get(update)
  if (cached) return cached
  const { structs, ds } = decodeUpdate(update)
  const items = structs.filter((struct) => struct instanceof Item)
  const spanOf = ({ id, length }: Item): Span => [id.client, id.clock, id.clock + length]
  const deleted = items.filter(({ content }) => content instanceof ContentDeleted).map(spanOf)
  for (const [client, runs] of ds.clients) for (const { clock, len } of runs) deleted.push([client, clock, clock + len])
  const spans = { written: joined(items.map(spanOf)), deleted: joined(deleted) }
  known.set(update, spans)
  return spans
}

/** Sorted, with those that touch or overlap made into one. */
function joined(spans: readonly Span[]): Span[] {
  const result: Span[] = []
  for (const span of spans.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    const last = result.at(-1)
    if (last?.[0] === span[0] && span[1] <= last[2])
      result[result.length - 1] = [last[0], last[1], Math.max(last[2], span[2])]
    else if (span[2] > span[1]) result.push(span)
  }
  return result
}
