// For the relay, which is the only one to run on a cluster.
import { Cluster, type ClusterOptions } from '@fieldmesh/cluster'
import type { Database, OpenOptions } from '../api/database.ts'
import type { Definitions } from '../definitions.ts'
import { openWith } from '../open.ts'

export type { ClusterFault, NatsOptions } from '@fieldmesh/cluster'

export type ClusterControl = Pick<Cluster, 'fault' | 'hasRebuilt' | 'prefix' | 'catchUp' | 'collectAttachments'>

/** It takes no write until `sync.start`, which waits for it to catch up. */
export async function openClustered(
  options: OpenOptions<Definitions>,
  clustering: ClusterOptions,
): Promise<{ db: Database; cluster: ClusterControl }> {
  let cluster!: Cluster
  const db = await openWith(options, (host, storedName) => {
    cluster = new Cluster(host, { ...clustering, collections: clustering.collections?.map(storedName) })
    return cluster
  })
  return { db, cluster }
}
