import { about, type Warning } from '@fieldmesh/core'
import { invalidSchema } from '../steps/check-steps.ts'
import type { Settings, StoredDocuments, SystemRecords } from './host.ts'
import { followNames, publishName } from './layout-records.ts'

type Rename = [name: string, stored: string]

/** Every name that a definition of this store has given a renamed collection. */
const SETTING = 'renamed collections'

export interface NamesOptions {
  /** The stored name of each collection that the app defines, by the app's name for it. */
  readonly defined: ReadonlyMap<string, string>
  readonly settings: Settings
  readonly records: Pick<SystemRecords, 'follow' | 'putShared'>
  readonly documents: Pick<StoredDocuments, 'hasAny'>
  warn(warning: Warning): void
}

/**
 * The names of renamed collections. A collection is stored and synced under its first name for ever, and all of the engine
 * uses that stored name. The sdk translates to and from it at the public interface.
 */
export class CollectionNames {
  readonly #options: NamesOptions
  /** The app's name for each collection that it defines, by stored name. */
  readonly #shown: ReadonlyMap<string, string>
  readonly #renames: Rename[]
  /** For each new name that an app has published, the stored names that it is said to stand for. */
  readonly #published = new Map<string, Set<string>>()
  readonly #warned = new Set<string>()

  constructor(options: NamesOptions) {
    this.#options = options
    this.#shown = new Map(Array.from(options.defined, ([name, stored]) => [stored, name]))
    this.#renames = [...options.defined].filter(([name, stored]) => name !== stored)
  }

  /** The app's own renames. */
  get renames(): readonly Readonly<Rename>[] {
    return this.#renames
  }

  /** The stored name of a collection, given any of its names. Anything else comes back as it is, for the caller to check. */
  stored = (name: string): string => this.#options.defined.get(name) ?? this.#learnt(name) ?? name

  /** What the app calls a stored collection. A published name is never shown, so that its arrival changes no output. */
  shown = (stored: string): string => this.#shown.get(stored) ?? stored

  /** Whether the app cannot reach what is stored under this name, because it uses the name for another collection. */
  isHidden(stored: string): boolean {
    return (this.#options.defined.get(stored) ?? stored) !== stored
  }

  /**
   * Checks the app's names against the store, and gives a function that does the writes. It throws if the app would no
   * longer see documents that the store has.
   */
  async prepare(): Promise<() => Promise<void>> {
    const { settings, records } = this.#options
    await followNames(records, (name, stored) =>
      this.#published.set(name, (this.#published.get(name) ?? new Set<string>()).add(stored)),
    )
    const installed = new Map(await settings.read<Rename[]>(SETTING))
    for (const [name, stored] of this.#options.defined) this.#checkNothingIsLost(name, stored, installed)
    const added = this.#renames.filter(([name, stored]) => installed.get(name) !== stored)
    return async () => {
      for (const [name, stored] of added) await publishName(records, name, stored)
      if (added.length > 0) await settings.write(SETTING, [...new Map([...installed, ...added])])
    }
  }

  /**
   * Warns, once for each name, where devices use one name for two collections. Call it after each commit. What comes from
   * peers is never refused at `open`, since one stray write could then lock a whole fleet out of its app.
   */
  warnOfClashes(): void {
    const { documents, warn } = this.#options
    const check = (name: string, stored: string): void => {
      if (this.#warned.has(name) || !(documents.hasAny(name) || this.#shown.has(name))) return
      this.#warned.add(name)
      const effect = this.isHidden(name)
        ? 'This app does not see the documents stored under'
        : 'This device uses the one stored as'
      const fault = `"${name}" is the new name of "${stored}", but is also in use as a collection of its own. ${effect} "${name}".`
      const advice = `Move its documents to "${stored}" on a device with no definitions, and give each definition of it formerly: "${stored}".`
      warn({ code: 'SCHEMA_MISMATCH', message: `${fault} ${advice}`, collection: name })
    }
    for (const [name, stored] of this.#renames) check(name, stored)
    for (const [name, claims] of this.#published)
      for (const stored of claims) if (documents.hasAny(stored)) check(name, stored)
  }

  /** Any peer can publish a name, so one never takes the place of a collection that is in use here. */
  #learnt(name: string): string | undefined {
    const claims = this.#published.get(name)
    const { documents } = this.#options
    if (!claims || this.#shown.has(name) || documents.hasAny(name)) return undefined
    // A build with a mistyped `formerly` leaves a claim behind, for a collection that has no documents.
    const [stored, rival] = [...claims].filter((claim) => claims.size === 1 || documents.hasAny(claim))
    // An app that defines the collection knows it by the names in that definition only.
    return stored === undefined || rival !== undefined || this.#shown.has(stored) ? undefined : stored
  }

  #checkNothingIsLost(name: string, stored: string, installed: ReadonlyMap<string, string>): void {
    const { documents } = this.#options
    const refusal = (message: string): unknown => about(name, invalidSchema(message))
    for (const used of [name, stored]) {
      const first = installed.get(used)
      if (first === undefined || this.#shown.has(first) || !documents.hasAny(first)) continue
      const advice = `Give formerly: "${first}", which stays the first name however often a collection is renamed.`
      throw refusal(`This store keeps the documents of "${used}" under "${first}". ${advice}`)
    }
    if (name === stored || installed.get(name) === stored || !documents.hasAny(name)) return
    const advice = `Open it without "formerly", move them to "${stored}" or delete them, and then rename. Or choose another name.`
    throw refusal(`This store has documents under "${name}", which formerly: "${stored}" would hide. ${advice}`)
  }
}
