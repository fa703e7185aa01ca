import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { BaseSequencer, type TestSpecification } from 'vitest/node'
import tsconfig from './tsconfig.base.json' with { type: 'json' }

const aliases = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path = '']]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}))

const resolve = { alias: aliases }

const ALL = ['{packages,apps}/*/src/**/*.test.ts', 'test/**/*.test.ts']
/** These replace modules, or add a window's globals. */
const ISOLATED_UNITS = ['packages/{replication,platform-node}/src/**/*.test.ts']
const ISOLATED = ['test/package/*.test.ts', ...ISOLATED_UNITS]

/** For use between small steps. These wait for no timeouts, and pack nothing. */
const QUICK = [
  'packages/{store,cluster}/src/**/*.test.ts',
  'packages/core/src/{cells,edits,records,query}/*.test.ts',
  'packages/core/src/values/sort-key.test.ts',
  'test/{formats,schema,lost,nested,ports,changes}/*.test.ts',
  'test/{collection,commit-path,relations,text,transactions,manual}.test.ts',
  'test/queries/{find,live}.test.ts',
  'test/sync/{merging,redelivery,status,subscriptions}.test.ts',
  'test/attachments/local.test.ts',
]

const EACH = {
  setupFiles: ['test/seed.fixture.ts'],
  restoreMocks: true,
  // Earlier releases are built already, and must run exactly as they were built.
  server: { deps: { external: [/\/\.releases\//] } },
  env: { FIELDMESH_LAN: 'off' },
  // These end a test that hangs. No test asserts on speed.
  testTimeout: 120_000,
  hookTimeout: 300_000,
  expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 10 } },
}

/** These take minutes, most of them in waiting for real timeouts, so they start first and the others run meanwhile. */
const LONGEST = /test\/(networks\/|simulation\/|package\/(install|failover)\.)/

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!LONGEST.test(moduleId))
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b))
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    projects: [
      // Sharing a worker spares loading and compiling the source for each file.
      {
        resolve,
        test: {
          ...EACH,
          name: 'shared',
          include: mode === 'quick' ? QUICK : ALL,
          exclude: [...ISOLATED, '**/node_modules/**'],
          isolate: false,
        },
      },
      { resolve, test: { ...EACH, name: 'isolated', include: mode === 'quick' ? ISOLATED_UNITS : ISOLATED } },
    ],
    globalSetup: ['test/scratch.fixture.ts'],
    maxWorkers: Math.max(4, availableParallelism() - 1),
    sequence: { sequencer: LongestFirst },
  },
}))
