import assert from 'node:assert/strict'
import { isDeepStrictEqual } from 'node:util'
import { type Database, open } from 'fieldmesh'
import { digestOfAttachment, LANES, type LaneName } from './lanes.ts'
import { checkMirror } from './mirror.ts'
import { countAcknowledged, mirroredIn, type Orders, type Report } from './orders.ts'
import { digestOf } from './random.ts'
import { carsOf, manual, RELEASES, type Release } from './stock.ts'

/** A device whose process has ended, and all that it said. */
export interface Remains extends Orders {
  readonly reports: readonly Report[]
}

/** The store opens, `verify` is clean, its change feed goes on where it stopped, and every acknowledged write is there. */
export async function reopen({ path, release, name, reports }: Remains): Promise<Database> {
  const db = await open({ path, collections: RELEASES[release] })
  try {
    await checkClean(db)
    await checkMirror(db, mirroredIn(reports))
    for (const [lane, { read, after }] of Object.entries(LANES)) {
      const writes = countAcknowledged(reports, lane as LaneName)
      const found = await read(db, `${name} ${lane}`)
      if (isDeepStrictEqual(found, after(writes + 1))) continue
      const shown = JSON.stringify(found).slice(-200)
      assert.deepEqual(found, after(writes), `After ${writes} acknowledged writes, "${name} ${lane}" reads ${shown}`)
    }
    return db
  } catch (error) {
    await db.close()
    throw error
  }
}

export async function checkClean(db: Database): Promise<void> {
  assert.deepEqual((await db.verify()).problems, [])
}

export async function checkCars(db: Database, release: Release = 'first'): Promise<void> {
  assert.deepEqual(await db.collection('cars').find(), carsOf(release))
}

export async function checkStock(db: Database, release: Release = 'first'): Promise<void> {
  await checkCars(db, release)
  assert.equal(await digestOfFile(db, 'manual'), digestOf(manual()))
}

export async function digestOfFile(db: Database, id: string): Promise<string | undefined> {
  const document = await db.collection('files').get(id)
  return document && digestOfAttachment(db, document.file)
}

/** The index is in use, and finds just what a scan would. */
export async function checkIndex(db: Database, field: string, value: number): Promise<void> {
  const cars = db.collection('cars')
  assert.deepEqual((await cars.explain({ [field]: value })).index, { [field]: 1 })
  const scanned = (await cars.find()).filter((car) => car[field] === value)
  assert.deepEqual(await cars.find({ [field]: value }), scanned)
}

/** Leaves the two linked. */
export async function checkAgreement(key: string, first: Database, second: Database): Promise<void> {
  await first.sync.start({ key })
  await second.sync.start({ key, peers: first.sync.addresses() })
  await second.sync.settled({ timeout: 60_000 })
  assert.equal(await second.hash(), await first.hash(), 'The two devices differ after syncing again.')
}
