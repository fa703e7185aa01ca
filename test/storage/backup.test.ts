import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ClassicLevel } from 'classic-level'
import { restore } from 'fieldmesh'
import { expect, test } from 'vitest'
import { withChecksum, withoutChecksum } from '../../packages/platform-node/src/level/checksum.ts'
import { RESUME_EVENTS } from '../../packages/sdk/src/resumed-events.ts'
import { expectAgreement, failure, meet, openDevice, record, scratchDirectory } from '../support/databases.fixture.ts'

async function filled() {
  const path = scratchDirectory()
  const db = await openDevice({ path })
  const photo = await db.attachments.put(Buffer.from('roof'.repeat(300_000)))
  await db.collection('cars').createIndex({ n: 1 })
  await db
    .collection('cars')
    .insertMany(Array.from({ length: 3000 }, (_, n) => ({ _id: n, n, ...(n === 7 && { photo }) })))
  return { db, path, photo, file: join(scratchDirectory(), 'monday.fmbackup') }
}

test('a backup made while writes go on is of one moment, and has the attachments', async () => {
  const { db, photo, file } = await filled()
  let isDone = false
  const backingUp = db.backup(file).finally(() => {
    isDone = true
  })
  while (!isDone)
    await db.transaction(async (tx) => {
      await tx.collection('cars').update(0, { $inc: { n: 1 } })
      await tx.collection('cars').update(2999, { $inc: { n: -1 } })
    })
  await backingUp
  const path = join(scratchDirectory(), 'restored')
  await restore(file, path)
  const copy = await openDevice({ path })
  const [first, last] = await copy.collection('cars').find({ _id: { $in: [0, 2999] } })
  expect(first.n + last.n).toBe(2999)
  expect(await copy.verify()).toMatchObject({ ok: true, attachments: 1 })
  expect((await (await copy.attachments.fetch(photo)).bytes()).length).toBe(1_200_000)
})

test('a restored device counts on beside the original, and loses no increment', async () => {
  const { db, file } = await filled()
  await db.collection('cars').update(0, { $inc: { n: 1 } })
  await db.backup(file)
  await db.collection('cars').update(0, { $inc: { n: 2 } })
  const path = scratchDirectory()
  await restore(file, path)
  const copy = await openDevice({ path })
  await copy.collection('cars').update(0, { $inc: { n: 4 } })
  await meet(db, copy)
  expect((await copy.collection('cars').get(0)).n).toBe(7)
})

test('restore replaces a database only when told to, and never one that is open', async () => {
  const { db, path, file } = await filled()
  await db.backup(file)
  await db.collection('cars').insert({ _id: 'later' })
  await expect(restore(file, path, { overwrite: true })).rejects.toMatchObject(failure('LOCKED'))
  await db.close()
  await expect(restore(file, path)).rejects.toMatchObject(failure('ALREADY_EXISTS', path))
  await restore(file, path, { overwrite: true })
  expect(await (await openDevice({ path })).collection('cars').count()).toBe(3000)
})

test.each([
  ['cut short', (bytes) => bytes.subarray(0, -30)],
  ['altered', (bytes) => bytes.fill(7, 2000, 2004)],
])('a backup that is %s restores nothing, and harms nothing', async (_, damage) => {
  const { db, path, file } = await filled()
  await db.backup(file)
  await db.close()
  writeFileSync(file, damage(readFileSync(file)))
  await expect(restore(file, path, { overwrite: true })).rejects.toMatchObject(failure('CORRUPT', file))
  await expect(restore(file, join(path, 'new'))).rejects.toMatchObject(failure('CORRUPT'))
  expect(existsSync(join(path, 'new'))).toBe(false)
  expect(await (await openDevice({ path })).collection('cars').count()).toBe(3000)
})

test('a backup that cannot be read is named, and the folders made for it are removed', async () => {
  const [folder, target] = [scratchDirectory(), join(scratchDirectory(), 'new')]
  await expect(restore(folder, join(target, 'store'))).rejects.toMatchObject(failure('STORAGE_FAILED', folder))
  expect(existsSync(target)).toBe(false)
})

test('a backup replaces an older one, and no other file', async () => {
  const { db, file } = await filled()
  await db.backup(file)
  expect(await db.backup(file)).toEqual({ documents: 3000, attachments: 1 })
  writeFileSync(file, 'mine')
  await expect(db.backup(file)).rejects.toMatchObject(failure('ALREADY_EXISTS', file))
  expect(readFileSync(file, 'utf8')).toBe('mine')
})

test('a backup warns of an attachment that is damaged', async () => {
  const { db, path, photo, file } = await filled()
  const warnings = record(db, 'warning')
  writeFileSync(join(path, 'attachments/whole', photo.$attachment), 'x', { flag: 'r+' })
  await db.backup(file)
  expect(warnings).toMatchObject([{ code: 'DAMAGED_ATTACHMENT' }])
})

/** Changes the last entry of Level whose key starts so and names the cars, as a faulty program would: with a good checksum. */
async function alter(path, prefix, change) {
  const level = new ClassicLevel(join(path, 'level'), { keyEncoding: 'buffer', valueEncoding: 'buffer' })
  const entries = await level.iterator().all()
  const [key, value] = entries.findLast(([key]) => key.toString('latin1', 0, 1) === prefix && key.includes('cars'))
  await (change ? level.put(key, withChecksum(`${key}`, change(withoutChecksum(`${key}`, value)))) : level.del(key))
  await level.close()
}

const flipLast = (bytes) => bytes.map((byte, at) => (at === bytes.length - 1 ? byte ^ 1 : byte))

test.each([
  ['index', (path) => alter(path, 'i')],
  ['reference', (path) => alter(path, 'r')],
  ['digest', (path) => alter(path, 's', flipLast)],
  ['document', (path) => alter(path, 'd', flipLast)],
  [
    'attachment',
    (path) => {
      const whole = join(path, 'attachments', 'whole')
      const file = join(whole, readdirSync(whole)[0])
      writeFileSync(file, readFileSync(file).fill(0, 10, 20))
    },
  ],
])('verify finds a damaged %s, and a repair and a sync mend it', async (kind, damage) => {
  const { db: before, path } = await filled()
  const peer = await openDevice()
  await meet(before, peer)
  await before.close()
  await damage(path)
  const db = await openDevice({ path })
  const { ok, problems } = await db.verify()
  expect([ok, problems[0].kind]).toEqual([false, kind])
  await db.verify({ repair: true })
  await meet(db, peer)
  expect(await db.verify()).toMatchObject({ ok: true })
  await expectAgreement(db, peer)
  expect(await db.collection('cars').find({ n: { $gt: 2998 } })).toEqual([{ _id: 2999, n: 2999 }])
})

test('a repair that sets a document aside loses the cursors of the feed, also that of a reader who is live', async () => {
  const path = scratchDirectory()
  const before = await openDevice({ path })
  await before.collection('cars').insert({ _id: 'van-7', n: 1 })
  const { cursor } = await before.changes()
  await before.close()
  await alter(path, 'd', flipLast)
  const db = await openDevice({ path })
  const events = db[RESUME_EVENTS](cursor, undefined, new AbortController().signal)
  await events.next()
  const next = events.next()
  next.catch(() => {})

  await db.verify({ repair: true })
  await db.collection('sites').insert({ _id: 'yard' })
  await expect(db.changes({ after: cursor })).rejects.toMatchObject(failure('CURSOR_LOST', 'repair'))
  await expect(next).rejects.toMatchObject(failure('CURSOR_LOST', 'repair'))
})

test('a collection of attachments can be cancelled while it waits behind a backup', async () => {
  const { db } = await filled()
  const controller = new AbortController()
  const order = []
  let collecting
  const onProgress = () => {
    if (collecting) return controller.abort()
    collecting = db.attachments.gc({ signal: controller.signal }).catch(({ code }) => order.push(code))
  }
  await db.backup(join(scratchDirectory(), 'backup'), { onProgress })
  order.push('backed up')
  await collecting
  expect(order).toEqual(['CANCELLED', 'backed up'])
})
