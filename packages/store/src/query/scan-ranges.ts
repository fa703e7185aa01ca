import { contains, type Entry, type KeyRange, type Source } from '@fieldmesh/core'

const FIRST_BATCH = 32

/**
 * The entries in many rising ranges. Ranges that lie close together share an iterator, so looking up the children of a
 * thousand parents does not cost a thousand seeks.
 */
export async function* scanRanges(source: Source, ranges: readonly KeyRange[]): AsyncGenerator<Entry[]> {
  const end = ranges.at(-1)?.end ?? ''
  for (let next = 0; next < ranges.length; ) {
    let leftRanges = false
    for await (const entries of source.scan(
      { start: (ranges[next] as KeyRange).start, end },
      { expected: FIRST_BATCH },
    )) {
      const found: Entry[] = []
      for (const entry of entries) {
        while ((ranges[next] as KeyRange).end <= entry[0]) next++
        leftRanges = !contains(ranges[next] as KeyRange, entry[0])
        if (!leftRanges) found.push(entry)
      }
      if (found.length > 0) yield found
      if (leftRanges) break
    }
    if (!leftRanges) return
  }
}
