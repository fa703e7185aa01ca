import { after, intersect, type KeyRange, type Source, startingWith } from '@fieldmesh/core'
import { type IndexEntry, parseEntry } from '../derivations/index-entries.ts'

/** Groups and the ids within a group each have a direction, since ties go by rising id even in a falling sort. */
export interface Heading {
  readonly groupsFall: boolean
  readonly idsFall: boolean
  /** How many entries the caller expects to need. */
  readonly expected: number | undefined
}

/** A group with more ties than this is not turned round in memory, but scanned by itself. */
const MAX_BUFFERED_TIES = 64

/** The entries of rising ranges in the given heading, starting after `from`. */
export async function* walkRanges(
  source: Source,
  ranges: readonly KeyRange[],
  heading: Heading,
  from?: IndexEntry,
): AsyncGenerator<IndexEntry[]> {
  for (const range of heading.groupsFall ? ranges.toReversed() : ranges) {
    if (from) {
      const group = startingWith(from.group)
      const entry = from.group + from.key
      const rest = heading.idsFall ? { ...group, end: entry } : { ...group, start: after(entry) }
      yield* scan(source, intersect(range, rest), heading.idsFall, heading)
    }
    const remaining = from ? beyondGroup(range, from.group, heading) : range
    if (heading.groupsFall === heading.idsFall) yield* scan(source, remaining, heading.groupsFall, heading)
    else yield* scanTurningTies(source, remaining, heading)
  }
}

async function* scan(
  source: Source,
  range: KeyRange,
  reverse: boolean,
  { expected }: Heading,
): AsyncGenerator<IndexEntry[]> {
  for await (const entries of source.scan(range, { reverse, expected })) yield entries.map(parseEntry)
}

async function* scanTurningTies(source: Source, range: KeyRange, heading: Heading): AsyncGenerator<IndexEntry[]> {
  for (let remaining = range; ; ) {
    let ties: IndexEntry[] = []
    for await (const entries of scan(source, remaining, heading.groupsFall, heading)) {
      const complete: IndexEntry[] = []
      for (const entry of entries) {
        if (ties[0] && ties[0].group !== entry.group) {
          complete.push(...ties.reverse())
          ties = []
        }
        ties.push(entry)
      }
      if (complete.length > 0) yield complete
      if (ties.length > MAX_BUFFERED_TIES) break
    }
    if (!ties[0]) return
    if (ties.length <= MAX_BUFFERED_TIES) return yield ties.reverse()
    yield* scan(source, startingWith(ties[0].group), heading.idsFall, heading)
    remaining = beyondGroup(remaining, ties[0].group, heading)
  }
}

function beyondGroup(range: KeyRange, group: string, { groupsFall }: Heading): KeyRange {
  return intersect(range, groupsFall ? { ...range, end: group } : { ...range, start: after(group) })
}
