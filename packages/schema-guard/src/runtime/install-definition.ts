import {
  about,
  ByteReader,
  type DocumentState,
  fromBase64,
  type Id,
  makeBytes,
  type Pace,
  readValue,
  toBase64,
  writeValue,
} from '@fieldmesh/core'
import { Chain } from '../layout/chain.ts'
import { invalidSchema } from '../steps/check-steps.ts'
import type { DefinedView } from '../views/defined-view.ts'
import type { OnProgress, Settings, StoredDocuments, SystemRecords } from './host.ts'
import { publishLayout } from './layout-records.ts'

/** What a store remembers of the definitions that one collection has been opened with. */
interface Installed {
  /** The longest chain among them. It is encoded as base64, because a default may be a value that JSON cannot hold. */
  readonly chain: string
  /** The floor of the latest one: the app showed the cells from this version up. */
  readonly floor: number
}

/** Does the writes of an installation that has passed its checks. */
export type Install = (pace: Pace, onProgress: OnProgress) => Promise<void>

/** Brings a store in line with the definitions that it is opened with. */
export class DefinitionInstaller {
  readonly #settings: Settings
  readonly #records: Pick<SystemRecords, 'putShared'>
  readonly #documents: Pick<StoredDocuments, 'rewriteAll'>

  constructor(
    settings: Settings,
    records: Pick<SystemRecords, 'putShared'>,
    documents: Pick<StoredDocuments, 'rewriteAll'>,
  ) {
    this.#settings = settings
    this.#records = records
    this.#documents = documents
  }

  /**
   * Checks a definition against the store, and writes nothing. It throws if the definition changes steps that this
   * store has already run, because it would misread the stored cells. Steps that the store has only heard of from peers
   * do not count. If they did, one stray build could lock a whole fleet out of its upgrade.
   */
  async prepare(collection: string, view: DefinedView, isHeadless: boolean): Promise<Install> {
    const { chain, version } = view.schema
    const setting = `schema of ${collection}`
    const installed = await this.#settings.read<Installed>(setting)
    const installedChain = installed && decodeChain(installed.chain)
    const departure = installedChain && chain.departureFrom(installedChain)
    if (departure) {
      const advice = 'Put it back, and make the change in a new version.'
      throw about(collection, invalidSchema(`Released steps cannot change, but ${departure}. ${advice}`))
    }
    const isNewVersion = !installedChain || installedChain.version < version
    const oldFloor = installed?.floor ?? 0
    // A headless tool adopts nothing. It keeps the old floor, so that the app still finds that work to do.
    const floor = isHeadless ? oldFloor : view.schema.floor

    return async (pace, onProgress) => {
      if (floor > oldFloor) {
        // The cells between the two floors were shown until now, and upgrading the app must not quarantine them.
        const adoptShown = (_: Id, state: DocumentState): DocumentState | undefined =>
          state.cells.some((cell) => cell.version >= oldFloor && cell.version < floor)
            ? view.adopt(state, oldFloor)
            : undefined
        await this.#documents.rewriteAll(collection, adoptShown, pace, onProgress)
      }
      if (isNewVersion && version > 0) await publishLayout(this.#records, collection, chain)
      if (!isNewVersion && floor === oldFloor) return
      const longest = isNewVersion ? chain : installedChain
      await this.#settings.write(setting, { chain: encodeChain(longest), floor } satisfies Installed)
    }
  }
}

function encodeChain(chain: Chain): string {
  return toBase64(makeBytes((writer) => writeValue(writer, chain.toData())))
}

function decodeChain(encoded: string): Chain | undefined {
  return Chain.fromData(readValue(new ByteReader(fromBase64(encoded)), 0))
}
