import { randomBytes } from 'node:crypto'
import { createReadStream, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough, Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { defineCollection } from 'fieldmesh'
import { describe, expect, test } from 'vitest'
import { failure, link, meet, openDevice, scratchDirectory } from '../support/databases.fixture.ts'
import { startProgram } from '../support/processes.fixture.ts'
import { CHUNK, filesIn, flipByte, sha } from './files.fixture.ts'

const DAY = 24 * 60 * 60 * 1000

test('bytes, a path and each kind of stream give one token, and are stored once', async () => {
  const [path, file] = [scratchDirectory(), join(scratchDirectory(), 'scan')]
  const { attachments } = await openDevice({ path })
  const bytes = randomBytes(2 * CHUNK + 5)
  writeFileSync(file, bytes)
  const contents = [
    bytes,
    new Uint8Array(bytes).buffer,
    new Blob([bytes]),
    { path: file },
    createReadStream(file, { highWaterMark: 1001 }),
    createReadStream(file, 'base64'),
    Readable.toWeb(createReadStream(file)),
  ]
  const tokens = await Promise.all(contents.map((content) => attachments.put(content, { metadata: { name: 'scan' } })))
  expect(tokens).toEqual(
    contents.map(() => ({ $attachment: tokens[0].$attachment, size: bytes.length, metadata: { name: 'scan' } })),
  )
  expect(filesIn(path)).toEqual([`whole/${tokens[0].$attachment}`])
})

describe.each([['on disk'], ['in memory']])('%s', (where) => {
  test.each([0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 3 * CHUNK])(
    '%i bytes come back by every way of reading',
    async (size) => {
      const { attachments } = await openDevice(where === 'in memory' ? { path: ':memory:' } : {})
      const bytes = randomBytes(size)
      const file = await attachments.fetch(await attachments.put(bytes))
      const copy = join(scratchDirectory(), 'copy')
      await file.saveAs(copy)
      expect([await file.bytes(), await buffer(file.stream()), readFileSync(copy)].map(sha)).toEqual(
        Array(3).fill(sha(bytes)),
      )
      expect(sha(await buffer(file.stream({ start: CHUNK - 2, end: CHUNK })))).toBe(
        sha(bytes.subarray(CHUNK - 2, CHUNK + 1)),
      )
      expect([file.size, readdirSync(join(copy, '..'))]).toEqual([size, ['copy']])
    },
  )
})

test('a token can sit anywhere in a document, survives JSON, can be queried, and merges whole', async () => {
  const [a, b] = [await openDevice(), await openDevice()]
  const [one, two] = [
    await a.attachments.put(Buffer.from('1'), { metadata: { a: 1 } }),
    await b.attachments.put(Buffer.from('22'), { metadata: { b: 2 } }),
  ]
  const docs = a.collection('c')
  await docs.insert(JSON.parse(JSON.stringify({ _id: 1, box: { photo: one }, list: [{ one }] })))
  await docs.update(1, { $push: { list: two } })
  expect(await docs.count({ 'box.photo': one, 'box.photo.size': 1, 'list.$attachment': two.$attachment })).toBe(1)
  expect(await docs.update(1, { $pull: { list: two } })).toEqual({ _id: 1, box: { photo: one }, list: [{ one }] })
  await expect(docs.update(1, { $set: { 'box.photo.size': 9 } })).rejects.toMatchObject(
    failure('INVALID_VALUE', 'an attachment token'),
  )

  await b.collection('c').upsert({ _id: 1, box: { photo: two } })
  await meet(a, b)
  expect((await docs.get(1)).box.photo).toEqual(two)
})

test.each(['../../fieldmesh.json', '/etc/hostname', `${'a'.repeat(64)}/..`, `${'a'.repeat(64)}\n`, 'A'.repeat(64), 5])(
  'a token whose id is %j names no file',
  async ($attachment) => {
    const db = await openDevice()
    const token = { $attachment, size: 1, metadata: {} }
    for (const call of [
      () => db.attachments.fetch(token),
      () => db.attachments.has(token),
      () => db.collection('c').insert({ token }),
    ]) {
      await expect(call()).rejects.toMatchObject(failure('INVALID_VALUE', '64 hexadecimal digits'))
    }
  },
)

test('a put that fails, is cancelled or is cut off by close leaves nothing', async () => {
  const path = scratchDirectory()
  const db = await openDevice({ path })
  const stalled = () => {
    const stream = new PassThrough()
    stream.write(randomBytes(CHUNK + 1))
    return stream
  }
  const broken = stalled()
  const put = (...args) => expect(db.attachments.put(...args)).rejects
  await put(broken, { onProgress: () => broken.destroy(new Error('camera unplugged')) }).toMatchObject(
    failure('INVALID_VALUE', 'camera unplugged'),
  )
  await put({ path: join(path, 'absent') }).toMatchObject(failure('NOT_FOUND', 'absent'))
  await put('roof.jpg').toMatchObject(failure('INVALID_VALUE', 'pass { path }'))
  await put(Buffer.alloc(1), { metadata: { n: Number.NaN } }).toMatchObject(failure('INVALID_VALUE', 'metadata.n'))
  const stop = new AbortController()
  await put(stalled(), { signal: stop.signal, onProgress: () => stop.abort() }).toMatchObject(failure('CANCELLED'))
  await put(stalled(), { onProgress: () => void db.close() }).toMatchObject(failure('CLOSED'))
  expect(filesIn(path)).toEqual([])
})

test('what was put survives a kill, and the draft of an unfinished put is cleared away', async () => {
  const path = scratchDirectory()
  const { lines, exitCode } = startProgram(`
    const db = await open({ path: ${JSON.stringify(path)} })
    console.log(JSON.stringify(await db.attachments.put(Buffer.from('kept'))))
    await db.attachments.put(Buffer.alloc(1e6), { onProgress: () => process.kill(process.pid, 9) })`)
  await exitCode
  const { attachments } = await openDevice({ path })
  expect(filesIn(path)).toHaveLength(2)
  await attachments.gc()
  expect(filesIn(path)).toHaveLength(1)
  expect(Buffer.from(await (await attachments.fetch(JSON.parse(lines[0]))).bytes()).toString()).toBe('kept')
})

test.each([CHUNK + 7, -1])(
  'a file damaged at byte %i is never read as good, and the next fetch mends it',
  async (position) => {
    const path = scratchDirectory()
    const [db, peer] = [await openDevice({ path }), await openDevice()]
    const bytes = randomBytes(3 * CHUNK)
    const [token] = [await db.attachments.put(bytes), await peer.attachments.put(bytes)]
    flipByte(path, token, position)
    await expect((await db.attachments.fetch(token)).bytes()).rejects.toMatchObject(
      failure('CORRUPT', 'Fetch it again'),
    )
    await link(db, peer)
    expect(sha(await (await db.attachments.fetch(token)).bytes())).toBe(sha(bytes))
  },
)

describe('gc', () => {
  /** A device that holds a fetched copy, which nothing but its documents can keep. */
  async function withCopy(options) {
    const [maker, db] = [await openDevice(), await openDevice(options)]
    const photo = await maker.attachments.put(Buffer.from('photo'))
    await link(maker, db)
    await db.attachments.fetch(photo)
    const survives = async (device = db) => {
      await device.sync.settled()
      await device.attachments.gc()
      return device.attachments.has(photo)
    }
    return { maker, db, photo, survives }
  }

  test('keeps what a live or a deleted document refers to, and removes it after the last', async () => {
    const { db, photo, survives } = await withCopy()
    await db.collection('a').insert({ _id: 1, list: [{ photo }] })
    await db.collection('b').insert({ _id: 1, photo })
    await db.collection('b').delete(1)
    await db.collection('a').update(1, { $unset: { list: true } })
    expect(await survives()).toBe(true)
    await db.collection('b').purge(1)
    expect(await db.attachments.gc()).toEqual({ removed: 1, bytes: 5 })
    expect(await db.attachments.has(photo)).toBe(false)
  })

  test('keeps what only a held document refers to', async () => {
    const { maker, db, photo, survives } = await withCopy({
      collections: { c: defineCollection({ version: 1, older: 'reject' }) },
    })
    await maker.collection('c').insert({ photo })
    expect([await survives(), await db.collection('c').count()]).toEqual([true, 0])
  })

  test('keeps what only a cell that lost to an older app refers to', async () => {
    const { maker, db, photo, survives } = await withCopy({ collections: { c: defineCollection({ version: 1 }) } })
    await db.collection('c').insert({ _id: 1, photo })
    await db.sync.settled()
    await maker.collection('c').upsert({ _id: 1, schema_version: 0, photo: 'none' })
    expect([await survives(), (await db.collection('c').get(1)).photo]).toEqual([true, 'none'])
  })

  test('spares what was put and not yet attached for a day, across a restart', async () => {
    const path = scratchDirectory()
    const first = await openDevice({ path })
    await first.attachments.put(Buffer.from('photo'))
    await first.close()
    let aheadMs = DAY / 2
    const db = await openDevice({ path, now: () => Date.now() + aheadMs })
    expect((await db.attachments.gc()).removed).toBe(0)
    aheadMs = 2 * DAY
    expect([(await db.attachments.gc()).removed, filesIn(path)]).toEqual([1, []])
  })

  test('spares the only copy until a peer keeps it, or its document is purged', async () => {
    const [db, peer] = [await openDevice(), await openDevice()]
    const photos = [await db.attachments.put(Buffer.from('1')), await db.attachments.put(Buffer.from('2'))]
    await db.collection('c').insertMany(photos.map((photo, _id) => ({ _id, photo })))
    await db.collection('c').updateMany({}, { $unset: { photo: true } })
    const kept = () => db.attachments.gc({ grace: 0 }).then(() => Promise.all(photos.map(db.attachments.has)))
    expect(await kept()).toEqual([true, true])
    await db.collection('c').purge(0)
    expect(await kept()).toEqual([false, true])
    await link(db, peer)
    await peer.attachments.fetch(photos[1])
    expect(await kept()).toEqual([false, true])
    peer.attachments.prefetch()
    await db.collection('c').update(1, { $set: { photo: photos[1] } })
    await db.sync.settled({ attachments: true })
    await db.collection('c').update(1, { $unset: { photo: true } })
    expect(await kept()).toEqual([false, false])
  })
})

test('a put of a generator that has stalled still ends, and a stream cannot be put twice', async () => {
  const { attachments } = await openDevice()
  async function* stalled() {
    yield Buffer.alloc(1)
    await new Promise(() => {})
  }
  await expect(attachments.put(stalled(), { timeout: 20 })).rejects.toMatchObject(failure('TIMEOUT'))
  for (const stream of [Readable.from(['once']), new Blob(['once']).stream()]) {
    expect((await attachments.put(stream)).size).toBe(4)
    await expect(attachments.put(stream)).rejects.toMatchObject(failure('INVALID_VALUE', 'read already'))
  }
})
