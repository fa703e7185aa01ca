import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { Crasher } from '../../scripts/crash/crasher.ts'
import { seeded } from '../../scripts/crash/random.ts'

let crasher

beforeAll(async () => {
  const scratch = mkdtempSync(join(tmpdir(), 'fieldmesh-'))
  crasher = await Crasher.prepare(scratch)
  return () => rmSync(scratch, { recursive: true, force: true })
})

/** `npm run crash` has more. */
const ACTIVITIES = [
  'writes',
  'sync, receiver',
  'migration',
  'format upgrade',
  'index build',
  'transfer, receiver',
  'backup',
]

test.for(ACTIVITIES)(
  'kill -9 during %s: the store opens, is clean, and has every acknowledged write',
  async (activity) => {
    await expect(crasher.killDuring(activity, seeded(`${process.env.SEED ?? 1} ${activity}`))).resolves.toBeDefined()
  },
)

test.for(['torn', 'damaged'])(
  'kill -9, and then a %s journal: only the commits that were hit are lost',
  async (harm) => {
    const random = seeded(`${process.env.SEED ?? 1} ${harm}`)
    await expect(crasher.killDuring(`writes, ${harm} journal`, random)).resolves.toBeDefined()
  },
)

test.for(['first open', 'restore, new', 'restore, over'])(
  'kill -9 before each rename of %s loses nothing',
  async (activity) => {
    expect(await crasher.killBeforeEachRename(activity)).toBeGreaterThan(0)
  },
)
