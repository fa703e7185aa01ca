import type { Command } from 'commander'
import { withDatabase } from '../database.ts'
import { addCommand } from '../flags.ts'
import { describePending, report } from '../output/print.ts'
import { table } from '../output/table.ts'

export function addStatusCommand(program: Command): void {
  addCommand(
    program,
    {
      usage: 'status',
      about: 'show the collections, peers and fleet',
      examples: ['fieldmesh status', 'fieldmesh status --json | jq .pending'],
    },
    (flags) =>
      withDatabase(flags, {}, async ({ db }) => {
        const [collections, addresses, hash] = [await db.collections(), await db.sync.addresses(), await db.hash()]
        const fleet = (await db.schema.fleet()).map(({ writers, ...device }) => device)
        const sync = db.sync.status()
        const peers = sync.peers.map(({ name, state, transport, address, error }) => ({
          peer: name,
          state,
          transport,
          address,
          error: error?.message,
        }))
        const devices = fleet.map(({ name, versions, lastSeen, id }) => ({
          device: name,
          versions: Object.entries(versions)
            .map((pair) => pair.join(' v'))
            .join(', '),
          'last seen': lastSeen,
          id,
        }))
        const tables = [collections.map(({ name, count }) => ({ collection: name, documents: count })), peers, devices]
        await report(flags, { ...sync, addresses, hash, collections, fleet }, () =>
          [
            [
              `Sync is ${sync.state}, with ${describePending(sync.pending, sync.pendingAttachments)}.`,
              ...addresses.map((address) => `Listening on ${address}`),
              `Hash ${hash}`,
            ].join('\n'),
            ...tables.filter((rows) => rows.length > 0).map((rows) => table(rows, 80)),
          ].join('\n\n'),
        )
      }),
  )
}
