import { ANNOUNCE_EVERY_MS, type DiscoveryListener } from '@fieldmesh/core'
import multicastDns, { type MulticastDNS } from 'multicast-dns'
import { fromPacket, SERVICE, TTL_SECONDS, toPacket } from './announcement.ts'
import { isOnSubnet, type LocalInterface, localInterfaces } from './interfaces.ts'

const TICK_MS = 500
/** A new interface announces in each of its first ticks, since the first packets on it are often lost. */
const EAGER_TICKS = 3

export interface MdnsHost {
  readonly id: string
  readonly tag: string
  /** The TCP port on which this device listens at a local address, if it does. */
  portAt(address: string): number | undefined
  /** Whether to look for others at an address where it does not listen. */
  readonly browsesEverywhere: boolean
}

interface Voice {
  readonly local: LocalInterface
  readonly socket: MulticastDNS
  ticks: number
  asked: boolean
}

/**
 * One socket for each interface, each told which interface to send on. A single socket sends by the default route, and
 * a field site with a bare switch or hotspot has none.
 */
export class Mdns {
  readonly #host: MdnsHost
  readonly #listener: DiscoveryListener
  readonly #voices = new Map<string, Voice>()
  readonly #timer: NodeJS.Timeout

  constructor(host: MdnsHost, listener: DiscoveryListener) {
    this.#host = host
    this.#listener = listener
    this.#timer = setInterval(() => this.#tick(), TICK_MS)
    this.#tick()
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer)
    const voices = [...this.#voices.values()]
    this.#voices.clear()
    await Promise.all(voices.map((voice) => this.#announce(voice, 0).then(() => destroy(voice))))
  }

  #tick(): void {
    const { portAt, browsesEverywhere } = this.#host
    const wanted = localInterfaces().filter(({ address }) => browsesEverywhere || portAt(address) !== undefined)
    const gone = [...this.#voices.values()].filter(({ local }) => !wanted.some(({ cidr }) => cidr === local.cidr))
    for (const voice of gone) this.#drop(voice)
    if (gone.length > 0) this.#listener.moved()
    for (const local of wanted) {
      const voice = this.#voices.get(local.cidr) ?? this.#open(local)
      const eager = voice.ticks < EAGER_TICKS
      if (eager) voice.socket.query([{ name: SERVICE, type: 'PTR' }])
      // Questions are answered on the tick, so that however many come, each interface sends two answers a second at most.
      if (eager || voice.asked || voice.ticks % (ANNOUNCE_EVERY_MS / TICK_MS) === 0)
        void this.#announce(voice, TTL_SECONDS)
      voice.asked = false
      voice.ticks++
    }
  }

  #open(local: LocalInterface): Voice {
    const socket = multicastDns({ interface: local.address, bind: '0.0.0.0' })
    const voice = { local, socket, ticks: 0, asked: false }
    this.#voices.set(local.cidr, voice)
    // The next tick tries again, as when another program holds the port for itself.
    socket.on('error', () => this.#drop(voice))
    // Every socket hears every interface, so each heeds only its own subnet.
    socket.on('query', ({ questions = [] }, from) => {
      if (isOnSubnet(local, from.address) && questions.some(({ name }) => name === SERVICE)) voice.asked = true
    })
    socket.on('response', (packet, from) => {
      const heard = fromPacket(packet)
      if (!heard || heard.id === this.#host.id || !isOnSubnet(local, from.address)) return
      const { id, tag, port, ttl } = heard
      // The sender's own address is the one that is known to lead from there to here.
      if (ttl > 0) this.#listener.seen({ id, tag, address: `/ip4/${from.address}/tcp/${port}`, network: local.cidr })
      else this.#listener.left(id, tag)
    })
    return voice
  }

  #drop(voice: Voice): void {
    if (this.#voices.get(voice.local.cidr) === voice) this.#voices.delete(voice.local.cidr)
    void destroy(voice)
  }

  #announce({ local, socket }: Voice, ttl: number): Promise<void> {
    const { id, tag, portAt } = this.#host
    const port = portAt(local.address)
    if (port === undefined) return Promise.resolve()
    return new Promise((resolve) => socket.respond(toPacket({ id, tag, port, ttl }, local.address), () => resolve()))
  }
}

function destroy({ socket }: Voice): Promise<void> {
  return new Promise((resolve) => socket.destroy(resolve))
}
