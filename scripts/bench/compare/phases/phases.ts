import type { ContenderName } from '../contenders.ts'
import type { Figures } from '../figures.ts'
import type { Trial } from '../trial.ts'
import { churn, million } from './growth.ts'
import { liveEdit } from './live-edit.ts'
import { guardedUpdate, insert, open, query, scan, update } from './local.ts'
import { catchUp, reconnect, resume, sync } from './sync.ts'

export interface Phase {
  measure(trial: Trial, run: number): Promise<Figures>
  /** By default, all. */
  isFor?(contender: ContenderName): boolean
  /** It takes minutes for these, and no target needs it, so they do it only if they are named. */
  readonly slowFor?: readonly ContenderName[]
  /** It is done for the first shape alone. */
  readonly oneShape?: boolean
  /** It is long, so it is done in the last run alone. */
  readonly oneRun?: boolean
}

const syncs = (contender: ContenderName): boolean => contender !== 'floor' && contender !== 'sqlite'
const isOurs = (contender: ContenderName): boolean => contender === 'fieldmesh'

/** In the order in which they run. */
const phases = {
  insert: { measure: insert },
  open: { measure: open },
  scan: { measure: scan },
  query: { measure: query },
  update: { measure: update },
  'guarded-update': { measure: guardedUpdate, isFor: isOurs },
  sync: { measure: sync, isFor: syncs },
  reconnect: { measure: reconnect, isFor: syncs, oneShape: true },
  'catch-up': { measure: catchUp, isFor: syncs, slowFor: ['pouchdb'] },
  resume: { measure: resume, isFor: syncs },
  'live-edit': { measure: liveEdit, isFor: (contender) => isOurs(contender) || contender === 'floor', oneShape: true },
  churn: { measure: churn, isFor: isOurs, oneShape: true, oneRun: true },
  million: { measure: million, isFor: isOurs, oneShape: true, oneRun: true },
} satisfies Record<string, Phase>

export type PhaseName = keyof typeof phases

export const PHASES: Record<PhaseName, Phase> = phases
