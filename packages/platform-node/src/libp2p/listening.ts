import { localInterfaces } from '../mdns/interfaces.ts'

const IP4 = /^\/ip4\/([\d.]+)\/tcp\/(\d+)$/
const EVERY_INTERFACE = '0.0.0.0'

/** Where a device can be dialled now. libp2p's own list leaves out link-local addresses, and a bare switch has only those. */
export class Listening {
  readonly #fixed: readonly string[]
  /** The ports that are open on every interface, present and future. */
  readonly #ports: readonly number[]

  /** `asked` are the addresses as the app gave them, and `bound` as libp2p reported them at the start. */
  constructor(asked: readonly string[], bound: readonly string[]) {
    const hosts = asked.map((address) => IP4.exec(address.trim())?.[1])
    const count = (port: string | undefined): number =>
      bound.filter((address) => IP4.exec(address)?.[2] === port).length
    const isExpansion = (address: string): boolean => {
      const [, host, port] = IP4.exec(address) ?? []
      return host !== undefined && hosts.includes(EVERY_INTERFACE) && (!hosts.includes(host) || count(port) > 1)
    }
    this.#fixed = bound.filter((address) => !isExpansion(address))
    this.#ports = [...new Set(bound.filter(isExpansion).map((address) => Number(IP4.exec(address)?.[2])))]
  }

  /** Loopback comes last, since it is of no use to another machine. */
  addresses(): string[] {
    const everywhere = this.#ports.flatMap((port) =>
      localInterfaces().map(({ address }) => `/ip4/${address}/tcp/${port}`),
    )
    const isLoopback = (address: string): number => Number(address.startsWith('/ip4/127.'))
    return [...this.#fixed, ...everywhere].sort((a, b) => isLoopback(a) - isLoopback(b))
  }

  portAt = (host: string): number | undefined => {
    const fixed = this.#fixed.map((address) => IP4.exec(address)).find((match) => match?.[1] === host)
    return fixed ? Number(fixed[2]) : this.#ports[0]
  }
}
