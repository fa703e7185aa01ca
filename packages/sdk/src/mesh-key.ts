import { SEED_BYTES } from '@fieldmesh/core'
import { nodeEnvironment } from '@fieldmesh/platform-node'
import { meshKeyOf } from '@fieldmesh/replication'

/**
 * Makes the secret of a new mesh. Make it once. Give it to every device, or keep it safe and give them invites.
 *
 * @example
 * const key = createMeshKey()
 * await db.sync.start({ key })
 */
export function createMeshKey(): string {
  return meshKeyOf(nodeEnvironment().randomBytes(SEED_BYTES))
}
