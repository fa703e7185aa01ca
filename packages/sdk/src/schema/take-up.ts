import { about, ByteReader, makeBytes, type Pace, type Progress, readValue, writeValue } from '@fieldmesh/core'
import { Chain, type DefinedView, invalidSchema } from '@fieldmesh/schema-guard'
import { readSetting, rewriteAll, type Store, writeSetting } from '@fieldmesh/store'

/** What a store remembers of the apps that have opened one collection. */
interface History {
  /** The longest chain that any of them had, encoded, since a default may hold what JSON cannot. */
  readonly chain: string
  /** The last one showed the cells from this version up. */
  readonly floor: number
}

/** A definition that has been checked against the store, and has not written anything yet. */
export interface TakeUp {
  run(pace: Pace, onProgress: (progress: Progress) => void): Promise<void>
}

/**
 * Refuses a definition that changes steps which this store has run, since it would misread what is stored. Steps that
 * it has only heard of are no ground for that, or one stray build could lock a whole fleet out of its upgrade.
 */
export async function planTakeUp(
  store: Store,
  collection: string,
  view: DefinedView,
  adopts: boolean,
): Promise<TakeUp> {
  const { chain, version } = view.schema
  const setting = `schema of ${collection}`
  const history = await readSetting<History>(store, setting)
  // A tool that adopts nothing must leave that work for the app to find.
  const floor = adopts ? view.schema.floor : (history?.floor ?? 0)
  const ran = history && Chain.fromData(readValue(new ByteReader(Buffer.from(history.chain, 'base64')), 0))
  const hasRun = ran !== undefined && ran.version >= version
  const departure = ran && chain.departureFrom(ran)
  if (departure) {
    const advice = 'Put it back, and make the change in a new version.'
    throw about(collection, invalidSchema(`Released steps cannot change, but ${departure}. ${advice}`))
  }

  return {
    async run(pace, onProgress) {
      const shownFrom = history?.floor ?? 0
      // What this store showed must not vanish into the quarantine because its own app was upgraded.
      if (floor > shownFrom) {
        const wasShown = ({ version: written }: { version: number }): boolean => written >= shownFrom && written < floor
        await rewriteAll(
          store,
          collection,
          (_, state) => (state.cells.some(wasShown) ? view.adopt(state, shownFrom) : undefined),
          pace,
          onProgress,
        )
      }
      if (version > 0 && !hasRun) {
        // As initial data, every device makes the same record. The upsert writes only over a stray build's.
        const record = { _id: { collection, version }, chain: [chain.toData()] }
        await store.systemCollection('$layout').insert(record, { initial: true })
        await store.systemCollection('$layout').upsert(record)
      }
      if (hasRun && floor === shownFrom) return
      const encoded = Buffer.from(makeBytes((writer) => writeValue(writer, (hasRun ? ran : chain).toData()))).toString(
        'base64',
      )
      await writeSetting(store, setting, { chain: encoded, floor } satisfies History)
    },
  }
}
