import {
  checkArgument,
  contentOf,
  type Document,
  type Environment,
  equalValues,
  FieldmeshError,
  type Fields,
  type Id,
  isFields,
  isSchemaVersion,
  type Signer,
  TEXT,
  type Value,
} from '@fieldmesh/core'
import type { Device, SystemRecords } from './host.ts'

export interface FleetDevice {
  id: string
  name: string
  /** The version of each collection that it has a definition of. A relay has none. */
  versions: Record<string, number>
  /** By its own clock: when it last began to sync or had a peer, to within ten minutes. */
  lastSeen: Date
  /** The last 32 ids that it has written under, as `provenance` gives them. */
  writers: string[]
  /** Whether it is this device. */
  self: boolean
}

export type Versions = readonly (readonly [collection: string, version: number])[]

/**
 * Every report replicates to every device, so reports are kept rare. This is the least time between two of them when
 * the device meets a peer, and when it merely stays linked to one.
 */
const REPORT_EVERY_MS = { met: 60_000, linked: 600_000 }

type Occasion = keyof typeof REPORT_EVERY_MS

/**
 * The devices of the mesh and the schema versions that they run. Each device reports on itself in one signed record.
 * The records replicate, so a device also knows of those that it has never met.
 */
export class Fleet {
  readonly #device: Device
  readonly #versions: Versions
  readonly #records: SystemRecords
  readonly #clock: Pick<Environment, 'now'>
  /** For each collection, how many other devices run each version. */
  readonly #running = new Map<string, Map<number, number>>()
  /** The name and the writers in each record, those of forgotten devices included. */
  readonly #authors = new Map<Id, Pick<FleetDevice, 'name' | 'writers'>>()
  #reportedMs = Number.NEGATIVE_INFINITY

  constructor(device: Device, versions: Versions, records: SystemRecords, clock: Pick<Environment, 'now'>) {
    this.#device = device
    this.#versions = versions
    this.#records = records
    this.#clock = clock
  }

  /** Starts to follow the fleet's records. `onChange` is called whenever `running` may give a new answer. */
  async watch(onChange: () => void): Promise<void> {
    this.#records.onReceived('$fleet', this.#device.id, (content) => {
      // Someone has called `forget` on this device. It is evidently still in use, so it puts itself back on the list.
      if (content === null) this.#reportInBackground()
    })
    await this.#records.follow('$fleet', (record, previous) => {
      if (record) this.#noteAuthor(record)
      // A device without definitions cannot fall behind, so it has no need to count the versions of the others.
      if (this.#versions.length === 0) return
      this.#count(previous, -1)
      this.#count(record, 1)
      onChange()
    })
  }

  /** The versions of the collection that other devices run. */
  running(collection: string): number[] {
    return [...(this.#running.get(collection) ?? [])].filter(([, devices]) => devices > 0).map(([version]) => version)
  }

  /** The name of the device that has written under this id, even if that device has been forgotten. */
  deviceOf(writer: string): string | undefined {
    if (this.#device.writers().includes(writer)) return this.#device.name
    for (const { name, writers } of this.#authors.values()) if (writers.includes(writer)) return name
    return undefined
  }

  /** Call it each time that sync starts. A recent report that is still true is left alone, even after a restart. */
  async reportIfOutdated(): Promise<void> {
    const content = await this.#records.getSigned('$fleet', this.#device.id)
    const lastMs = isFields(content) && content.lastSeen instanceof Date ? content.lastSeen.getTime() : 0
    this.#reportedMs = lastMs
    if (this.#isDue('met') || !equalValues(content, this.#record(lastMs))) await this.#report()
  }

  reportIfDue(occasion: Occasion): void {
    if (this.#isDue(occasion)) this.#reportInBackground()
  }

  async list(): Promise<FleetDevice[]> {
    const { id, name } = this.#device
    const records = [...(await this.#records.listSigned('$fleet'))]
    const others = records.flatMap(([other, content]) =>
      other !== id && isFields(content) ? toDevice(other, content) : [],
    )
    const self = {
      id,
      name,
      versions: Object.fromEntries(this.#versions),
      lastSeen: new Date(this.#clock.now()),
      writers: [...this.#device.writers()],
      self: true,
    }
    return [self, ...others]
  }

  async forget(id: string, authority: Signer): Promise<void> {
    checkArgument('forget', 'deviceId', id, TEXT)
    if (id === this.#device.id) throw new FieldmeshError('INVALID_OPTION', 'A device cannot forget itself.')
    const device = (await this.list()).find((listed) => listed.id === id)
    if (!device) throw new FieldmeshError('NOT_FOUND', 'No device has that id. Take one from fleet().')
    // Its name is kept in a record of its own. That holds an array, which no release takes for a device.
    await this.#records.putSigned('$fleet', `${id} forgotten`, [device.name, device.writers], authority)
    await this.#records.putSigned('$fleet', id, null, authority)
  }

  async supports(collection: string, version: number): Promise<boolean> {
    checkArgument('supports', 'collection', collection, TEXT)
    checkArgument('supports', 'version', version, ['a whole number from 0', isSchemaVersion])
    const apps = (await this.list())
      .map(({ versions }) => new Map(Object.entries(versions)))
      .filter(({ size }) => size > 0)
    return apps.length > 0 && apps.every((versions) => (versions.get(collection) ?? 0) >= version)
  }

  #isDue(occasion: Occasion): boolean {
    return Math.abs(this.#clock.now() - this.#reportedMs) >= REPORT_EVERY_MS[occasion]
  }

  async #report(): Promise<void> {
    this.#reportedMs = this.#clock.now()
    await this.#records.putSigned('$fleet', this.#device.id, this.#record(this.#reportedMs), this.#device.key)
  }

  /** A failure is ignored, because the next report replaces this one anyway. */
  #reportInBackground(): void {
    this.#report().catch(() => {})
  }

  #record(lastSeenMs: number): Fields {
    return {
      name: this.#device.name,
      versions: this.#versions.map((pair) => [...pair]),
      lastSeen: new Date(lastSeenMs),
      writers: [...this.#device.writers()],
    }
  }

  #noteAuthor(record: Document): void {
    const content = contentOf(record)
    const fields = Array.isArray(content) ? { name: content[0] ?? null, writers: content[1] ?? null } : content
    if (isFields(fields)) this.#authors.set(record._id, toDevice('', fields))
  }

  #count(record: Document | undefined, change: 1 | -1): void {
    if (!record || record._id === this.#device.id) return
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
