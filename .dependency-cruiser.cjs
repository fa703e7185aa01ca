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

/**
 * The layers inside a package, lowest first. An entry is a folder or a file directly under `src`, and may import only
 * the entries before it. Entries in one list are on the same level, and may not import each other. Imports of types
 * count, and tests are exempt. `index.ts` is above every layer.
 */
const LAYERS = {
  core: [
    ['errors.ts', 'limits.ts', 'key-range.ts', 'support'],
    'ports',
    ['encoding', 'deadline.ts'],
    'values',
    ['text', 'attachments', 'options.ts', 'warning.ts'],
    ['cells', 'pace.ts', 'relations.ts'],
    ['records', 'access', 'history'],
    'query',
    ['replica.ts', 'receipts.ts'],
    ['edits', 'upstream.ts'],
    'view.ts',
  ],
  'schema-guard': ['steps', 'layout', 'migration', ['definition', 'write'], ['views', 'upgrade'], 'runtime'],
  store: [
    ['api', 'records'],
    'derivations',
    'commit',
    ['device', 'query'],
    'relations',
    ['results', 'editing', 'attachments', 'feed'],
    'collection',
    'store.ts',
    ['replica', 'maintenance', 'retention'],
  ],
  replication: [
    ['reconcile', 'wire', 'memory'],
    'access',
    'protocol',
    'deltas',
    ['session', 'presence'],
    ['attachments', 'mesh', 'sync-options.ts'],
    'replicator.ts',
  ],
  cluster: [
    ['connection.ts', 'groups.ts', 'messages.ts', 'names.ts', 'for-links.ts'],
    ['stream.ts', 'read-subject.ts', 'presence.ts'],
    ['reader.ts', 'marks.ts', 'objects.ts'],
    ['compactor.ts', 'gaps.ts', 'upkeep.ts'],
    'follower.ts',
    'followers.ts',
    ['feed.ts', 'supervisor.ts'],
    'cluster.ts',
  ],
  'platform-node': [
    ['machine', 'mdns'],
    ['level', 'attachments', 'libp2p'],
    'journal',
    'directory',
    ['backup', 'salvage'],
  ],
  sdk: [
    ['definitions.ts', 'events.ts', 'local-records.ts'],
    'api',
    'platform.ts',
    [
      'bridge',
      'access-calls.ts',
      'acting.ts',
      'announce.ts',
      'resumed-events.ts',
      'attachment-calls.ts',
      'names',
      'schema-host.ts',
      'upstream-host.ts',
    ],
    'bridge-internals.ts',
    'assemble.ts',
    ['node-platform.ts', 'mesh-key.ts', 'salvage.ts'],
    'open.ts',
    ['cluster', 'electron', 'internal', 'react', 'testing'],
  ],
}

/** The part of the sdk that may use Node. The rest, which includes the wiring, must run in a browser too. */
const NODE_ENTRY = '^packages/sdk/src/((index|open|node-platform|mesh-key|salvage)\\.ts$|(cluster|internal|testing)/)'
/** The public `Attachment` gives a Node stream, so this file may import that type. */
const NAMES_NODE_TYPE = '^packages/sdk/src/api/attachments\\.ts$'
const NODE_PACKAGES = '^packages/(platform-node|cluster)/'

const TESTS = '\\.(test|fixture)\\.ts$'

function layerRules(name, layers) {
  const source = `^packages/${name}/src/`
  const pathOf = (entry) => (/\.tsx?$/.test(entry) ? `${source}${entry.replaceAll('.', '\\.')}$` : `${source}${entry}/`)
  const levels = [...layers, 'index.ts'].map((level) => [level].flat())
  const unlisted = { path: source, pathNot: [TESTS, ...levels.flat().map(pathOf)] }
  const rule = { name: `layers-${name}-unlisted`, comment: 'Give it a place in LAYERS.', severity: 'error' }
  return [
    ...levels.flatMap((level, at) =>
      level.map((entry) => ({
        name: `layers-${name}`,
        comment: `${entry} may import only the layers below it.`,
        severity: 'error',
        from: { path: pathOf(entry), pathNot: TESTS },
        to: { path: source, pathNot: [entry, ...levels.slice(0, at).flat()].map(pathOf) },
      })),
    ),
    // A file that imports nothing and that nothing imports has no dependency for the first of these to match.
    { ...rule, from: unlisted, to: {} },
    { ...rule, from: { ...unlisted, orphan: true }, to: {} },
  ]
}

/** Tests of the portable packages run on Node, with its ports. */
const TESTS_MAY_ALSO = ['platform-node']

function mayImport(name, from, allowed) {
  return {
    name: `layout-${name}`,
    comment: 'A package imports its own files, and the entry points of the packages it stands on.',
    severity: 'error',
    from: { path: `^packages/${name}/`, ...from },
    to: {
      path: '^(packages|apps|test|scripts)/',
      pathNot: [`^packages/${name}/`, ...allowed.map((other) => `^packages/${other}/src/index\\.ts$`)],
    },
  }
}

module.exports = {
  forbidden: [
    { name: 'no-cycle', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
    { name: 'no-test-code-in-source', severity: 'error', from: { pathNot: TESTS }, to: { path: TESTS } },
    ...Object.entries(ARROWS).flatMap(([name, allowed]) => [
      mayImport(name, { pathNot: TESTS }, allowed),
      mayImport(name, { path: `^packages/${name}/.*${TESTS}` }, [...allowed, ...TESTS_MAY_ALSO]),
    ]),
    ...Object.entries(LAYERS).flatMap(([name, layers]) => layerRules(name, layers)),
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
      name: 'engine-is-portable',
      comment: 'These reach the machine only through the ports in core.',
      severity: 'error',
      from: { path: '^packages/(core|schema-guard|store|replication)/', pathNot: TESTS },
      to: { dependencyTypes: ['core'] },
    },
    ...[
      { exempt: [], to: { dependencyTypes: ['core'] } },
      { exempt: [], to: { path: NODE_ENTRY } },
      { exempt: [NAMES_NODE_TYPE], to: { path: NODE_PACKAGES } },
    ].map(({ exempt, to }) => ({
      name: 'sdk-is-portable',
      comment: 'Only the Node entry may use Node. It hands the wiring a Platform.',
      severity: 'error',
      from: { path: '^packages/sdk/src/', pathNot: [TESTS, NODE_ENTRY, ...exempt] },
      to,
    })),
    {
      name: 'sdk-is-portable',
      comment: 'This file may take only a type from Node, with `import type`.',
      severity: 'error',
      from: { path: NAMES_NODE_TYPE },
      to: { path: NODE_PACKAGES, dependencyTypesNot: ['type-only'] },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default', 'types'] },
  },
}
