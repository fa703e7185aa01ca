/** The packages that each package may import. Apps may import the sdk only, and the command line the relay that it starts. */
const ARROWS = {
  core: [],
  'schema-guard': ['core'],
  store: ['core'],
  replication: ['core'],
  cluster: ['core'],
  'platform-node': ['core', 'store', 'replication'],
  sdk: ['core', 'cluster', 'schema-guard', 'store', 'replication', 'platform-node'],
}

const TESTS = '\\.(test|fixture)\\.ts$'

module.exports = {
  forbidden: [
    { name: 'no-cycle', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
    { name: 'no-test-code-in-source', severity: 'error', from: { pathNot: TESTS }, to: { path: TESTS } },
    ...Object.entries(ARROWS).map(([name, allowed]) => ({
      name: `layout-${name}`,
      comment: 'A package imports its own files, and the entry points of the packages it stands on.',
      severity: 'error',
      from: { path: `^packages/${name}/` },
      to: {
        path: '^(packages|apps|test|scripts)/',
        pathNot: [`^packages/${name}/`, ...allowed.map((other) => `^packages/${other}/src/index\\.ts$`)],
      },
    })),
    {
      name: 'layout-unlisted-package',
      comment: 'A new package needs its arrows above.',
      severity: 'error',
      from: { path: '^packages/', pathNot: `^packages/(${Object.keys(ARROWS).join('|')})/` },
      to: {},
    },
    {
      name: 'layout-apps',
      severity: 'error',
      from: { path: '^apps/([^/]+)/' },
      to: {
        path: '^(packages|apps|test|scripts)/',
        pathNot: [
          '^apps/$1/',
          '^packages/sdk/src/((testing|electron|react|internal|cluster)/)?index\\.ts$',
          '^apps/relay/src/index\\.ts$',
        ],
      },
    },
    {
      name: 'reconcile-is-pure',
      comment: 'The algorithm knows nothing of links, messages or the machine.',
      severity: 'error',
      from: { path: '^packages/replication/src/reconcile/', pathNot: TESTS },
      to: { pathNot: ['^packages/replication/src/reconcile/', '^packages/core/'] },
    },
    {
      name: 'core-is-pure',
      comment: 'Hashing and byte handling are all that core and the guard take from Node.',
      severity: 'error',
      from: { path: '^packages/(core|schema-guard)/', pathNot: TESTS },
      to: { dependencyTypes: ['core'], pathNot: '^(node:)?(buffer|crypto)$' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default', 'types'] },
  },
}
