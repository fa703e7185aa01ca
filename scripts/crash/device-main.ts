import { once } from 'node:events'
import { promises, writeSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { type AttachmentToken, type Database, FieldmeshError, open, restore } from 'fieldmesh'
import { LANES, type LaneName } from './lanes.ts'
import { toMirrored } from './mirror.ts'
import type { Orders, Report, Task } from './orders.ts'
import { bytesOf } from './random.ts'
import { RELEASES, VIDEO_BYTES } from './stock.ts'

const WRITES_PER_LANE = 200
const SETTLES = 3
const LONGEST_REPORT_MS = 60_000

const orders: Orders = JSON.parse(process.argv[2] as string)
const { path, name, durability, file = '', key = '', peer } = orders
const dismissed = once(process.stdin.resume(), 'end')
let counted = 0

/** It must have left the process before the next write begins. The pipe may be full, and this then waits for its reader. */
function report(message: Report): void {
  const line = Buffer.from(`${JSON.stringify(message)}\n`)
  for (let sent = 0, waitedMs = 0; sent < line.length; ) {
    try {
      sent += writeSync(1, line, sent)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN' || waitedMs++ > LONGEST_REPORT_MS) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)
    }
  }
}

async function openDevice(): Promise<Database> {
  const db = await open({ path, name, durability, collections: RELEASES[orders.release] })
  void dismissed.then(() => db.close())
  return db
}

async function during(activity: () => Promise<unknown>): Promise<void> {
  report({ activity: 'begun' })
  await activity()
  report({ activity: 'ended' })
}

/** Any other failure ends the process, which fails the round. */
function unlessClosed(error: unknown): void {
  if (!(error instanceof FieldmeshError && error.code === 'CLOSED')) throw error
}

async function mirror(db: Database): Promise<void> {
  for await (const change of db.follow()) report({ mirrored: toMirrored(change) })
}

async function write(db: Database): Promise<void> {
  const run = async (lane: LaneName): Promise<void> => {
    for (let n = 0; n < WRITES_PER_LANE; n++) {
      await LANES[lane].write(db, `${name} ${lane}`, n)
      report({ acknowledged: lane })
      if (lane === 'counter') counted++
    }
  }
  void mirror(db)
  await Promise.all(Object.keys(LANES).map((lane) => run(lane as LaneName).catch(unlessClosed)))
}

/** Writes go on beside each activity, so that there are always fresh ones to lose. */
async function whileWriting(db: Database, activity: (db: Database) => Promise<unknown>): Promise<void> {
  await Promise.all([write(db), during(() => activity(db))])
}

async function meetPeer(db: Database): Promise<Database> {
  const met = new Promise((resolve) => db.on('peer', resolve))
  await db.sync.start({ key, peers: peer })
  report({ address: db.sync.addresses()[0] })
  await met
  return db
}

const TASKS: Record<Task, () => Promise<unknown>> = {
  open: () => during(openDevice),
  restore: () => during(() => restore(file, path, { overwrite: true })),
  write: () => openDevice().then((db) => during(() => write(db))),
  migrate: async () => whileWriting(await openDevice(), (db) => db.schema.migrate('cars')),
  index: async () => whileWriting(await openDevice(), (db) => db.collection('cars').createIndex({ site: 1 })),

  async backup() {
    const db = await openDevice()
    await db.collection('marks').insert({ _id: 'before the backup' })
    await whileWriting(db, () => db.backup(file))
  },

  sync: async () =>
    whileWriting(await meetPeer(await openDevice()), async (db) => {
      for (let settles = 0; settles < SETTLES; settles++) {
        const settledAt = counted
        await db.sync.settled()
        report({ settledAt })
      }
    }),

  async serve() {
    const db = await openDevice()
    await db.collection('files').insert({ _id: 'video', file: await db.attachments.put(bytesOf('video', VIDEO_BYTES)) })
    await write(await meetPeer(db))
  },

  async fetch() {
    const db = await meetPeer(await openDevice())
    await db.sync.settled()
    const video = await db.collection('files').get('video')
    await whileWriting(db, () => db.attachments.fetch(video?.file as AttachmentToken))
  },
}

if (orders.fatalRename) {
  const { rename } = promises
  let renames = 0
  promises.rename = (from, to) => {
    if (++renames === orders.fatalRename) process.kill(process.pid, 'SIGKILL')
    return rename(from, to)
  }
  syncBuiltinESMExports()
}
await TASKS[orders.task]().catch(unlessClosed)
