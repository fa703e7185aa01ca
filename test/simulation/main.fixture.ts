import { availableParallelism } from 'node:os'
import { parseArgs } from 'node:util'
import { PLANTED_BUGS } from './planted-bugs.fixture.ts'
import { firstFailure, runSeeds } from './seeds.fixture.ts'

const USAGE =
  'Usage: npm run simulate -- [COUNT] [--from SEED] [--processes N] [--planted] [--only WORDS], or --seed SEED to replay one'
const number = { type: 'string' }
const { values, positionals } = parseArgs({
  options: { from: number, seed: number, processes: number, planted: { type: 'boolean' }, only: { type: 'string' } },
  allowPositionals: true,
})
const trace = values.seed !== undefined
const from = Number(values.seed ?? values.from ?? 1)
const count = trace ? 1 : Number(positionals[0] ?? 1000)
const to = from + count - 1
const processes = Math.min(count, Number(values.processes ?? availableParallelism()))
if (![from, count, processes].every((value) => Number.isInteger(value) && value > 0)) {
  console.error(USAGE)
  process.exit(2)
}
process.exitCode = (await (values.planted ? findPlantedBugs() : runAll())) ? 0 : 1

async function runAll() {
  let [passed, failed] = [0, 0]
  const runShare = async (_, offset) => {
    for await (const { seed, failure } of runSeeds({ from: from + offset, to, step: processes, trace })) {
      if (failure) console.log(`Seed ${seed} failed: ${failure}\n  Replay it with: npm run simulate -- --seed ${seed}`)
      if (failure) failed++
      else passed++
      if ((passed + failed) % 500 === 0) console.error(`${passed + failed} of ${count}`)
    }
  }
  await Promise.all(Array.from({ length: processes }, runShare))
  console.log(`${passed} seeds passed and ${failed} failed, from seed ${from}.`)
  return failed === 0
}

async function findPlantedBugs() {
  let foundAll = true
  for (const [name, bug] of Object.entries(PLANTED_BUGS)) {
    if (!name.includes(values.only ?? '')) continue
    const found = await firstFailure({ from, to, bug })
    console.log(`${name}: ${found ? `caught by seed ${found.seed} (${found.failure})` : 'MISSED'}`)
    foundAll &&= found !== undefined
  }
  return foundAll
}
