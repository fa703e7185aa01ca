import { hostname } from 'node:os'
import {
  ACTOR,
  BOOLEAN,
  checkArgument,
  checkOptions,
  FUNCTION,
  isPlainObject,
  type OptionRule,
  SIGNAL,
  TEXT,
} from '@fieldmesh/core'
import { nodeEnvironment, openDirectory, openMemory, startLibp2p } from '@fieldmesh/platform-node'
import type { Database, OpenOptions } from './api/database.ts'
import { assemble, type Parts } from './assemble.ts'
import { compileDefinitions, type Definitions, versionsOf } from './definitions.ts'
import { nodePlatform } from './node-platform.ts'

const RULES: Record<string, OptionRule> = {
  path: TEXT,
  name: TEXT,
  actor: ACTOR,
  collections: ['an object of defineCollection() results, by name', isPlainObject],
  durability: ['"process" or "power"', (value) => value === 'process' || value === 'power'],
  headless: BOOLEAN,
  now: FUNCTION,
  onProgress: FUNCTION,
  signal: SIGNAL,
}

/**
 * Opens the database in a directory, or makes a new one there. One process can hold a directory at a time.
 *
 * @example
 * const db = await open({ path: './data' })
 * await db.collection('cars').insert({ _id: 'van-7', color: 'red' })
 * await db.close()
 */
export async function open<const Defined extends Definitions = Record<never, never>>(
  options: OpenOptions<Defined>,
): Promise<Database<Defined>> {
  return (await openWith(options, undefined)) as unknown as Database<Defined>
}

export async function openWith(options: OpenOptions<Definitions>, upstream: Parts['upstream']): Promise<Database> {
  checkOptions('open', options, RULES)
  checkArgument('open', 'path', options?.path, TEXT)
  const { path, name = hostname(), durability, headless, now = () => Date.now(), onProgress, signal } = options
  const definitions = compileDefinitions(options.collections ?? {}, headless)
  const environment = nodeEnvironment(now)
  // A clock that gives no number fails here, before anything is made.
  environment.now()
  const fsync = durability === 'power'
  const backend = await (path === ':memory:'
    ? openMemory()
    : openDirectory({ path, fsync, schemaVersions: JSON.stringify(versionsOf(definitions)) }))
  return assemble({
    upstream,
    name,
    actor: options.actor,
    backend,
    definitions,
    platform: nodePlatform,
    environment,
    startTransport: startLibp2p,
    headless,
    onProgress,
    signal,
  })
}
