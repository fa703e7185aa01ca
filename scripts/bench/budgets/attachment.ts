// The attachment goes from disk to disk between two processes, checked and synced. The bare stream sends from memory
// and keeps nothing. The speed follows the disk, and varies widely between runs. Memory is the rise in resident size,
// and the edits' times are medians.

import assert from 'node:assert/strict'
import { join } from 'node:path'
import { key } from '../counting-proxy.ts'
import { inScratch, type Result, whole } from '../measure.ts'
import { remote } from '../remote.ts'

type Device = typeof import('../attachment-device.ts')
type Bare = typeof import('../bare-libp2p.ts')

const MEGABYTES = 1000

async function bareMs(): Promise<number> {
  await using sender = remote<Bare>(new URL('../bare-libp2p.ts', import.meta.url))
  await using receiver = remote<Bare>(new URL('../bare-libp2p.ts', import.meta.url))
  return await receiver.call.downloadMs(await sender.call.serve(MEGABYTES * 1e6), MEGABYTES * 1e6)
}

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => {
    const program = new URL('../attachment-device.ts', import.meta.url)
    await using maker = remote<Device>(program)
    await maker.call.start(join(directory, 'sender'), key)
    const { token, hash } = await maker.call.put(MEGABYTES)
    // The sender starts afresh, so that the memory which the put took does not hide what the transfer takes.
    await maker[Symbol.asyncDispose]()
    await using sender = remote<Device>(program)
    await using receiver = remote<Device>(program)
    await receiver.call.start(join(directory, 'receiver'), key, await sender.call.start(join(directory, 'sender'), key))
    await sender.call.edit(100)
    const idleMs = await receiver.call.takeLatencyMs()

    for (const { call } of [sender, receiver]) await call.beginMemory()
    const editing = sender.call.edit(10_000)
    const ms = await receiver.call.fetchMs(token)
    const [sent, received] = [await sender.call.endMemory(), await receiver.call.endMemory()]
    await sender.call.stopEditing()
    await editing
    const busyMs = await receiver.call.takeLatencyMs()
    assert.equal(await receiver.call.hashOf(token), hash)

    const bare = await bareMs()
    const speeds = [ms, bare].map((time) => whole((MEGABYTES * 1000) / time)).join(' and ')
    return [
      {
        measure: 'a 1 GB attachment, against a bare libp2p stream',
        found: `${(bare / ms).toFixed(2)}× the speed (${speeds} MB/s)`,
        budget: 'at least 0.5×',
        met: ms <= 2 * bare,
      },
      {
        measure: 'extra memory meanwhile',
        found: `${whole(sent / 1e6)} MB sending, ${whole(received / 1e6)} MB receiving`,
        budget: 'under 100 MB each',
        met: Math.max(sent, received) < 1e8,
      },
      {
        measure: 'an edit meanwhile, against one when idle',
        found: `${(busyMs / idleMs).toFixed(1)}× the time (${busyMs.toFixed(1)} and ${idleMs.toFixed(1)} ms)`,
        budget: 'at most 10×',
        met: busyMs <= 10 * idleMs,
      },
    ]
  })
}
