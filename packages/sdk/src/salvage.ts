import type { LongCallOptions } from '@fieldmesh/core'
import { nodeEnvironment, type SalvageResult, salvage as salvageStore } from '@fieldmesh/platform-node'

/**
 * Rebuilds a database that fails with `CORRUPT` from all that can still be read in its files, which it keeps. The
 * database must be closed. What was damaged comes back from a peer at the next sync.
 */
export function salvage(path: string, options?: LongCallOptions): Promise<SalvageResult> {
  return salvageStore(path, nodeEnvironment(), options)
}
