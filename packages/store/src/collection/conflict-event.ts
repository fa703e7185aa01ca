import { valueAt } from '@fieldmesh/core'
import {
  type Cell,
  cellsWithin,
  type DocumentState,
  equalValues,
  type Fields,
  fieldOf,
  formatPath,
  type Id,
  isFields,
  isTextCell,
  isWithin,
  Kind,
  normalise,
  type Path,
  readValueAt,
  type Value,
  type View,
} from '@fieldmesh/core'
import type { Change } from '../records/change.ts'
import { isUnsent } from '../records/unsent.ts'

/** A write made here lost to another device's before any peer was known to have it. */
export interface ConflictEvent {
  collection: string
  id: Id
  /** Dotted. It is empty when the whole document is concerned: it was purged, or an edit undid a delete made here. */
  path: string
  /** What this device had written, and what it reads now. `undefined` is absent, or deleted. */
  local: Value | undefined
  remote: Value | undefined
}

/** `delivered` is how many of the collection's local changes some peer has. The values are shared, and must not be changed. */
export function conflictsOf({ before, after, cause }: Change, view: View, delivered: number): ConflictEvent[] {
  const unsent = cause.kind === 'remote' ? before.stored?.unsent : undefined
  if (!unsent || unsent.sequence <= delivered) return []
  const { id } = after
  const [was, is] = [before.state, after.state]
  const own = (cell: Cell): boolean => isUnsent(unsent, cell)
  if (!was.cells.some(own)) return []
  const [mine, theirs] = [before.read(view), after.read(view)]
  const event = (path: Path, local?: Value, remote?: Value): ConflictEvent => ({
    collection: after.collection,
    id,
    path: formatPath(path),
    local,
    remote,
  })
  if (mine?.status === 'deleted') {
    const deletedHere = was.cells.some((cell) => cell.kind === Kind.deletion && own(cell))
    return deletedHere && theirs?.status === 'live' ? [event([], undefined, theirs.document)] : []
  }
  if (is.generation > was.generation) return [event([], mine?.document, theirs?.document)]

  // Increments add up and characters merge, so neither can lose, and they are kept out of the comparison.
  const characters = was.cells.filter(isTextCell)
  const fields = ({ generation, cells }: DocumentState, keep: (cell: Cell) => boolean = () => true): Fields => {
    const kept = cells.filter(
      (cell) => ![Kind.total, Kind.base, Kind.text].some((kind) => kind === cell.kind) && keep(cell),
    )
    const { _id, schema_version, ...rest } = view.read(
      id,
      { generation, cells: normalise([...kept, ...characters]) },
      false,
    )?.document ?? { _id: id }
    return rest
  }
  const without = fields(was, (cell) => cell.path.length === 0 || !own(cell))
  const lost = [...lostIn([], fields(was), without, fields(is))]

  // An edit inside an object that the other device removed has lost too, if the schema now hides what is left of it.
  const hidden = (theirs?.remnants?.hidden ?? []).flatMap((path): [Path, Value, undefined][] => {
    const isEdited = cellsWithin(view.named(was), path).some((cell) => own(cell) && !cell.removed)
    const local = isEdited && mine ? valueAt(mine.document, path) : undefined
    return local === undefined ? [] : [[path, local, undefined]]
  })
  return [...lost.filter(([path]) => !hidden.some(([remnant]) => isWithin(path, remnant))), ...hidden].map((one) =>
    event(...one),
  )
}

/** What reads differently with this device's unsent writes than without them, and differently again now. */
function* lostIn(
  path: Path,
  mine: Value,
  without: Value | undefined,
  now: Value | undefined,
): Generator<[Path, Value, Value | undefined]> {
  if (equalValues(mine, without) || equalValues(mine, now)) return
  if (!isFields(mine) || !isFields(now)) return yield [path, mine, now]
  for (const [name, value] of Object.entries(mine)) {
    yield* lostIn([...path, name], value, isFields(without) ? fieldOf(without, name) : undefined, fieldOf(now, name))
  }
}
