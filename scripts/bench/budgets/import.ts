// The import is the command, on a CSV file of 1 kB rows of mostly random text, with `--id`. Its memory is the peak that
// is anonymous, which leaves out mapped files.

import { strictEqual } from 'node:assert'
import { randomBytes } from 'node:crypto'
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { startCommand } from '../command.ts'
import { inScratch, type Result, whole } from '../measure.ts'

const FILE_BYTES = 1e9

export function run(): Promise<Result[]> {
  return inScratch(async (directory) => {
    const file = join(directory, 'readings.csv')
    appendFileSync(file, 'id,site,level,notes\n')
    let rows = 0
    for (let bytes = 0; bytes < FILE_BYTES; ) {
      const text = Array.from(
        { length: 1000 },
        () => `r${rows++},site ${rows % 97},${rows / 8},n${randomBytes(730).toString('base64')}\n`,
      ).join('')
      appendFileSync(file, text)
      bytes += text.length
    }
    const startMs = performance.now()
    await using command = await startCommand<{ inserted: number }>([
      'import',
      file,
      '--collection',
      'readings',
      '--id',
      'id',
      '--dir',
      join(directory, 'data'),
    ])
    strictEqual(command.result.inserted, rows)
    const megabytes = command.peakBytes() / 1e6
    const found = `${whole(megabytes)} MB (${whole(rows)} rows in ${whole((performance.now() - startMs) / 1000)} s)`
    return [{ measure: 'memory of a 1 GB import', found, budget: 'under 300 MB', met: megabytes < 300 }]
  })
}
