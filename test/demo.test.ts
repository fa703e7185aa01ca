import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { ROOT } from './support/processes.fixture.ts'

test('the demo runs to its end, and its devices agree', async () => {
  const { stdout } = await promisify(execFile)('npm', ['run', 'demo'], { cwd: ROOT })
  expect(stdout).toContain('loads 3,376 airports')
  expect(stdout).toMatch(/over \d+ connections.*\n +south +has all 3,376 airports/)
  expect(stdout).toContain('all 4 devices agree')
  expect(stdout).toMatch(/south fetches it +\[=+\] 100%/)
  expect(stdout).toContain('merges to "Runway 16L is wet. Braking is poor."')
  expect(stdout).toContain('15 cones at 450 cents, the salt, and no paint')
  expect(stdout).not.toContain('WRONG')
})
