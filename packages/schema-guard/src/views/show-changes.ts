import { equalValues, isSummary, isWithin, type StoredEntry, type Value, type ValueChange } from '@fieldmesh/core'
import type { Chain } from '../layout/chain.ts'
import type { Layout } from '../layout/layout.ts'

/**
 * The changes of a history entry, in the names and the units of one version. A field that was removed or derived from
 * since the entry was written keeps the name that its writer knew. One that only a later version has is left out.
 */
export function showChanges(entry: StoredEntry, chain: Chain, version: number): ValueChange[] {
  const [own, writers] = [chain.shapeAt(version).layout, chain.shapeAt(Math.min(version, entry.version)).layout]
  const shown = entry.changes.flatMap((change) => inLayout(change, own) ?? inLayout(change, writers) ?? [])
  // An object is stored empty if a rename has moved all its fields into it from elsewhere, but it does not read so.
  const isFilled = (change: ValueChange): boolean =>
    equalValues(change.from ?? change.to, {}) &&
    (change.from === undefined || change.to === undefined) &&
    shown.some((other) => other !== change && isWithin(other.path, change.path))
  return shown.filter((change) => !isFilled(change))
}

function inLayout({ path: key, from, to }: ValueChange, layout: Layout): ValueChange | undefined {
  const path = layout.nameOf(key)
  if (!path) return undefined
  const convert = layout.shown({})
  const show = (value: Value | undefined): Value | undefined =>
    !convert || value === undefined || isSummary(value) ? value : convert(value, path, path.length)
  return { path, from: show(from), to: show(to) }
}
