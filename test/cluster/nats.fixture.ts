import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { jetstream, jetstreamManager } from '@nats-io/jetstream'
import { connect } from '@nats-io/transport-node'
import { onTestFinished } from 'vitest'
import { NATS_SERVER, startNats } from '../../scripts/nats/nats-cluster.ts'
import { runRelay } from '../relay/relay.fixture.ts'
import { key, LOOPBACK, need, scratchDirectory } from '../support/databases.fixture.ts'
import { inOldRelease } from '../support/releases.fixture.ts'

export async function runNats(context, size, flags) {
  need(context, NATS_SERVER, 'nats-server')
  const directory = scratchDirectory()
  const nats = await startNats(directory, size, flags)
  onTestFinished(nats[Symbol.asyncDispose])
  /** A connection of the test's own, as a back end would have. */
  const client = async () => {
    const core = await connect({ servers: nats.urls, maxReconnectAttempts: -1 })
    onTestFinished(() => core.close())
    const { streams, consumers } = await jetstreamManager(core, { checkAPI: false })
    const messages = async (name) => {
      const { first_seq, last_seq } = (await streams.info(name)).state
      const sequences = Array.from({ length: last_seq - first_seq + 1 }, (_, at) => first_seq + at)
      return Promise.all(sequences.map(async (seq) => (await streams.getMessage(name, { seq })).json()))
    }
    return { core, streams, consumers, messages, js: jetstream(core) }
  }
  return { ...nats, directory, client }
}

/** One server, which is enough for all but failover, and a way to start relays on it. */
export async function withNats(context, flags) {
  const nats = await runNats(context, 1, flags)
  const relay = ({ meshKey = key, dir = scratchDirectory(), ...options } = {}) => {
    mkdirSync(dir, { recursive: true })
    writeFileSync(join(dir, 'key'), meshKey, { mode: 0o600 })
    return runRelay({ dir, nats: { servers: nats.urls }, ...options })
  }
  return { nats, relay }
}

export const streamOf = (prefix, collection) => `${prefix.replace('.', '-')}-${collection}`

/** A relay of release 0.1, in a process of its own, as its `addresses` and its `http` address. */
export async function runOldRelay(nats) {
  const places = [
    '--dir',
    scratchDirectory(),
    '--listen',
    LOOPBACK,
    '--http',
    '127.0.0.1:0',
    '--nats',
    nats.urls.join(),
  ]
  const child = spawn(process.execPath, [inOldRelease('cli.js'), 'relay', '--no-lan', ...places], {
    env: { ...process.env, FIELDMESH_KEY: key },
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  onTestFinished(async () => void (child.kill('SIGKILL') && (await once(child, 'exit'))))
  return new Promise((resolve, reject) => {
    createInterface({ input: child.stderr }).on('line', (line) => {
      if (line.includes('The relay is ready.')) resolve(JSON.parse(line))
    })
    child.once('exit', () => reject(new Error('The relay of release 0.1 did not start.')))
  })
}
