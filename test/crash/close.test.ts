import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { bundle } from '../../scripts/crash/bundle.ts'
import { Child } from '../../scripts/crash/child.ts'
import { makeStock } from '../../scripts/crash/stock.ts'
import { scratchDirectory } from '../support/databases.fixture.ts'
import { CALLS } from './calls.fixture.ts'

const seed = Number(process.env.SEED ?? 1)
const rounds = Math.ceil(Number(process.env.RUNS ?? 200) / 20)

test('close() at any moment settles every pending call, and the process then exits by itself', {
  timeout: 6000 * rounds + 120_000,
}, async () => {
  const scratch = scratchDirectory()
  const program = await bundle(new URL('closer.fixture.ts', import.meta.url), join(scratch, 'program'))
  const closer = new Child(program, { scratch, stock: await makeStock(scratch), seed, rounds })
  onTestFinished(() => closer.kill())
  for (let round = 0; round < rounds; round++) {
    const outcome = await closer.until(`the end of round ${round}`, (outcomes) => outcomes[round])
    expect(outcome.faults, JSON.stringify(outcome.pendingAtClose)).toEqual([])
  }
  expect(closer.messages[0].pendingAtClose).toEqual(Object.keys(CALLS))
  expect(await closer.finish()).toBe(0)
})
