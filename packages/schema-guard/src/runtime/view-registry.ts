import { checkArgument, checkCollectionName, FieldmeshError, isSchemaVersion, type View } from '@fieldmesh/core'
import type { Schema } from '../definition/schema.ts'
import { Chain } from '../layout/chain.ts'
import { DefinedView } from '../views/defined-view.ts'
import { SchemalessView } from '../views/schemaless-view.ts'
import { VersionView } from '../views/version-view.ts'

const MAX_LISTED_VERSIONS = 1000
const WITHOUT_LAYOUTS = new SchemalessView()

/** The current view of each collection. A view never changes, so a new layout or policy replaces it with another. */
export class ViewRegistry {
  readonly #defined = new Map<string, DefinedView>()
  readonly #schemaless = new Map<string, SchemalessView>()
  /** The chains that apps have published, by collection and version. */
  readonly #published = new Map<string, Map<number, Chain>>()

  constructor(schemas: ReadonlyMap<string, Schema>) {
    for (const [collection, schema] of schemas) this.#defined.set(collection, new DefinedView(schema))
  }

  /** The views of the collections that this app has a definition of. */
  get defined(): ReadonlyMap<string, DefinedView> {
    return this.#defined
  }

  of = (collection: string): View =>
    this.#defined.get(collection) ?? this.#schemaless.get(collection) ?? WITHOUT_LAYOUTS

  /** The view for a call that needs the app's own steps. It throws if the app has no definition of the collection. */
  definedFor(call: string, collection: string): DefinedView {
    const view = this.#defined.get(checkCollectionName(collection))
    if (view) return view
    throw new FieldmeshError('INVALID_OPTION', `${call} needs a definition of "${collection}". Pass one to open().`)
  }

  /**
   * The collection in the names of one version. It throws at once if the version is unknown. The result looks the view
   * up again at each use, because a layout or a policy may have arrived meanwhile.
   */
  at(collection: string, version: number): () => View {
    checkArgument('at', 'version', version, ['a whole number from 0', isSchemaVersion])
    this.#viewAt(checkCollectionName(collection), version)
    return () => this.#viewAt(collection, version)
  }

  /** The versions whose names this device knows, and the lowest version whose cells it reads. */
  versions(collection: string): { known: number[]; floor: number } {
    const { version, steps } = this.#longestChain(collection)
    // Apps begin at version 1, unless there are steps that lead to it.
    const first = version === 0 || steps.has(1) ? 0 : 1
    const known = Array.from(
      { length: Math.min(version - first + 1, MAX_LISTED_VERSIONS) },
      (_, back) => version - back,
    ).reverse()
    return { known, floor: this.#defined.get(collection)?.schema.floor ?? 0 }
  }

  /** The collections whose definition, or any published layout, has something that release 0.1 cannot read. */
  beyondOldRelease(): string[] {
    const collections = new Set([...this.#defined.keys(), ...this.#published.keys()])
    return [...collections].filter((collection) => this.#chainsOf(collection).some((chain) => chain.isBeyondOldRelease))
  }

  addPublished(collection: string, chain: Chain): void {
    const chains = (this.#published.get(collection) ?? new Map<number, Chain>()).set(chain.version, chain)
    this.#published.set(collection, chains)
    this.#schemaless.set(collection, new SchemalessView([...chains.values()]))
  }

  setWithdrawn(collection: string, versions: readonly number[]): void {
    const view = this.#defined.get(collection)
    if (view) this.#defined.set(collection, new DefinedView(view.schema, versions))
  }

  #viewAt(collection: string, version: number): View {
    const own = this.#defined.get(collection)
    if (own?.schema.version === version && own.schema.older !== 'accept') return own
    // The app's own chain is preferred, because a published one lacks the functions of its `derive` steps.
    const chain = own && own.schema.version >= version ? own.schema.chain : this.#longestChain(collection)
    if (version <= chain.version) return new VersionView(this.of(collection), chain, version)
    throw new FieldmeshError(
      'UNKNOWN_VERSION',
      `This device knows "${collection}" up to schema version ${chain.version}, and not ${version}.`,
    )
  }

  #longestChain(collection: string): Chain {
    return this.#chainsOf(collection).reduce((longest, chain) => (chain.version > longest.version ? chain : longest))
  }

  #chainsOf(collection: string): Chain[] {
    return [
      this.#defined.get(collection)?.schema.chain ?? new Chain(0, new Map()),
      ...(this.#published.get(collection)?.values() ?? []),
    ]
  }
}
