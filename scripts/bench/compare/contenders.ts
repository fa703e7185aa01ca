import type { Adapter } from './adapter.ts'

export interface Contender {
  readonly label: string
  load(): Promise<Adapter>
  /** It is too slow for more documents than this. */
  readonly mostDocuments?: number
  /** It keeps something about each peer, so a stranger must be a third device. For the others, every peer is one. */
  readonly remembersPeers?: boolean
}

const contenders = {
  fieldmesh: { label: 'Fieldmesh', load: () => import('./fieldmesh.ts'), remembersPeers: true },
  floor: { label: 'bare Level', load: () => import('../rivals/floor.ts') },
  sqlite: { label: 'SQLite', load: () => import('../rivals/sqlite.ts') },
  pouchdb: { label: 'PouchDB', load: () => import('../rivals/pouchdb.ts'), remembersPeers: true },
  yjs: { label: 'Yjs', load: () => import('../rivals/yjs.ts') },
  loro: { label: 'Loro', load: () => import('../rivals/loro.ts') },
  tinybase: { label: 'TinyBase', load: () => import('../rivals/tinybase.ts'), mostDocuments: 2000 },
  automerge: {
    label: 'Automerge',
    load: () => import('../rivals/automerge.ts'),
    mostDocuments: 200,
    remembersPeers: true,
  },
  orbitdb: { label: 'OrbitDB', load: () => import('../rivals/orbitdb.ts'), mostDocuments: 100 },
} satisfies Record<string, Contender>

export type ContenderName = keyof typeof contenders

export const CONTENDERS: Record<ContenderName, Contender> = contenders

export function isRival(name: ContenderName): boolean {
  return name !== 'fieldmesh' && name !== 'floor'
}
