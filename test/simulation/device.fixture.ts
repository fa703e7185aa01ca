import { FieldmeshError } from '@fieldmesh/core'
import { nodeEnvironment } from '@fieldmesh/platform-node'
import { assemble } from '../../packages/sdk/src/assemble.ts'
import { compileDefinitions } from '../../packages/sdk/src/definitions.ts'
import { nodePlatform } from '../../packages/sdk/src/node-platform.ts'
import { appAt, COLLECTIONS } from './apps.fixture.ts'
import { Disk } from './disk.fixture.ts'
import { Mirror } from './mirrors.fixture.ts'

const EXPECTED_ERRORS = ['NOT_FOUND', 'CLOSED', 'CANCELLED', 'DISK_FULL', 'STILL_NEEDED', 'UNAVAILABLE', 'TIMEOUT']

/** A machine with a disk and a clock. Each start of its app is a new process. */
export class Device {
  process
  mirror = new Mirror()
  clock = { offsetMs: 0, drift: 0 }
  #world
  #stopped = Promise.resolve()

  /** A device with a `site` subscribes to that alone. */
  constructor(world, { version, site, older, invite, subscribe, disk = new Disk(world) }, group = world.devices) {
    this.#world = world
    this.name = `${group === world.devices ? 'device' : 'guest'}-${group.length}`
    Object.assign(this, { version, site, older, invite, disk })
    this.subscribe = site ? Object.fromEntries(COLLECTIONS.map((name) => [name, { site }])) : subscribe
    this.fsync = world.random.chance(0.4)
    this.peers = world.devices.length > 0 ? [world.random.pick(world.devices).name] : []
    group.push(this)
  }

  /** The process, if it can take calls. */
  get running() {
    return this.process?.db && this.process
  }

  start() {
    if (this.process) return this.process.started
    const process = {
      device: this,
      app: appAt(this.version, this.#world.plan, this.older),
      isDead: false,
      calls: 0,
    }
    this.process = process
    process.started = this.attempt(process, () => this.#open(process))
    return process.started
  }

  stop() {
    const { process } = this
    if (!process) return this.#stopped
    this.process = undefined
    this.closing = process
    this.#stopped = process.started.then(() =>
      process.opened?.close().catch((error) => this.#isExpected(error) || this.#world.fail(error)),
    )
    return this.#stopped
  }

  /** The dead process is closed too, cut off from disk and network, which is only to end its timers. */
  kill(isPowerCut) {
    for (const process of [this.process, this.closing]) if (process) process.isDead = true
    this.#world.network.disconnect(this.name, !isPowerCut)
    return this.stop()
  }

  /** Starts a call, if the app is running. */
  call(action) {
    const process = this.running
    if (process) void this.attempt(process, () => action(process))
  }

  /** Resolves with the fate of what the call wrote. An error that no fault explains fails the run. */
  async attempt(process, call) {
    const world = this.#world
    process.calls++
    world.calls++
    try {
      await call()
      return 'kept'
    } catch (error) {
      if (!process.isDead && error !== ABANDONED && !this.#isExpected(error)) world.fail(error)
      return error.code === 'STORAGE_FAILED' ? 'maybe' : 'never'
    } finally {
      process.calls--
      world.calls--
    }
  }

  async #open(process) {
    const { time, random, network, key } = this.#world
    const { app } = process
    const { disk, subscribe, fsync } = this
    await this.#stopped
    if (process.isDead) return
    const db = await assemble({
      name: this.name,
      headless: app.version === 0,
      backend: await disk.mount(process, { fsync, version: app.version }),
      definitions: compileDefinitions(app.collections || {}),
      platform: nodePlatform,
      environment: {
        ...nodeEnvironment(),
        now: () => Math.max(0, Math.floor(time.nowMs + this.clock.offsetMs + time.elapsedMs * this.clock.drift)),
        elapsedMs: () => time.elapsedMs,
        randomBytes: (length) => random.bytes(length),
        setTimer: (delayMs, callback) => time.after(delayMs, callback),
        nextTurn: () => time.pause(0),
        bounded(match) {
          if (process.stopsPatterns) throw new FieldmeshError('INVALID_QUERY', 'The pattern took too long.')
          return match()
        },
      },
      startTransport: network.transportFor(this.name, process),
    })
    process.opened = db
    db.on('warning', (warning) => process.isDead || this.#checkWarning(warning))
    if (app.version > 0) {
      process.live = { filter: { site: 'north' }, options: { sort: { [app.names.ups]: -1 }, limit: 2 } }
      db.collection('cars').observe(process.live.filter, process.live.options, (docs) => {
        process.live.docs = docs
      })
    }
    const relay = this === this.#world.devices[0]
    if (relay) db.attachments.prefetch({ collections: ['photos'] })
    await db.sync.start({ key: this.invite?.key ?? key, peers: this.peers, subscribe, relay })
    process.db = db
  }

  #isExpected(error) {
    return EXPECTED_ERRORS.includes(error?.code) || (error?.code === 'STORAGE_FAILED' && this.#world.hasFailedStorage)
  }

  #checkWarning({ code, message, error }) {
    // An editor keeps what is typed while a schema holds its document for a moment, and warns that it is not stored yet.
    if (code === 'BACKGROUND_FAILED' && error?.code === 'VALIDATION_FAILED' && this.#world.plan.hasSchema) return
    if (code !== 'CLOCK_SKEW' && code !== 'DATA_GAP' && !this.#isExpected(error))
      this.#world.fail(new Error(`${this.name} warned ${code}: ${message}`, { cause: error }))
  }
}

/** What the app throws to give up a transaction. */
export const ABANDONED = new Error('The app gave up its transaction.')
