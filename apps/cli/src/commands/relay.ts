import { join } from 'node:path'
import { type Relay, startRelay } from '@fieldmesh/relay'
import type { Command } from 'commander'
import { readConfig } from '../config-file.ts'
import { loadSchemaFile } from '../definitions.ts'
import {
  addCommand,
  type Common,
  countFlag,
  flag,
  keyFileFlag,
  lanFlag,
  listFlag,
  peerFlag,
  schemaFlag,
} from '../flags.ts'
import { type NatsFlags, natsFlags, natsOptionsOf } from '../nats-flags.ts'
import { usageError } from '../output/failure.ts'
import { report } from '../output/print.ts'
import { untilStopped } from '../until-stopped.ts'

interface Flags extends Common, NatsFlags {
  config?: string
  name?: string
  listen?: string[]
  peer?: string[]
  http?: string
  lan: boolean
  collection?: string[]
  tokenFile?: string
  moveMesh?: boolean
  maxAttachment?: number
  rateLimit?: number
  logLevel?: string
}

export function addRelayCommand(program: Command): void {
  const flags = [
    listFlag('--listen <address>', 'where devices dial (default: port 4500, on every interface unless --no-lan)').env(
      'FIELDMESH_LISTEN',
    ),
    peerFlag(),
    flag('--http <host:port>', 'where to serve the API and the inspector (default: 127.0.0.1:4580)').env(
      'FIELDMESH_HTTP',
    ),
    lanFlag(),
    schemaFlag(),
    listFlag('--collection <name>', 'take only these collections').env('FIELDMESH_COLLECTION'),
    ...natsFlags(),
    flag('--name <name>', 'as peers see it (default: the host name)').env('FIELDMESH_NAME'),
    keyFileFlag(),
    flag('--token-file <file>', 'holds the HTTP token (default: FIELDMESH_TOKEN, else "token" in the directory)').env(
      'FIELDMESH_TOKEN_FILE',
    ),
    flag('--move-mesh', 'take the documents into the mesh of a new key'),
    countFlag('--max-attachment <bytes>', 'keep copies of attachments up to this size (default: all)').env(
      'FIELDMESH_MAX_ATTACHMENT',
    ),
    countFlag('--rate-limit <requests>', 'a second, from one address (default: 500)').env('FIELDMESH_RATE_LIMIT'),
    flag('--log-level <level>', 'of the JSON lines on stderr')
      .choices(['debug', 'info', 'warn', 'error', 'silent'])
      .env('FIELDMESH_LOG_LEVEL'),
    flag(
      '--config <file>',
      'JSON with any of these, such as {"http": "127.0.0.1:8080"}; flags and the environment outrank it',
    ).env('FIELDMESH_CONFIG'),
  ]
  const examples = ['fieldmesh relay', 'fieldmesh relay --no-lan --listen 0.0.0.0:4500 --schema ./schema.mjs']
  const command: Command = addCommand<Flags>(
    program,
    { usage: 'relay', about: 'run an always-on peer, with an HTTP API', flags, examples },
    async (given) => run({ ...given, ...(given.config !== undefined && (await readConfig(given.config, command))) }),
  )
}

async function run(flags: Flags): Promise<void> {
  const stopping = new AbortController()
  const stopped = untilStopped().then(() => stopping.abort())
  const relay = await startRelay({
    ...flags,
    signal: stopping.signal,
    peers: flags.peer,
    collections: flags.collection,
    nats: await natsOptionsOf(flags),
    http: flags.http === undefined ? undefined : parseHttp(flags.http),
    definitions: flags.schema === undefined ? undefined : (await loadSchemaFile(flags.schema)).collections,
  }).catch((error) => (stopping.signal.aborted ? undefined : Promise.reject(error)))
  if (!relay) return
  await report(flags, { addresses: relay.addresses, http: relay.http, subjects: relay.cluster?.prefix }, () =>
    welcome(relay, flags),
  )
  await stopped
  await relay.stop()
}

/** It says where the secrets are, and never what: this may end up in a log. */
function welcome({ addresses, http, made, cluster }: Relay, { dir, tokenFile }: Flags): string {
  const token =
    process.env.FIELDMESH_TOKEN && !tokenFile ? '$FIELDMESH_TOKEN' : `$(cat ${quoted(tokenFile ?? join(dir, 'token'))})`
  return [
    ...made.map((name) => `Made a new ${name}, and saved it in ${join(dir, name)}. Keep a copy somewhere safe.`),
    'The relay is running.',
    ...addresses.map((address) => `  devices    ${address}`),
    `  HTTP       ${http}  (open it in a browser for the inspector)`,
    ...(cluster ? [`  NATS       ${cluster.prefix}.changes.*  (every relay with this key shares them)`] : []),
    '',
    'To join from another directory:',
    `  FIELDMESH_KEY=$(fieldmesh key --dir ${quoted(dir)}) fieldmesh sync --dir other --peer ${addresses[0]}`,
    "To make a key for a device's db.sync.start({ key, peers }):",
    `  fieldmesh invite NAME --dir ${quoted(dir)}`,
    'To use the API:',
    `  curl -H "Authorization: Bearer ${token}" ${http}/v1/collections`,
  ].join('\n')
}

function quoted(path: string): string {
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`
}

function parseHttp(text: string): { host: string; port: number } {
  const [, host, port] = /^(?:\[?(.*?)]?:)?(\d{1,5})$/.exec(text.trim()) ?? []
  if (port === undefined || Number(port) > 65_535) throw usageError('--http takes HOST:PORT, such as 127.0.0.1:4580.')
  return { host: host || '127.0.0.1', port: Number(port) }
}
