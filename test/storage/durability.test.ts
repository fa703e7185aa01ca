import { spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import {
  expectAgreement,
  failure,
  link,
  meet,
  need,
  openDevice,
  record,
  scratchDirectory,
  smallDisk,
} from '../support/databases.fixture.ts'
import { startProgram } from '../support/processes.fixture.ts'

test('every acknowledged write survives kill -9, and no batch is torn', async () => {
  const path = scratchDirectory()
  for (const [round, writes] of [1, 150, 900].entries()) {
    const writer = startProgram(`
      import { writeSync } from 'node:fs'
      // The pipe is full whenever the test is slow to read it.
      const isReported = (line) => {
        try {
          return writeSync(1, line) > 0
        } catch (error) {
          if (error.code !== 'EAGAIN') throw error
        }
      }
      const docs = (await open({ path: ${JSON.stringify(path)} })).collection('round ${round}')
      await Promise.all([0, 1, 2, 3].map(async (lane) => {
        for (let n = 0; n < 20000; n++) {
          await docs.insertMany(['a', 'b'].map((half) => ({ _id: [lane, n, half].join() })))
          while (!isReported([lane, n].join() + '\\n'));
        }
      }))`)
    await expect.poll(() => writer.lines.length).toBeGreaterThanOrEqual(writes)
    await writer.kill()

    const db = await openDevice({ path })
    const docs = db.collection(`round ${round}`)
    const ids = new Set((await docs.find({})).map(({ _id }) => _id))
    expect(writer.lines.filter((pair) => !ids.has(`${pair},a`))).toEqual([])
    expect([...ids].filter((id) => !ids.has(id.replace('a', 'b')) || !ids.has(id.replace('b', 'a')))).toEqual([])
    expect(await docs.count({})).toBe(ids.size)
    const fresh = await openDevice()
    await meet(db, fresh)
    await expectAgreement(db, fresh)
    await db.close()
  }
})

test.for([
  ['power', 50],
  ['process', 0],
])('with durability %s, 50 awaited writes sync the journal %i times', async ([durability, expected], context) => {
  need(context, spawnSync('strace', ['true']).status === 0, 'strace')
  const [path, trace] = [scratchDirectory(), join(scratchDirectory(), 'trace')]
  await (await openDevice({ path })).close()
  const program = `
    const db = await open(${JSON.stringify({ path, durability })})
    for (let n = 0; n < 50; n++) await db.collection('c').insert({})
    await db.close()`
  const under = ['strace', '-f', '-y', '--seccomp-bpf', '-e', 'trace=fsync,fdatasync', '-o', trace]
  expect(await startProgram(program, { under }).exitCode).toBe(0)
  expect(readFileSync(trace, 'utf8').match(/sync\(\d+<[^>]*\.journal>/g) ?? []).toHaveLength(expected)
})

test('a write that finds the disk full is neither seen nor synced, and writing resumes with space', async (context) => {
  const disk = smallDisk(context)
  const path = join(disk, 'data')
  const [db, peer] = [await openDevice({ path }), await openDevice()]
  await link(db, peer)
  const docs = db.collection('c')
  const changes = record(db, 'change')
  const insert = (_id) => docs.insert({ _id, bytes: randomBytes(100_000) })
  await insert(1)
  await insert(2)

  expect(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(5e6))).toThrow('ENOSPC')
  await expect(insert(3)).rejects.toMatchObject(failure('DISK_FULL', path))
  await expect(insert(3)).rejects.toMatchObject(failure('DISK_FULL', path))
  expect(await docs.get(2)).toBeDefined()

  rmSync(join(disk, 'filler'))
  await insert(4)
  await db.sync.settled()
  await db.close()
  expect(changes.map(({ id }) => id)).toEqual([1, 2, 4])
  for (const device of [await openDevice({ path }), peer]) {
    expect((await device.collection('c').find({})).map(({ _id }) => _id)).toEqual([1, 2, 4])
  }
})
