import { randomBytes } from 'node:crypto'
import { idOfManifest } from '@fieldmesh/core'
import { Objm } from '@nats-io/obj'
import { expect, onTestFinished, test, vi } from 'vitest'
import { connectNats } from '../../packages/cluster/src/connection.ts'
import { Objects } from '../../packages/cluster/src/objects.ts'
import { CHUNK_BYTES, hashChunk } from '../../packages/core/src/attachments/manifest.ts'
import { runNats } from './nats.fixture.ts'

/** The object store, holding one attachment that a document refers to. `append` stands for the disk. */
async function holding(context, chunks, append = async () => {}) {
  const nats = await connectNats({ servers: (await runNats(context, 1)).urls })
  onTestFinished(() => nats.core.close())
  const chunk = randomBytes(CHUNK_BYTES)
  const manifest = { size: chunks * CHUNK_BYTES, hashes: Buffer.concat(Array(chunks).fill(hashChunk(chunk))) }
  const id = idOfManifest(manifest)
  const blobs = {
    manifest: async () => manifest,
    chunk: async () => chunk,
    referrers: async () => ['cars'],
    receive: async () => ({ chunks: 0, append, finish: async () => {}, close: async () => {} }),
  }
  const objects = new Objects(blobs, nats, 'bucket')
  await objects.upload(id)
  return { nats, objects, id, store: await new Objm(nats.client).open('bucket') }
}

test('a download stays only a few megabytes ahead of a slow disk, and leaves no consumer', async (context) => {
  let [written, mostAhead] = [0, 0]
  const { nats, objects, id } = await holding(context, 100, async () => {
    // Far slower than the server sends.
    for (let trips = 0; trips < 10; trips++) await nats.core.flush()
    written += CHUNK_BYTES
    mostAhead = Math.max(mostAhead, nats.core.stats().inBytes - written)
  })
  expect(await objects.download(id)).toBe(true)
  expect(written).toBe(100 * CHUNK_BYTES)
  expect(mostAhead).toBeLessThan(5_000_000)
  await expect
    .poll(async () => (await nats.streams.info('OBJ_bucket')).state.consumer_count, { timeout: 10_000 })
    .toBe(0)
})

test('an upload whose last acknowledgement is lost is made again in full', async (context) => {
  const { nats, objects, id, store } = await holding(context, 2)
  await store.delete(id)
  const publish = nats.client.publish.bind(nats.client)
  const losing = vi.spyOn(nats.client, 'publish').mockImplementation(async (subject, ...rest) => {
    const acknowledgement = await publish(subject, ...rest)
    if (subject.includes('.M.')) throw new Error('timeout')
    return acknowledgement
  })
  await expect(objects.upload(id)).rejects.toThrow('timeout')
  losing.mockRestore()
  expect(await objects.download(id)).toBe(false)
  await objects.upload(id)
  expect(await objects.download(id)).toBe(true)
})

test('a listing that ends early does not make the chunks of an attachment pass for strays', async (context) => {
  const { objects, id, store } = await holding(context, 2)
  const listing = vi.spyOn(Object.getPrototypeOf(store), 'list').mockResolvedValue([])
  await objects.removeUnused(new Set(), 0).finally(() => listing.mockRestore())
  expect(await objects.download(id)).toBe(true)
})
