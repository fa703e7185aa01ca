import {
  type Author,
  type Cell,
  type DocumentState,
  type Edit,
  fieldError,
  type Id,
  type Path,
  type Reading,
  type StoredEntry,
  type ValueChange,
  type View,
  type ViewDescription,
  versionOfEdit,
  withoutPaths,
} from '@fieldmesh/core'
import type { Chain, Shape } from '../layout/chain.ts'
import { migrateCells, namedAtOrBelow } from '../migration/migrate-cells.ts'
import { writeEdit } from '../write/write-edit.ts'
import { DefinedView } from './defined-view.ts'
import { showChanges } from './show-changes.ts'

/**
 * Shows a collection in the names of one given version, for a client that uses that version. The device's own view
 * still decides which documents are held.
 */
export class VersionView implements View {
  readonly signature: string
  readonly showsAll: boolean
  /** That of the device's own view, because subscriptions are made through that one. */
  readonly description: ViewDescription
  readonly #own: View
  /** The device's own view again, if the app has a definition of the collection. */
  readonly #definition: DefinedView | undefined
  readonly #chain: Chain
  readonly #shape: Shape

  /** The chain must reach the version. */
  constructor(own: View, chain: Chain, version: number) {
    this.signature = `${own.signature} at ${version}`
    this.showsAll = own.showsAll
    this.description = own.description
    this.#own = own
    this.#definition = own instanceof DefinedView ? own : undefined
    this.#chain = chain
    this.#shape = chain.shapeAt(version)
  }

  locate(path: Path): Path {
    return this.#shape.layout.storedKey(path)
  }

  read(id: Id, state: DocumentState, validate?: boolean): Reading | undefined {
    const own = this.#own.read(id, state, validate)
    if (!own) return undefined
    const hidden = own.remnants?.hidden.map((path) => this.#own.locate(path))
    const stored = hidden ? withoutPaths(this.#readable(state), hidden) : this.#readable(state)
    const { cells, version, layout } = namedAtOrBelow(stored, this.#chain, this.#shape.version)
    return { status: own.status, document: layout.read(id, cells, version) }
  }

  named(state: DocumentState): Cell[] {
    return namedAtOrBelow(this.#readable(state), this.#chain, this.#shape.version, true).cells
  }

  migrated(state: DocumentState, version: number): Cell[] {
    return migrateCells(this.#readable(state), this.#chain.shapeAt(version)).cells
  }

  showChanges(): (entry: StoredEntry) => ValueChange[] {
    return (entry) => showChanges(entry, this.#chain, this.#shape.version)
  }

  write(id: Id, state: DocumentState, edit: Edit, author: Author): DocumentState {
    const { version } = this.#shape
    const given = versionOfEdit(edit) ?? version
    if (given !== version)
      throw fieldError('INVALID_VALUE', ['schema_version'], `is ${given}, but this call is at version ${version}.`)
    const definition = this.#definition
    return writeEdit(state, edit, author, {
      shape: this.#shape,
      chain: this.#chain,
      seen: this.#readable(state),
      validate: definition && ((edited, stamp) => void definition.checkValid(id, edited, stamp)),
    })
  }

  #readable({ cells }: DocumentState): readonly Cell[] {
    return this.#definition?.readable(cells) ?? cells
  }
}
