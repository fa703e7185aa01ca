import { journalledBackend } from '../../packages/platform-node/src/journal/journalled-backend.ts'
import { encodeJournalRecord, recordsIn } from '../../packages/platform-node/src/journal/records.ts'
import { MOVED_KEY, movedUpTo, unmoved } from '../../packages/platform-node/src/journal/replay.ts'
import { filesOf } from './files.fixture.ts'

/** With no room, every commit goes straight to Level. With a little, the journal is nearly always being moved there. */
const JOURNAL_FILE_BYTES = [0, 700, 5000, 50_000]

/** A directory: the batches of its Level, and the two files of its journal. What has not been synced may be lost in a power cut. */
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
  /** The bytes of every commit that is in either place, in the order of their numbers. Only the checks read these. */
  #commits = []
  #flushed = 0
  #batches = []
  #journal = [[], []]
  #fingerprint
  #seal
  #files = new Map()
  #hasGap = false

  constructor(world) {
    this.#world = world
    this.#fingerprint = String(world.random.fraction())
  }

  get length() {
    return this.#commits.length
  }

  hasAttachment(id) {
    return this.#files.has(`whole/${id}`)
  }

  /** Whether any value that was written here, and has not been lost since, contains this text. */
  hasText(text) {
    return this.#commits.findLast((values) => values.some((value) => value?.includes(text))) !== undefined
  }

  copy() {
    const copy = new Disk(this.#world)
    copy.#commits = [...this.#commits]
    copy.#flushed = this.length
    copy.#batches = [...this.#batches]
    copy.#journal = this.#journal.map((chunks) => [...chunks])
    copy.#files = new Map(this.#files)
    copy.#hasGap = this.#hasGap
    return copy
  }

  blank() {
    return new Disk(this.#world)
  }

  /** How many commits the two began with in common. */
  sharedWith(other) {
    const differs = this.#commits.findIndex((commit, at) => commit !== other.#commits[at])
    return differs < 0 ? this.length : differs
  }

  /**
   * Returns how many commits are left from the start. The next is torn. If the journal had just turned to its other file,
   * some later ones are left too.
   */
  cutPower() {
    const { random } = this.#world
    this.#batches = this.#batches.filter(({ isSynced }) => isSynced)
    const records = this.#unmoved()
    const kept = random.between(this.#flushed, this.length)
    const resumed = kept < this.length - 1 && random.chance(0.5) ? random.between(kept + 1, this.length - 1) : Infinity
    const older = chunksOf(records.filter(({ number }) => number <= kept + 1))
    if (records.some(({ number }) => number === kept + 1)) older.push(older.pop().subarray(0, -random.between(1, 20)))
    this.#journal = [older, chunksOf(records.filter(({ number }) => number > resumed))]
    if (resumed < this.length) this.#commits.fill([], kept, resumed)
    else this.#commits.length = kept
    this.#flushed = this.length
    this.#seal = undefined
    return kept
  }

  /** What one process sees. Once `process.isDead`, nothing that it does reaches the disk. */
  mount(process, { fsync, version }) {
    const provenWriter = this.#seal?.version === version ? this.#seal.writer : undefined
    this.#seal = undefined
    const level = this.#level(process)
    const setGap = async (hasGap) => {
      if (!process.isDead) this.#hasGap = hasGap
    }
    return journalledBackend({
      place: 'the simulated disk',
      level,
      openJournal: async () => this.#journal.map((chunks) => this.#journalFile(chunks, process)),
      fileBytes: this.#world.random.pick(JOURNAL_FILE_BYTES),
      files: filesOf(this.#files, process),
      gapNote: { exists: () => this.#hasGap, make: () => setGap(true), remove: () => setGap(false) },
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

  #moved() {
    return movedIn(this.#batches.at(-1)?.writes ?? [])
  }

  #unmoved() {
    return unmoved(
      this.#journal.flatMap((chunks) => recordsIn(Buffer.concat(chunks))),
      this.#moved(),
    )
  }

  #delay() {
    const { time, random, plan } = this.#world
    return time.pause(random.between(0, plan.diskMs))
  }

  #journalFile(chunks, process) {
    const { random } = this.#world
    const checkAlive = () => {
      if (process.isDead) throw new Error('The process has died')
    }
    return {
      name: 'a simulated file',
      read: () => Buffer.concat(chunks),
      write: (bytes) => {
        checkAlive()
        const isRefused = this.refusals > 0 && this.refusals--
        chunks.push(Buffer.from(isRefused ? bytes.subarray(0, random.between(0, bytes.length - 1)) : bytes))
        if (isRefused) throw new Error('No space left on device')
        this.#commits.push([chunks.at(-1)])
        if (this.lateFailures > 0 && random.chance(0.3) && this.lateFailures--) throw new Error('Input/output error')
        if (random.chance(0.1)) this.#flushed = this.length
      },
      sync: async () => {
        await this.#delay()
        checkAlive()
        this.#flushed = this.length
        await this.#delay()
      },
      truncate: async (length) => {
        await this.#delay()
        checkAlive()
        chunks.splice(0, chunks.length, Buffer.concat(chunks).subarray(0, length))
        this.#commits.length = Math.min(this.length, this.#unmoved().at(-1)?.number ?? this.#moved())
        this.#flushed = Math.min(this.#flushed, this.length)
      },
    }
  }

  /** As much of Level as the store uses. A write can be read some time before it is acknowledged, as in LevelDB. */
  #level(process) {
    const { time, random } = this.#world
    const delay = () => this.#delay()
    const stored = () => new Table().with(this.#batches.flatMap(({ writes }) => writes))
    let table = stored()
    const checkOpen = () => {
      if (level.status !== 'open') throw new Error('Database is not open')
    }
    const tableOf = (options) => {
      checkOpen()
      return options?.snapshot?.table ?? table
    }
    const write = async (writes, isSynced) => {
      await delay()
      checkOpen()
      if (process.isDead) throw new Error('The process has died')
      if (this.refusals > 0 && this.refusals--) throw new Error('No space left on device')
      this.#batches.push({ writes, isSynced })
      if (movedIn(writes) > this.length) this.#commits.push(writes.map(([, value]) => value))
      this.#flushed = Math.max(this.#flushed, movedIn(writes))
      // It is in the log, and so shows once that is replayed.
      if (this.lateFailures > 0 && this.lateFailures--) throw new Error('Input/output error')
      table = table.with(writes)
      await delay()
    }
    const level = {
      status: 'open',
      replay: () => {
        if (!process.isDead) table = stored()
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

function movedIn(writes) {
  return movedUpTo({ get: () => writes.findLast(([key]) => key === MOVED_KEY)?.[1] }) ?? 0
}

/** The records as the parts of one file. */
function chunksOf(records) {
  let position = 0
  return records.map((record) => {
    const bytes = Buffer.from(encodeJournalRecord(record, position))
    position += bytes.length
    return bytes
  })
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
