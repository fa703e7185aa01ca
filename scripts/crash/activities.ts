import assert from 'node:assert/strict'
import { copyFileSync, cpSync, readdirSync } from 'node:fs'
import { type AttachmentToken, createMeshKey, type Database, open, restore } from 'fieldmesh'
import {
  checkAgreement,
  checkCars,
  checkClean,
  checkIndex,
  checkStock,
  digestOfFile,
  type Remains,
  reopen,
} from './checks.ts'
import { checkDamaged, checkTorn } from './harm.ts'
import { LANES } from './lanes.ts'
import { checkMirrorOrLost } from './mirror.ts'
import { countAcknowledged, has, mirroredIn, type Task } from './orders.ts'
import { bytesOf, digestOf } from './random.ts'
import { type Device, type Round, remainsOf } from './round.ts'
import { CARS, RELEASES, VIDEO_BYTES } from './stock.ts'

type End = 'sender' | 'receiver'

const OTHER = { sender: 'receiver', receiver: 'sender' } as const
const key = createMeshKey()

/** Each starts its processes, has one killed, checks what is left, and checks that the work can be finished. */
export const ACTIVITIES = {
  async writes(round) {
    await using _ = await reopen(await round.kill(round.start('write')))
  },

  'writes, torn journal': async (round) => checkTorn(await round.kill(round.start('write')), round.random),
  'writes, damaged journal': async (round) => checkDamaged(await round.kill(round.start('write')), round.random),

  'sync, sender': (round) => sync(round, 'sender'),
  'sync, receiver': (round) => sync(round, 'receiver'),

  async migration(round) {
    round.stockUp()
    await using db = await reopen(await round.kill(round.start('migrate', { release: 'second' })))
    await checkStock(db, 'second')
    if (round.landed) await db.schema.migrate('cars')
    assert.deepEqual(await db.schema.migrate('cars', { dryRun: true }), { migrated: 0, failed: 0 })
    await checkCars(db, 'second')
  },

  async 'migration at open'(round) {
    round.stockUp()
    await using db = await reopen(await round.kill(round.start('open', { release: 'strict' })))
    await checkStock(db, 'strict')
    await checkIndex(db, 'km', 10)
  },

  async 'format upgrade'(round) {
    cpSync(round.stock.format1, round.pathOf('device'), { recursive: true })
    await using db = await reopen(await round.kill(round.start('open')))
    await checkStock(db)
    assert.equal(await db.collection('cars').count({}, { deleted: true }), CARS)
  },

  async 'index build'(round) {
    round.stockUp()
    await using db = await reopen(await round.kill(round.start('index')))
    await checkStock(db)
    if (round.landed) await db.collection('cars').createIndex({ site: 1 })
    await checkIndex(db, 'site', 3)
    await checkClean(db)
  },

  'transfer, sender': (round) => transfer(round, 'sender'),
  'transfer, receiver': (round) => transfer(round, 'receiver'),

  async backup(round) {
    round.stockUp()
    const file = round.pathOf('backup')
    copyFileSync(round.stock.backup, file)
    const remains = await round.kill(round.start('backup', { file }))
    await using db = await reopen(remains)
    await checkStock(db)

    // The file is the earlier backup or the new one, and whole either way.
    await restore(file, round.pathOf('copy'))
    await using copy = await open({ path: round.pathOf('copy'), collections: RELEASES.first })
    await checkClean(copy)
    await checkStock(copy)
    await checkMirrorOrLost(copy, mirroredIn(remains.reports))
    if (!round.landed) assert.equal(await copy.collection('marks').count(), 1)

    await db.backup(file)
    assert.deepEqual(readdirSync(round.pathOf('')).sort(), ['backup', 'copy', 'device'])
  },

  async 'first open'(round) {
    await using db = await reopen(await round.kill(round.start('open')))
    await db.collection('marks').insert({})
  },

  async recovery(round) {
    const writer = round.start('write')
    await writer.child.until('it had written', (reports) => countAcknowledged(reports, 'batches') >= 50)
    await writer.child.kill()
    await round.kill(round.start('open'))
    await using _ = await reopen(remainsOf(writer))
  },

  'restore, new': (round) => restoring(round, false),
  'restore, over': (round) => restoring(round, true),
} satisfies Record<string, (round: Round) => Promise<void>>

export type Activity = keyof typeof ACTIVITIES

async function startPair(round: Round, sending: Task, receiving: Task): Promise<Record<End, Device>> {
  const sender = round.start(sending, { name: 'sender', key })
  const peer = await sender.child.until('it listened', (reports) => reports.find(({ address }) => address)?.address)
  return { sender, receiver: round.start(receiving, { name: 'receiver', key, peer }) }
}

async function sync(round: Round, victim: End): Promise<void> {
  round.stockUp('sender')
  const pair = await startPair(round, 'sync', 'sync')
  await round.kill(pair[victim], pair[OTHER[victim]])
  await using sender = await reopen(remainsOf(pair.sender))
  await using receiver = await reopen(remainsOf(pair.receiver))
  await checkSettled(remainsOf(pair.sender), receiver)
  await checkSettled(remainsOf(pair.receiver), sender)
  const hasSettled = Object.values(pair).some(({ child }) => child.messages.some((report) => 'settledAt' in report))
  if (hasSettled) await checkCars(receiver)
  await checkAgreement(key, sender, receiver)
  await checkCars(receiver)
}

/** `settled` acknowledges too: it says that the peer has stored what was written before it. */
async function checkSettled({ name, reports }: Remains, peer: Database): Promise<void> {
  const promised = reports.findLast((report) => 'settledAt' in report)?.settledAt ?? 0
  const found = Number(await LANES.counter.read(peer, `${name} counter`))
  assert.ok(found >= promised, `The ${name} settled after ${promised} increments, and its peer has ${found}.`)
}

async function transfer(round: Round, victim: End): Promise<void> {
  const pair = await startPair(round, 'serve', 'fetch')
  await round.kill(pair[victim], pair[OTHER[victim]], pair.receiver)
  await using sender = await reopen(remainsOf(pair.sender))
  await using receiver = await reopen(remainsOf(pair.receiver))
  await checkAgreement(key, sender, receiver)
  const video = await receiver.collection('files').get('video')
  if (round.landed) await receiver.attachments.fetch(video?.file as AttachmentToken, { timeout: 60_000 })
  assert.equal(await digestOfFile(receiver, 'video'), digestOf(bytesOf('video', VIDEO_BYTES)))
}

async function restoring(round: Round, hasDatabase: boolean): Promise<void> {
  const path = round.pathOf('device')
  if (hasDatabase) {
    await using old = await open({ path })
    await old.collection('marks').insert({ _id: 'old' })
  }
  const remains = await round.kill(round.start('restore', { file: round.stock.backup }))
  await using db = await reopen(remains)

  // It is all that was there before, or all that the backup holds.
  const isRestored = has(remains.reports, 'ended') || (await db.collection('cars').count()) > 0
  if (isRestored) await checkStock(db)
  assert.deepEqual(await db.collection('marks').find(), hasDatabase && !isRestored ? [{ _id: 'old' }] : [])
  const leftOver = readdirSync(path).filter((name) => name.includes('restor'))
  assert.deepEqual(leftOver, [])
}
