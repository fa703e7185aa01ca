import type { Command } from 'commander'
import { type Doc, FieldmeshError, fromJson, type ResultChanges } from 'fieldmesh'
import { type Opened, withDatabase } from '../database.ts'
import { addCommand, countFlag, flag, keyFileFlag, lanFlag, listFlag, peerFlag, schemaFlag } from '../flags.ts'
import { usageError } from '../output/failure.ts'
import { counted, jsonOf, note, printable, report, write, writeJsonArray } from '../output/print.ts'
import { table } from '../output/table.ts'
import { untilStopped } from '../until-stopped.ts'
import { type SyncFlags, syncWhileWatching } from './sync.ts'

interface Flags extends SyncFlags {
  sort?: string[]
  fields?: string[]
  limit?: number
  deleted?: boolean
  count?: boolean
  watch?: boolean
}

const TABLE_ROWS = 50

export function addQueryCommand(program: Command): void {
  const flags = [
    listFlag('--sort <fields>', 'such as name,-miles'),
    listFlag('--fields <paths>', 'show only these'),
    countFlag('--limit <count>', `at most this many (default: all, but a table shows ${TABLE_ROWS})`),
    flag('--deleted', 'the deleted documents instead'),
    flag('--count', 'only the number of matches').conflicts('watch'),
    flag('--watch', 'stay, sync if there is a key, and print each change of the result'),
    ...[peerFlag(), lanFlag(), keyFileFlag(), schemaFlag()],
  ]
  const examples = [
    `fieldmesh query cars '{"miles": {"$gt": 1000}}' --sort=-miles --limit 5`,
    `fieldmesh query cars '{"_id": "van-7"}' --watch`,
  ]
  addCommand(
    program,
    { usage: 'query <collection> [filter]', about: 'show the documents that match a MongoDB filter', flags, examples },
    (given: Flags, name: string, text?: string) => {
      const filter = parseFilter(text)
      return withDatabase(given, { shares: given.watch, creates: given.watch && given.peer !== undefined }, (opened) =>
        (given.watch ? watch : query)(opened, given, name, filter),
      )
    },
  )
}

export function parseFilter(text = '{}'): Doc {
  try {
    return fromJson(JSON.parse(text)) as Doc
  } catch (error) {
    throw usageError(`The filter is not JSON (${(error as Error).message}). Quote it like this: '{"color": "red"}'`)
  }
}

/** A misspelt name would otherwise look like an empty result. */
export async function noteIfUnknown({ db }: Opened, name: string): Promise<void> {
  const names = (await db.collections()).map((collection) => collection.name)
  if (!names.includes(name) && !names.includes(await db.schema.storedName(name)))
    note(`There is no collection ${JSON.stringify(name)} here. There are: ${names.join(', ') || 'none'}.`)
}

function optionsOf({ sort, fields, limit, deleted }: Flags): object {
  return {
    sort: sort && Object.fromEntries(sort.map((field) => [field.replace(/^-/, ''), field.startsWith('-') ? -1 : 1])),
    fields,
    limit,
    deleted,
  }
}

async function query(opened: Opened, flags: Flags, name: string, filter: Doc): Promise<void> {
  const docs = opened.db.collection(name)
  const count = (): Promise<number> => docs.count(filter, { deleted: flags.deleted })
  await noteIfUnknown(opened, name)
  if (flags.count) return count().then((total) => report(flags, { count: total }, () => String(total)))
  if (flags.json) return writeJsonArray(docs.iterate(filter, optionsOf(flags)))
  const rows = await docs.find(filter, { ...optionsOf(flags), limit: flags.limit ?? TABLE_ROWS })
  if (rows.length > 0) await write(`${table(rows)}\n`)
  const total = flags.limit === undefined && rows.length === TABLE_ROWS ? await count() : rows.length
  note(
    total > rows.length
      ? `The first ${rows.length} of ${counted(total, 'document')}. Use --limit or --json for more.`
      : counted(total, 'document'),
  )
}

async function watch(opened: Opened, flags: Flags, name: string, filter: Doc): Promise<void> {
  const { db } = opened
  const stopped = untilStopped()
  await syncWhileWatching(opened, flags)

  const follow = async (): Promise<never> => {
    let isFirst = true
    for await (const { docs, changes } of db.collection(name).observe(filter, optionsOf(flags))) {
      if (flags.json) await write(`${jsonOf(isFirst ? { docs } : { changes })}\n`)
      else if (isFirst)
        await write(
          `${docs.length > 0 ? `${table(docs.slice(0, TABLE_ROWS))}\n` : ''}Watching ${counted(docs.length, 'document')}. Ctrl-C stops.\n`,
        )
      else await write(linesOf(changes))
      isFirst = false
    }
    throw new FieldmeshError('CLOSED', `The process that held ${flags.dir} has stopped.`)
  }
  await Promise.race([follow(), stopped])
}

function linesOf(changes: ResultChanges<Doc>): string {
  const kinds = ['added', 'changed', 'removed'] as const
  return kinds.flatMap((kind) => changes[kind].map((doc) => `${kind.padEnd(8)}${printable(jsonOf(doc))}\n`)).join('')
}
