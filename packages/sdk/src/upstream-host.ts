import type { Replica, UpstreamHost, UpstreamState } from '@fieldmesh/core'
import { readUpstreamState, type Store, writeUpstreamState } from '@fieldmesh/store'

/** Opened alone, a store may take writes that its upstream never saw. So it forgets what they had in common. */
export async function savedForUpstream(
  scope: Store['scope'],
  hasUpstream: boolean,
): Promise<UpstreamState | undefined> {
  const saved = await readUpstreamState(scope)
  if (saved && !hasUpstream) await writeUpstreamState(scope, () => null)
  return hasUpstream ? saved : undefined
}

export function upstreamHost(
  store: Pick<Store, 'scope' | 'attachments' | 'writers' | 'environment' | 'warn'>,
  replica: Replica,
  saved: UpstreamState | undefined,
): UpstreamHost {
  return {
    replica,
    saved,
    blobs: store.attachments.blobs,
    environment: store.environment,
    warn: store.warn,
    save: (state) => writeUpstreamState(store.scope, state),
    doubtWriter: () => store.writers.renew(),
  }
}
