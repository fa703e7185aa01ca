import {
  type Document,
  type DocumentState,
  equalValues,
  FieldmeshError,
  type Fields,
  fieldOf,
  formatPath,
  isMap,
  Lists,
  merge,
  type Path,
  parseUpdate,
  quotePath,
  toWriter,
  type Value,
  valueAt,
} from '@fieldmesh/core'
import { type DefinedView, type DeriveStage, migrateCells, type Schema, stagesFor } from '@fieldmesh/schema-guard'
import { fieldsOf, insertedAt, nearlyEqual, viewAt } from './samples.ts'
import { callStep } from './step-calls.ts'

// When an old app and a new app edit different entries while apart, the result should be what two new apps would have got.
// Every step but `derive` ensures that, so this tries such pairs of edits on the inputs of each `derive`.

type Changes = Record<string, Record<string, unknown>>

/** An edit in the names of the older version. */
interface Trial {
  /** As a message says it: `removes "lines.a"`. */
  readonly says: string
  readonly changes: Changes
}

/** The apps on either side of one version's steps, and the document that they share. */
interface Meeting {
  readonly older: DefinedView
  readonly newer: DefinedView
  readonly base: DocumentState
}

/** Says, for each `derive` that loses an edit of this document, which edit that is and what to use instead. */
export function lostEdits(schema: Schema, version: number, fields: Fields): Map<string, string> {
  const base = insertedAt(schema, version, fields)
  const shape = schema.chain.shapeAt(schema.version)
  const { cells } = migrateCells(base.cells, shape)
  const found = new Map<string, string>()
  for (const stage of stagesFor(shape.stages, () => cells)) {
    if (stage.type !== 'derive' || stage.version <= version || found.has(stage.name)) continue
    const meeting = { older: viewAt(schema, stage.version - 1), newer: viewAt(schema, stage.version), base }
    for (const { key } of stage.inputs) {
      const path = schema.chain.shapeAt(stage.version - 1).layout.nameOf(key)
      const loss = path && lossAt(meeting, stage, path)
      if (loss) found.set(stage.name, `${stage.name} loses an edit when ${loss}`)
    }
  }
  return found
}

function lossAt(meeting: Meeting, stage: DeriveStage, path: Path): string | undefined {
  const { older, base } = meeting
  const value = valueAt(read(older, base), path)
  const firstLost = (pairs: readonly (readonly [Trial, Trial])[], advice: string): string | undefined => {
    const [old, recent] = pairs.find((pair) => losesOne(meeting, stage, pair)) ?? []
    return (
      old &&
      `an app of version ${stage.version - 1} ${old.says} while one of version ${stage.version} ${recent?.says}. ${advice}`
    )
  }
  if (typeof value === 'number') {
    const factor = factorOf(stage)
    const [from, to] = [...stage.step.from, ...stage.step.to].map((dotted) => JSON.stringify(dotted))
    return factor && stage.step.down
      ? firstLost(
          [[increase(path), increase(path)]],
          `For a new step, use scale(${from}, ${to}, ${factor}${rounds(stage) ? ', { decimals: 0 }' : ''})`,
        )
      : undefined
  }
  const isList = new Lists(older.named(base)).at(path) !== undefined
  if (!isMap(value) && !isList) return undefined
  const [first = [], second = first.slice(-1)] = Object.entries(value as Fields)
    .slice(0, 2)
    .map(([name, entry]) => trialsOf([...path, name], entry, isList))
  const pairs = first.flatMap((one) => second.flatMap((other) => (one === other ? [] : [[one, other] as const])))
  return firstLost(
    pairs,
    `For a new step, use each(${JSON.stringify(formatPath(path))}, […]), which migrates every entry by itself`,
  )
}

/** The ways to edit one entry. The last of them adds another like it, and so leaves it alone. */
function trialsOf(path: Path, entry: Value, isItem: boolean): Trial[] {
  const [dotted, parent] = [formatPath(path), formatPath(path.slice(0, -1))]
  const edits = leavesOf(entry, path).flatMap(([leaf, value]): Trial[] => {
    const changed =
      typeof value === 'number'
        ? value + 1
        : typeof value === 'string'
          ? `${value}2`
          : typeof value === 'boolean'
            ? !value
            : undefined
    const set =
      changed === undefined
        ? []
        : [{ says: `sets ${quotePath(leaf)}`, changes: { $set: { [formatPath(leaf)]: changed } } }]
    return typeof value === 'number' ? [...set, increase(leaf)] : set
  })
  return [
    ...edits,
    {
      says: `removes ${quotePath(path)}`,
      changes: isItem ? { $pull: { [parent]: { $eq: entry } } } : { $unset: { [dotted]: true } },
    },
    {
      says: `adds an entry to "${parent}"`,
      changes: isItem ? { $push: { [parent]: entry } } : { $set: { [`${dotted}2`]: entry } },
    },
  ]
}

/** The number of pairs grows with the square of this. */
const MOST_LEAVES = 6

function leavesOf(value: Value, path: Path): [Path, Value][] {
  return isMap(value)
    ? Object.entries(value)
        .flatMap(([name, inner]) => leavesOf(inner, [...path, name]))
        .slice(0, MOST_LEAVES)
    : [[path, value]]
}

function increase(path: Path): Trial {
  return { says: `increases ${quotePath(path)}`, changes: { $inc: { [formatPath(path)]: 1 } } }
}

/** The factor of a step that only multiplies one number, and may round the result. */
function factorOf(stage: DeriveStage): number | undefined {
  const [from, to, other] = [...stage.step.from, ...stage.step.to] as [string, string, string?]
  const [zero, factor, double] = [0, 1e6, 2e6].map(
    (given) => Number(Object(callStep(stage, 'up', { [from]: given }))[to]) / 1e6,
  ) as [number, number, number]
  return other === undefined && zero === 0 && nearlyEqual(double, 2 * factor)
    ? Number(factor.toPrecision(12))
    : undefined
}

function rounds(stage: DeriveStage): boolean {
  return Object.values(callStep(stage, 'up', { [stage.step.from[0] as string]: Math.PI })).every(Number.isInteger)
}

function losesOne(meeting: Meeting, { step }: DeriveStage, [old, recent]: readonly [Trial, Trial]): boolean {
  const { older, newer, base } = meeting
  try {
    const [oldAsNew, recentAsNew] = [old, recent].map((trial) => inNewerNames(meeting, trial)) as [Changes, Changes]
    return [
      [2, 3],
      [3, 2],
    ].some(([oldTime = 0, recentTime = 0]) => {
      const [byOld, byNew] = [updated(older, base, old.changes, oldTime), updated(newer, base, recentAsNew, recentTime)]
      const mixed = merge(byOld, byNew)
      if (!nearlyEqual(read(newer, mixed), read(newer, merge(updated(newer, base, oldAsNew, oldTime), byNew))))
        return true
      // An increment of an output is never mirrored, so only the old app can tell that it is missing.
      const hasIncrement = step.down !== undefined && Object.keys(recentAsNew.$inc ?? {}).length > 0
      return (
        hasIncrement &&
        !nearlyEqual(read(older, mixed), read(older, merge(byOld, updated(older, base, recent.changes, recentTime))))
      )
    })
  } catch (error) {
    // A made-up edit may be one that the step's functions refuse, and that no app would make.
    if (error instanceof FieldmeshError) return false
    throw error
  }
}

/** The update by which the newer app brings about what it would read after the older app's edit. */
function inNewerNames({ older, newer, base }: Meeting, { changes }: Trial): Changes {
  const translated = { $set: {}, $unset: {}, $inc: {} } as Record<'$set' | '$unset' | '$inc', Record<string, unknown>>
  const compare = (path: Path, before: Value | undefined, after: Value | undefined): void => {
    if (equalValues(before, after)) return
    if (isMap(before) && isMap(after)) {
      for (const name of Object.keys({ ...before, ...after }))
        compare([...path, name], fieldOf(before, name), fieldOf(after, name))
    } else if (changes.$inc && typeof before === 'number' && typeof after === 'number') {
      translated.$inc[formatPath(path)] = after - before
    } else {
      translated[after === undefined ? '$unset' : '$set'][formatPath(path)] = after ?? null
    }
  }
  compare([], read(newer, base), read(newer, updated(older, base, changes, 2)))
  return translated
}

/** Each time stands for a device of its own. */
function updated(view: DefinedView, state: DocumentState, changes: Changes, time: number): DocumentState {
  const edit = {
    type: 'update',
    operations: parseUpdate(changes),
    document: view.checkValid('fixture', state) as Document,
  } as const
  return merge(
    state,
    view.write('fixture', state, edit, { writer: toWriter(new Uint8Array(8).fill(time)), nowMs: time }),
  )
}

function read(view: DefinedView, state: DocumentState): Fields {
  return fieldsOf(view.read('fixture', state)?.document ?? {})
}
