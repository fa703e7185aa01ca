// What a power cut or a bad disk does to the journal that a killed process has left.

import assert from 'node:assert/strict'
import { readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { type Database, FieldmeshError, open, salvage } from 'fieldmesh'
import { JOURNAL_NAMES } from '../../packages/platform-node/src/journal/journal-files.ts'
import { recordsIn } from '../../packages/platform-node/src/journal/records.ts'
import { checkClean, type Remains } from './checks.ts'
import { LANES } from './lanes.ts'
import { checkMirror, checkMirrorOrLost } from './mirror.ts'
import { countAcknowledged, mirroredIn } from './orders.ts'
import type { Random } from './random.ts'

/** Cuts one of the files short, and half of the time leaves zeros in place of what is gone. It must open all the same. */
export async function checkTorn(remains: Remains, random: Random): Promise<void> {
  const { file, bytes, at } = pickPlace(remains, random)
  truncateSync(file, at)
  if (random() < 0.5) truncateSync(file, bytes.length)
  const intactIn = (left: Uint8Array): number => recordsIn(left).filter(Boolean).length
  await using db = await open({ path: remains.path })
  await checkLosses(db, remains, intactIn(bytes) - intactIn(readFileSync(file)))
}

/** Changes one bit. Unless that is in a file's last commit, the store must be refused until it has been salvaged. */
export async function checkDamaged(remains: Remains, random: Random): Promise<void> {
  const { file, bytes, at } = pickPlace(remains, random)
  if (bytes.length > 0) bytes[at] = (bytes[at] as number) ^ (1 << Math.floor(8 * random()))
  writeFileSync(file, bytes)
  const { path } = remains
  await using db = await open({ path }).catch(async (error) => {
    if (!(error instanceof FieldmeshError && error.code === 'CORRUPT')) throw error
    await salvage(path)
    return open({ path })
  })
  await checkLosses(db, remains, 1)
}

function pickPlace({ path }: Remains, random: Random): { file: string; bytes: Buffer; at: number } {
  const files = JOURNAL_NAMES.map((name) => join(path, 'level', name))
  const used = files.filter((file) => readFileSync(file).length > 0)
  const file = used[Math.floor(used.length * random())] ?? (files[0] as string)
  const bytes = readFileSync(file)
  return { file, bytes, at: Math.floor(bytes.length * random()) }
}

/** Each commit has at most one write of a lane. So no more writes than commits are gone, and the others are whole and true. */
async function checkLosses(db: Database, { name, reports }: Remains, lostCommits: number): Promise<void> {
  await checkClean(db)
  await checkMirrorOrLost(db, mirroredIn(reports))
  const acknowledged = countAcknowledged(reports, 'batches')
  const found = new Set(await LANES.batches.read(db, `${name} batches`))
  const written = LANES.batches.after(acknowledged + 1)
  let lost = 0
  for (let n = 0; n <= acknowledged; n++) {
    const halves = written.slice(2 * n, 2 * n + 2).map((digest) => found.delete(digest))
    assert.equal(halves[0], halves[1], `Only half of write ${n} is there.`)
    if (n < acknowledged && !halves[0]) lost++
  }
  assert.deepEqual([...found], [], 'There are documents that were never written.')
  assert.ok(lost <= lostCommits, `${lost} acknowledged writes went with ${lostCommits} commits.`)
  await db.collection('marks').insert({})
  await checkMirror(db, [])
}
