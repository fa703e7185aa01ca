import {
  type Author,
  type Cell,
  type DocumentState,
  type Edit,
  FieldmeshError,
  type Id,
  isLive,
  plainView,
  type Reading,
  type StoredEntry,
  signatureOf,
  type ValueChange,
  type View,
  type ViewDescription,
  versionOf,
  versionOfEdit,
} from '@fieldmesh/core'
import { Chain } from '../layout/chain.ts'
import { migrateCells, namedAtOrBelow } from '../migration/migrate-cells.ts'
import { writeEdit } from '../write/write-edit.ts'
import { showChanges } from './show-changes.ts'

const NO_STEPS = new Chain(0, new Map())

/**
 * The view of a device that has no definition of the collection. It shows each document in the names of its own
 * version.
 */
export class SchemalessView implements View {
  readonly signature: string
  readonly showsAll = true
  readonly locate = plainView.locate
  readonly description: ViewDescription
  /** The published chains by rising version, after an empty one for version 0. */
  readonly #chains: readonly Chain[]

  /** `chains` are those that apps have published. */
  constructor(chains: readonly Chain[] = []) {
    this.#chains = [NO_STEPS, ...chains.toSorted((a, b) => a.version - b.version)]
    const withSteps = this.#chains.filter(({ steps }) => steps.size > 0).map((chain) => chain.toData())
    this.signature = withSteps.length === 0 ? plainView.signature : signatureOf(withSteps)
    this.description = {
      // Chains with no steps make no difference to how a document reads, unless they lie between others.
      data: { published: withSteps.length === 0 ? [] : this.#chains.slice(1).map((chain) => chain.toData()) },
      floor: 0,
      plainKeyOf: (name) => (chains.every((chain) => chain.plainKeyOf(name, true) === name) ? name : undefined),
    }
  }

  read(id: Id, state: DocumentState): Reading | undefined {
    if (versionOf(state.cells) === 0) return plainView.read(id, state)
    const { cells, version, layout } = this.#shown(state)
    return { status: isLive(cells) ? 'live' : 'deleted', document: layout.read(id, cells, version) }
  }

  named(state: DocumentState): Cell[] {
    return this.#shown(state, true).cells
  }

  migrated({ cells }: DocumentState, version: number): Cell[] {
    return migrateCells(cells, (this.#chainFor(version) ?? this.#longestChain).shapeAt(version)).cells
  }

  showChanges(state: DocumentState): (entry: StoredEntry) => ValueChange[] {
    const { version } = this.#shown(state)
    return (entry) => showChanges(entry, this.#chainFor(version) ?? this.#longestChain, version)
  }

  write(id: Id, state: DocumentState, edit: Edit, author: Author): DocumentState {
    const own = versionOf(state.cells)
    const version = versionOfEdit(edit) ?? (own && this.#shown(state).version)
    // A fast path: where no version has ever been used, editing is the only step of `writeEdit` with work to do.
    if (version === 0 && own === 0 && this.#chains.length === 1) return plainView.write(id, state, edit, author)
    const shape = this.#chainFor(version)?.shapeAt(version)
    if (!shape) {
      const advice = 'Sync with a device that runs it, or pass the definition to open().'
      throw new FieldmeshError('UNKNOWN_VERSION', `This device has no layout for schema version ${version}. ${advice}`)
    }
    return writeEdit(state, edit, author, { shape, chain: this.#longestChain, seen: state.cells })
  }

  get #longestChain(): Chain {
    return this.#chains.at(-1) as Chain
  }

  #shown({ cells }: DocumentState, makesLists = false): ReturnType<typeof namedAtOrBelow> {
    const version = versionOf(cells)
    // Until the layout of the document's version arrives, the newest known layout gives the closest names.
    return namedAtOrBelow(cells, this.#chainFor(version) ?? this.#longestChain, version, makesLists)
  }

  #chainFor(version: number): Chain | undefined {
    return this.#chains.find((chain) => chain.version >= version)
  }
}
