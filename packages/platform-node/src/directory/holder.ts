import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { realpathSync, statSync, writeFileSync } from 'node:fs'
import { readFile, rm } from 'node:fs/promises'
import { createServer, type Server } from 'node:net'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { FieldmeshError } from '@fieldmesh/core'
import { codeOf } from '../machine/storage-error.ts'
import { isLevelLocked } from './level-lock.ts'

// The set is global because an app may load this module twice. The copies may be of different releases, so the
// name of the symbol cannot change.
const CLAIMED = Symbol.for('fieldmesh.held-directories')
const globals = globalThis as { [CLAIMED]?: Set<string> }

/**
 * Keeps a directory to one holder. LevelDB's own lock is not enough: POSIX drops it as soon as the process closes any
 * descriptor of the lock file, as a refused second open does, or a copy of the directory.
 */
export class Holder {
  readonly #directory: string
  readonly #file: string
  readonly #name: string
  #claim: Server | undefined
  #announced = false

  private constructor(directory: string, name: string) {
    this.#directory = directory
    this.#file = join(directory, 'holder.json')
    this.#name = name
  }

  static async claim(directory: string): Promise<Holder> {
    const { dev, ino } = statSync(directory, { bigint: true })
    const name = createHash('sha256')
      .update(`${dev} ${ino} ${realpathSync.native(directory)}`)
      .digest('hex')
    const holder = new Holder(directory, name)
    globals[CLAIMED] ??= new Set()
    if (globals[CLAIMED].has(name)) throw lockedError(directory, process.pid, hostname())
    globals[CLAIMED].add(name)
    if (await holder.#claimAcrossThreads()) return holder
    globals[CLAIMED].delete(name)
    throw await holder.lockedError()
  }

  /** Call it once the lock is held. The file only improves a message, so failing to write it is no failure. */
  announce(): void {
    this.#announced = true
    try {
      writeFileSync(this.#file, JSON.stringify({ pid: process.pid, host: hostname() }))
    } catch {}
  }

  /** For work that does not open Level. The claim reaches no other container, and outside Linux no other process. */
  async checkAlone(): Promise<void> {
    const isTaken = (!this.#claim && (await this.#isAnnouncedByAnother())) || (await isLevelLocked(this.#directory))
    if (isTaken) throw await this.lockedError()
  }

  lockedError(): Promise<FieldmeshError> {
    return readFile(this.#file, 'utf8')
      .then(JSON.parse)
      .then(({ pid, host }) => lockedError(this.#directory, pid, host))
      .catch(() => lockedError(this.#directory))
  }

  /** Withdraws the announcement before `unlock`, after which the file may be the next holder's. */
  async release(unlock: () => Promise<void>): Promise<void> {
    try {
      if (this.#announced) await rm(this.#file, { force: true }).catch(() => {})
      await unlock()
    } finally {
      this.#claim?.close()
      globals[CLAIMED]?.delete(this.#name)
    }
  }

  async #isAnnouncedByAnother(): Promise<boolean> {
    if (this.#announced) return false
    return readFile(this.#file, 'utf8')
      .then((text) => process.kill(JSON.parse(text).pid, 0))
      .catch((error) => codeOf(error) === 'EPERM')
  }

  /** Linux gives an abstract socket's name to one holder, and frees it when that thread or process dies. */
  async #claimAcrossThreads(): Promise<boolean> {
    if (process.platform !== 'linux') return true
    // Node releases differ in whether they pad a short name, so it has the full length.
    const path = `\0fieldmesh-${this.#name}`.padEnd(107, '-')
    const server = createServer((socket) => socket.destroy()).unref()
    try {
      await once(server.listen({ path, exclusive: true }), 'listening')
      this.#claim = server.on('error', () => {})
      return true
    } catch (error) {
      // A sandbox may forbid sockets. LevelDB's lock still stands.
      return codeOf(error) !== 'EADDRINUSE'
    }
  }
}

function lockedError(directory: string, pid?: number, host?: string): FieldmeshError {
  const here = pid === process.pid && host === hostname()
  const holder = here ? `this process (${pid})` : pid ? `process ${pid} on ${host}` : 'another process'
  return new FieldmeshError('LOCKED', `${directory} is already open in ${holder}. Close it there, or use another path.`)
}
