import type { Database } from 'fieldmesh'
import { medians, type Result, timeMs, whole } from './measure.ts'

/** Times each way of reading on both databases. Reading through the steps may take twice as long as reading without. */
export async function againstPlain(
  steps: string,
  { plain, migrating }: { plain: Database; migrating: Database },
  ways: Record<string, (db: Database) => Promise<void>>,
): Promise<Result[]> {
  const results: Result[] = []
  for (const [name, read] of Object.entries(ways)) {
    const { base, stepped } = await medians(5, {
      base: () => timeMs(() => read(plain)),
      stepped: () => timeMs(() => read(migrating)),
    })
    results.push({
      measure: `${name} through ${steps}, against plain`,
      found: `${(stepped / base).toFixed(2)}× (${whole(stepped)} and ${whole(base)} ms)`,
      budget: 'at most 2×',
      met: stepped <= base * 2,
    })
  }
  return results
}
