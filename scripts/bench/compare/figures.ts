import { whole } from '../measure.ts'

interface Figure {
  readonly label: string
  readonly unit: '/s' | 'ms' | 'bytes' | 'round trips'
  /** It serves one of Fieldmesh's own targets, and is left out of the table of contenders. */
  readonly own?: boolean
}

const figures = {
  insertRate: { label: 'bulk insert', unit: '/s' },
  updateRate: { label: 'awaited single updates', unit: '/s' },
  guardedUpdateRate: { label: 'the same with a schema, a migration and an index', unit: '/s' },
  warmUpdateRate: { label: 'awaited single updates, once warm', unit: '/s' },
  openMs: { label: 'open and first read', unit: 'ms' },
  openBytes: { label: 'memory after opening', unit: 'bytes' },
  indexMs: { label: 'building the index', unit: 'ms' },
  indexStallMs: { label: 'longest stall in an index build', unit: 'ms' },
  firstQueryMs: { label: 'filter, sort and limit 50, the first time', unit: 'ms' },
  queryMs: { label: 'filter, sort and limit 50', unit: 'ms' },
  scanRate: { label: 'full scan', unit: '/s' },
  syncRate: { label: 'first sync', unit: '/s' },
  syncBytes: { label: 'bytes of a first sync', unit: 'bytes' },
  senderStallMs: { label: 'longest stall in a first sync, sending', unit: 'ms' },
  receiverStallMs: { label: 'longest stall in a first sync, receiving', unit: 'ms' },
  catchUpMs: { label: '10 changes, never having met', unit: 'ms' },
  catchUpBytes: { label: 'bytes for 10 changes, never having met', unit: 'bytes' },
  resumeMs: { label: '10 changes, having met', unit: 'ms' },
  resumeBytes: { label: 'bytes for 10 changes, having met', unit: 'bytes' },
  reconnectBytes: { label: 'bytes to reconnect, with the handshake', unit: 'bytes' },
  liveEditMs: { label: "a live edit reaching a peer's observer", unit: 'ms' },
  diskBytes: { label: 'disk', unit: 'bytes' },
  smallOpenMs: { label: 'open and first read of 1,000', unit: 'ms', own: true },
  catchUpTrips: { label: 'round trips after hello for 10 changes, never having met', unit: 'round trips', own: true },
  resumeTrips: { label: 'round trips after hello for 10 changes, having met', unit: 'round trips', own: true },
  arrivalTrips: { label: 'round trips after hello until those are observed', unit: 'round trips', own: true },
  reconnectAfterHelloBytes: { label: 'reconnecting with nothing changed, after hello', unit: 'bytes', own: true },
  growthBytes: { label: 'growth from edits of one field', unit: 'bytes', own: true },
  largeInsertRate: { label: 'insert', unit: '/s', own: true },
  largeInsertBytes: { label: 'memory of an insert', unit: 'bytes', own: true },
  largeScanRate: { label: 'scan', unit: '/s', own: true },
  largeScanBytes: { label: 'memory of a scan', unit: 'bytes', own: true },
  largeSyncRate: { label: 'first sync', unit: '/s', own: true },
  largeSyncBytes: { label: 'memory of a first sync, at either end', unit: 'bytes', own: true },
} satisfies Record<string, Figure>

export type FigureName = keyof typeof figures
export type Figures = Partial<Record<FigureName, number>>

export const FIGURES: Record<FigureName, Figure> = figures

/** How many times better the first value is. A rate is better high, and all else low. */
export function advantage(name: FigureName, value: number, other: number): number {
  return FIGURES[name].unit === '/s' ? value / other : other / value
}

export function show(name: FigureName, value: number): string {
  const { unit } = FIGURES[name]
  if (unit === '/s') return `${rounded(value)}/s`
  if (unit === 'ms') return `${rounded(value)} ms`
  if (unit === 'round trips') return String(value)
  if (Math.abs(value) < 1000) return `${whole(value)} B`
  return Math.abs(value) < 1e6 ? `${rounded(value / 1e3)} kB` : `${rounded(value / 1e6)} MB`
}

/** Three digits, which is more than the noise allows. */
export function rounded(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 })
}
