import {
  type Author,
  type Cell,
  type DocumentState,
  type Edit,
  fieldError,
  type Id,
  merge,
  nextStamp,
  normalise,
  type Path,
  type Reading,
  readDocument,
  type View,
  type ViewDescription,
  versionOfEdit,
} from '@fieldmesh/core'
import type { Chain, Shape } from '../layout/chain.ts'
import { migrateCells, namedAtOrBelow } from '../migration/migrate-cells.ts'
import { cellsOfWrite } from '../migration/write-cells.ts'
import { DefinedView } from './defined-view.ts'

/** A collection in the names of one version, for a client that speaks it. What is held is up to the device's own view. */
export class VersionView implements View {
  readonly signature: string
  readonly showsAll: boolean
  /** A device subscribes through its own view. */
  readonly description: ViewDescription
  readonly #own: View
  readonly #chain: Chain
  readonly #shape: Shape

  /** The chain must reach the version. */
  constructor(own: View, chain: Chain, version: number) {
    this.signature = `${own.signature} at ${version}`
    this.showsAll = own.showsAll
    this.description = own.description
    this.#own = own
    this.#chain = chain
    this.#shape = chain.shapeAt(version)
  }

  locate(path: Path): Path {
    return this.#shape.layout.storedKey(path)
  }

  read(id: Id, state: DocumentState, validate?: boolean): Reading | undefined {
    const status = this.#own.read(id, state, validate)?.status
    if (!status) return undefined
    const { cells, version } = namedAtOrBelow(this.#readable(state), this.#chain, this.#shape.version)
    return { status, document: readDocument(id, cells, version) }
  }

  named(state: DocumentState): Cell[] {
    return namedAtOrBelow(this.#readable(state), this.#chain, this.#shape.version).cells
  }

  write(id: Id, state: DocumentState, edit: Edit, author: Author): DocumentState {
    const { version } = this.#shape
    const given = versionOfEdit(edit) ?? version
    if (given !== version)
      throw fieldError('INVALID_VALUE', ['schema_version'], `is ${given}, but this call is at version ${version}.`)
    const seen = this.#readable(state)
    const written = cellsOfWrite(
      seen,
      migrateCells(seen, this.#shape),
      this.#shape,
      edit,
      nextStamp(state.cells, author),
    )
    this.#chain.refuseShadowed(written, version)
    const delta = { ...state, cells: normalise(written) }
    if (this.#own instanceof DefinedView && edit.type !== 'delete' && edit.type !== 'touch')
      this.#own.checkValid(id, merge(state, delta))
    return delta
  }

  #readable({ cells }: DocumentState): readonly Cell[] {
    const floor = this.#own instanceof DefinedView ? this.#own.schema.floor : 0
    return cells.filter(({ version }) => version >= floor)
  }
}
