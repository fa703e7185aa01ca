import {
  type Cell,
  cellsWithin,
  comparePaths,
  compareStamps,
  type DocumentState,
  equalValues,
  extremeIn,
  extremesAt,
  fieldOf,
  formatPath,
  type Id,
  isFields,
  isItemKey,
  isMergeKey,
  isTextCell,
  isWithin,
  Kind,
  Lists,
  normalise,
  type Path,
  sortKey,
  stampOfWrite,
  type Value,
  type View,
  winners,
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
  const own = (cell: Cell): boolean => isUnsent(unsent, stampOfWrite(cell))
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

  // Increments add up and characters merge, so neither can lose to another write of its field, and they are kept out of the
  // comparison.
  const characters = was.cells.filter(isTextCell)
  const sideOf = ({ generation, cells }: DocumentState, keep: (cell: Cell) => boolean = () => true): Side => {
    const kept = cells.filter(
      (cell) => ![Kind.total, Kind.base, Kind.text].some((kind) => kind === cell.kind) && keep(cell),
    )
    const state = { generation, cells: normalise([...kept, ...characters]) }
    return { value: fieldsIn(view, id, state), lists: new Lists(view.named(state)) }
  }
  const [local, now] = [sideOf(was), sideOf(is)]
  const overwritten = [
    ...lostIn(
      [],
      local,
      sideOf(was, (cell) => cell.path.length === 0 || !own(cell)),
      now,
    ),
  ]

  const ownCells = view.named(was).filter(own)
  // An edit inside an object that the other device removed has lost too, if the schema now hides what is left of it.
  const hidden = (theirs?.remnants?.hidden ?? []).filter((path) =>
    cellsWithin(ownCells, path).some(({ removed }) => !removed),
  )
  const shown = { value: mine?.document, lists: local.lists }
  const shownNow = { value: theirs?.document, lists: now.lists }
  const lostAt = (key: Path, from: Side, to: Side): Lost => ({
    key,
    local: at(from, key).value,
    remote: at(to, key).value,
  })
  const lostWhole = [
    ...hidden.map((key) => ({ key, local: at(shown, key).value, remote: undefined })),
    ...Array.from(lostItems(ownCells, local.lists, now.lists), (key) => lostAt(key, shown, shownNow)),
    ...replacedExtremes(ownCells, view.named(is)).map((key) => lostAt(key, local, now)),
  ].filter((lost) => lost.local !== undefined && !equalValues(lost.local, lost.remote))

  // The view does not name the inputs of a `derive`. An increment of one has lost if the outputs no longer depend on it.
  const isIncrement = (cell: Cell): boolean => cell.kind === Kind.total && own(cell)
  if (winners(was.cells).filter(isIncrement).length > ownCells.filter(isIncrement).length) {
    const uncounted = ({ generation, cells }: DocumentState, { lists }: Side): Side => ({
      value: fieldsIn(view, id, { generation, cells: cells.filter((cell) => !isIncrement(cell)) }),
      lists,
    })
    const uncountedNow = uncounted(is, now)
    const counted = { value: fieldsIn(view, id, was), lists: local.lists }
    for (const lost of lostIn([], counted, uncounted(was, local), { value: fieldsIn(view, id, is), lists: now.lists }))
      if (equalValues(lost.remote, at(uncountedNow, lost.key).value)) lostWhole.push(lost)
  }

  // Each loss is told once, at the outermost field that it concerns.
  const all = [...lostWhole, ...overwritten].sort((a, b) => comparePaths(a.key, b.key))
  const outermost: Lost[] = []
  for (const lost of all)
    if (!outermost.at(-1) || !isWithin(lost.key, (outermost.at(-1) as Lost).key)) outermost.push(lost)
  return outermost.map((lost) => event(local.lists.withPositions(lost.key) ?? [], lost.local, lost.remote))
}

/** A field in one state of the document. */
interface Side {
  readonly value: Value | undefined
  readonly lists: Lists
}

interface Lost {
  /** The field's path, with the key of each list's item. */
  readonly key: Path
  readonly local: Value | undefined
  readonly remote: Value | undefined
}

function fieldsIn(view: View, id: Id, state: DocumentState): Value {
  const { _id, schema_version, ...fields } = view.read(id, state, false)?.document ?? { _id: id }
  return fields
}

/** Goes from the field at `key` to one inside it, or to an item of its list. */
function into({ value, lists }: Side, key: Path, name: string): Side {
  if (!isItemKey(name)) return { value: isFields(value) ? fieldOf(value, name) : undefined, lists }
  const index = lists.indexOf(key, name)
  return { value: Array.isArray(value) ? value[index] : undefined, lists }
}

function at(document: Side, key: Path): Side {
  return key.reduce((side, name, depth) => into(side, key.slice(0, depth), name), document)
}

/** What reads differently with this device's unsent writes than without them, and differently again now. */
function* lostIn(key: Path, mine: Side, without: Side, now: Side): Generator<Lost> {
  if (equalValues(mine.value, without.value) || equalValues(mine.value, now.value)) return
  const names = isFields(mine.value) && isFields(now.value) ? Object.keys(mine.value) : itemKeysIn(key, mine, now)
  if (!names) return yield { key, local: mine.value, remote: now.value }
  for (const name of names)
    yield* lostIn([...key, name], into(mine, key, name), into(without, key, name), into(now, key, name))
}

/** The keys of this device's items, if the field is a list now. Its order merges, so only the items are compared. */
function itemKeysIn(key: Path, mine: Side, now: Side): string[] | undefined {
  const [was, is] = [mine, now].map(({ value, lists }) => (Array.isArray(value) ? lists.at(key) : undefined))
  if (!is || was) return is && was?.items.map((item) => item.key)
  // This device wrote a plain array, and has lost nothing if all of that has become part of the list.
  const items = new Set((now.value as Value[]).map(sortKey))
  return Array.isArray(mine.value) && mine.value.every((item) => items.has(sortKey(item))) ? [] : undefined
}

/**
 * The items that have gone with edits that this device made inside them, which comparing values does not show for an
 * increment, a `$max` or a `$min`. It gives the whole list if that has gone, or if a later plain array has replaced an item
 * that this device added, edited, moved or removed.
 */
function* lostItems(ownCells: readonly Cell[], before: Lists, after: Lists): Generator<Path> {
  for (const { path, removed, kind } of ownCells) {
    for (const [depth, name] of path.entries()) {
      if (!isItemKey(name)) continue
      const isPosition = isMergeKey(path[depth - 1]) && !isItemKey(path[depth - 1])
      const list = path.slice(0, isPosition ? depth - 1 : depth)
      const [was, is] = [before.at(list), after.at(list)]
      if (!was || after.indexOf(list, name) >= 0) continue
      if (is && compareStamps(is.since, was.since) > 0) yield list
      else if (!isPosition && !removed && kind !== Kind.base && before.indexOf(list, name) >= 0)
        yield is ? [...list, name] : list
    }
  }
}

/** A `$max` or a `$min` that another's value has passed has merged. Only one that a `$set` or a removal replaced has lost. */
function replacedExtremes(ownCells: readonly Cell[], named: readonly Cell[]): Path[] {
  return ownCells.flatMap((cell) => {
    const [stamp, field] = [extremeIn(cell)?.stamp, cell.path.slice(0, -1)]
    return stamp && !extremesAt(named, field).some((kept) => compareStamps(kept.stamp, stamp) === 0) ? [field] : []
  })
}
