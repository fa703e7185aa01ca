import { type Result, whole } from '../measure.ts'
import { type Comparison, type Entry, oursIn } from './comparison.ts'
import { CONTENDERS, type ContenderName, isRival } from './contenders.ts'
import { advantage, FIGURES, type FigureName, rounded, show } from './figures.ts'
import { LARGE_FACTOR } from './phases/growth.ts'

/** `undefined` if a figure that it needs was not measured. */
type Target = (ours: Entry, all: readonly Entry[]) => Result | undefined

const STALL_MS = 50

const TARGETS: readonly Target[] = [
  speed('insertRate', 'pouchdb', 3.5),
  speed('insertRate', 'yjs', 2),
  speed('insertRate', 'floor', 1 / 3),
  speed('updateRate', 'floor', 1),
  speed('updateRate', 'pouchdb', 3),
  speed('updateRate', 'loro', 2),
  guardedUpdates,
  speed('openMs', 'pouchdb', 1),
  cost('openBytes', 'pouchdb', 1),
  openAtAnySize,
  speed('queryMs', 'pouchdb', 4),
  speed('indexMs', 'pouchdb', 4),
  speed('scanRate', 'floor', 0.5),
  speed('syncRate', 'pouchdb', 12),
  speed('syncRate', 'yjs', 3),
  cost('syncBytes', 'pouchdb', 1),
  under('resumeBytes', 5000),
  roundTrips('resumeTrips', 2),
  speed('resumeMs', 'pouchdb', 1),
  under('catchUpBytes', 8000),
  roundTrips('catchUpTrips', 3, 'arrivalTrips'),
  speed('catchUpMs', 'yjs', 3),
  speed('catchUpMs', 'loro', 3),
  under('reconnectAfterHelloBytes', 1000),
  cost('liveEditMs', 'floor', 3, 'one bare libp2p message and two Level writes'),
  cost('diskBytes', 'pouchdb', 1),
  growth,
  ...large('largeInsertRate', 'insertRate', 'largeInsertBytes'),
  ...large('largeScanRate', 'scanRate', 'largeScanBytes'),
  ...large('largeSyncRate', 'syncRate', 'largeSyncBytes'),
  under('senderStallMs', STALL_MS),
  under('receiverStallMs', STALL_MS),
  under('indexStallMs', STALL_MS),
  speed('warmUpdateRate', 'floor'),
  speed('warmUpdateRate', 'pouchdb'),
  speed('syncRate', 'loro'),
  cost('catchUpBytes', 'loro'),
  cost('resumeBytes', 'loro'),
]

/** A phase that went wrong is a missed target, so that its rows cannot just vanish. */
export function judge(comparison: Comparison): Result[] {
  const { entries } = comparison
  const ours = oursIn(comparison)
  const failures = entries.flatMap((entry) =>
    entry.failed.map(({ phase, failure }): Result => {
      const isExcused = failure?.isOverLimit === true && isRival(entry.contender)
      const budget = isExcused ? 'reported' : 'a right result in time'
      return {
        measure: `${phase}, by ${CONTENDERS[entry.contender].label}`,
        found: failure?.reason ?? '',
        budget,
        met: isExcused,
      }
    }),
  )
  return [...TARGETS.flatMap((target) => (ours && target(ours, entries)) ?? []), ...failures]
}

/** Names a contender, with its number of documents if that is fewer than the others had. */
export function labelOf({ contender, size }: Entry, fullSize: number): string {
  return CONTENDERS[contender].label + (size < fullSize ? ` at ${whole(size)}` : '')
}

export function shownFor({ figures, fewerRuns }: Entry, name: FigureName): string {
  return show(name, figures[name] as number) + (fewerRuns.has(name) ? '†' : '')
}

interface Pair {
  readonly advantage: number
  readonly label: string
  readonly both: string
}

function pair(name: FigureName, other: ContenderName, ours: Entry, all: readonly Entry[]): Pair | undefined {
  const entry = all.find(({ contender }) => contender === other)
  const [value, theirs] = [ours.figures[name], entry?.figures[name]]
  if (!entry || value === undefined || theirs === undefined) return undefined
  const both = `(${shownFor(ours, name)} and ${shownFor(entry, name)})`
  return { advantage: advantage(name, value, theirs), label: labelOf(entry, ours.size), both }
}

/** Without a bound, the distance is only reported. */
function speed(name: FigureName, other: ContenderName, least?: number): Target {
  return (ours, all) => {
    const found = pair(name, other, ours, all)
    if (!found) return undefined
    return {
      measure: `${FIGURES[name].label}, against ${found.label}`,
      found: `${rounded(found.advantage)}× the speed ${found.both}`,
      budget: least ? `at least ${rounded(least)}×` : 'reported',
      met: !least || found.advantage >= least,
    }
  }
}

function cost(name: FigureName, other: ContenderName, most?: number, against?: string): Target {
  return (ours, all) => {
    const found = pair(name, other, ours, all)
    if (!found) return undefined
    return {
      measure: `${FIGURES[name].label}, against ${against ?? found.label}`,
      found: `${rounded(1 / found.advantage)}× the ${FIGURES[name].unit === 'ms' ? 'time' : 'bytes'} ${found.both}`,
      budget: most ? `at most ${most}×` : 'reported',
      met: !most || 1 / found.advantage <= most,
    }
  }
}

function under(name: FigureName, limit: number, measure = (_size: number) => FIGURES[name].label): Target {
  return ({ figures, size }) => {
    const value = figures[name]
    if (value === undefined) return undefined
    return {
      measure: measure(size),
      found: show(name, value),
      budget: `under ${show(name, limit)}`,
      met: value < limit,
    }
  }
}

function large(rate: FigureName, usualRate: FigureName, memory: FigureName): Target[] {
  const documents = (size: number): string => `${whole(LARGE_FACTOR * size)} documents`
  const time: Target = ({ figures, size }) => {
    const [many, few] = [figures[rate], figures[usualRate]]
    if (many === undefined || few === undefined) return undefined
    const ratio = (LARGE_FACTOR * few) / many
    return {
      measure: `${documents(size)}: ${FIGURES[rate].label}, against ${whole(size)}`,
      found: `${rounded(ratio)}× the time (${show(rate, many)} and ${show(rate, few)})`,
      budget: 'at most 12×',
      met: ratio <= 12,
    }
  }
  return [time, under(memory, 250e6, (size) => `${documents(size)}: ${FIGURES[memory].label}`)]
}

function guardedUpdates({ figures: { guardedUpdateRate, updateRate } }: Entry): Result | undefined {
  if (guardedUpdateRate === undefined || updateRate === undefined) return undefined
  const both = `${show('updateRate', guardedUpdateRate)} and ${show('updateRate', updateRate)}`
  return {
    measure: 'updates with a schema, a migration and an index, against plain ones',
    found: `${rounded(guardedUpdateRate / updateRate)}× the speed (${both})`,
    budget: 'at least 0.5×',
    met: guardedUpdateRate >= updateRate / 2,
  }
}

function openAtAnySize({ figures: { openMs, smallOpenMs }, size }: Entry): Result | undefined {
  if (openMs === undefined || smallOpenMs === undefined) return undefined
  return {
    measure: `open and first read, ${whole(size)} against 1,000`,
    found: `${rounded(openMs / smallOpenMs)}× the time (${show('openMs', openMs)} and ${show('openMs', smallOpenMs)})`,
    budget: 'the same, within 30%',
    met: openMs < smallOpenMs * 1.3,
  }
}

function roundTrips(name: FigureName, most: number, untilObserved?: FigureName): Target {
  return ({ figures }) => {
    const trips = figures[name]
    if (trips === undefined) return undefined
    const found = `${trips} until settled${untilObserved ? ` (${figures[untilObserved]} until an observer has them)` : ''}`
    return { measure: FIGURES[name].label, found, budget: `at most ${most}`, met: trips <= most }
  }
}

/** Counters get a few bytes longer, and blocks compress differently, so "none" needs a little room. */
function growth(ours: Entry, all: readonly Entry[]): Result | undefined {
  const measure = (size: number): string => `growth on disk from ${whole(size)} edits of one field, after compaction`
  return under('growthBytes', 1000, measure)(ours, all)
}
