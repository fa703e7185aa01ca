import { createMeshKey } from 'fieldmesh'
import { Device } from './device.ts'
import { count, line, verdict } from './report.ts'
import { type LinkQuality, weakLink } from './weak-link.ts'

/** An office and three field devices. */
export class Mesh {
  readonly office: Device
  readonly north: Device
  readonly south: Device
  readonly couch: Device
  readonly key = createMeshKey()

  constructor(directory: string) {
    this.office = new Device('office', directory)
    this.north = new Device('north', directory)
    this.south = new Device('south', directory)
    this.couch = new Device('couch', directory)
  }

  get all(): Device[] {
    return [this.office, this.north, this.south, this.couch]
  }

  /** These devices link to the office over loopback TCP, sync, and part. */
  meet(...visitors: Device[]): Promise<void> {
    return this.whileLinked(visitors, async () => {})
  }

  async whileLinked(visitors: readonly Device[], work: () => Promise<void>, quality?: LinkQuality): Promise<void> {
    const startMs = performance.now()
    const address = await this.office.ask('goOnline', this.key)
    const link = quality && (await weakLink(address, quality))
    await Promise.all(visitors.map((device) => device.ask('goOnline', this.key, link?.address ?? address)))
    await this.office.ask('settle')
    await work()
    const bytes = await this.office.ask('goOffline')
    await Promise.all(visitors.map((device) => device.ask('goOffline')))
    link?.close()
    const over = link ? ` over ${link.carried.connections} connections` : ''
    line(
      'synced',
      `${count(link?.carried.bytes ?? bytes)} bytes moved${over} in ${((performance.now() - startMs) / 1000).toFixed(1)} s`,
    )
  }

  async compareHashes(devices: readonly Device[]): Promise<void> {
    const hashes = new Set<string>()
    for (const device of devices) {
      const { count: airports, hash } = await device.ask('summary')
      line(device.name, `${hash.slice(0, 32)}  ${count(airports)} airports`)
      hashes.add(hash)
    }
    verdict('distinct hashes', `${hashes.size}: all ${devices.length} devices agree`, hashes.size, 1)
  }
}
