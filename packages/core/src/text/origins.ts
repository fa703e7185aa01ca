import type { CharacterId, Run } from './run.ts'
import type { RunStore } from './run-store.ts'

// An editor inserts between two characters that it sees side by side. Yjs gives one order to such runs, however they
// arrive. It also accepts a forged run that names any other two as its origins, but the order then depends on what was
// loaded first, so only a load of the whole text reads the same on every device.
//
// A run's origins can have stood side by side if they are in order, and if neither has an origin of its own between them.

/** Whether a new run could have been written between these two. With no `left`, it is at the start, before `first`. */
export function canHaveBeenNeighbours(
  store: RunStore,
  first: Run | undefined,
  left: Run | undefined,
  right: Run | undefined,
): boolean {
  const older = [left?.rightOrigin, right?.origin].map((id) => id && store.runWith(id))
  for (let run = left ? left.right : first; run !== right; run = run.right)
    if (!run || older.includes(run)) return false
  return true
}

/** Whether that holds for every run of a text. */
export function hasPossibleOrigins(store: RunStore, first: Run | undefined): boolean {
  const starts = new Map<Run, number>()
  for (let run = first, start = 0; run; start += run.length, run = run.right) starts.set(run, start)
  const positionOf = (id: CharacterId | null, ofEnd: number, run = id && store.runWith(id)): number =>
    id && run ? (starts.get(run) as number) + id.clock - run.clock : ofEnd
  const [beforeAll, afterAll] = [-1, Number.POSITIVE_INFINITY]
  for (const [{ origin, rightOrigin }, start] of starts) {
    const [left, right] = [origin && store.runWith(origin), rightOrigin && store.runWith(rightOrigin)]
    const [from, to] = [positionOf(origin, beforeAll, left), positionOf(rightOrigin, afterAll, right)]
    if (from >= start || to <= start) return false
    if (left && positionOf(left.rightOrigin, afterAll) < to) return false
    if (right && (right.clock !== rightOrigin?.clock || positionOf(right.origin, beforeAll) > from)) return false
  }
  return true
}
