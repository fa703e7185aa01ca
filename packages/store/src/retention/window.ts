import {
  ANYTHING,
  checkArgument,
  checkOptions,
  compileFilter,
  type Document,
  type OptionRule,
  type Path,
  parsePath,
  TEXT,
  type Value,
  valuesAt,
} from '@fieldmesh/core'

export interface RetainOptions {
  /** The dotted path of each document's time: a `Date`, milliseconds since 1970, or an ISO 8601 string. */
  field: string
  /** How far back the window reaches. It need not be whole. */
  days: number
  /** Narrows what is subscribed to within the window. */
  filter?: object
}

const DAY_MS = 24 * 3_600_000
const MAX_DAYS = 100_000
/** Each move costs a peer a new search. So the window moves once a day, or by this part of itself if that is less. */
const STEPS_IN_WINDOW = 24
const SHORTEST_STEP_MS = 1000
/** A clock that is set back by less than this does not move the window back. */
const CLOCK_CORRECTION_MS = 60_000
/** Peers compare strings as text, and the text of a time in the westernmost zone is this far behind UTC. */
const WESTERNMOST_MS = 12 * 3_600_000
/** Text that begins with a digit sorts before this, and a word such as "unknown" after it. */
const AFTER_DIGITS = ':'
const ISO_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d|$)/

const FIELD: OptionRule = [
  'the dotted path of a field, with no "$" at its start',
  (value) => TEXT[1](value) && !(value as string).startsWith('$'),
]
const DAYS: OptionRule = [
  `a number above 0 and up to ${MAX_DAYS}`,
  (value) => typeof value === 'number' && value > 0 && value <= MAX_DAYS,
]

/** The last so many days of a collection, by the time in one field. */
export class Window {
  readonly #field: string
  readonly #path: Path
  readonly #narrowing: object | undefined
  readonly #lengthMs: number
  readonly #stepMs: number
  #startMs: number

  constructor(options: RetainOptions, nowMs: number) {
    checkOptions('sync.retain', options, { field: FIELD, days: DAYS, filter: ANYTHING })
    checkArgument('sync.retain', 'field', options?.field, FIELD)
    checkArgument('sync.retain', 'days', options.days, DAYS)
    if (options.filter !== undefined) compileFilter(options.filter)
    this.#field = options.field
    this.#path = parsePath(options.field)
    this.#narrowing = structuredClone(options.filter)
    this.#lengthMs = options.days * DAY_MS
    this.#stepMs = Math.round(Math.min(DAY_MS, Math.max(SHORTEST_STEP_MS, this.#lengthMs / STEPS_IN_WINDOW)))
    this.#startMs = this.#startAt(nowMs)
  }

  /** It depends only on the step that the clock is in, so a restart gives peers the filter that they had before. */
  get filter(): object {
    const startMs = this.#startMs
    // A comparison matches values of its own type only. The text stops at the minute, which every ISO time has.
    const asText = { $gte: new Date(startMs - WESTERNMOST_MS).toISOString().slice(0, 16), $lt: AFTER_DIGITS }
    const ranges = [{ $gte: new Date(startMs) }, { $gte: startMs }, asText]
    const recent = { $or: ranges.map((range) => ({ [this.#field]: range })) }
    return this.#narrowing ? { $and: [this.#narrowing, recent] } : recent
  }

  /** Follows the clock either way, so the window comes back when a wrong one is corrected. Returns whether it moved. */
  moveTo(nowMs: number): boolean {
    const startMs = this.#startAt(nowMs)
    if (startMs <= this.#startMs && this.#startAt(nowMs + CLOCK_CORRECTION_MS) >= this.#startMs) return false
    this.#startMs = startMs
    return true
  }

  /** A document whose age cannot be told never leaves. With several times, as in an array, the latest counts. */
  hasLeft(document: Document): boolean {
    return valuesAt(document, this.#path).every((value) => timeOf(value) < this.#startMs)
  }

  #startAt(nowMs: number): number {
    return Math.floor((nowMs - this.#lengthMs) / this.#stepMs) * this.#stepMs
  }
}

/** `NaN` if the value is not a time. */
function timeOf(value: Value | undefined): number {
  if (value instanceof Date) return value.getTime()
  if (typeof value === 'string' && ISO_TIME.test(value)) return Date.parse(value)
  return typeof value === 'number' ? value : Number.NaN
}
