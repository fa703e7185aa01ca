import { FieldmeshError } from '../errors.ts'
import { updateTowards } from '../text/text-update.ts'
import { fieldError } from '../values/check-value.ts'
import { comparePaths, formatPath, type Path } from '../values/path.ts'
import { type Fields, inStoredOrder, isMap, isText, type Value } from '../values/value.ts'
import { type Cell, cellsAt, cellsWithin, isMarker, Kind, makeCell, ROOT, tombstone, winners } from './cell.ts'
import { childPaths } from './child-paths.ts'
import { openTotals } from './counter.ts'
import { addExactly, type ExactSum } from './exact-sum.ts'
import { newestTime } from './lifecycle.ts'
import { normalise } from './merge.ts'
import { isRemnant } from './remnants.ts'
import { type Stamp, type Writer, ZERO_STAMP } from './stamp.ts'
import { isTextMarker, textUpdatesAt } from './text-cells.ts'

export interface Author {
  readonly writer: Writer
  readonly nowMs: number
}

/** A stamp above all that the author has seen of this document, however wrong its clock is. */
export function nextStamp(known: readonly Cell[], author: Author): Stamp {
  const time = Math.max(author.nowMs, newestTime(known) + 1)
  if (time > Number.MAX_SAFE_INTEGER) {
    throw new FieldmeshError('CORRUPT', 'It carries a time that no clock can give. Purge it, and insert it again.')
  }
  return { time, writer: author.writer }
}

/** Collects the cells of one write. The paths given to one draft must not lie within each other. */
export class Draft {
  readonly #seen: readonly Cell[]
  readonly #stamp: Stamp
  readonly #version: number
  readonly #cells: Cell[] = []
  /** Texts whose characters go, unless this write makes them texts again. */
  #clearedTexts: Map<string, Path> | undefined

  constructor(seen: readonly Cell[], stamp: Stamp, version: number) {
    this.#seen = seen
    this.#stamp = stamp
    this.#version = version
  }

  /** Replaces every field, and touches the document. The cells of a new one come out in order. */
  create(fields: Fields): void {
    this.#clear(this.#seen.filter((cell) => cell.path.length > 0))
    this.#add(ROOT, Kind.register, {})
    this.touch()
    this.#writeFields(ROOT, fields, false)
  }

  /** `undefined` removes the field. */
  set(path: Path, value: Value | undefined): void {
    this.#markAncestors(path)
    this.replace(path, value)
  }

  /** As `set`, leaving the objects above the path alone. */
  replace(path: Path, value: Value | undefined): void {
    this.#clear(cellsWithin(this.#seen, path))
    if (value !== undefined) this.#write(path, value, true)
  }

  /** Makes the field a text if it is not one, and adds a Yjs update to it. */
  editText(path: Path, update: Uint8Array): void {
    this.set(path, undefined)
    this.#markText(path)
    this.#addText(path, update)
  }

  increment(path: Path, amount: number): void {
    this.#markAncestors(path)
    const { writer } = this.#stamp
    const own = cellsAt(this.#seen, path).find((cell) => cell.kind === Kind.total && cell.stamp.writer === writer)
    const total = addExactly((own?.value ?? []) as ExactSum, amount)
    if (!total.every(Number.isFinite)) throw fieldError('INVALID_VALUE', path, 'would overflow its running total.')
    this.#add(path, Kind.total, total)
  }

  /** Keeps the document alive against any delete that has not seen this write. */
  touch(): void {
    this.#add(ROOT, Kind.touch, null)
  }

  /** Removes the touches and keeps the fields, so that an unseen edit brings back the whole document. */
  delete(note: Value): void {
    // Initial data may yet arrive from a device that ships it, and must not undo this.
    const initial = makeCell(ROOT, Kind.touch, ZERO_STAMP, this.#version, null)
    for (const cell of [initial, ...winners(cellsAt(this.#seen, ROOT))]) {
      if (cell.kind === Kind.touch && !cell.removed) this.#cells.push(tombstone(cell, this.#version))
    }
    this.#add(ROOT, Kind.deletion, note)
  }

  finish(): Cell[] {
    for (const path of this.#clearedTexts?.values() ?? []) {
      this.#addText(path, updateTowards(textUpdatesAt(this.#seen, path), ''))
    }
    return normalise(this.#cells)
  }

  /** With `keepsTexts`, a string for a field that is a text edits that text. */
  #write(path: Path, value: Value, keepsTexts: boolean): void {
    if (isText(value)) {
      this.#writeText(path, value.$text)
    } else if (keepsTexts && typeof value === 'string' && isTextMarker(cellsAt(this.#seen, path)[0])) {
      this.#writeText(path, value)
    } else if (isMap(value)) {
      this.#add(path, Kind.register, {})
      this.#writeFields(path, value, keepsTexts)
    } else {
      // A new cell is read before it is stored as well as after, and must read the same.
      this.#add(path, Kind.register, inStoredOrder(value))
    }
  }

  #writeFields(path: Path, fields: Fields, keepsTexts: boolean): void {
    for (const child of childPaths(path, fields))
      this.#write(child, fields[child[path.length] as string] as Value, keepsTexts)
  }

  #writeText(path: Path, wanted: string): void {
    this.#markText(path)
    const updates = textUpdatesAt(this.#seen, path)
    const plain = cellsAt(this.#seen, path)[0]?.value
    // A string becomes a text in a step of its own, so that devices which each convert it share its characters.
    const converted = typeof plain === 'string' ? updateTowards(updates, plain) : undefined
    this.#addText(path, converted)
    this.#addText(path, updateTowards(converted ? [...updates, converted] : updates, wanted))
  }

  #markText(path: Path): void {
    this.#clearedTexts?.delete(formatPath(path))
    this.#add(path, Kind.register, { $text: '' })
  }

  #addText(path: Path, update: Uint8Array | undefined): void {
    if (update) this.#cells.push(makeCell(path, Kind.text, ZERO_STAMP, this.#version, update))
  }

  /** An object without a marker would vanish with its last field, or give way to a register that it had beaten. */
  #markAncestors(path: Path): void {
    for (let depth = 1; depth < path.length; depth++) {
      const ancestor = path.slice(0, depth)
      const own = cellsAt(this.#seen, ancestor)
      // Only setting the whole object undoes its removal, so an edit inside a remnant leaves it one.
      if (own[0] && (isMarker(own[0]) || isRemnant(this.#seen, ancestor))) continue
      this.#clear(own)
      this.#add(ancestor, Kind.register, {})
    }
  }

  /** Removes what was seen, and only that: each tombstone and base takes the stamp of the cell that it answers. */
  #clear(seen: readonly Cell[]): void {
    for (const cell of winners(seen)) {
      if (cell.kind === Kind.register && !cell.removed) this.#cells.push(tombstone(cell, this.#version))
      if (cell.kind !== Kind.text) continue
      this.#clearedTexts ??= new Map()
      this.#clearedTexts.set(formatPath(cell.path), cell.path)
    }
    let counted: Path | undefined
    for (const { kind, path } of seen) {
      if (kind !== Kind.total || (counted && comparePaths(counted, path) === 0)) continue
      counted = path
      for (const { total } of openTotals(cellsAt(seen, path))) {
        this.#cells.push(makeCell(path, Kind.base, total.stamp, this.#version, total.value))
      }
    }
  }

  #add(path: Path, kind: Kind, value: Value): void {
    this.#cells.push(makeCell(path, kind, this.#stamp, this.#version, value))
  }
}
