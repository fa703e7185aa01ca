import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Database } from 'fieldmesh'
import { type AnyFields, add, type Definitions, defineCollection, derive, type NewDoc, open, rename } from 'fieldmesh'
import { buildRelease } from '../releases.ts'
import { bytesOf } from './random.ts'

/** Several batches of a migration or an index build. */
export const CARS = 1600
export const VIDEO_BYTES = 12_000_000

const MIGRATIONS = {
  2: [
    rename('colour', 'color'),
    add('doors', 4),
    derive({
      from: ['miles'],
      to: ['km'],
      up: ({ miles }) => ({ km: Number(miles) * 2 }),
      down: ({ km }) => ({ miles: Number(km) / 2 }),
    }),
  ],
}

export const RELEASES = {
  first: { cars: defineCollection({ version: 1 }) },
  second: { cars: defineCollection({ version: 2, migrations: MIGRATIONS }) },
  /** Opening a store of the first adopts every car, and builds an index. */
  strict: {
    cars: defineCollection<AnyFields>({ version: 2, migrations: MIGRATIONS, older: 'reject', indexes: [{ km: 1 }] }),
  },
} satisfies Record<string, Definitions>

export type Release = keyof typeof RELEASES

export function carsOf(release: Release): NewDoc<AnyFields>[] {
  return Array.from({ length: CARS }, (_, _id) =>
    release === 'first'
      ? { _id, schema_version: 1, site: _id % 7, colour: `shade ${_id}`, miles: _id }
      : { _id, schema_version: 2, site: _id % 7, color: `shade ${_id}`, km: 2 * _id, doors: 4 },
  )
}

/** What rounds start from, made once. */
export interface Stock {
  /** A closed store of the first release, with the cars and their manual. */
  readonly store: string
  readonly backup: string
  /** The same as release 0.1 stores it, with as many cars again that are deleted. */
  readonly format1: string
}

export const manual = (): Uint8Array => bytesOf('manual', 1_000_000)

export async function makeStock(directory: string): Promise<Stock> {
  const stock = {
    store: join(directory, 'stock'),
    backup: join(directory, 'stock.fmbackup'),
    format1: join(directory, 'stock-1'),
  }
  const fill = async (db: Database): Promise<void> => {
    await db.collection('cars').insertMany(carsOf('first'))
    await db.collection('files').insert({ _id: 'manual', file: await db.attachments.put(manual()) })
  }
  await using db = await open({ path: stock.store, collections: RELEASES.first })
  await fill(db)
  await db.backup(stock.backup)

  // That release has its own copy of Yjs, which shares nothing with this one, so its warning is silenced.
  Reflect.deleteProperty(globalThis, '__ $YJS$ __')
  const earlier: { open: typeof open } = await import(pathToFileURL(join(buildRelease('0.1'), 'index.js')).href)
  await using old = await earlier.open({ path: stock.format1, collections: RELEASES.first })
  await fill(old)
  await old.collection('cars').insertMany(Array.from({ length: CARS }, (_, n) => ({ _id: n + 0.5, isScrap: true })))
  await old.collection('cars').deleteMany({ isScrap: true })
  return stock
}
