import { randomBytes } from 'node:crypto'
import { nodeEnvironment, openMemory } from '@fieldmesh/platform-node'
import { MemoryNetwork } from '@fieldmesh/replication'
import { onTestFinished } from 'vitest'
import { assemble } from '../../packages/sdk/src/assemble.ts'
import { compileDefinitions } from '../../packages/sdk/src/definitions.ts'
import { nodePlatform } from '../../packages/sdk/src/node-platform.ts'
import { key } from './databases.fixture.ts'

/** Real stores and the real protocol, with no sockets, and timers that fire only when the test moves time on. */
export class MemoryMesh {
  network = new MemoryNetwork()
  #timers = new Set()
  #nowMs = Date.UTC(2030, 0)
  /** Moves the wall clock alone, as when someone sets it. */
  skewMs = 0

  environment = {
    ...nodeEnvironment(),
    now: () => this.#nowMs + this.skewMs,
    elapsedMs: () => this.#nowMs,
    randomBytes,
    setTimer: (delayMs, callback) => {
      const timer = { dueMs: this.#nowMs + delayMs, callback }
      this.#timers.add(timer)
      return () => this.#timers.delete(timer)
    },
  }

  get timers() {
    return this.#timers.size
  }

  /** `wrap` can stand between the device and each stream that it dials. */
  async device(name, wrap = (stream) => stream, { collections = {}, backend, headless, ...options } = {}) {
    const startTransport = async (listen, accept) => {
      const transport = await this.network.transportFor(name)(listen, accept)
      return { ...transport, dial: async (address) => wrap(await transport.dial(address)) }
    }
    const definitions = compileDefinitions(collections)
    const db = await assemble({
      name,
      headless,
      backend: backend ?? (await openMemory()),
      definitions,
      platform: nodePlatform,
      environment: this.environment,
      startTransport,
    })
    onTestFinished(() => db.close())
    await db.sync.start({ key, ...options })
    return Object.assign(db, { address: MemoryNetwork.addressOf(name), docs: db.collection('docs') })
  }

  async advance(ms) {
    for (const endMs = this.#nowMs + ms; this.#nowMs < endMs; ) {
      this.#nowMs += 500
      for (const timer of [...this.#timers]) {
        if (timer.dueMs <= this.#nowMs && this.#timers.delete(timer)) timer.callback()
      }
      await new Promise(setImmediate)
    }
  }
}

export function bytesMoved(db) {
  return db.sync.status().peers.reduce((sum, peer) => sum + peer.bytesSent + peer.bytesReceived, 0)
}
