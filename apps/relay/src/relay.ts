import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { ClusterControl, NatsOptions } from '@fieldmesh/sdk/cluster'
import { isLanAllowed } from '@fieldmesh/sdk/internal'
import { type Database, type Definitions, FieldmeshError, open } from 'fieldmesh'
import { destination, type Logger, pino } from 'pino'
import { serveCommands } from './command-socket.ts'
import { startHttp } from './http/server.ts'
import { findSecret, KEY, makeSecret, type Secret, TOKEN } from './secrets.ts'

export interface RelayOptions {
  readonly dir: string
  readonly name?: string | undefined
  readonly listen?: readonly string[] | undefined
  readonly peers?: readonly string[] | undefined
  readonly http?: { readonly host: string; readonly port: number } | undefined
  readonly lan?: boolean | undefined
  readonly definitions?: Definitions | undefined
  /** The only collections to take. By default all. */
  readonly collections?: readonly string[] | undefined
  readonly keyFile?: string | undefined
  readonly tokenFile?: string | undefined
  readonly moveMesh?: boolean | undefined
  /** The largest attachment to keep a copy of, in bytes. By default there is no limit. */
  readonly maxAttachment?: number | undefined
  /** HTTP requests a second from one address. */
  readonly rateLimit?: number | undefined
  readonly logLevel?: string | undefined
  /** Makes it one of several relays that share a NATS cluster. */
  readonly nats?: NatsOptions | undefined
  /** Gives up a start that is waiting for that. */
  readonly signal?: AbortSignal | undefined
}

export interface Relay {
  readonly db: Database
  readonly addresses: string[]
  readonly http: string
  readonly cluster: ClusterControl | undefined
  /** The secrets that this start made and saved. */
  readonly made: readonly string[]
  /** Finishes the requests that are under way, and leaves nothing running. */
  stop(): Promise<void>
}

const SYNC_PORT = 4500
const GC_EVERY_MS = 60 * 60 * 1000

export async function startRelay(options: RelayOptions): Promise<Relay> {
  const { dir, maxAttachment } = options
  const log = pino({ level: options.logLevel ?? 'info', base: undefined }, destination({ dest: 2, sync: true }))
  const { db, cluster } = await openStore(options, log)
  const stops: (() => unknown)[] = [() => db.close()]
  const stop = async (): Promise<void> => {
    for (const step of stops.splice(0).reverse()) await step()
  }
  const made: string[] = []
  const secret = async (kind: Secret, file: string | undefined): Promise<string> => {
    const found = await findSecret(kind, { dir, file, warn: (message) => log.warn(message) })
    if (!found) made.push(kind.name)
    return found ?? makeSecret(kind, dir)
  }
  try {
    logEvents(db, log)
    if (cluster) await refuseUnserved(db, options)
    const key = await secret(KEY, options.keyFile)
    const token = await secret(TOKEN, options.tokenFile)
    const { http: address, rateLimit, collections, signal } = options
    // First, so that /health can say what the rest is waiting for.
    const http = await startHttp({ db, cluster, dir, token, log, address, rateLimit, collections })
    stops.push(http.stop)
    signal?.throwIfAborted()
    const giveUp = (): void => void db.close()
    signal?.addEventListener('abort', giveUp)
    await startSync(db, key, options, log)
      .catch(async (error) => {
        if (!made.includes(KEY.name) || error.code !== 'UNAUTHORIZED') throw error
        await rm(join(dir, KEY.name))
        throw new FieldmeshError(
          'UNAUTHORIZED',
          `${dir} belongs to a mesh, and its key is not there. Set ${KEY.variable}, or use --key-file.`,
        )
      })
      .finally(() => signal?.removeEventListener('abort', giveUp))
    if (maxAttachment !== 0) db.attachments.prefetch({ maxSize: maxAttachment })
    const collect = (): Promise<unknown> => db.attachments.gc().then(() => cluster?.collectAttachments())
    const collecting = setInterval(
      () => collect().catch((error) => log.warn(error, 'Attachments could not be collected.')),
      GC_EVERY_MS,
    )
    stops.push(() => clearInterval(collecting))
    stops.push(await serveCommands(db, dir))
    log.info({ addresses: db.sync.addresses(), http: http.url, subjects: cluster?.prefix }, 'The relay is ready.')
    return {
      db,
      cluster,
      addresses: db.sync.addresses(),
      http: http.url,
      made,
      stop: () => stop().then(() => log.info('The relay has stopped.')),
    }
  } catch (error) {
    await stop()
    throw error
  }
}

async function openStore(
  { dir: path, name, definitions, nats, collections }: RelayOptions,
  log: Logger,
): Promise<{ db: Database; cluster?: ClusterControl }> {
  // A device counts its changes as safe once the relay has them, so the relay must make them outlast a power cut.
  // NATS cannot do that for it, because JetStream acknowledges a message before it flushes it.
  const options = { path, name, collections: definitions, headless: true, durability: 'power' } as const
  if (!nats) return { db: await open(options) }
  const { openClustered } = await import('@fieldmesh/sdk/cluster')
  return openClustered(options, {
    nats,
    collections,
    changed: (fault) =>
      fault?.status === 'degraded' ? log.warn(fault.reason) : log.info(fault?.reason ?? 'It is in step with NATS.'),
  })
}

/** It would have to go on following them, since a store takes the edits of all that it holds. */
async function refuseUnserved(db: Database, { dir, collections }: RelayOptions): Promise<void> {
  const served = collections?.map(db.schema.storedName)
  const other =
    served &&
    (await db.collections()).find(({ name, count }) => count > 0 && !served.includes(db.schema.storedName(name)))
  if (!other) return
  const advice = 'Once NATS has its documents, start this relay with an empty directory.'
  throw new FieldmeshError(
    'INVALID_OPTION',
    `${dir} holds ${JSON.stringify(other.name)}, which --collection leaves out. ${advice}`,
  )
}

/** It listens on every interface only where it is also to be found there. */
async function startSync(
  db: Database,
  key: string,
  { listen, peers, lan = true, collections, moveMesh }: RelayOptions,
  log: Logger,
): Promise<void> {
  const subscribe = collections && Object.fromEntries(collections.map((collection) => [collection, {}]))
  const start = (addresses: readonly string[]): Promise<void> =>
    db.sync.start({ key, listen: addresses, peers, lan, relay: true, subscribe, moveMesh })
  if (listen?.length) return start(listen)
  const host = lan && isLanAllowed() ? '0.0.0.0' : '127.0.0.1'
  await start([`/ip4/${host}/tcp/${SYNC_PORT}`]).catch((error) => {
    if (!(error instanceof FieldmeshError) || error.code !== 'UNAVAILABLE') throw error
    log.warn(`Port ${SYNC_PORT} is taken, so devices must use another this time. Choose one with --listen.`)
    return start([`/ip4/${host}/tcp/0`])
  })
}

function logEvents(db: Database, log: Logger): void {
  db.on('warning', ({ message, error, ...facts }) => log.warn(facts, message))
  db.on('peer', ({ id, name, address, transport, state }) =>
    log.info(
      { peer: name, id, address, transport },
      state === 'disconnected' ? 'A peer has left.' : 'A peer has joined.',
    ),
  )
}
