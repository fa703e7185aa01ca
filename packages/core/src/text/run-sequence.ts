import { type Piece, type Run, stringOf } from './run.ts'

const RUNS_IN_PIECE = 128

/** A text's runs in reading order. The string is kept in pieces, so that an edit spells only one of them again. */
export class RunSequence {
  /** None is empty. */
  readonly #pieces: Piece[] = []
  #last: Run | undefined

  get first(): Run | undefined {
    return this.#pieces[0]?.first
  }

  get last(): Run | undefined {
    return this.#last
  }

  /** With no `left`, the run becomes the first. */
  insertAfter(left: Run | undefined, run: Run): void {
    run.left = left
    run.right = left ? left.right : this.first
    if (left) left.right = run
    if (run.right) run.right.left = run
    else this.#last = run
    if (this.#pieces.length === 0) this.#pieces.push({ first: run, count: 0, string: undefined })
    const piece = (left ? left.piece : this.#pieces[0]) as Piece
    if (!left) piece.first = run
    run.piece = piece
    piece.string = undefined
    if (++piece.count > RUNS_IN_PIECE) this.#halve(piece)
  }

  remove(run: Run): void {
    const { left, right } = run
    if (left) left.right = right
    if (right) right.left = left
    else this.#last = left
    const piece = run.piece as Piece
    piece.string = undefined
    if (--piece.count === 0) this.#pieces.splice(this.#pieces.indexOf(piece), 1)
    else if (piece.first === run) piece.first = right as Run
  }

  /** Says that the run's content has changed. */
  touch(run: Run): void {
    ;(run.piece as Piece).string = undefined
  }

  toString(): string {
    return this.#pieces.map(spell).join('')
  }

  /** The run that holds this position of the string, and how far into it that is. `undefined` at the string's end. */
  locate(position: number): { run: Run; offset: number } | undefined {
    let offset = position
    for (const piece of this.#pieces) {
      const { length } = spell(piece)
      if (offset >= length) {
        offset -= length
        continue
      }
      let run = piece.first
      for (; offset >= stringOf(run).length; run = run.right as Run) offset -= stringOf(run).length
      return { run, offset }
    }
    return undefined
  }

  #halve(piece: Piece): void {
    const kept = piece.count >> 1
    let first = piece.first
    for (let passed = 0; passed < kept; passed++) first = first.right as Run
    const rest: Piece = { first, count: piece.count - kept, string: undefined }
    for (let run: Run | undefined = first; run?.piece === piece; run = run.right) run.piece = rest
    piece.count = kept
    this.#pieces.splice(this.#pieces.lastIndexOf(piece) + 1, 0, rest)
  }
}

function spell(piece: Piece): string {
  if (piece.string !== undefined) return piece.string
  const parts: string[] = []
  for (let run: Run | undefined = piece.first; run?.piece === piece; run = run.right) parts.push(stringOf(run))
  piece.string = parts.join('')
  return piece.string
}
