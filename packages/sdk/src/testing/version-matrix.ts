import { messageOf } from '@fieldmesh/core'
import type { SchemaStatus } from '@fieldmesh/schema-guard'
import type { Database } from '../api/database.ts'
import type { AnyDefinition } from '../definitions.ts'
import { checkFixtures, type Fixture, fieldsOf, schemaOf, stableJson, throwIfAny } from './samples.ts'
import { createTestMesh } from './test-mesh.ts'

/** What the app of one version made of meeting another. */
export interface Meeting {
  version: number
  met: number
  state: SchemaStatus['state']
  /** How many of the other's documents it read, and how many it held. */
  read: number
  held: number
}

const COLLECTION = 'documents'

/**
 * Syncs every pair of the definitions of one collection, each device writing the fixtures of its own version. The older
 * of each pair then upgrades. It throws a `CheckFailure` if a document is held as invalid, or if the two do not end up
 * reading every document alike. Otherwise it resolves with what each version made of each other.
 */
export async function checkVersionMatrix(
  definitions: readonly AnyDefinition[],
  fixtures: readonly Fixture[],
): Promise<Meeting[]> {
  checkFixtures(fixtures)
  const apps = definitions.map((definition) => {
    const { version } = schemaOf(definition)
    const documents = fixtures.filter((fixture) => fixture.version === version).map(({ doc }) => doc)
    // All the versions are of one collection, whatever each of them calls it.
    return { version, collections: { [COLLECTION]: { ...definition, formerly: undefined } }, documents }
  })
  apps.sort((a, b) => a.version - b.version)
  const problems = apps
    .filter(({ documents }) => documents.length === 0)
    .map(({ version }) => `there is no fixture of version ${version}`)
  const meetings: Meeting[] = []
  for (const [at, older] of apps.entries()) {
    for (const newer of apps.slice(at + 1)) {
      const found = await meet(older, newer, meetings).catch((error) => [messageOf(error)])
      problems.push(...found.map((problem) => `versions ${older.version} and ${newer.version}: ${problem}`))
    }
  }
  throwIfAny(apps.length < 2 ? ['a matrix needs two or more definitions'] : problems)
  return meetings
}

interface App {
  readonly version: number
  readonly collections: Record<string, AnyDefinition>
  readonly documents: readonly object[]
}

async function meet(older: App, newer: App, meetings: Meeting[]): Promise<string[]> {
  const mesh = createTestMesh()
  const open = async (name: string, { collections }: App): Promise<Database> => await mesh.device(name, { collections })
  const problems: string[] = []
  try {
    const [old, current] = [await open('older', older), await open('newer', newer)]
    const sides = [
      [old, older, newer],
      [current, newer, older],
    ] as const
    for (const [db, { version, documents }] of sides) {
      await db
        .collection(COLLECTION)
        .insertMany(documents.map((doc, at) => ({ _id: `fixture ${at} of version ${version}`, ...fieldsOf(doc) })))
    }
    await mesh.settle()
    for (const [db, own, other] of sides) {
      const held = await db.schema.quarantine(COLLECTION)
      for (const { id, code, reason } of held)
        if (code !== 'rejected') problems.push(`version ${own.version} holds ${id}: ${reason}`)
      const read = (await db.collection(COLLECTION).count()) - own.documents.length
      meetings.push({
        version: own.version,
        met: other.version,
        state: db.schema.status().state,
        read,
        held: held.length,
      })
    }

    const upgraded = await open('older', newer)
    await mesh.settle()
    const [first, second] = [await upgraded.collection(COLLECTION).find(), await current.collection(COLLECTION).find()]
    const missing = older.documents.length + newer.documents.length - first.length
    if (missing > 0) problems.push(`after the upgrade, ${missing} of the documents cannot be read`)
    if (stableJson(first) !== stableJson(second))
      problems.push(`after the upgrade, one reads ${stableJson(first)} and the other ${stableJson(second)}`)
    return problems
  } finally {
    await mesh.close()
  }
}
