import type { Command } from 'commander'
import { type FeedChange, FieldmeshError } from 'fieldmesh'
import { type Opened, withDatabase } from '../database.ts'
import { addCommand, countFlag, flag, keyFileFlag, lanFlag, listFlag, peerFlag, schemaFlag } from '../flags.ts'
import { counted, jsonOf, note, printable, write } from '../output/print.ts'
import { untilStopped } from '../until-stopped.ts'
import { noteIfUnknown } from './query.ts'
import { type SyncFlags, syncWhileWatching } from './sync.ts'

interface Flags extends SyncFlags {
  after?: string
  collection?: string[]
  limit?: number
  follow?: boolean
}

export function addChangesCommand(program: Command): void {
  const flags = [
    flag('--after <cursor>', 'go on from this cursor, or from "now" (default: the beginning)'),
    listFlag('--collection <names>', 'only the changes of these'),
    countFlag('--limit <count>', 'at most this many').conflicts('follow'),
    flag('--follow', 'stay, sync if there is a key, and print each change as it arrives'),
    ...[peerFlag(), lanFlag(), keyFileFlag(), schemaFlag()],
  ]
  const examples = ['fieldmesh changes --json > all.jsonl', 'fieldmesh changes --after now --follow --collection cars']
  addCommand(
    program,
    { usage: 'changes', about: 'print the latest change of each document, a line of JSON each', flags, examples },
    (given: Flags) =>
      withDatabase(given, { shares: given.follow, creates: given.follow && given.peer !== undefined }, (opened) =>
        (given.follow ? follow : list)(opened, given),
      ),
  )
}

async function list(opened: Opened, flags: Flags): Promise<void> {
  const { collection: collections, limit = Number.POSITIVE_INFINITY } = flags
  for (const name of collections ?? []) await noteIfUnknown(opened, name)
  let [after, count, hasMore] = [flags.after, 0, true]
  do {
    const page = await opened.db.changes({ after, collections, limit: Math.min(1000, limit - count) })
    await write(page.changes.map(lineOf).join(''))
    ;[after, count, hasMore] = [page.cursor, count + page.changes.length, page.hasMore]
  } while (hasMore && count < limit)
  // With no change to carry a cursor, a script would have none to go on from.
  if (flags.after === 'now') await write(`${jsonOf({ cursor: after })}\n`)
  note(`${counted(count, 'change')}${hasMore ? ', and there are more' : ''}. Go on with --after ${after}`)
}

async function follow(opened: Opened, flags: Flags): Promise<void> {
  const stopped = untilStopped()
  const changes = opened.db.follow({ after: flags.after, collections: flags.collection })
  const print = async (): Promise<never> => {
    for await (const change of changes) await write(lineOf(change))
    throw new FieldmeshError('CLOSED', `The process that held ${flags.dir} has stopped.`)
  }
  await Promise.race([Promise.all([print(), syncWhileWatching(opened, flags)]), stopped])
}

function lineOf(change: FeedChange): string {
  return `${printable(jsonOf(change))}\n`
}
