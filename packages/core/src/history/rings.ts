import { type Cell, cellsAt, cellsWithin, Kind, makeCell, tombstone, winners } from '../cells/cell.ts'
import { normalise } from '../cells/merge.ts'
import { compareStamps, justAfter, type Stamp } from '../cells/stamp.ts'
import { MAX_HISTORY_KEEP } from '../limits.ts'
import { comparePaths, type Path } from '../values/path.ts'
import { HISTORY_KEY } from '../values/stored-keys.ts'
import { decodeEntry, encodeEntry, type StoredEntry } from './entry.ts'

// A document's history is registers beneath `HISTORY_KEY`. Cells are never dropped, so each device has a ring of slots, and
// overwrites its oldest entry once the ring is full. No device writes in another's ring, so entries made apart all survive.

const HISTORY: Path = [HISTORY_KEY]
const KEEP: Path = [HISTORY_KEY, 'keep']
const SLOT_DEPTH = 3
/** How many digits of a device's id name its ring. */
const RING_NAME_LENGTH = 16

/** Typing that goes on after a longer pause is a new entry. */
const TYPING_PAUSE_MS = 5 * 60_000

export interface StampedEntry extends StoredEntry {
  readonly stamp: Stamp
}

export function isHistoryCell({ path }: Cell): boolean {
  return path[0] === HISTORY_KEY
}

export function isKeep(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 1 && (value as number) <= MAX_HISTORY_KEEP
}

/** How many entries the document says that each device must keep. It is 0 if the document has no history. */
export function keepOf(cells: readonly Cell[]): number {
  const value = cellsAt(cells, KEEP)[0]?.value
  return isKeep(value) ? value : 0
}

/** The entries of all devices, oldest first. A write's stamp is above all that it saw, whatever the clocks say. */
export function entriesIn(cells: readonly Cell[]): StampedEntry[] {
  return slotsWithin(cells, HISTORY).flatMap(({ value, stamp }) => {
    const entry = decodeEntry(value)
    return entry ? { ...entry, stamp } : []
  })
}

/** The cells that add an entry to a device's ring. `stamp` is that of the write which the entry records. */
export function cellsOfEntry(seen: readonly Cell[], deviceId: string, keep: number, entry: StampedEntry): Cell[] {
  const { stamp, version } = entry
  const ring = [HISTORY_KEY, deviceId.slice(0, RING_NAME_LENGTH)]
  const slots = slotsWithin(seen, ring)
  const used = slots.filter(({ removed }) => !removed)
  const latest = used.at(-1)
  const gathered = latest && entry.type === 'typing' ? gather(seen, latest, entry) : undefined
  // A new slot is named by the time and not by a count. A device that has evicted the document can insert it again without
  // seeing its ring, and must not overwrite the entries in it. The ring may then be too long, and is cut back here.
  const [oldest, ...surplus] = gathered ? [] : used.slice(0, Math.max(0, used.length - keep + 1))
  const reused = gathered ? latest : (oldest ?? slots.find(({ removed }) => removed))
  const slot = reused?.path ?? [...ring, stamp.time.toString(36)]
  return normalise([
    // Release 0.1 shows stored keys in a document with no schema version. A plain value that is later than all the cells
    // beneath it hides them, so that it shows this one small field instead of every entry.
    makeCell(HISTORY, Kind.register, justAfter(stamp), version, true),
    ...(keep > keepOf(seen) ? [makeCell(KEEP, Kind.register, stamp, version, keep)] : []),
    makeCell(slot, Kind.register, stamp, version, encodeEntry(gathered ?? entry)),
    ...surplus.map((cell) => tombstone(cell, version)),
  ])
}

/** Oldest first. */
function slotsWithin(cells: readonly Cell[], path: Path): Cell[] {
  return winners(cellsWithin(cells, path))
    .filter((cell) => cell.kind === Kind.register && cell.path.length === SLOT_DEPTH)
    .sort((a, b) => compareStamps(a.stamp, b.stamp))
}

/**
 * One entry for both, if the keystroke goes on from the device's latest entry. Typing on other devices does not end an
 * entry, or two people in one text would fill their rings within a minute. Any other write does.
 */
function gather(seen: readonly Cell[], latest: Cell, keystroke: StampedEntry): StoredEntry | undefined {
  const earlier = decodeEntry(latest.value)
  if (earlier?.type !== 'typing' || keystroke.stamp.time - latest.stamp.time > TYPING_PAUSE_MS) return undefined
  const isSameAuthor = earlier.device === keystroke.device && earlier.actor === keystroke.actor
  const isSameText =
    earlier.changes.length === keystroke.changes.length &&
    earlier.changes.every(({ path }, at) => comparePaths(path, keystroke.changes[at]?.path ?? []) === 0)
  const isInterrupted = slotsWithin(seen, HISTORY).some(
    ({ stamp, value }) => compareStamps(stamp, latest.stamp) > 0 && decodeEntry(value)?.type !== 'typing',
  )
  if (!isSameAuthor || !isSameText || isInterrupted) return undefined
  const changes = keystroke.changes.map((change, at) => ({ ...change, from: earlier.changes[at]?.from }))
  return { ...keystroke, changes }
}
