import { type Document, type DocumentKey, equalValues } from '@fieldmesh/core'
import type { ResultChanges } from '../api/options.ts'
import type { RankedRow, Stretch } from './window.ts'

/** A row that one result has at a rank where the other has none. */
interface Displaced {
  readonly row: RankedRow
  /** How many of the rows before it have the same rank in both results. */
  readonly still: number
}

/** How the rows of two results differ. Each list is in its result's order. */
interface Difference {
  /** For each stretch of the new result, its position in the old one if that has it too. */
  readonly shared: (number | undefined)[]
  readonly left: Displaced[]
  /** The rows of the new result that need presenting. Each has its `still` only if it has a new rank. */
  readonly arrived: { readonly row: RankedRow; readonly previous?: RankedRow; readonly still?: number }[]
}

/** A function takes only so many arguments. */
const LISTS_PER_CALL = 8192

/** The result that a live query last gave. Finding the next takes time by the stretches that have changed. */
export class ShownResult {
  #stretches: readonly Stretch[] = []
  /** What is shown of each stretch's rows. */
  #documents: readonly Document[][] = []

  /**
   * `present` gives the objects that the listener gets for some rows. It is asked only for new rows, unless `isAllStale`.
   * A document that did not change stays the same object.
   */
  async advance(
    stretches: readonly Stretch[],
    isAllStale: boolean,
    present: (rows: readonly RankedRow[]) => Promise<Document[]>,
  ): Promise<ResultChanges<Document>> {
    const { shared, left, arrived } = differenceOf(this.#stretches, stretches, isAllStale)
    const fresh = arrived.length > 0 ? await present(arrived.map(({ row }) => row)) : []
    const changes: ResultChanges<Document> = { added: [], changed: [], moved: [], removed: [] }
    const gone = new Map(left.map(({ row }) => [row.key, row]))
    const reranked: Displaced[] = []
    for (const [at, { row, previous, still }] of arrived.entries()) {
      const before = (previous ?? gone.get(row.key))?.shown
      row.shown = equalValues(before, fresh[at]) ? before : fresh[at]
      if (row.shown !== before) changes[before ? 'changed' : 'added'].push(shownOf(row))
      if (still !== undefined && gone.delete(row.key)) reranked.push({ row, still })
    }
    this.#stretches = stretches
    this.#documents = stretches.map((rows, at) => {
      const was = shared[at]
      return was === undefined ? rows.map(shownOf) : (this.#documents[was] as Document[])
    })

    changes.removed = Array.from(gone.values(), shownOf)
    const stoodAt = standings(left.filter(({ row }) => !gone.has(row.key)))
    const standsAt = standings(reranked)
    for (const { row } of reranked) if (stoodAt.get(row.key) !== standsAt.get(row.key)) changes.moved.push(shownOf(row))
    return changes
  }

  /** A new array each time, since the app may keep or change it. */
  documents(): Document[] {
    // `flat` would take many times as long, since it copies one item at a time.
    let documents: Document[] = []
    for (let at = 0; at < this.#documents.length; at += LISTS_PER_CALL)
      documents = documents.concat(...this.#documents.slice(at, at + LISTS_PER_CALL))
    return documents
  }
}

function shownOf({ shown }: RankedRow): Document {
  return shown as Document
}

/** Walks both results in order of rank, and steps over each stretch that they share. A rank includes its row's key. */
function differenceOf(before: readonly Stretch[], now: readonly Stretch[], isAllStale: boolean): Difference {
  const { shared, left, arrived }: Difference = { shared: new Array(now.length), left: [], arrived: [] }
  const [old, next] = [new Walk(before), new Walk(now)]
  let still = 0
  for (;;) {
    const [previous, row] = [old.row, next.row]
    if (previous && previous === row && !isAllStale) {
      if (old.stretch === next.stretch) shared[next.position] = old.position
      still += old.stepWhileSameAs(next)
    } else if (previous && previous.rank === row?.rank) {
      arrived.push({ row, previous })
      old.step()
      next.step()
      still++
    } else if (previous && (!row || previous.rank < row.rank)) {
      left.push({ row: previous, still })
      old.step()
    } else if (row) {
      arrived.push({ row, still })
      next.step()
    } else return { shared, left, arrived }
  }
}

/** Where each row whose sort values changed stands among the rows that are in both results. Only those can move. */
function standings(reranked: readonly Displaced[]): Map<DocumentKey, string> {
  return new Map(reranked.map(({ row, still }, at) => [row.key, `${still} ${at}`]))
}

/** A place among the rows of some stretches, none of which is empty. */
class Walk {
  /** That of its stretch. */
  position = 0
  readonly #stretches: readonly Stretch[]
  #at = 0

  constructor(stretches: readonly Stretch[]) {
    this.#stretches = stretches
  }

  get stretch(): Stretch | undefined {
    return this.#stretches[this.position]
  }

  get row(): RankedRow | undefined {
    return this.stretch?.[this.#at]
  }

  step(rows = 1): void {
    this.#at += rows
    if (this.#at !== this.stretch?.length) return
    this.#at = 0
    this.position++
  }

  /** Moves both walks past the rows that are the same in their present stretches, and returns how many those are. */
  stepWhileSameAs(other: Walk): number {
    const [mine, theirs] = [this.stretch ?? [], other.stretch ?? []]
    const most = mine.length - this.#at
    let count = mine === theirs ? most : 0
    while (count < most && mine[this.#at + count] === theirs[other.#at + count]) count++
    this.step(count)
    other.step(count)
    return count
  }
}
