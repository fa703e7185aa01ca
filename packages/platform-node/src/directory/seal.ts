import { Buffer } from 'node:buffer'
import { createHash } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { hostname, uptime } from 'node:os'
import { join } from 'node:path'
import { WRITER_BYTES, type Writer } from '@fieldmesh/core'
import { namesIn, readIfReadable } from './small-files.ts'

/**
 * A writer's running totals are safe only while one store extends them. The seal proves that: it holds the writer
 * with a hash of the circumstances at the last clean close. Any doubt costs no more than a new writer.
 */
export class Seal {
  readonly #file: string
  readonly #levelDirectory: string
  readonly #schemaVersions: string

  constructor(file: string, levelDirectory: string, schemaVersions: string) {
    this.#file = file
    this.#levelDirectory = levelDirectory
    this.#schemaVersions = schemaVersions
  }

  /** Call it before opening Level. Opening changes Level's files, and so breaks the seal until the next close. */
  provenWriter(): Writer | undefined {
    try {
      const { writer, proof } = JSON.parse(readFileSync(this.#file, 'utf8'))
      if (proof !== this.#proof(writer)) return undefined
      const bytes = Buffer.from(writer, 'hex')
      return bytes.length === WRITER_BYTES ? (bytes.toString('latin1') as Writer) : undefined
    } catch {
      return undefined
    }
  }

  /** Call it after closing Level. It never fails, since a missing seal is safe. */
  async write(writer: Writer): Promise<void> {
    try {
      const hex = Buffer.from(writer, 'latin1').toString('hex')
      await writeFile(this.#file, JSON.stringify({ writer: hex, proof: this.#proof(hex) }))
    } catch {}
  }

  #proof(writer: string): string {
    const files = namesIn(this.#levelDirectory)
      .sort()
      .map((name) => {
        const { dev, ino, size, ctimeNs } = statSync(join(this.#levelDirectory, name), { bigint: true })
        return `${name} ${dev} ${ino} ${size} ${ctimeNs}`
      })
    // Release 0.1 does not heed the notes that evictions leave, so it must not go on as this writer.
    const facts = ['eviction notes', writer, hostname(), bootId(), this.#schemaVersions, ...files]
    return createHash('sha256').update(facts.join('\n')).digest('hex')
  }
}

/** Outside Linux, the time of boot to ten seconds. Drift can make one boot look like two, which is the safe mistake. */
function bootId(): string {
  return String(readIfReadable('/proc/sys/kernel/random/boot_id') ?? Math.round((Date.now() / 1000 - uptime()) / 10))
}
