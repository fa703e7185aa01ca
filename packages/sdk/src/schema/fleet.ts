import {
  checkArgument,
  contentOf,
  type Document,
  equalValues,
  FieldmeshError,
  type Fields,
  isFields,
  isSchemaVersion,
  keyOf,
  readDocument,
  type Signer,
  TEXT,
  type Value,
} from '@fieldmesh/core'
import { putSigned, readSigned, type Store } from '@fieldmesh/store'
import type { FleetDevice } from '../api/schema.ts'
import { follow } from './follow.ts'

export type Versions = readonly (readonly [collection: string, version: number])[]

/** Each report goes to every device, so they are kept rare. */
const REPORT_EVERY_MS = { met: 60_000, linked: 600_000 }

/** Each device keeps one record of itself, and the records replicate. So devices know of those that they never met. */
export class Fleet {
  readonly #store: Store
  readonly #name: string
  readonly #versions: Versions
  /** For each collection, how many other devices run each version. */
  readonly #running = new Map<string, Map<number, number>>()
  #reportedMs = Number.NEGATIVE_INFINITY

  constructor(store: Store, name: string, versions: Versions) {
    this.#store = store
    this.#name = name
    this.#versions = versions
  }

  /** Only an app with definitions can be behind, so only it needs to watch the others. */
  async watch(changed: () => void): Promise<void> {
    const key = keyOf(this.#store.deviceId)
    this.#store.committer.onCommit(({ changes }) => {
      // A device that hears it has been forgotten is not retired.
      const own = changes.findLast(({ after }) => after.key === key && after.collection === '$fleet')
      if (own?.origin && contentOf(readDocument('', own.after.decode().cells)) === null) this.report().catch(() => {})
    })
    if (this.#versions.length === 0) return
    await follow(this.#store, '$fleet', (record, previous) => {
      this.#count(previous, -1)
      this.#count(record, 1)
      changed()
    })
  }

  running(collection: string): number[] {
    return [...(this.#running.get(collection) ?? [])].filter(([, devices]) => devices > 0).map(([version]) => version)
  }

  async report(): Promise<void> {
    this.#reportedMs = this.#store.environment.now()
    await putSigned(this.#store, '$fleet', this.#store.deviceId, this.#record(this.#reportedMs), this.#store.deviceKey)
  }

  /** For each start of sync. A restart that has changed nothing leaves a fresh report as it is. */
  async reportIfOutdated(): Promise<void> {
    const stored = await this.#store.systemCollection('$fleet').get(this.#store.deviceId)
    const content = stored && contentOf(stored as Document)
    const lastMs = isFields(content) && content.lastSeen instanceof Date ? content.lastSeen.getTime() : 0
    this.#reportedMs = lastMs
    if (this.#isDue('met') || !equalValues(content, this.#record(lastMs))) await this.report()
  }

  reportIfDue(occasion: keyof typeof REPORT_EVERY_MS): void {
    if (!this.#isDue(occasion)) return
    // A report that cannot be stored is made up for by the next.
    this.report().catch(() => {})
  }

  async list(): Promise<FleetDevice[]> {
    const { deviceId: id, environment } = this.#store
    const records = [...(await readSigned(this.#store, '$fleet'))]
    const others = records.flatMap(([other, content]) =>
      other !== id && isFields(content) ? toDevice(other, content) : [],
    )
    const self = {
      id,
      name: this.#name,
      versions: Object.fromEntries(this.#versions),
      lastSeen: new Date(environment.now()),
      writers: [...this.#store.writers.recent],
    }
    return [{ ...self, self: true }, ...others]
  }

  async forget(id: string, authority: Signer): Promise<void> {
    checkArgument('forget', 'deviceId', id, TEXT)
    if (id === this.#store.deviceId) throw new FieldmeshError('INVALID_OPTION', 'A device cannot forget itself.')
    if (!(await this.list()).some((device) => device.id === id)) {
      throw new FieldmeshError('NOT_FOUND', 'No device has that id. Take one from fleet().')
    }
    await putSigned(this.#store, '$fleet', id, null, authority)
  }

  async supports(collection: string, version: number): Promise<boolean> {
    checkArgument('supports', 'collection', collection, TEXT)
    checkArgument('supports', 'version', version, ['a whole number from 0', isSchemaVersion])
    const apps = (await this.list())
      .map(({ versions }) => new Map(Object.entries(versions)))
      .filter(({ size }) => size > 0)
    return apps.length > 0 && apps.every((versions) => (versions.get(collection) ?? 0) >= version)
  }

  #isDue(occasion: keyof typeof REPORT_EVERY_MS): boolean {
    return Math.abs(this.#store.environment.now() - this.#reportedMs) >= REPORT_EVERY_MS[occasion]
  }

  #record(lastSeenMs: number): Fields {
    return {
      name: this.#name,
      versions: this.#versions.map((pair) => [...pair]),
      lastSeen: new Date(lastSeenMs),
      writers: [...this.#store.writers.recent],
    }
  }

  #count(record: Document | undefined, change: 1 | -1): void {
    if (!record || record._id === this.#store.deviceId) return
    for (const [collection, version] of versionsIn(contentOf(record))) {
      const devices = this.#running.get(collection) ?? new Map<number, number>()
      this.#running.set(collection, devices.set(version, (devices.get(version) ?? 0) + change))
    }
  }
}

function versionsIn(content: Value | undefined): Versions {
  const versions = isFields(content) ? content.versions : undefined
  const isPair = (pair: unknown): pair is [string, number] =>
    Array.isArray(pair) && typeof pair[0] === 'string' && isSchemaVersion(pair[1])
  return Array.isArray(versions) ? versions.filter(isPair) : []
}

function toDevice(id: string, record: Fields): FleetDevice {
  const { name, lastSeen, writers } = record
  return {
    id,
    name: typeof name === 'string' ? name : '',
    versions: Object.fromEntries(versionsIn(record)),
    lastSeen: lastSeen instanceof Date ? lastSeen : new Date(0),
    writers: Array.isArray(writers) ? writers.filter((writer) => typeof writer === 'string') : [],
    self: false,
  }
}
