import { readFile, writeFile } from 'node:fs/promises'
import { setImmediate } from 'node:timers/promises'
import type { Command } from 'commander'
import type { Definitions } from 'fieldmesh'
import { FieldmeshError, open, type Policy } from 'fieldmesh'
import { checkCompatibility, checkMigrations, type Snapshot, snapshotOf } from 'fieldmesh/testing'
import { withAuthority, withDatabase } from '../database.ts'
import { loadSchemaFile } from '../definitions.ts'
import { addCommand, type Common, countFlag, flag, keyFileFlag, listFlag } from '../flags.ts'
import { usageError } from '../output/failure.ts'
import { note, printable, report } from '../output/print.ts'
import { table } from '../output/table.ts'
import { parseMoment } from './access.ts'

interface CheckFlags extends Common {
  against?: string
  save?: string
  strict?: boolean
}

interface PolicyFlags extends Common {
  minimum?: number
  deprecated?: string[]
  withdrawn?: string[]
  sunset?: string
  message?: string
  clear?: boolean
}

export function addSchemaCommands(program: Command): void {
  const schema = program.command('schema').description('check a schema file, or set a version policy')
  addCommand(
    schema,
    {
      usage: 'check <file>',
      about: 'check the collections that a module exports, and any fixtures beside them',
      flags: [
        flag('--against <snapshot>', 'fail on a change that would break the release that this file records'),
        flag('--save <snapshot>', 'record this release, if it passes'),
        flag('--strict', 'fail on a warning too'),
      ],
      examples: [
        'fieldmesh schema check schema.mjs --save released.json',
        'fieldmesh schema check schema.mjs --against released.json',
      ],
    },
    check,
  )

  const flags = [
    countFlag('--minimum <version>', 'devices below it must upgrade'),
    listFlag('--deprecated <versions>', 'devices at these are told to upgrade'),
    flag('--sunset <when>', 'when those must: an ISO date, or a span such as 30d'),
    listFlag('--withdrawn <versions>', 'these were released by mistake'),
    flag('--message <text>', 'for the app to show'),
    flag('--clear', 'drop all that is not given now'),
    keyFileFlag(),
  ]
  addCommand(
    schema,
    {
      usage: 'policy <collection>',
      about: "show or change a collection's version policy",
      flags,
      examples: [
        'fieldmesh schema policy cars',
        'fieldmesh schema policy cars --minimum 2 --deprecated 2 --sunset 2030-06-30',
      ],
    },
    policy,
  )
}

async function check(flags: CheckFlags, file: string): Promise<void> {
  const { collections, fixtures } = await loadSchemaFile(file)
  const warnings = await warningsOnOpening(collections)
  const released = new Map(flags.against === undefined ? [] : await readSnapshots(flags.against))
  // A snapshot is kept under the collection's stored name, which no rename changes.
  const storedName = (name: string): string => collections[name]?.formerly ?? name
  const problems = [...released.keys()]
    .filter((name) => !Object.keys(collections).map(storedName).includes(name))
    .map((name) => `${name}: it was released, and is no longer defined`)
  const snapshots: [string, Snapshot][] = []
  for (const [name, definition] of Object.entries(collections)) {
    const [samples, snapshot] = [fixtures[name] ?? [], released.get(storedName(name))]
    try {
      if (samples.length > 0)
        checkMigrations(definition, samples, { onWarning: (warning) => warnings.add(`In "${name}", ${warning}`) })
      if (snapshot) checkCompatibility(definition, snapshot)
      if (flags.save !== undefined) snapshots.push([storedName(name), snapshotOf(definition, samples)])
    } catch (error) {
      const lacksFixtures = samples.length === 0 && (error as FieldmeshError).code === 'INVALID_OPTION'
      const advice = `its steps need samples. Add: export const fixtures = { ${name}: [{ version: 1, doc: { … } }] }`
      problems.push(`${name}: ${lacksFixtures ? advice : (error as Error).message}`)
    }
  }
  for (const warning of warnings) {
    if (flags.strict) problems.push(warning)
    else note(`Warning: ${warning}`)
  }
  if (problems.length > 0) throw new FieldmeshError('INVALID_SCHEMA', problems.join('\n'))
  if (flags.save !== undefined)
    await writeFile(flags.save, `${JSON.stringify(Object.fromEntries(snapshots), null, 2)}\n`)
  const rows = Object.entries(collections).map(([collection, { version = 0 }]) => ({
    collection,
    version,
    fixtures: fixtures[collection]?.length ?? 0,
  }))
  const verdict = warnings.size === 0 ? 'Nothing is wrong.' : 'It passes, with warnings.'
  await report(
    flags,
    { ok: true, collections: rows, ...(warnings.size > 0 && { warnings: [...warnings] }) },
    () => `${table(rows)}\n${verdict}`,
  )
}

/** Opening checks the definitions. Its warnings come one turn after it, so that an app can listen first. */
async function warningsOnOpening(collections: Definitions): Promise<Set<string>> {
  const warnings = new Set<string>()
  await using db = await open({ path: ':memory:', collections })
  db.on('warning', ({ message }) => warnings.add(message))
  await setImmediate()
  return warnings
}

function readSnapshots(file: string): Promise<[string, Snapshot][]> {
  return readFile(file, 'utf8')
    .then((text) => Object.entries<Snapshot>(JSON.parse(text.replace(/^\ufeff/, ''))))
    .catch((error) => Promise.reject(usageError(`${file} is not a file that --save made: ${error.message}`)))
}

async function policy(flags: PolicyFlags, collection: string): Promise<void> {
  const { minimum, deprecated, withdrawn, sunset, message, clear } = flags
  const given = {
    minimum,
    deprecated: deprecated?.map(Number),
    withdrawn: withdrawn?.map(Number),
    sunset: sunset && parseMoment(sunset),
    message,
  }
  const changes = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined))
  const shown: Policy =
    Object.keys(changes).length === 0 && !clear
      ? await withDatabase(flags, {}, async ({ db }) => db.schema.policy(collection))
      : await withAuthority(flags, async (db) => {
          await db.schema.setPolicy(collection, { ...(!clear && (await db.schema.policy(collection))), ...changes })
          const stored = await db.schema.storedName(collection)
          const running = (await db.schema.fleet()).flatMap(
            ({ versions }) => versions[collection] ?? versions[stored] ?? [],
          )
          if (running.length === 0)
            note(`No known device runs a version of ${JSON.stringify(collection)}. Is that its name?`)
          else if (running.every((version) => version < (minimum ?? 0)))
            note('No known device has reached that minimum, so all of them must now upgrade.')
          return db.schema.policy(collection)
        })
  await report(flags, shown, () =>
    Object.keys(shown).length > 0 ? table([{ ...shown }], 80) : `${printable(collection)} has no policy.`,
  )
}
