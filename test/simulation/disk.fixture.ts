import { levelBackend } from '../../packages/platform-node/src/level/level-key-value.ts'
import { filesOf } from './files.fixture.ts'

/** A directory, as the batches that were written to it. Those since the last flush are lost in a power cut. */
export class Disk {
  /** How many of the next writes find it full. */
  refusals = 0
  /** How many of the next writes land and then fail, and of the next reopenings fail. */
  lateFailures = 0
  failedReopenings = 0
  isAway = false
  /** Added to each read of a scan, so that what it finds can be out of date. */
  scanStallMs = 0
  #world
  #batches
  #flushed
  #fingerprint
  #seal
  #files
  #hasGap

  constructor(world, batches = [], files = [], hasGap = false) {
    this.#files = new Map(files)
    this.#hasGap = hasGap
    this.#world = world
    this.#batches = batches
    this.#flushed = batches.length
    this.#fingerprint = String(world.random.fraction())
  }

  get length() {
    return this.#batches.length
  }

  hasAttachment(id) {
    return this.#files.has(`whole/${id}`)
  }

  /** Whether any value that was written here, and has not been lost since, contains this text. */
  hasText(text) {
    return this.#batches.findLast((writes) => writes.some(([, value]) => value?.includes(text))) !== undefined
  }

  copy() {
    return new Disk(this.#world, [...this.#batches], this.#files, this.#hasGap)
  }

  blank() {
    return new Disk(this.#world)
  }

  /** How many batches the two began with in common. */
  sharedWith(other) {
    const differs = this.#batches.findIndex((batch, at) => batch !== other.#batches[at])
    return differs < 0 ? this.length : differs
  }

  /** Returns how many batches are left from the start. If the log was being switched, some later ones are left too. */
  cutPower() {
    const { random } = this.#world
    const kept = random.between(this.#flushed, this.length)
    if (kept < this.length - 1 && random.chance(0.5)) {
      this.#batches.fill([], kept, random.between(kept + 1, this.length - 1))
      this.#hasGap = true
    } else this.#batches.length = kept
    this.#flushed = this.length
    this.#seal = undefined
    return kept
  }

  /** What one process sees. Once `process.isDead`, nothing that it does reaches the disk. */
  mount(process, { fsync, version }) {
    const provenWriter = this.#seal?.version === version ? this.#seal.writer : undefined
    this.#seal = undefined
    const level = this.#level(process)
    return levelBackend({
      place: 'the simulated disk',
      level,
      files: filesOf(this.#files, process),
      gap: this.#hasGap ? { repaired: async () => this.#forgetGap(process) } : undefined,
      fsync,
      fingerprint: this.#fingerprint,
      provenWriter,
      checkInPlace: () => {
        if (this.isAway) throw new Error('The directory has gone')
      },
      reopen: async () => {
        if (this.failedReopenings > 0 && this.failedReopenings--) throw new Error('Input/output error')
        level.replay()
      },
      close: async () => void Object.assign(level, { status: 'closed' }),
      seal: async (writer) => {
        if (!process.isDead) this.#seal = { writer, version }
      },
    })
  }

  #forgetGap(process) {
    if (process.isDead) return
    this.#flushed = this.length
    this.#hasGap = false
  }

  /** As much of Level as the store uses. A write can be read some time before it is acknowledged, as in LevelDB. */
  #level(process) {
    const { time, random, plan } = this.#world
    const delay = () => time.pause(random.between(0, plan.diskMs))
    let table = new Table().with(this.#batches.flat())
    const checkOpen = () => {
      if (level.status !== 'open') throw new Error('Database is not open')
    }
    const tableOf = (options) => {
      checkOpen()
      return options?.snapshot?.table ?? table
    }
    const write = async (writes, sync) => {
      await delay()
      checkOpen()
      if (process.isDead) throw new Error('The process has died')
      if (this.refusals > 0 && this.refusals--) throw new Error('No space left on device')
      this.#batches.push(writes)
      if (this.lateFailures > 0 && this.lateFailures--) {
        // It is in the log, and so shows once that is replayed.
        this.#flushed = this.length
        throw new Error('Input/output error')
      }
      table = table.with(writes)
      if (sync || random.chance(0.1)) this.#flushed = this.length
      await delay()
    }
    const level = {
      status: 'open',
      replay: () => {
        if (!process.isDead) table = new Table().with(this.#batches.flat())
      },
      getSync: (key, options) => tableOf(options).values.get(key.toString()),
      snapshot: () => ({ table: tableOf(), close: async () => {} }),
      iterator: (options) => {
        const entries = tableOf(options).range(options)
        const nextv = async (size) => {
          if (random.chance(0.2)) await delay()
          if (this.scanStallMs > 0) await time.pause(this.scanStallMs)
          checkOpen()
          return entries.splice(0, size)
        }
        return { nextv, close: async () => {} }
      },
      batch() {
        const writes = []
        return {
          put: (key, value) => writes.push([key.toString(), Buffer.from(value)]),
          del: (key) => writes.push([key.toString()]),
          write: ({ sync }) => write(writes, sync),
        }
      },
    }
    return level
  }
}

/** Never changed, so it is its own snapshot. */
class Table {
  constructor(values = new Map()) {
    this.values = values
  }

  with(writes) {
    const values = new Map(this.values)
    for (const [key, value] of writes) {
      if (value) values.set(key, value)
      else values.delete(key)
    }
    return new Table(values)
  }

  range({ gte, lt, reverse }) {
    const keys = [...this.values.keys()].filter((key) => gte <= key && key < lt).sort()
    return (reverse ? keys.reverse() : keys).map((key) => [key, this.values.get(key)])
  }
}
