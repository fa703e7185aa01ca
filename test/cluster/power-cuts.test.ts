import fs, { cpSync, lstatSync, rmSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { scratchDirectory } from '../support/databases.fixture.ts'
import { streamOf, withNats } from './nats.fixture.ts'

const car = (_id) => ({ _id, engine: { serviced: [{ by: { name: _id } }] } })

/** The directory as it is at this instant, which is what a power cut leaves of files that were flushed. */
function snapshot(directory) {
  const copy = scratchDirectory()
  cpSync(directory, copy, { recursive: true, filter: (path) => !lstatSync(path).isSocket() })
  return copy
}

/** A relay acknowledges the car `lost`, and the power fails at once. NATS comes back without it. Gives the relay's disk. */
async function cutPowerAfterWrite({ nats, relay }) {
  const disk = join(nats.directory, 'n0')
  const earlier = await relay()
  await earlier.db.collection('cars').insert(car('kept'))
  await earlier.cluster.catchUp()
  await earlier.stop()
  const { db, dir, stop } = await relay({ dir: earlier.dir })
  const flushed = snapshot(disk)
  await db.collection('cars').insert(car('lost'))
  const relayDisk = snapshot(dir)
  await stop()
  await nats.stop('SIGKILL')
  rmSync(disk, { recursive: true })
  cpSync(flushed, disk, { recursive: true })
  await nats.start()
  return relayDisk
}

test('a clustered relay flushes a write before it acknowledges it', async (context) => {
  const { relay } = await withNats(context)
  const { db } = await relay()
  const { fdatasync } = fs
  const flushed = []
  const spy = vi.spyOn(fs, 'fdatasync').mockImplementation((fd, done) => {
    const contents = fs.readFileSync(`/proc/self/fd/${fd}`, 'latin1')
    fdatasync(fd, (error) => done(error, flushed.push(contents)))
  })
  syncBuiltinESMExports()
  onTestFinished(() => {
    spy.mockRestore()
    syncBuiltinESMExports()
  })
  await db.collection('cars').insert(car('the new van'))
  expect(flushed.at(-1)).toContain('the new van')
})

test('a relay refills the end of a stream that a power cut took, though it had not read it back', async (context) => {
  const cluster = await withNats(context)
  await cluster.relay({ dir: await cutPowerAfterWrite(cluster) })
  const { db } = await cluster.relay()
  await expect.poll(() => db.collection('cars').find()).toEqual([car('kept'), car('lost')])
})

test('it does so when other messages have taken the lost numbers', async (context) => {
  const cluster = await withNats(context)
  const dir = await cutPowerAfterWrite(cluster)
  const other = await cluster.relay()
  for (const id of ['new', 'newer']) await other.db.collection('cars').insert(car(id))
  const back = await cluster.relay({ dir })
  for (const { db } of [other, back])
    await expect.poll(() => db.collection('cars').find()).toEqual(['kept', 'lost', 'new', 'newer'].map(car))
})

test('it does so when the stream has been rewritten since, and brings back nothing that was purged', async (context) => {
  const cluster = await withNats(context)
  const dir = await cutPowerAfterWrite(cluster)
  const other = await cluster.relay()
  const { streams, core } = await cluster.nats.client()
  await other.db.collection('cars').insert(car('new'))
  await other.db.collection('cars').purge('kept')
  const name = streamOf(other.cluster.prefix, 'cars')
  await expect.poll(async () => (await streams.info(name)).state.first_seq).toBeGreaterThan(3)
  const published = []
  core.subscribe(`${other.cluster.prefix}.changes.cars`, {
    callback: (_, message) => void published.push(...message.json().changes),
  })
  await core.flush()
  await cluster.relay({ dir })
  await expect.poll(() => other.db.collection('cars').find()).toEqual(['lost', 'new'].map(car))
  await core.flush()
  expect(published.filter(({ cells }) => Buffer.from(cells, 'base64').includes('kept'))).toEqual([])
})

test('a relay that restarts publishes nothing again while the stream has lost nothing', async (context) => {
  const { nats, relay } = await withNats(context)
  const { db, dir, cluster, stop } = await relay()
  const { messages } = await nats.client()
  await db.collection('cars').insert(car('first'))
  await stop()
  const again = await relay({ dir })
  await again.db.collection('cars').insert(car('second'))
  const disk = snapshot(dir)
  await again.stop()
  const before = await messages(streamOf(cluster.prefix, 'cars'))
  await (await relay({ dir: disk })).stop()
  expect(await messages(streamOf(cluster.prefix, 'cars'))).toEqual(before)
})
