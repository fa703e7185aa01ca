import type { Replica, UpstreamHost } from '@fieldmesh/core'
import type { Replicator } from '@fieldmesh/replication'
import { readSetting, type Store, writeSetting } from '@fieldmesh/store'

const SETTING = 'upstream'

/** Opened alone, a store may take writes that its upstream never saw. So it forgets what they had in common. */
export async function savedForUpstream(store: Store, hasUpstream: boolean): Promise<unknown> {
  const saved = await readSetting(store, SETTING)
  if (saved && !hasUpstream) await writeSetting(store, SETTING, null)
  return hasUpstream ? saved : undefined
}

export function upstreamHost(
  store: Store,
  replica: Replica,
  saved: unknown,
  replicator: () => Replicator,
): UpstreamHost {
  return {
    replica,
    saved,
    shelf: store.attachments.shelf,
    environment: store.environment,
    warn: store.warn,
    presence: {
      join: (peer) => replicator().presence.join(peer),
      receive: (update, from) => replicator().presence.receive(update, from),
    },
    save: (state) => writeSetting(store, SETTING, state),
    doubtWriter: () => store.writers.renew(),
    recovered: () => replicator().reconcileAll(),
  }
}
