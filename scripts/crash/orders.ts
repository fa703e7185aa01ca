import type { LaneName } from './lanes.ts'
import type { Mirrored } from './mirror.ts'
import type { Release } from './stock.ts'

export type Task = 'open' | 'write' | 'migrate' | 'index' | 'backup' | 'restore' | 'sync' | 'serve' | 'fetch'

/** What a device's process is to do. */
export interface Orders {
  readonly task: Task
  readonly name: string
  readonly path: string
  readonly release: Release
  readonly durability: 'process' | 'power'
  /** The backup to write or to restore. */
  readonly file?: string
  readonly key?: string
  readonly peer?: string
  /** It kills itself just before this rename, counted from 1. */
  readonly fatalRename?: number
}

/** What it prints. Each is with the system before the process goes on. */
export interface Report {
  readonly activity?: 'begun' | 'ended'
  readonly acknowledged?: LaneName
  readonly address?: string
  readonly mirrored?: Mirrored
  /** `settled` has resolved, and was called when the counter was at this. */
  readonly settledAt?: number
}

export function countAcknowledged(reports: readonly Report[], lane: LaneName): number {
  return reports.filter(({ acknowledged }) => acknowledged === lane).length
}

export function has(reports: readonly Report[], stage: Report['activity']): boolean {
  return reports.some(({ activity }) => activity === stage)
}

export function mirroredIn(reports: readonly Report[]): Mirrored[] {
  return reports.flatMap(({ mirrored }) => mirrored ?? [])
}
