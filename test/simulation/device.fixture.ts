import { assemble } from '../../packages/sdk/src/assemble.ts'
import { compileDefinitions } from '../../packages/sdk/src/definitions.ts'
import { appAt, COLLECTIONS } from './apps.fixture.ts'
import { Disk } from './disk.fixture.ts'

const EXPECTED_ERRORS = ['NOT_FOUND', 'CLOSED', 'CANCELLED', 'DISK_FULL', 'STILL_NEEDED', 'UNAVAILABLE', 'TIMEOUT']

/** A machine with a disk and a clock. Each start of its app is a new process. */
export class Device {
  process
  clock = { offsetMs: 0, drift: 0 }
  #world
  #stopped = Promise.resolve()

  /** A device with a `site` subscribes to that alone. */
  constructor(world, { version, site, disk = new Disk(world) }) {
    this.#world = world
    this.name = `device-${world.devices.length}`
    this.version = version
    this.site = site
    this.disk = disk
    this.fsync = world.random.chance(0.4)
    this.peers = world.devices.length > 0 ? [world.random.pick(world.devices).name] : []
    world.devices.push(this)
  }

  /** The process, if it can take calls. */
  get running() {
    return this.process?.db && this.process
  }

  start() {
    if (this.process) return this.process.started
    const process = { device: this, app: appAt(this.version, this.#world.plan.newer), isDead: false, calls: 0 }
    this.process = process
    process.started = this.attempt(process, () => this.#open(process))
    return process.started
  }

  stop() {
    const { process } = this
    if (!process) return this.#stopped
    this.process = undefined
    this.closing = process
    this.#stopped = process.started.then(() => process.opened?.close())
    return this.#stopped
  }

  /** The dead process is closed too, cut off from disk and network, which is only to end its timers. */
  kill(isPowerCut) {
    for (const process of [this.process, this.closing]) if (process) process.isDead = true
    this.#world.network.disconnect(this.name, !isPowerCut)
    if (isPowerCut) this.disk.cutPower()
    return this.stop()
  }

  /** Resolves with whether the call succeeded. An error that no fault explains fails the run. */
  async attempt(process, call) {
    const world = this.#world
    process.calls++
    world.calls++
    try {
      await call()
      return true
    } catch (error) {
      if (!process.isDead && error !== ABANDONED && !EXPECTED_ERRORS.includes(error.code)) world.fail(error)
      return false
    } finally {
      process.calls--
      world.calls--
    }
  }

  async #open(process) {
    const { time, random, network, key } = this.#world
    const { app } = process
    const { disk, site, fsync } = this
    await this.#stopped
    if (process.isDead) return
    const db = await assemble({
      name: this.name,
      home: disk.mount(process, { fsync, version: app.version }),
      definitions: compileDefinitions(app.collections || {}),
      environment: {
        now: () => Math.max(0, Math.floor(time.nowMs + this.clock.offsetMs + time.elapsedMs * this.clock.drift)),
        elapsedMs: () => time.elapsedMs,
        randomBytes: (length) => random.bytes(length),
        setTimer: (delayMs, callback) => time.after(delayMs, callback),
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
    const subscribe = site && Object.fromEntries(COLLECTIONS.map((name) => [name, { site }]))
    await db.sync.start({ key, peers: this.peers, subscribe })
    process.db = db
  }

  #checkWarning({ code, message, error }) {
    if (code !== 'CLOCK_SKEW' && !EXPECTED_ERRORS.includes(error?.code))
      this.#world.fail(new Error(`${this.name} warned ${code}: ${message}`, { cause: error }))
  }
}

/** What the app throws to give up a transaction. */
export const ABANDONED = new Error('The app gave up its transaction.')
