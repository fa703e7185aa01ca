import type { Source } from '@fieldmesh/core'
import { documentPrefix, indexPrefix } from '../records/keys.ts'
import type { Plan, Selection } from './plan.ts'
import { rangesOf } from './ranges.ts'
import { scanRanges } from './scan-ranges.ts'

/** A plan with fewer entries than this is cheap, whatever must be sorted afterwards. */
const FEW_ENTRIES = 256

/**
 * There are no statistics. So where several plans narrow the search, it looks a short way into each, and one that runs
 * out there beats the likeliest.
 */
export async function choosePlan(source: Source, { collection }: Selection, plans: readonly Plan[]): Promise<Plan> {
  let best = plans[0] as Plan
  const rivals = plans.slice(1).filter(narrows)
  if (rivals.length === 0) return best
  let fewest = narrows(best) ? await countUpTo(source, collection, best, FEW_ENTRIES) : FEW_ENTRIES
  for (const rival of rivals) {
    const entries = await countUpTo(source, collection, rival, fewest)
    if (entries >= fewest) continue
    best = rival
    fewest = entries
  }
  return best
}

export function narrows({ search }: Plan): boolean {
  return search.points.length > 0 || search.range !== undefined
}

async function countUpTo(source: Source, collection: string, { index, search }: Plan, most: number): Promise<number> {
  const prefix = index ? indexPrefix(collection, index.id) : documentPrefix(collection)
  let count = 0
  for await (const entries of scanRanges(source, rangesOf(prefix, search))) {
    count += entries.length
    if (count >= most) return most
  }
  return count
}
