import { fromLatin1, toHex } from '../encoding/bytes.ts'
import type { Path } from '../values/path.ts'
import { formatPath } from '../values/path.ts'
import { sortKey } from '../values/sort-key.ts'
import { EXTREME_PREFIX } from '../values/stored-keys.ts'
import type { Value } from '../values/value.ts'
import { type Cell, cellsAt, cellsWithin, Kind, makeCell, winners } from './cell.ts'
import { compareStamps, justAfter, type Stamp, type Writer, ZERO_STAMP } from './stamp.ts'

// `$max` and `$min` merge by value. Each writer keeps its last value in a register of its own beneath the field, and the
// field reads as the extreme of those that are later than its last `$set`.
//
// They also write the field's plain register, for release 0.1, but only with the next stamp above the one that they saw.
// So any real `$set` outranks that, and the plain register always tells when the last one was. The writer's own register
// stays just below it, or 0.1 would read the field as an object, and carries the real time of the write in its value.

/** 1 for `$max`, and -1 for `$min`. */
export type Sense = 1 | -1

/** Strings in rising order. */
export type Ranks = readonly string[]

export interface Extreme {
  readonly direction: Sense
  readonly value: Value
  /** Stored beside the value, so that a device with no definition compares as its writer did. */
  readonly ranks?: Ranks | undefined
}

export interface StoredExtreme extends Extreme {
  /** The real stamp of the write. */
  readonly stamp: Stamp
  readonly version: number
}

/** Orders two numbers, dates or strings, by the first of `allRanks` that has both if there are any. Otherwise it is `NaN`. */
export function compareExtremes(a: Value, b: Value, allRanks: readonly Ranks[]): number {
  if (allRanks.length > 0) {
    const ranks = allRanks.find((one) => one.includes(a as string) && one.includes(b as string))
    return ranks ? ranks.indexOf(a as string) - ranks.indexOf(b as string) : Number.NaN
  }
  if (typeof a === 'number' && typeof b === 'number') return a - b
  if (a instanceof Date && b instanceof Date) return a.getTime() - b.getTime()
  if (typeof a !== 'string' || typeof b !== 'string') return Number.NaN
  return a === b ? 0 : sortKey(a) < sortKey(b) ? -1 : 1
}

/** `plain` is the field's register as the writer saw it, if it has one. */
export function cellsOfExtreme(
  path: Path,
  { direction, value, ranks }: Extreme,
  plain: Cell | undefined,
  stamp: Stamp,
  version: number,
): Cell[] {
  const seen = plain?.stamp ?? ZERO_STAMP
  const own = [direction, value, stamp.time, ...(ranks ? [[...ranks]] : [])]
  return [
    makeCell(path, Kind.register, justAfter(seen), version, value),
    makeCell([...path, EXTREME_PREFIX + toHex(fromLatin1(stamp.writer))], Kind.register, seen, version, own),
  ]
}

/**
 * The cells of a write, with each `$max` and `$min` raised above the field's stored register. The write may have been made on
 * top of a default, which stands in for a tombstone and has a lower stamp than that.
 */
export function extremesAbove(stored: readonly Cell[], written: Cell[]): Cell[] {
  const raised = new Map<string, Stamp>()
  for (const cell of written.filter(extremeIn)) {
    const field = cell.path.slice(0, -1)
    const [rival] = cellsAt(stored, field)
    if (rival?.kind !== Kind.register || compareStamps(rival.stamp, cell.stamp) <= 0) continue
    raised.set(formatPath(cell.path), rival.stamp).set(formatPath(field), justAfter(rival.stamp))
  }
  if (raised.size === 0) return written
  return written.map((cell) =>
    cell.kind === Kind.register ? { ...cell, stamp: raised.get(formatPath(cell.path)) ?? cell.stamp } : cell,
  )
}

/** What the cell holds, if it is one writer's live `$max` or `$min`. */
export function extremeIn({ path, kind, value: own, version }: Cell): StoredExtreme | undefined {
  const key = path[path.length - 1]
  if (kind !== Kind.register || !Array.isArray(own) || !key?.startsWith(EXTREME_PREFIX)) return undefined
  const [direction, value = null, time, ranks] = own
  if (
    (direction !== 1 && direction !== -1) ||
    (typeof value === 'object') !== value instanceof Date ||
    !Number.isSafeInteger(time)
  )
    return undefined
  const bytes = key.slice(EXTREME_PREFIX.length).match(/../g) ?? []
  const writer = bytes.map((byte) => String.fromCharCode(Number.parseInt(byte, 16))).join('') as Writer
  return {
    direction,
    value,
    ranks: Array.isArray(ranks) ? (ranks as string[]) : undefined,
    stamp: { time: time as number, writer },
    version,
  }
}

/** The stamp of the write that made the cell, which is the cell's own for all but a `$max` or a `$min`. */
export function stampOfWrite(cell: Cell): Stamp {
  return extremeIn(cell)?.stamp ?? cell.stamp
}

/** The `$max` and `$min` writes of a field that no `$set` or removal has replaced, the latest first. */
export function extremesAt(cells: readonly Cell[], path: Path): StoredExtreme[] {
  const [plain, ...others] = winners(cellsWithin(cells, path))
  if (plain?.path.length !== path.length || plain.kind !== Kind.register || plain.removed) return []
  return others
    .flatMap((cell) => (cell.path.length === path.length + 1 && extremeIn(cell)) || [])
    .filter(({ stamp }) => stamp.time > plain.stamp.time)
    .sort((a, b) => compareStamps(b.stamp, a.stamp))
}

/** The ranks that these writes carry, those of the newest app first. */
export function ranksIn(extremes: readonly StoredExtreme[]): Ranks[] {
  return extremes.toSorted((a, b) => b.version - a.version).flatMap(({ ranks }) => (ranks ? [ranks] : []))
}

/**
 * The write whose value a field reads as: its plain register, or one of its `extremes`. The latest of those says which
 * way to compare, and wins over any value that cannot be compared with its own.
 */
export function winningWrite(
  plain: Cell,
  extremes: readonly StoredExtreme[],
): Pick<Cell, 'value' | 'stamp' | 'version'> {
  const [latest] = extremes
  if (!latest) return plain
  const ranks = ranksIn(extremes)
  return [...extremes.filter(({ direction }) => direction === latest.direction), plain].reduce((best, next) =>
    compareExtremes(next.value, best.value, ranks) * latest.direction > 0 ? next : best,
  )
}
