import { spawnSync } from 'node:child_process'
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { scratchDirectory } from './support/databases.fixture.ts'
import { ROOT } from './support/processes.fixture.ts'

/** What the layout check says of a tiny workspace with these files in it. */
function check(files) {
  const directory = scratchDirectory()
  for (const name of ['.dependency-cruiser.cjs', 'tsconfig.json', 'tsconfig.base.json']) {
    copyFileSync(join(ROOT, name), join(directory, name))
  }
  const entries = ['core', 'store', 'replication', 'sdk'].map((name) => [`packages/${name}/src/index.ts`, ''])
  for (const [name, text] of [...entries, ['apps/demo/src/main.ts', "import 'fieldmesh'"], ...Object.entries(files)]) {
    mkdirSync(dirname(join(directory, name)), { recursive: true })
    writeFileSync(join(directory, name), text)
  }
  const { status, stdout } = spawnSync(join(ROOT, 'node_modules/.bin/depcruise'), ['packages', 'apps'], {
    cwd: directory,
    encoding: 'utf8',
  })
  return { status, broken: [...stdout.matchAll(/error\S* (\S+):/g)].map(([, rule]) => rule).sort() }
}

test('imports along the arrows pass', () => {
  expect(check({ 'packages/store/src/records/a.ts': "import '@fieldmesh/core'" })).toEqual({ status: 0, broken: [] })
})

test('a cycle, an import against the arrows, one into internals, and I/O in core or reconcile each fail', () => {
  const { status, broken } = check({
    'packages/core/src/cells/a.ts': "import './b.ts'",
    'packages/core/src/cells/b.ts': "import './a.ts'",
    'packages/core/src/cells/io.ts': "import 'node:fs'",
    'packages/replication/src/reconcile/a.ts': "import 'node:net'",
    'packages/store/src/records/a.ts': "import '@fieldmesh/replication'",
    'packages/sdk/src/api/a.ts': "import '../../../store/src/records/a.ts'",
    'apps/demo/src/a.ts': "import '@fieldmesh/core'",
  })
  expect(status).not.toBe(0)
  expect(broken).toEqual([
    'engine-is-portable',
    'engine-is-portable',
    'layout-apps',
    'layout-sdk',
    'layout-store',
    'no-cycle',
    'reconcile-is-pure',
  ])
})

test("the portable packages are type-checked without Node's types, which no library that they use brings back", () => {
  const tsc = join(ROOT, 'node_modules/.bin/tsc')
  const { stdout } = spawnSync(tsc, ['-p', 'tsconfig.portable.json', '--listFilesOnly'], {
    cwd: ROOT,
    encoding: 'utf8',
  })
  for (const name of ['core', 'schema-guard', 'store', 'replication'])
    expect(stdout).toContain(`packages/${name}/src/index.ts`)
  expect(stdout).toContain('packages/sdk/src/assemble.ts')
  expect(stdout).not.toContain('@types/node/')
})

describe('in the sdk', () => {
  const inSdk = (files) =>
    check({
      'packages/platform-node/src/index.ts': 'export type A = 1',
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`packages/sdk/src/${name}`, text])),
    })

  test('the Node entry may use Node, and the public attachments may name one of its types', () => {
    const files = {
      'open.ts': "import 'node:os'\nimport '@fieldmesh/platform-node'",
      'api/attachments.ts': "import type { A } from '@fieldmesh/platform-node'",
    }
    expect(inSdk(files)).toEqual({ status: 0, broken: [] })
  })

  test("any other use of Node's modules, of its platform or of its entry fails", () => {
    const { broken } = inSdk({
      'open.ts': '',
      'assemble.ts': "import '@fieldmesh/platform-node'",
      'events.ts': "import 'node:process'",
      'api/database.ts': "import type { A } from '@fieldmesh/platform-node'",
      'api/attachments.ts': "import '@fieldmesh/platform-node'",
      'react/index.ts': "import '../open.ts'",
    })
    expect(broken).toEqual(Array(5).fill('sdk-is-portable'))
  })
})

describe('inside a package', () => {
  const inReplication = (files) =>
    check(Object.fromEntries(Object.entries(files).map(([name, text]) => [`packages/replication/src/${name}`, text])))

  test('a folder may import those below it, and a test may import any', () => {
    const files = {
      'wire/a.ts': '',
      'session/a.ts': "import '../wire/a.ts'",
      'wire/a.test.ts': "import '../session/a.ts'",
    }
    expect(inReplication(files)).toEqual({ status: 0, broken: [] })
  })

  test('a type from a higher layer, an import on the same level, and an unlisted folder each fail', () => {
    const { broken } = inReplication({
      'session/a.ts': 'export type A = 1',
      'wire/a.ts': "import type { A } from '../session/a.ts'",
      'presence/a.ts': "import '../session/a.ts'",
      'helpers/a.ts': "import '../session/a.ts'",
      'alone.ts': '',
    })
    expect(broken).toEqual([...Array(2).fill('layers-replication'), ...Array(2).fill('layers-replication-unlisted')])
  })
})
